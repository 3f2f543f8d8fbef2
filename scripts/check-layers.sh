#!/bin/sh
# check-layers.sh [TREE]   fails on an include that runs against the layers of docs/architecture.md, and on a
#                          folder with too many sources
set -eu
cd "${1:-$(dirname "$0")/..}"

# Lowest first. A folder includes only itself and those before it, and its subfolders are part of it.
core="base isa binary validate text context shader ir interp jit lower run resource bindings batch state raster
      tessellator draw debug"
kit="job values image settings run table scene player diff debugger"
most_sources=30

# The kit sees the public headers and src/base, and the command only the public headers.
find src kit cli -name '*.[ch]' -o -name '*.def' | sort | awk -v core="$core" -v kit="$kit" -v most=$most_sources '
    function complain(what) { print what; failed = 1 }
    function exists(path,   line, status) { status = (getline line <path); close(path); return status >= 0 }
    function folder_of(path) { sub("/[^/]*$", "", path); return path }
    function layer_of(path,   parts) { split(path, parts, "/"); return parts[1] == "cli" ? "cli" : parts[1] "/" parts[2] }
    function resolve(file, name,   root) {
        root = file; sub("/.*", "", root)
        if (exists(folder_of(file) "/" name)) return folder_of(file) "/" name
        return exists(root "/" name) ? root "/" name : exists("src/" name) ? "src/" name : "kit/" name
    }
    function allows(from, to) {
        if (substr(from, 1, 3) != substr(to, 1, 3)) return from ~ /^kit/ && to == "src/base"
        return rank[to] <= rank[from]
    }
    BEGIN {
        rank["cli"] = 1
        for (i = split(core, names); i > 0; i--) rank["src/" names[i]] = i
        for (i = split(kit, names); i > 0; i--) rank["kit/" names[i]] = i
    }
    {
        layer = layer_of($0)
        if (!rank[layer]) complain($0 ": " layer " has no place among the layers")
        if (/\.c$/ && ++sources[folder_of($0)] == most + 1) complain(folder_of($0) ": more than " most " sources")
        while ((getline line <$0) > 0)
            if (split(line, quoted, "\"") == 3 && quoted[1] ~ /^# *include/) includes[++count] = quoted[2]
            else if (line ~ /^# *include <swizzle\/kit/ && layer ~ /^src/) complain($0 ": the core includes the kit")
        close($0)
        for (; count > 0; count--) {
            included = resolve($0, includes[count])
            if (included ~ /\.\./ || !allows(layer, layer_of(included))) complain($0 ": includes " included ", against the layers")
        }
    }
    END { exit failed }'
