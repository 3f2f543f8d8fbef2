// Draws some shapes of one draw in one tile (steps 3 to 5 of raster.h). All that this reads is in a TilePlan,
// so the draws of one thread may take turns.
#pragma once

#include "raster/depth_tile.h"
#include "raster/pixel_kernel.h"

// Nothing here, or that it points to, changes while the draw's tiles are drawn.
typedef struct TilePlan {
    const RasterPlan *raster;
    IrMemory state; // for the words that a kernel takes with STATE_WORD
    uint64_t *sample_counter;
    bool may_trap;
    Surface surfaces[SURFACE_SLOTS];
    SurfaceConstants constants[SURFACE_SLOTS];

    // NULL if the state is unusual. Otherwise the rasteriser can test depth itself, so VARIANT_QUADS and
    // draw_tile_depth may be used, and the rest is set.
    const VectorSteps *vector;
    DepthTest depth;
    bool may_drop;      // the kernel decides which pixels are written
    bool reads_targets; // by blending, or through a write mask
    bool is_depth_only; // no kernel need run
} TilePlan;

// Sets all but `state`.
void plan_tiles(const swz_pipeline *pipeline, const RasterPlan *raster, const PixelLayout *layout,
                TilePlan *plan);

static inline bool writes_depth_late(const TilePlan *plan)
{
    return plan->may_drop && plan->depth.writes;
}

// Tests and writes depth, with denormals flushed, for a plan that has `vector` and a depth test and drops no
// pixel. `depth` holds the shapes' area.
void draw_tile_depth(const TilePlan *plan, const TileShapes *shapes, DepthTile *depth);

// ---- Shading ----

// One thread's queue of pixels for one kernel. Shapes and records must last until end_shading.
typedef struct Shading Shading;

size_t shading_bytes(const TilePlan *plan, PixelVariant variant);
// The worker is ready for the kernel of that variant. `memory` has shading_bytes.
Shading *begin_shading(const TilePlan *plan, const swz_bindings *bindings, PixelVariant variant,
                       Worker *worker, void *memory);

// A tile's shapes come in order, through either of these two, and their colours may wait in the queue.

// With VARIANT_QUADS, this is for a plan that writes depth late, which it does in `depth`. Other variants use
// the target itself.
void shade_tile(Shading *shading, const TileShapes *shapes, DepthTile *depth);
// For any other plan with VARIANT_QUADS: shades those fragments of one call of `cover` that have passed the
// depth test.
void shade_fragments(Shading *shading, const TileShapes *shapes, const uint32_t *numbers,
                     const Fragment *fragments, uint32_t count);

// Shades what is still queued. False after a trap, with `pixel` set to y << 16 | x.
bool end_shading(Shading *shading, size_t *pixel);
