// Expands the block-compressed formats BC1 to BC5.
#pragma once

#include "resource/resource.h"

// The bytes that all of `resource` takes in the compressed `format`.
size_t blocks_size(const swz_resource *resource, swz_format format);
// `resource` has the format that `format` expands to.
void blocks_expand(swz_resource *resource, swz_format format, const uint8_t *blocks);
