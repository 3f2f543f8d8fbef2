// PNG and DDS files, to and from resources. Each function reports its own failure, with the file's name.
#pragma once

#include "host.h"

#define IMAGE_ALL_LEVELS UINT32_MAX

typedef struct ImageOptions {
    uint32_t levels; // of a file with one level, how many to have: the rest are averaged from it
    bool is_srgb;    // 8-bit colours are sRGB, whatever the file says
} ImageOptions;

// By its first bytes.
bool is_image(Span content);

// A PNG has one level of r8g8b8a8_unorm or r16g16b16a16_unorm, with no gamma applied.
// The caller destroys the result, which is NULL on failure.
swz_resource *image_load(const Host *host, const char *path, ImageOptions options);

// Writes the first level of the first layer with 8 bits a channel, clamped, and its samples resolved.
// Depth is grey.
bool image_write_png(const Host *host, const swz_resource *resource, bool keep_alpha, const char *path);
