// Draws some shapes of one draw in one tile (steps 3 to 5 of raster.h). All that this reads is in a TilePlan,
// so the draws of one thread may take turns.
#pragma once

#include "raster/depth_tile.h"
#include "raster/pixel_kernel.h"

// Nothing here, or that it points to, changes while the draw's tiles are drawn.
typedef struct TilePlan {
    const RasterPlan *raster;
    const swz_bindings *bindings; // of the pixel shader
    const swz_pipeline *state;    // for the words that a kernel takes with STATE_WORD
    uint64_t *sample_counter;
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

void plan_tiles(const swz_pipeline *pipeline, const RasterPlan *raster, TilePlan *plan);

// Tests and writes depth, with denormals flushed, for a plan that has `vector` and a depth test and drops no
// pixel. `depth` holds the shapes' area. Unless `first_owner` is 0, each pixel that passes gets the owner
// `first_owner` plus its shape's number.
void draw_tile_depth(const TilePlan *plan, const TileShapes *shapes, DepthTile *depth, uint32_t first_owner);

// ---- Shading ----

// One thread's queue of pixels for one kernel. Shapes and records must last until end_shading.
typedef struct Shading Shading;

size_t shading_bytes(const TilePlan *plan, PixelVariant variant);
// The worker is ready for the kernel of that variant, and has shading_bytes of memory.
Shading *begin_shading(const TilePlan *plan, PixelVariant variant, Worker *worker);

// With VARIANT_QUADS, depth is tested and written in `depth`, which holds the shapes' area; or, unless
// `first_owner` is 0, the pixels that the shapes own there are shaded with no test. Other variants use the
// target itself. A tile's shapes come in order, and its colours may wait in the queue.
void shade_tile(Shading *shading, const TileShapes *shapes, DepthTile *depth, uint32_t first_owner);

// Shades what is still queued. False after a trap, with `pixel` set to y << 16 | x.
bool end_shading(Shading *shading, size_t *pixel);
