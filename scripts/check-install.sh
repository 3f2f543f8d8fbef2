#!/bin/sh
# check-install.sh tree BUILD    installs a finished build, moves the tree, and uses it as a user would
# check-install.sh deb BUILD     the same with the package that `make deb` made, unpacked
# check-install.sh fetch BUILD   builds the last commit as a subproject, with FetchContent
set -eu

mode=$1
build=$(cd "$2" && pwd)
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' INT TERM
cd "$work"

fail() {
    echo "check-install.sh: $*" >&2
    exit 1
}

# expect WHAT EXPECTED ACTUAL
expect() {
    [ "$2" = "$3" ] || fail "$1: expected '$2', got '$3'"
}

quietly() {
    "$@" >log 2>&1 || fail "$* failed: $(cat log)"
}

setting() {
    sed -n "s/^$1:[A-Z]*=//p" "$build/CMakeCache.txt"
}

cc=${CC:-cc}
engine=interp
if [ "$(setting SWIZZLE_JIT)" != OFF ] && [ -f "$build/swizzle-jit.so" ]; then
    engine=jit
fi
mkdir sources
cp -R "$checkout"/examples/*.c "$checkout/examples/kit" "$checkout/tests/package/tool_engine.c" sources

check_programs() {
    expect "$1/tool_engine" $engine "$("$1/tool_engine")"
    # Twice each component plus a half, where w is 1.
    expect "$1/vertices" "2.5 4.5 6.5 2.5,8.5 10.5 12.5 2.5,14.5 16.5 18.5 2.5" "$("$1/vertices" | paste -sd,)"
    expect "$1/triangle" "$("$build/examples/triangle")" "$("$1/triangle")"
    quietly "$1/skinning" "$checkout/bench/workloads/skinning.vs_1_1.bin"
}

check_cmake_project() {
    cp -R "$checkout/tests/package" project
    quietly cmake -S project -B cmake -DSOURCES="$work/sources" "$@"
    quietly cmake --build cmake --parallel "$(getconf _NPROCESSORS_ONLN)"
    check_programs cmake
    check_programs cmake/static
}

needed_by() {
    objdump -p "$1" | awk '$1 == "NEEDED" { print $2 }'
}

# A static program finds the JIT as the command does, so those go beside the command.
check_pkg_config() {
    mkdir shared
    static_flags=$(pkg-config --cflags --libs --static swizzle | sed 's/-lswizzle/-l:libswizzle.a/')
    for source in sources/*.c; do
        name=$(basename "$source" .c)
        # shellcheck disable=SC2046 # a word for each flag
        $cc -o "shared/$name" "$source" $(pkg-config --cflags --libs swizzle) -lm -Wl,-rpath,"$libdir"
        # shellcheck disable=SC2086
        $cc -o "$bindir/$name" "$source" $static_flags
    done
    expect "the soname" libswizzle.so.1 "$(needed_by shared/vertices | grep swizzle)"
    expect "what a static program loads" "" "$(needed_by "$bindir/vertices" | grep swizzle)"
    [ $engine = interp ] || [ -f "$(pkg-config --variable=jit_module swizzle)" ] || fail "jit_module is wrong"
    check_programs shared
    check_programs "$bindir"
}

check_kit_programs() {
    static_flags=$(pkg-config --cflags --libs --static swizzle-kit | sed -E 's/-l(swizzle(-kit)?)/-l:lib\1.a/g')
    # shellcheck disable=SC2046 # a word for each flag
    $cc -o shared/play sources/kit/play.c $(pkg-config --cflags --libs swizzle-kit) -Wl,-rpath,"$libdir"
    # shellcheck disable=SC2086
    $cc -o "$bindir/play" sources/kit/play.c $static_flags
    scene=$checkout/examples/expp.shader_test
    for program in shared/play "$bindir/play" cmake/play_swizzle_kit cmake/play_swizzle_kit_static; do
        expect "$program" "$(grep -c ^probe "$scene") passed" "$("$program" "$scene")"
    done
}

# A field that a later version adds must not land in what an older program left as padding.
padding_assertions() {
    echo '#include <swizzle/kit.h>'
    cat "$includedir"/swizzle/*.h "$includedir"/swizzle/kit/*.h | awk '
        /^typedef struct .*\{/ { getline; grows = /size_t size;/ }
        /^    [a-z* ].*;/ { field = $0; sub(/\)\(.*/, ";", field); sub(/(\[[A-Z0-9_]+\])*;.*/, "", field); sub(/.*[ *]/, "", field) }
        /^\} swz_/ && grows {
            type = $2; sub(/;/, "", type); grows = 0
            printf "_Static_assert(offsetof(%s, %s) + sizeof ((%s *)0)->%s == sizeof(%s), \"%s ends in padding\");\n",
                type, field, type, field, type, type
        }'
}

