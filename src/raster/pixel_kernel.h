// The kernel of the pixel stage (step 5 of raster.h): interpolates, tests depth, shades, blends and packs,
// for a list of stamps. D3D11.3 section 16.12 says when depth is tested.
#pragma once

#include "lower/lower.h"
#include "raster/vector/steps.h"

typedef enum PixelBuffer {
    BUFFER_STAMPS = BUFFER_FIRST_CALLERS,
    BUFFER_LANE_SAMPLES,
    BUFFER_INTERPOLANTS,
    BUFFER_SURFACE_CONSTANTS,
    BUFFER_LANE_COUNTS, // a word for each lane: how many of its samples passed
    BUFFER_STATE,       // the first FIXED_STATE_BYTES of the swz_pipeline
    BUFFER_INPUT_ROWS,  // these three are for VARIANT_QUADS: the rows of InputRow,
    BUFFER_KEPT_LANES,  // ROW_LIVE again, to be written,
    BUFFER_LANE_TEXELS, // and a texel for each lane; index: the target's slot
    BUFFER_SURFACE      // index: the target's slot, or DEPTH_SLOT
} PixelBuffer;

enum { DEPTH_SLOT = SWZ_MAX_TARGETS, SURFACE_SLOTS };

// What may change from draw to draw without new code, for each slot.
typedef struct SurfaceConstants {
    uint32_t row_pitch, layer_pitch;
    float blend_constant[4];
} SurfaceConstants;

typedef struct BlendEquation {
    swz_blend_operation operation;
    swz_blend_factor source, target;
} BlendEquation;

typedef struct TargetLayout {
    swz_format format; // SWZ_FORMAT_NONE: nothing is written
    uint32_t disabled_channels;
    BlendEquation colour, alpha;
} TargetLayout;

typedef struct DepthLayout {
    swz_format format; // SWZ_FORMAT_NONE: no test reads the depth target
    swz_comparison test;
    uint32_t writes, has_bounds;
    swz_stencil_face front, back; // both have a test, or both are all zeros
} DepthLayout;

// depth_stencil.c
bool writes_depth_target(const DepthLayout *layout);

// What a kernel may assume of the stamps in one call. It is quicker the more it assumes, and gives the same
// bits.
typedef enum PixelVariant {
    VARIANT_MANY_SHAPES,
    VARIANT_ONE_SHAPE,        // each call is for one shape, whose Interpolants are first in their buffer
    VARIANT_ONE_AFFINE_SHAPE, // as the one before, and each w is 1
    VARIANT_QUADS,            // quads.c tests depth, interpolates and moves texels, for quads of any shapes
    PIXEL_VARIANT_COUNT
} PixelVariant;

// All that the code depends on, besides the shader and its bindings.
typedef struct PixelLayout {
    LowerMode mode;
    uint32_t has_shader;
    PixelVariant variant;
    uint32_t varying_count, clip_distance_count;
    uint32_t samples, sample_mask, per_sample, has_layers, alpha_to_coverage;
    DepthLayout depth;
    uint32_t counts_samples;
    swz_comparison alpha_test;
    uint32_t rounds_alpha; // to 8 bits, for the alpha test
    swz_fog_mode fog;
    swz_fog_distance fog_distance;
    TargetLayout targets[SWZ_MAX_TARGETS];
    uint32_t shown_target; // with mode.shown
} PixelLayout;

PixelLayout pixel_layout(const swz_pipeline *pipeline, const RasterPlan *plan);

typedef struct QuadTraits {
    bool suit; // the shader and the state allow VARIANT_QUADS
    bool may_drop, may_trap;
} QuadTraits;

QuadTraits quad_traits(const StageState *stage, const PixelLayout *layout);

// Finds or builds the kernel. It is cached in the pixel shader, or without one in `producer`.
swz_status pixel_kernel(Runner *runner, const StageState *stage, const swz_shader *producer,
                        PixelLayout layout, PixelVariant variant, Kernel **kernel,
                        swz_diagnostics *diagnostics);
