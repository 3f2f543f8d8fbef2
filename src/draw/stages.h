// How batches of primitives pass from one stage of a draw to the next.
#pragma once

#include "raster/raster.h"

// Before the rasteriser, a primitive may have any number of corners: 4 or 6 with adjacency, in the order that
// a geometry shader sees, or the size of a patch.

// ---- The geometry stage, if there is one, stream output and the rasteriser ----

// Starts a draw whose primitives have `corners` vertices each, made by `producer`. Checks, and links.
swz_status geometry_begin(swz_pipeline *pipeline, const swz_shader *producer, uint32_t corners,
                          bool are_patches, swz_diagnostics *diagnostics);

// After geometry_begin: the producer that the rasteriser was given, or NULL if nothing is rasterised.
const swz_shader *rasterised_shader(const swz_pipeline *pipeline);

// As raster_draw.
swz_status geometry_draw(swz_pipeline *pipeline, const Primitives *batch, swz_diagnostics *diagnostics);

// ---- The hull stage, the tessellator and the domain stage ----

// Both shaders are set, and patches have the size that the hull shader declares, unless nothing reads their
// control points. Links, and calls geometry_begin.
swz_status tessellation_begin(swz_pipeline *pipeline, const swz_shader *producer,
                              swz_diagnostics *diagnostics);

// Passes what the patches become to geometry_draw.
swz_status tessellation_draw(swz_pipeline *pipeline, const Primitives *patches, swz_diagnostics *diagnostics);
