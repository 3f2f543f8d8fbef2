// The states that change only a shape's interpolants, and so need no pixel kernel of their own: user clip
// planes, flat shading, point sprites and depth bias (D3D11.3 section 15.10).
#pragma once

#include "raster/shapes.h"

// A triangle, a line or half a square, as its interpolants were made from it.
typedef struct ShapeOrigin {
    const uint32_t *first_vertex; // of the primitive
    Corner corners[3];
    Float4 positions[3]; // of the corners, in clip space
    float depth_bias;
} ShapeOrigin;

// Marks what flat shading and sprites replace in an input that has just been linked.
void adjust_varying(const swz_pipeline *pipeline, const RasterPlan *plan, const Port *input,
                    Varying *varying);

// Adds these states to a plan whose varyings are linked.
void plan_adjustments(const swz_pipeline *pipeline, RasterPlan *plan);

// The bias of a triangle, which clipping may have left with more corners.
float depth_bias_of(const RasterPlan *plan, const Corner *corners, uint32_t count);

// Needed only if the plan has adjustments.
void adjust_interpolants(const RasterPlan *plan, const ShapeOrigin *origin, Interpolants *record);