check_headers() {
    set -- -I"$includedir" -pedantic -Wall -Wextra -Werror -fsyntax-only
    for header in "$includedir"/swizzle/*.h "$includedir"/swizzle/kit/*.h; do
        printf '#include "%s"\nsize_t size(void) { return SWZ_INIT(swz_run_options).size; }\n' "$header" >header.c
        $cc -std=c99 "$@" header.c
        $cc -std=c11 "$@" header.c
        ${CXX:-c++} -std=c++11 -x c++ "$@" header.c
    done
    padding_assertions >padding.c
    grep -q swz_run_options padding.c || fail "found no option structs"
    $cc -std=c11 "$@" padding.c
}

defined_in() {
    nm --defined-only --extern-only "$@" | awk 'NF == 3 { print $3 }' | sort
}

# check_library NAME FOLDER-OF-HEADERS PATTERN-OF-OTHER-LIBRARIES
check_library() {
    cat "$2"/*.h | sed -n 's/^SWZ_API [^(]*\(swz_[a-z0-9_]*\)(.*/\1/p' | sort >declared
    [ -s declared ] || fail "found no functions in the headers"
    defined_in -D "$libdir/$1.so" | diff declared - || fail "$1.so exports other than the API"
    defined_in "$libdir/$1.a" | diff declared - || fail "$1.a defines other than the API"
    # Before version 2.34, glibc kept threads and dlopen in files of their own.
    expect "other libraries that $1.so needs" "" \
        "$(needed_by "$libdir/$1.so" | grep -Ev "^(lib(c|m|pthread|dl$3)\.so|ld-linux)")"
    # The one call of open reads the CPU quota.
    expect "calls of $1 that print, exit, open streams or read the environment" "" \
        "$(nm -D --undefined-only "$libdir/$1.so" |
            grep -E ' _*(v?f?printf|f?puts|fwrite|write|perror|exit|abort|assert_fail|fopen|getenv)(_chk|64)?(@|$)')"
    expect "writable data in $1" "" \
        "$(size -A "$libdir/$1.a" | awk '/^\.t?(data|bss)/ && !/^\.data\.rel\.ro/ && $2 > 0')"
}

# completions WORD... prints what bash offers for the last word.
completions() {
    bash -c '. "$0"; COMP_WORDS=(swizzle "$@") COMP_CWORD=$#
        _swizzle swizzle "${COMP_WORDS[$#]}" "${COMP_WORDS[$# - 1]}"; echo "${COMPREPLY[*]}"' \
        "$prefix/share/bash-completion/completions/swizzle" "$@"
}

check_command() {
    expect "the version" "swizzle $(pkg-config --modversion swizzle)" "$("$bindir/swizzle" --version)"
    quietly "$bindir/swizzle" test "$prefix/share/doc/swizzle/examples/expp.shader_test" --engine $engine
    quietly grep -F 'max\-steps' "$prefix/share/man/man1/swizzle.1"
    quietly cmp "$checkout/LICENSE" "$prefix/share/doc/swizzle/LICENSE"
    expect "completing a command" "dis diff" "$(completions di)"
    expect "completing an option" --engine "$(completions run a.asm --eng)"
    expect "completing a value" "auto interp jit" "$(completions run --engine '')"
    expect "completing a file, which is left to bash" "" "$(completions run '')"
}

check_tree() {
    prefix=$work/moved
    mv "$1" "$prefix"
    bindir=$prefix/$(setting CMAKE_INSTALL_BINDIR)
    includedir=$prefix/$(setting CMAKE_INSTALL_INCLUDEDIR)
    libdir=$prefix/$(setting CMAKE_INSTALL_LIBDIR)
    export PKG_CONFIG_PATH="$libdir/pkgconfig"
    check_command
    check_headers
    check_library libswizzle "$includedir/swizzle" ""
    check_library libswizzle-kit "$includedir/swizzle/kit" "|swizzle|png16|z"
    check_pkg_config
    check_cmake_project -DCMAKE_PREFIX_PATH="$prefix"
    check_kit_programs
}

case $mode in
tree)
    quietly cmake --install "$build" --prefix "$work/installed"
    check_tree installed
    ;;
deb)
    package=$build/swizzle_$(setting CMAKE_PROJECT_VERSION)_$(dpkg --print-architecture).deb
    dpkg-deb --field "$package" Depends | grep -q libpng || fail "the package does not depend on libpng"
    dpkg-deb -x "$package" unpacked
    check_tree unpacked/usr
    ;;
fetch)
    check_cmake_project -DURL="file://$checkout" -DCOMMIT="$(git -C "$checkout" rev-parse HEAD)" \
        -DSWIZZLE_JIT="$(setting SWIZZLE_JIT)" -DSWIZZLE_STATIC_LLVM=OFF
    quietly cmake --install cmake --prefix "$work/installed"
    if [ -e installed ] || [ -e cmake/compile_commands.json ]; then
        fail "as a subproject, Swizzle installed files or exported compile commands"
    fi
    ;;
*)
    fail "there is no mode '$mode'; the modes are tree, deb and fetch"
    ;;
esac
echo "$mode: passed (engine: $engine)"
