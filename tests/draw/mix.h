// A seeded mix of draws and changes of state, made one by one or recorded.
#pragma once

#include <stdbool.h>
#include <swizzle/swizzle.h>

typedef struct MixOptions {
    uint64_t seed;
    swz_engine engine;
    uint32_t draws, samples;
    bool records, is_unoptimized;
    bool is_plain; // only draws that can stay pending together, so that long runs of them form
} MixOptions;

typedef struct MixResult {
    swz_status status; // of the first call that failed
    uint64_t hash;     // of all that the draws wrote
    uint64_t samples;  // that were counted
} MixResult;

MixResult play_mix(swz_context *context, MixOptions options);
