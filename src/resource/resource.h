// Textures and buffers, and the parts of them that views choose.
#pragma once

#include "base/limits.h"
#include "run/runtime.h"

#include <swizzle/resources.h>

// Sample s of texel (x, y, z) is at layer * layer_pitch + offset + z * slice_pitch + y * row_pitch +
// (x * samples + s) * element_bytes.
typedef struct ResourceLevel {
    uint32_t offset;
    uint32_t width, height, depth;
    uint32_t row_pitch, slice_pitch;
} ResourceLevel;

struct swz_resource {
    swz_context *context;
    swz_resource_options info; // with no count left 0, and a format that does not expand
    swz_format given_format;   // before it was expanded
    bool owns_memory;
    uint32_t element_bytes; // of one sample of a texel, a structure, or a raw buffer's word
    uint32_t layer_pitch;
    ResourceLevel levels[LIMIT_TEXTURE_LEVELS];
    uint32_t counter; // kernels change it in place
};

// A view with its defaults filled in. Levels, layers and elements count from the view's first, which is at
// `memory`. A buffer has one level, whose width is the number of elements.
typedef struct ResourceView {
    swz_resource *resource;
    uint8_t *memory;
    uint32_t bytes; // to the end of the last element
    swz_format format;
    swz_format given_format; // the view's or else the resource's, before it was expanded
    uint32_t layers, layer_pitch;
    uint32_t level_count;
    ResourceLevel levels[LIMIT_TEXTURE_LEVELS];
} ResourceView;

// `view` may be NULL. Choosing slices of a volume leaves one level, whose depth is their number.
swz_status resource_view(swz_resource *resource, const swz_view *view, ResourceView *resolved,
                         swz_diagnostics *diagnostics);
