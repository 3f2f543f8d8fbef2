// The back of a draw: clips, sets up and bins primitives, then shades and merges their pixels tile by tile.
#pragma once

#include "state/link.h"
#include "state/pipeline.h"

typedef struct Primitives {
    const uint32_t *vertices; // records as link.h has them
    uint32_t corners;         // 1, 2 or 3
    const uint32_t *indices;  // `corners` for each, in drawing order. Flat attributes come from the first
    const uint32_t *ids;      // the primitive ID of each
    uint32_t count;
} Primitives;

// Starts a draw whose last stage before the rasteriser is `producer`. Checks the targets, and links.
swz_status raster_begin(swz_pipeline *pipeline, const swz_shader *producer, swz_diagnostics *diagnostics);

// Draws them after all earlier ones, and is done with them when it returns. Some thousands at a time are
// best.
swz_status raster_draw(swz_pipeline *pipeline, const Primitives *primitives, swz_diagnostics *diagnostics);

// The whole of a draw that has no vertex shader.
swz_status raster_fill(swz_pipeline *pipeline, swz_diagnostics *diagnostics);
