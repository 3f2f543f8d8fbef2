// Converts texels and vertex attributes to and from what a shader sees (D3D11.3 sections 3.2 and 19.3). The
// format must not be compressed.
#pragma once

#include "isa/formats.h"
#include "lower/numeric/vector.h"

// `words` are as ir_load gives them for the format's bytes. A missing colour reads 0, and a missing alpha 1.
// Depth is x, and stencil an integer in y.
Vector unpack_texel(Builder *b, swz_format format, const Value *words);
// `words` has room for four, and is as ir_store takes them.
void pack_texel(Builder *b, swz_format format, Vector rgba, Value *words);
// The same two, for texels that are not read as their format says.
Vector unpack_layout(Builder *b, FormatLayout layout, const Value *words);
void pack_layout(Builder *b, FormatLayout layout, Vector rgba, Value *words);

// Clamps to the range of a unorm or snorm format, with NaN as 0. Other formats leave it as it is.
Value clamp_to_format(Builder *b, swz_format format, Value value);
