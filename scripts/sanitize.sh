#!/bin/sh
# sanitize.sh BUILD JOBS asan    runs the tests under ASan and UBSan, in BUILD/asan
# sanitize.sh BUILD JOBS quick   the same for a few tests of the readers, the command, scenes and both engines
# sanitize.sh BUILD JOBS tsan    runs the threaded tests under TSan, in BUILD/tsan
set -eu
cd "$(dirname "$0")/.."

folder=$1/$3
flags="-fsanitize=address,undefined -fno-sanitize-recover=all"
kernel_flags=
case $3 in
asan)
    tests=
    targets=all
    ;;
quick)
    tests="fuzz_replay text_preprocess text_sm1_corpus text_sm4_print_corpus binary_sm1_decode binary_sm4_decode
        validate_sm1_corpus cli_bad_scenes cli_csv cli_debug cli_diff cli_extract cli_run cli_tools scenes_scenes"
    targets="$tests swizzle_cli swizzle_examples"
    # With every check, the interpreter's kernels take minutes to compile. These keep ASan's checks of the heap.
    kernel_flags="-O1;-foptimize-sibling-calls;-fno-sanitize=undefined;-fno-sanitize-address-use-after-scope"
    kernel_flags="$kernel_flags;--param=asan-stack=0;--param=asan-instrumentation-with-call-threshold=0"
    ;;
tsan)
    flags=-fsanitize=thread
    tests="embed_threads embed_cache embed_compiler embed_cancel embed_exit
        draw_front draw_recording raster_coverage generator_agreement jit_module batch_arrays"
    targets="$tests swizzle_examples"
    ;;
*)
    echo "sanitize.sh: there is no mode '$3'; the modes are asan, quick and tsan" >&2
    exit 2
    ;;
esac
# shellcheck disable=SC2086 # a word for each test
pattern="^($(printf '%s\n' ${tests:-'.+'} | paste -sd'|' -))\$"

cmake -S . -B "$folder" -DSWIZZLE_TESTS=ON -DSWIZZLE_STATIC_LLVM=OFF -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_C_FLAGS="$flags -g1" -DCMAKE_C_FLAGS_RELEASE=-O1 -DSWIZZLE_KERNEL_FLAGS="$kernel_flags"
if cmake --build "$folder" --target help | grep -q swizzle_jit; then
    targets="$targets swizzle_jit"
fi
# shellcheck disable=SC2086 # a word for each target
cmake --build "$folder" --parallel "$2" --target $targets
# A finding must not pass for the status 1 that tests of bad input expect.
# Tracking the thread-local storage of a loaded module now and then crashes a sanitizer itself.
export ASAN_OPTIONS=exitcode=99:intercept_tls_get_addr=0 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
# LLVM is not instrumented, so TSan misses the atomics that order its accesses.
# Where LLVM unlocks in a tail call, that seems to come from the module, which has no mutex of its own.
printf '%s\n' called_from_lib:libLLVM mutex:swizzle-jit.so >"$folder/suppressions"
TSAN_OPTIONS=intercept_tls_get_addr=0:suppressions=$(realpath "$folder/suppressions")
export TSAN_OPTIONS
ctest --test-dir "$folder" --parallel "$2" --output-on-failure --no-tests=error --tests-regex "$pattern"
