#!/bin/sh
# sanitize.sh BUILD JOBS asan   runs the tests under ASan and UBSan, in BUILD/asan
# sanitize.sh BUILD JOBS tsan   runs the threaded tests under TSan, in BUILD/tsan
set -eu
cd "$(dirname "$0")/.."

folder=$1/$3
if [ "$3" = tsan ]; then
    flags=-fsanitize=thread
    targets="embed_threads draw_front raster_coverage generator_agreement jit_module batch_arrays"
    pattern=$(echo "$targets" | tr ' ' '|')
    targets="$targets swizzle_examples"
else
    flags="-fsanitize=address,undefined -fno-sanitize-recover=all"
    targets=all
    pattern=.
fi

cmake -S . -B "$folder" -DSWIZZLE_TESTS=ON -DSWIZZLE_STATIC_LLVM=OFF -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_C_FLAGS="$flags -g1" -DCMAKE_C_FLAGS_RELEASE=-O1
if cmake --build "$folder" --target help | grep -q swizzle_jit; then
    targets="$targets swizzle_jit"
fi
# shellcheck disable=SC2086 # a word for each target
cmake --build "$folder" --parallel "$2" --target $targets
# A finding must not pass for the status 1 that tests of bad input expect.
# Tracking the thread-local storage of a loaded module now and then crashes the leak checker itself.
export ASAN_OPTIONS=exitcode=99:intercept_tls_get_addr=0 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
# LLVM is not instrumented, so TSan misses the atomics that order its accesses.
echo called_from_lib:libLLVM >"$folder/suppressions"
TSAN_OPTIONS=suppressions=$(realpath "$folder/suppressions")
export TSAN_OPTIONS
ctest --test-dir "$folder" --parallel "$2" --output-on-failure --tests-regex "$pattern"
