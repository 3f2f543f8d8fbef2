#!/bin/sh
# freeze-release.sh VERSION COMMIT BUILD   where BUILD holds the command and the library of COMMIT
#
# Makes tests/released/VERSION: the commit's headers, examples and scenes, and in recorded/ what its build gives.
set -eu

build=$(cd "$3" && pwd)
checkout=$(cd "$(dirname "$0")/.." && pwd)
features=$checkout/tests/corpus/selection/bytecode/features
workloads=bench/workloads

swizzle() {
    "$build/swizzle" "$@"
}

copy_sources() {
    git -C "$checkout" archive "$1" include examples tests/scenes $workloads | tar -x
    rm examples/CMakeLists.txt
    find tests -name '*.[ch]' -delete
    named=$(find . -name '*.shader_test' -exec cat {} + && cat examples/*.c)
    find $workloads -type f ! -name '*.shader_test' | while read -r file; do
        echo "$named" | grep -qF "${file##*/}" || rm "$file"
    done
}

record_examples() {
    for source in examples/*.c; do
        ${CC:-cc} -Iinclude "$source" -o program -L"$build" -lswizzle -lm -Wl,-rpath,"$build"
        ./program $workloads/skinning.vs_1_1.bin | grep -v ' ms ' >"recorded/examples/$(basename "$source" .c).txt"
    done
    rm program
}

# A line for each scene: its path, the probes that pass and, if it has none, its picture.
record_scenes() {
    find bench examples tests -name '*.shader_test' | LC_ALL=C sort | while read -r scene; do
        result=$(swizzle test "$scene" --engine interp 2>/dev/null)
        picture=
        if [ "${result%% *}" = 0 ]; then
            picture=recorded/pictures/$(basename "$scene" .shader_test).png
            swizzle draw "$scene" --size 48x27 --alpha -o "$picture"
        fi
        echo "$scene ${result%% *}${picture:+ $picture}"
    done >recorded/scenes.txt
}

record_listings() {
    for shader in $workloads/skinning.vs_1_1.bin $workloads/tonemap.ps_3_0.bin $workloads/nbody.cs_5_0.bin \
        "$features/streams.gs_5_0.bin" "$features/minprecision.ps_4_0_level_9_3.bin"; do
        cp "$shader" recorded/listings
        swizzle dis --full "$shader" -o "recorded/listings/$(basename "$shader" .bin).asm"
    done
}

record_help() {
    for command in $(swizzle --help | sed -n 's/^  \([a-z][a-z-]*\)  .*/\1/p'); do
        swizzle help "$command" >"recorded/help/$command.txt"
    done
}

# record_json NAME ARGUMENT...   where no argument needs quoting
record_json() {
    file=recorded/json/$1.json
    shift
    status=0
    output=$(swizzle "$@" --json 2>/dev/null) || status=$?
    printf '{"arguments": "%s --json", "status": %d, "output":\n%s\n}\n' "$*" $status "$output" >"$file"
}

record_all_json() {
    record_json run run examples/expp_red.asm --set c4=1,-2,inf --set c5=0.5,0.5,0.5,1 --set c6=0,0.48 --show r2
    record_json run_pixel run $workloads/blur.ps_5_0.bin --texture t0=$workloads/texture.png --set v1=0.5,0.25
    record_json run_geometry run recorded/listings/streams.gs_5_0.bin
    record_json run_compute run $workloads/hash.cs_5_0.bin --buffer u0=size=2
    record_json trace run examples/expp_red.asm --set c5=0.5,0.5,0.5,1 --set c6=0,0.48 --trace
    record_json trace_stopped run examples/expp_red.asm --set c5=3e38 --set c6=0,200 --trace --stop-on inf
    record_json info_text info examples/expp_red.asm
    for shader in skinning.vs_1_1 blur.ps_5_0 nbody.cs_5_0; do
        record_json "info_$shader" info "$workloads/$shader.bin"
    done
    record_json diff_same diff examples/expp_red.asm examples/expp_red.asm
    record_json diff_other diff examples/expp_red.asm examples/expp_grey.asm
    record_json bench bench $workloads/tonemap.shader_test --size 8x8 --runs 2 --engine interp --threads 1
}

mkdir "$checkout/tests/released/$1"
cd "$checkout/tests/released/$1"
mkdir recorded recorded/examples recorded/pictures recorded/listings recorded/help recorded/json
copy_sources "$2"
record_examples
record_scenes
record_listings
record_help
record_all_json
