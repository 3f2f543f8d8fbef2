// The state behind swz_pipeline.
#pragma once

#include "pipeline/runner.h"
#include "pipeline/shader.h"
#include "pipeline/surface.h"

#include <swizzle/pipeline.h>

enum { STAGE_COUNT = SWZ_STAGE_COMPUTE + 1 };

typedef struct StageState {
    const swz_shader *shader;     // or NULL
    const swz_bindings *bindings; // never NULL with a shader
    swz_bindings *zero_bindings;  // owned; for when the caller gives none
} StageState;

// The setters have checked every enum and range.
struct swz_pipeline {
    swz_context *context;
    Runner runner;
    StageState stages[STAGE_COUNT];

    swz_raster_state raster;
    swz_viewport viewports[SWZ_MAX_VIEWPORTS]; // size 0: the default
    Surface targets[SWZ_MAX_TARGETS], depth;
    swz_blend blends[SWZ_MAX_TARGETS];

    // Each is made by the first draw that needs it.
    struct Tessellation *tessellation;
    struct Geometry *geometry;
    struct Raster *rasteriser;
};
