// Image files as bytes. Any bytes are safe.
#pragma once

#include "base/span.h"

#include <swizzle/swizzle.h>

enum { IMAGE_MAX_SIDE = 16384, IMAGE_MAX_BYTES = INT32_MAX };

// Starts as (Image){.arena = arena}.
typedef struct Image {
    Arena *arena;
    // Its data is in the file or the arena. swz_resource_create has yet to check its shape and size.
    swz_resource_options options;
    char *fault; // why decoding failed
} Image;

// Keeps the first fault, and is false.
#define image_fails(image, ...) \
    ((image)->fault = (image)->fault ? (image)->fault : arena_format((image)->arena, __VA_ARGS__), false)

// Files are read with a type: a typeless format becomes its unorm form, or failing that its float form.
const swz_format_info *with_type(const swz_format_info *format);
// NULL if the format has no sRGB form.
const swz_format_info *with_srgb(const swz_format_info *format);

bool is_png(Span file);
bool is_dds(Span file);

bool decode_png(Span file, Image *image);
bool decode_dds(Span file, Image *image);
