// FTOH and HTOF, which convert between floats and 16-bit floats, in simple operations (D3D11.3 sections 3.1.5
// and 3.2.2). F16C gives the same bits, but for those of a NaN, which the engines mend.
#pragma once

#include "ir/builder.h"

enum {
    HALF_SIGN = 0x8000,
    HALF_INFINITY = 0x7c00,
    HALF_NAN = 0x7e00,
    FLOAT_QUIET = 0x400000, // the bit that F16C sets in a signalling NaN
    F16C_TOWARDS_ZERO = 3,
};

Value expand_ftoh(Builder *b, Value value);
Value expand_htof(Builder *b, Value value);
