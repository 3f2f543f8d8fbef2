// Converts between the elements of vertex arrays and a shader's registers, for draws and batches alike.
#pragma once

#include "isa/program.h"
#include "lower/numeric/formats.h"

// As unpack_texel. Before SM4 a shader has only floats, so it gets an integer's value.
Vector unpack_attribute(Builder *b, Version version, swz_format format, const Value *words);

// As pack_texel, of `count` values of that type, filled out from (0, 0, 0, 1). Before SM4 they are converted
// to the format's type, rounding to nearest and saturating.
void pack_attribute(Builder *b, Version version, swz_format format, swz_type type, Vector values,
                    uint32_t count, Value *words);
