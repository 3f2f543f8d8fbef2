// Makes textures from PNG and DDS files.
#pragma once

#include "job/files.h"

#include <swizzle/kit/images.h>

#define LARGEST_IMAGE_FILE ((size_t)INT32_MAX + (1u << 20))

// By its first bytes.
bool is_image(Span content);

// As swz_image_load. `arena` owns the result, which is NULL on failure. Messages name the file.
swz_resource *image_load(Job *job, Arena *arena, FileData file, swz_image_options options);

// Of a texture that is halved down to one texel.
uint32_t full_chain_levels(const swz_resource_options *shape);
