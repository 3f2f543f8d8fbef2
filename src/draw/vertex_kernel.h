// The kernel that fetches a vertex's attributes, shades it and stores its record (D3D11.3 sections 8.20
// and 9).
#pragma once

#include "draw/stage_run.h"

// The kernel's StageArrays.
enum {
    VERTEX_IDS,       // a word for each invocation
    VERTEX_INSTANCES, // likewise
    VERTEX_RECORDS,
    VERTEX_BASES,
    VERTEX_STRIDES,         // a word for each attribute
    VERTEX_FIRST_ATTRIBUTE, // then as swz_pipeline has them
    VERTEX_ARRAY_COUNT = VERTEX_FIRST_ATTRIBUTE + MAX_ATTRIBUTES
};

// The words of VERTEX_BASES: what is added to the IDs to find an attribute's element.
enum { BASE_VERTEX, BASE_INSTANCE, BASE_COUNT };

// Joins the pipeline's attributes to its vertex shader's inputs, and finds the kernel for that.
// `unread_outputs` is as in RasterPlan, or 0.
swz_status vertex_kernel(swz_pipeline *pipeline, uint32_t unread_outputs, Kernel **kernel,
                         swz_diagnostics *diagnostics);

// Whether it can neither trap nor write anything else, so that shading a vertex that no primitive uses is
// harmless.
bool only_stores_records(const Kernel *kernel);
