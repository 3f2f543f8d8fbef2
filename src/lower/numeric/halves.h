// Halves, for instructions and texel formats alike.
#pragma once

#include "ir/builder.h"

// Rounds towards zero, so no finite float becomes infinite.
Value half_from_float(Builder *b, Value value);
// Ignores the upper 16 bits.
Value half_to_float(Builder *b, Value value);
