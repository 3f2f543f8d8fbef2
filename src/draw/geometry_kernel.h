// The kernel that runs a geometry shader, once for each instance of each primitive, and keeps what it emits.
#pragma once

#include "draw/stage_run.h"

// The kernel's StageArrays.
enum {
    GEOMETRY_INPUT_RECORDS,
    GEOMETRY_INDICES,        // from the run's first primitive on
    GEOMETRY_PRIMITIVE_IDS,  // likewise
    GEOMETRY_FIRST_INSTANCE, // one word: the instance that the run starts with
    GEOMETRY_RECORDS,        // an invocation has room for as many vertices as the shader declares
    GEOMETRY_TAGS,   // a word for each vertex: its position in its strip, or if several streams are kept, its
                     // stream
    GEOMETRY_COUNTS, // a word for each invocation: how many vertices it has kept
    GEOMETRY_ARRAY_COUNT
};

// Links the pipeline's geometry shader to `producer`, and finds the kernel for that. `streams` has a bit for
// each stream to keep.
swz_status geometry_kernel(swz_pipeline *pipeline, const swz_shader *producer, uint32_t streams,
                           Kernel **kernel, swz_diagnostics *diagnostics);
