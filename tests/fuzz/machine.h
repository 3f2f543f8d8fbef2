// Runs any one shader, with something bound to all that it declares.
#pragma once

#include "fuzz/targets.h"

typedef struct Trial {
    swz_run_options options;
    bool draws_pixels;   // otherwise a pixel shader runs in a batch
    uint32_t shown_line; // a draw shows r0 from there, unless this is 0
    bool is_watched;     // by a handler that reads and changes registers
} Trial;

typedef struct Outcome {
    swz_status status;
    bool may_race;
    bool blames_swizzle; // the IR or LLVM refused what lowering made
    struct {
        char *data;
        size_t size;
    } results; // the outputs, then every resource. The caller frees the data
} Outcome;

Outcome run_trial(swz_context *context, const swz_shader *shader, const Trial *trial);
