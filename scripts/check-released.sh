#!/bin/sh
# check-released.sh BUILD   checks that BUILD's library serves programs written for each release in tests/released
# CC and CFLAGS are those of the build.
set -eu

build=$(cd "$1" && pwd)
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' INT TERM

fail() {
    echo "check-released.sh: $*" >&2
    exit 1
}

# build_program SOURCE HEADERS
build_program() {
    # shellcheck disable=SC2086 # a word for each flag
    ${CC:-cc} ${CFLAGS:-} -std=c11 -I"$2" "$1" -o "$work/program" -L"$build" -lswizzle -lm -Wl,-rpath,"$build"
}

# keeps_api RELEASED CURRENT
keeps_api() {
    "$checkout/scripts/api-assertions.sh" "$1" "$2" >"$work/api.c" && build_program "$work/api.c" "$2"
}

# check_examples HEADERS, in the folder of a release. A recorded output lacks the lines that give times.
check_examples() {
    for source in examples/*.c; do
        build_program "$source" "$1"
        # Only skinning.c reads its argument.
        "$work/program" bench/workloads/skinning.vs_1_1.bin >"$work/output" || fail "$PWD/$source failed"
        grep -v ' ms ' "$work/output" | diff "recorded/examples/$(basename "$source" .c).txt" - ||
            fail "$PWD/$source, with the headers of $1, prints something else"
    done
}

# keeps_api_after SED_SCRIPT
keeps_api_after() {
    original=$checkout/tests/released/1.0/include
    mkdir -p "$work/edited/swizzle"
    for header in "$original"/swizzle/*.h; do
        sed "$1" "$header" >"$work/edited/swizzle/${header##*/}"
    done
    ! diff -r "$original" "$work/edited" >/dev/null || fail "'$1' changes nothing"
    keeps_api "$original" "$work/edited" 2>"$work/log"
}

# expect_caught SED_SCRIPT MESSAGE
expect_caught() {
    if keeps_api_after "$1" || ! grep -q "error.*$2" "$work/log"; then
        fail "'$1' should fail with '$2': $(cat "$work/log")"
    fi
}

check_the_assertions() {
    expect_caught 's/uint32_t line, column;/uint32_t column, line;/' 'swz_diagnostic.line has moved'
    expect_caught 's/uint32_t listing_line;/uint64_t listing_line;/' 'listing_line has another type'
    expect_caught 's/swz_severity severity;/& int in_padding;/' 'swz_diagnostic has other fields'
    expect_caught 's/^} swz_included_file;/int more; &/' 'swz_included_file may not grow'
    expect_caught 's/^} swz_values;/int more; &/' 'swz_values may not grow'
    expect_caught 's/^    SWZ_ENGINE_INTERP,/SWZ_ENGINE_NEW, &/' 'SWZ_ENGINE_JIT has another value'
    expect_caught 's/SWZ_MAX_TARGETS 8/SWZ_MAX_TARGETS 9/' 'SWZ_MAX_TARGETS has another value'
    expect_caught 's/"@strip"/"@run"/' 'SWZ_OUTPUT_STRIP has another value'
    expect_caught '/swz_format_at/s/size_t/uint32_t/' 'swz_format_at has another signature'
    expect_caught '/typedef bool swz_step_handler/s/bool/int/' 'swz_step_handler has another signature'
    expect_caught '/^SWZ_API void swz_batch_cancel/d' 'swz_batch_cancel'
    keeps_api_after 's/^} swz_view;/size_t more; &/; s/^} swz_port;/int more; &/; s/^} swz_engine;/, SWZ_NEW &/' ||
        fail "growth at the end should pass: $(cat "$work/log")"
}

check_the_assertions
for release in "$checkout"/tests/released/*/; do
    cd "$release"
    keeps_api "$PWD/include" "$checkout/include" || fail "the API of $PWD is broken"
    check_examples "$PWD/include"
    check_examples "$checkout/include"
done
