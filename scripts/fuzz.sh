#!/bin/sh
# fuzz.sh BUILD JOBS SECONDS [TARGET...]   builds the fuzzer in BUILD, and runs each target for SECONDS
#
# BUILD/inputs/TARGET keeps what a target has learnt. Its log and findings go to BUILD/findings.
set -eu

# The script calls itself like this, from BUILD, to run several targets at once.
if [ "$1" = --run ]; then
    seconds=$2 target=$3 log=findings/$3.log
    if [ "$target" = jit ]; then
        [ -f swizzle-jit.so ] || { echo "jit: skipped, as there is no LLVM" && exit; }
        cp inputs/execute/seed-* inputs/jit
    fi
    if FUZZ_TARGET=$target ./fuzz_libfuzzer "inputs/$target" -max_total_time="$seconds" -max_len=8192 \
        -timeout=25 -rss_limit_mb=2048 -malloc_limit_mb=512 -close_fd_mask=2 -artifact_prefix="findings/$target-" \
        >"$log" 2>&1; then
        echo "$target: $(tail -n 1 "$log")"
        exit
    fi
    echo "$target: FAILED; see $PWD/$log"
    exit 1
fi

cd "$(dirname "$0")/.."
script=$PWD/scripts/fuzz.sh build=$1 jobs=$2 seconds=$3
shift 3
[ $# -gt 0 ] || set -- text sm1 dxbc execute scene play csv dds jit

cmake -S . -B "$build" -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=Fuzz -DSWIZZLE_TESTS=ON -DSWIZZLE_STATIC_LLVM=OFF \
    -DCMAKE_C_FLAGS="-O1 -gline-tables-only -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all"
cmake --build "$build" --parallel "$jobs" --target fuzz_libfuzzer fuzz_seeds

cd "$build"
for target in execute "$@"; do
    mkdir -p findings "inputs/$target"
done
(cd inputs && ../tests/fuzz_seeds)
printf '%s\n' "$@" | xargs -n 1 -P "$jobs" "$script" --run "$seconds"
