// The kernels of the hull stage, where an invocation is a patch, and of the domain stage, where it is a
// point.
#pragma once

#include "draw/stage_run.h"
#include "tessellator/tessellator.h"

// The arrays of both kernels. The first three are those of the patches' Primitives.
typedef enum TessellationArray {
    TESSELLATION_VERTICES,
    TESSELLATION_INDICES,
    TESSELLATION_PRIMITIVE_IDS,
    TESSELLATION_PATCH_RECORDS, // the hull shader's outputs; sliced for it
    TESSELLATION_POINTS,        // PatchPoints, sliced
    TESSELLATION_POINT_RECORDS, // the domain shader's outputs, sliced
    TESSELLATION_ARRAY_COUNT
} TessellationArray;

typedef struct PatchPoint {
    DomainPoint at;
    uint32_t patch; // its place in the arrays
} PatchPoint;

// Each links its stage. `producer` is the shader before the hull shader.
swz_status hull_kernel(swz_pipeline *pipeline, const swz_shader *producer, Kernel **kernel,
                       swz_diagnostics *diagnostics);
swz_status domain_kernel(swz_pipeline *pipeline, const swz_shader *producer, Kernel **kernel,
                         swz_diagnostics *diagnostics);
