#!/bin/sh
# fuzz.sh BUILD JOBS SECONDS [TARGET...]   builds the fuzzer in BUILD, and runs each target for SECONDS
#
# BUILD/inputs/TARGET keeps what a target has learnt. Its log and findings go to BUILD/findings.
set -eu
cd "$(dirname "$0")/.."

build=$1 jobs=$2 seconds=$3
shift 3
[ $# -gt 0 ] || set -- text sm1 dxbc execute scene csv dds

cmake -S . -B "$build" -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=Fuzz -DSWIZZLE_JIT=OFF -DSWIZZLE_TESTS=ON \
    -DCMAKE_C_FLAGS="-O1 -gline-tables-only -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all"
cmake --build "$build" --parallel "$jobs" --target fuzz_libfuzzer fuzz_seeds

cd "$build"
for target; do
    mkdir -p findings "inputs/$target"
done
(cd inputs && ../tests/fuzz_seeds)

status=0
for target; do
    log=findings/$target.log
    if FUZZ_TARGET=$target ./fuzz_libfuzzer "inputs/$target" -max_total_time="$seconds" -max_len=8192 \
        -timeout=10 -rss_limit_mb=2048 -malloc_limit_mb=512 -close_fd_mask=2 \
        -artifact_prefix="findings/$target-" >"$log" 2>&1; then
        echo "$target: $(tail -n 1 "$log")"
    else
        echo "$target: FAILED; see $build/$log"
        status=1
    fi
done
exit $status
