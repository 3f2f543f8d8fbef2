// Fills a resource from data in a format that shaders do not read directly: compressed blocks, pairs of
// texels that share channels, video colours, indices into a palette, and texels of three bytes.
#pragma once

#include "resource/resource.h"

// The bytes that all of `resource` takes in the format that it was made with.
size_t unexpanded_size(const swz_resource *resource);
void expand_into(swz_resource *resource, const uint8_t *blocks, const void *palette);
