// The state behind swz_pipeline.
#pragma once

#include "resource/surface.h"
#include "run/runner.h"
#include "shader/shader.h"

#include <swizzle/pipeline.h>

enum { STAGE_COUNT = SWZ_STAGE_COMPUTE + 1 };

typedef struct StageState {
    const swz_shader *shader;     // or NULL
    const swz_bindings *bindings; // never NULL with a shader
} StageState;

enum { MAX_ATTRIBUTES = 64, ATTRIBUTE_NAME_BYTES = 128 };

typedef struct Attribute {
    swz_attribute options; // but for the name
    char name[ATTRIBUTE_NAME_BYTES];
} Attribute;

// The setters have checked every enum and range.
struct swz_pipeline {
    swz_context *context;
    Runner runner;
    StageState stages[STAGE_COUNT];

    Attribute attributes[MAX_ATTRIBUTES]; // where two name one input, the later wins
    uint32_t attribute_count;

    swz_raster_state raster;
    swz_viewport viewports[SWZ_MAX_VIEWPORTS]; // size 0: the default
    Surface targets[SWZ_MAX_TARGETS], depth;
    swz_blend blends[SWZ_MAX_TARGETS];

    const swz_shader *shown_shader; // or NULL
    ShownValue shown;
    uint32_t shown_target;

    // Each is made by the first draw that needs it.
    struct VertexStage *vertex_stage;
    struct Tessellation *tessellation;
    struct Geometry *geometry;
    struct Raster *rasteriser;
};

// Case does not matter, nor an index of 0. `b` is no longer than an attribute's name.
bool same_attribute_name(const char *a, const char *b);
