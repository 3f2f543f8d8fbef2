// What a swz_pipeline holds: the state that draws and dispatches read, and their working memory.
#pragma once

#include "resource/surface.h"
#include "run/runner.h"
#include "shader/shader.h"

#include <swizzle/state.h>
#include <swizzle/streams.h>

enum { STAGE_COUNT = SWZ_STAGE_COMPUTE + 1 };

typedef struct StageState {
    const swz_shader *shader;     // or NULL
    const swz_bindings *bindings; // never NULL with a shader
} StageState;

enum { MAX_ATTRIBUTES = 64, ATTRIBUTE_NAME_BYTES = 128 };

typedef struct Attribute {
    swz_attribute options; // its `name` is NULL
    char name[ATTRIBUTE_NAME_BYTES];
} Attribute;

// Working memory of a draw's stages. It only grows, so that a repeated draw allocates nothing.
typedef enum ScratchUse {
    SCRATCH_VERTEX_CACHE,
    SCRATCH_VERTICES,
    SCRATCH_PATCHES,
    SCRATCH_DOMAIN_POINTS,
    SCRATCH_GEOMETRY,
    SCRATCH_CORNERS,
    SCRATCH_UNITS,
    SCRATCH_SHAPES,
    SCRATCH_BINS,
    SCRATCH_COUNT
} ScratchUse;

typedef struct Scratch {
    void *memory;
    size_t capacity;
} Scratch;

// The setters have checked every enum and range.
struct swz_pipeline {
    // The first FIXED_STATE_BYTES, which a draw compares and copies whole.
    swz_linking linking;
    swz_raster_state raster;
    // All zeros is off. A depth_bounds that is on has a size.
    swz_clip_planes clip_planes;
    swz_shading shading;
    swz_points points;
    swz_depth_bias depth_bias;
    swz_depth_bounds depth_bounds;
    swz_stencil stencil;
    swz_alpha_test alpha_test;
    swz_fog fog;
    bool writes_srgb;
    uint64_t *sample_counter; // the caller's, or NULL

    swz_viewport viewports[SWZ_MAX_VIEWPORTS]; // size 0: the default
    Surface targets[SWZ_MAX_TARGETS], depth;
    swz_blend blends[SWZ_MAX_TARGETS];

    const swz_shader *shown_shader; // or NULL
    ShownValue shown;
    uint32_t shown_target;

    swz_context *context;
    Runner runner;
    StageState stages[STAGE_COUNT];

    Attribute attributes[MAX_ATTRIBUTES]; // where two name one input, the later wins
    uint32_t attribute_count;

    struct StreamOutput *stream_output; // owned; NULL when it is off
    swz_stream_buffer stream_buffers[SWZ_MAX_STREAM_BUFFERS];
    swz_stream_counts *primitive_counts; // the caller's, or NULL

    Scratch scratch[SCRATCH_COUNT];
    // Each is allocated by the first draw that needs it, and owns no other memory.
    struct Tessellation *tessellation;
    struct Geometry *geometry;
    struct Raster *rasteriser;
    struct Subjects *warned;

    bool has_warned_of_stencil;
    Attachment *recording; // or NULL
    uint64_t failed_draw;
};

enum { FIXED_STATE_BYTES = offsetof(swz_pipeline, context) };

static inline bool is_stencil_on(const swz_pipeline *pipeline)
{
    return pipeline->stencil.front.test || pipeline->stencil.back.test;
}

// At least `bytes`, or NULL when memory runs out. Growing replaces the content with zeros.
void *reserve_scratch(swz_pipeline *pipeline, ScratchUse use, size_t bytes);

// Compares names, ignoring case and an index of 0. `b` is no longer than an attribute's name.
bool same_attribute_name(const char *a, const char *b);
