#!/bin/sh
# demo.sh BUILD   runs the examples
set -eu
cd "$(dirname "$0")/.."
build=${1:-build}

run_expp_example() {
    printf '\n%s: %s\n' "$1" "$2"
    "$build/swizzle" run "$1" --set v0=1,2,3 \
        --set c0=1,0,0,0 --set c1=0,1,0,0 --set c2=0,0,1,0 --set c3=0,0,0,1 \
        --set c4=1,1,1,1 --set c5=0.5,0.5,0.5,0.5 --set c6=0.24,0.48,0.96,1.92 --show r1
}

run_expp_example examples/expp_grey.asm "the DirectX 8.1 example takes x of expp, so oD0 stays grey"
run_expp_example examples/expp_red.asm "its twin takes z, so oD0 is a dim red"

printf '\nexamples/skinning.c: a million vertices through skinning.vs_1_1.bin\n'
"$build/examples/skinning" bench/workloads/skinning.vs_1_1.bin

draw_example() {
    "$build/swizzle" draw "examples/$1.shader_test" -o "$build/$1.png"
    printf '%s: %s\n' "$build/$1.png" "$2"
}

printf '\n'
draw_example expp "the two expp examples, grey beside dim red"
draw_example torus "a textured, lit torus"
