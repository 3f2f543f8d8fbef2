// Elementary functions, built from IR operations so that both engines inline them and agree to the bit.
// They follow IEEE 754 at zeros, infinities and NaN, with denormals flushed.
#pragma once

#include "ir/builder.h"

// log2((1 + s) / (1 - s)) / s in s^2, for |s| up to 0.2, fitted for relative error, which pow magnifies.
static const float log2_series[] = {2.88539004f, 0.961802244f, 0.576393843f, 0.439104885f};

// These two let NaN through.
Value maths_at_least(Builder *b, Value x, float low);
Value maths_clamp(Builder *b, Value x, float low, float high);

Value maths_exp2(Builder *b, Value x);
Value maths_log2(Builder *b, Value x);
Value maths_sin(Builder *b, Value x);
Value maths_cos(Builder *b, Value x);
Value maths_rcp(Builder *b, Value x);
Value maths_rsq(Builder *b, Value x);
// |base|^exponent. Any base to the power 0, and 1 to any power, is 1 if `zero_absorbs`.
Value maths_pow(Builder *b, Value base, Value exponent, bool zero_absorbs);

// These two go towards 0 and saturate. NaN gives 0.
Value maths_to_int(Builder *b, Value x);
Value maths_to_uint(Builder *b, Value x);
