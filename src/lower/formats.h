// Texels and vertex attributes to and from what a shader sees. No format here is compressed.
#pragma once

#include "lower/vector.h"

#include <swizzle/formats.h>

// `words` are as ir_load gives them for the format's bytes. Missing channels read as Direct3D says.
Vector unpack_texel(Builder *b, swz_format format, const Value *words);
// `words` has room for four, and is as ir_store takes them.
void pack_texel(Builder *b, swz_format format, Vector rgba, Value *words);

// To the range of a unorm or snorm format, with NaN as 0. Other formats leave it as it is.
Value clamp_to_format(Builder *b, swz_format format, Value value);
