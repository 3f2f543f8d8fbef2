#!/bin/sh
# lint.sh BUILD JOBS   checks the layers and the layout of the C code, then runs clang-tidy and shellcheck
# lint.sh --format     mends the layout
set -eu
cd "$(dirname "$0")/.."

each_c_file() {
    find include src kit cli examples tests bench -name '*.[ch]' -exec "$@" {} +
}

if [ "$1" = --format ]; then
    each_c_file clang-format -i
    exit
fi

echo "layers"
scripts/check-layers.sh

echo "clang-format"
each_c_file clang-format --dry-run --Werror

# The build's own list leaves out what cannot compile here, such as the JIT without LLVM.
echo "clang-tidy"
sed -n 's/^ *"file": "\(.*\.c\)",\{0,1\}$/\1/p' "$1/compile_commands.json" | sort -u | tr '\n' '\0' |
    xargs -0 -n 4 -P "$2" clang-tidy -p "$1" --quiet --extra-arg=-fno-caret-diagnostics

echo "shellcheck"
shellcheck .ci/run scripts/*.sh
