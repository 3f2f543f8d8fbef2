// The back of a draw (D3D11.3 sections 15 to 17). Each batch of primitives goes through these steps:
//
//   1. setup.c, clip.c  turn each primitive into shapes, by the plan that plan.c made for the draw;
//                       adjust.c applies clip planes, flat shading, sprites and depth bias to them
//   2. bins.c           sorts the shapes by tile; units.c gives each tile to one thread, and visibility.c
//                       takes it through its draws
//   3. cover.c          finds the stamps that a shape covers in a tile; tile.h is the way in from here on
//   4. stamps.c         queues the stamps, and calls the pixel kernel on them
//   5. pixel_kernel.c   interpolates (interpolate.c), shades, tests (depth_stencil.c) and writes (merge.c)
//
// Those are the plain steps, which take any state. With usual state, vector/steps.h sets up, covers, tests
// depth and interpolates a vector at a time, and quads.c takes the place of stamps.c.
#pragma once

#include "state/link.h"
#include "state/pipeline.h"

typedef struct Primitives {
    const uint32_t *vertices; // records as link.h has them
    uint32_t corners;         // 1, 2 or 3
    const uint32_t *indices;  // `corners` for each, in drawing order. Flat attributes come from the first
    const uint32_t *ids;      // the primitive ID of each
    uint32_t count, vertex_count;
} Primitives;

// Starts a draw whose last stage before the rasteriser is `producer`, and whose primitives have
// `corners` vertices each. Checks the targets, and links.
swz_status raster_begin(swz_pipeline *pipeline, const swz_shader *producer, uint32_t corners,
                        swz_diagnostics *diagnostics);

// Draws the primitives after all earlier ones, and keeps no pointer to them. Some thousands at a time are
// best.
swz_status raster_draw(swz_pipeline *pipeline, const Primitives *primitives, swz_diagnostics *diagnostics);

// Finds each kernel that raster_draw could need for the draw that has begun.
swz_status raster_find_kernels(swz_pipeline *pipeline, swz_diagnostics *diagnostics);

// Does the whole of a fill: a draw with no vertex shader, which covers the viewport.
swz_status raster_fill(swz_pipeline *pipeline, swz_diagnostics *diagnostics);
