// All that the rasteriser derives from a pipeline's state. It holds copies, so draws may share one, and run
// after the state has changed.
#pragma once

#include "raster/tile.h"

// How much of one plan's is waiting in the bins.
typedef struct ShapeTotals {
    uint64_t pixels; // in the shapes' bounds
    uint32_t shapes;
    bool has_perspective;
} ShapeTotals;

typedef struct PixelPlan {
    const swz_shader *producer, *shader; // either may be NULL
    RasterPlan raster;
    TilePlan tiles;
    PixelLayout layout;
    _Alignas(uint64_t) uint8_t state[FIXED_STATE_BYTES];

    // These change only between the rasteriser's jobs.
    Kernel *kernels[PIXEL_VARIANT_COUNT]; // held; found when first needed
    ShapeTotals binned;
    PixelVariant variant;   // for what is binned
    uint32_t written_slots; // with VARIANT_QUADS: a bit for each colour target
} PixelPlan;

// What shades the shapes of one draw.
typedef struct Painter {
    PixelPlan *plan;
    const swz_bindings *bindings; // of the pixel shader
    uint32_t number;              // later draws have greater ones
    bool is_recorded;             // so its hidden pixels need not run, even if they might trap
    uint64_t label;
} Painter;

// Whether their pixels may share a call of the kernel. A trap must be traced to its own draw.
static inline bool paint_alike(const Painter *a, const Painter *b)
{
    return a == b || (a->plan == b->plan && a->bindings == b->bindings && !a->plan->tiles.may_trap);
}

// Whether the rasteriser knows before shading that a pixel's colours will be replaced.
static inline bool is_opaque(const TilePlan *plan)
{
    return plan->vector && !plan->may_drop && !plan->reads_targets && !plan->is_depth_only;
}

// As raster_begin. `plan` holds no kernels.
swz_status plan_pixels(swz_pipeline *pipeline, const swz_shader *producer, uint32_t corners, PixelPlan *plan,
                       swz_diagnostics *diagnostics);
// Has the runner find each kernel that the plan could need. The plan is left with none.
swz_status find_pixel_kernels(Runner *runner, const Painter *painter, swz_diagnostics *diagnostics);
// Sets the plan's variant from what is binned, and finds its kernel.
swz_status choose_pixel_kernel(Runner *runner, const Painter *painter, swz_diagnostics *diagnostics);
void release_pixel_kernels(PixelPlan *plan);
