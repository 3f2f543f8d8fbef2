#!/bin/sh
# check-aarch64.sh BUILD JOBS
#
# Cross-builds the library and tests/embed/tool_hashes.c for AArch64, runs that under qemu-user, and compares
# what it prints with the same program in BUILD.
set -eu
cd "$(dirname "$0")/.."

compiler=aarch64-linux-gnu-gcc
cross=$1/aarch64

cmake -S . -B "$cross" -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_C_COMPILER=$compiler -DSWIZZLE_CLI=OFF -DSWIZZLE_JIT=OFF
cmake --build "$cross" --parallel "$2" --target swizzle_internal

# The tests' own build needs libraries that a cross compiler lacks.
find tests/generator -name '*.c' ! -name 'test_*' ! -name 'tool_*' -exec \
    $compiler -std=c11 -O1 -ffp-contract=off -D_XOPEN_SOURCE=700 -Iinclude -Isrc -Itests -o "$cross/hashes" \
    tests/embed/tool_hashes.c tests/embed/jobs.c tests/support/random.c \
    -Wl,--whole-archive "$cross/libswizzle_internal.a" -Wl,--no-whole-archive -pthread -lm {} +

"$1/tests/embed_hashes" >"$cross/native.txt"
qemu-aarch64 -L /usr/aarch64-linux-gnu "$cross/hashes" >"$cross/aarch64.txt"
diff "$cross/native.txt" "$cross/aarch64.txt"
echo "All $(wc -l <"$cross/native.txt") hashes are the same on $(uname -m) and AArch64."
