// Converts between floats and 16-bit floats, for instructions and texel formats alike (D3D11.3 sections 3.1.5
// and 3.2.2).
#pragma once

#include "ir/builder.h"

// Rounds towards zero, so no finite float becomes infinite.
Value half_from_float(Builder *b, Value value);
// Ignores the upper 16 bits.
Value half_to_float(Builder *b, Value value);
