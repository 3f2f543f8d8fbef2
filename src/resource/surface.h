// One level of a texture, as a draw's target.
#pragma once

#include "base/bits.h"

#include <swizzle/resources.h>

// Sample s of pixel (x, y) is at layer * layer_pitch + y * row_pitch + (x * samples + s) * its format's
// bytes.
typedef struct Surface {
    uint8_t *memory; // NULL: none
    uint32_t bytes;
    swz_format format;
    uint32_t width, height, layers, samples;
    uint32_t row_pitch, layer_pitch;
} Surface;

// `view` may be NULL. Refuses what cannot be drawn to.
swz_status resource_surface(swz_resource *resource, const swz_view *view, Surface *surface,
                            swz_diagnostics *diagnostics);
