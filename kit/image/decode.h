// Image files as bytes. Nothing here prints, and any bytes are safe.
#pragma once

#include "util.h"

#include <swizzle/swizzle.h>

enum { IMAGE_MAX_SIDE = 16384, IMAGE_MAX_BYTES = INT32_MAX };

typedef struct Image {
    // Its data is in the file or in `texels`. swz_resource_create has yet to check its shape and size.
    swz_resource_options options;
    uint8_t *texels;
    char *fault; // why decoding failed
} Image;

// Keeps the first fault, and is false.
#define image_fails(image, ...) \
    ((image)->fault = (image)->fault ? (image)->fault : format_string(__VA_ARGS__), false)

bool is_png(Span file);
bool is_dds(Span file);

// `image` is zeroed. Free its texels and fault either way.
bool decode_png(Span file, Image *image);
bool decode_dds(Span file, Image *image);
