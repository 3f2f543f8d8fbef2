// Floats to and from decimal text: exact, and quick enough for millions of CSV cells.
//
// Listings use format_float of base/number.h, which has the digits of printf's "%g". These differ: they may
// be fewer, as in 123456790 for 123456792, and they also read back by way of a double.
#pragma once

#include "base/span.h"

// Room for what float_to_decimal writes, and its NUL.
enum { FLOAT_TEXT_SIZE = 24 };

// The fewest digits that read back as `value`, or inf, -inf or nan. Returns the length.
size_t float_to_decimal(float value, char text[FLOAT_TEXT_SIZE]);

// These take a sign, digits with `point` among them, and an exponent: nothing else, and all of `text`.
// The result is the nearest value, or infinity when the number is too large.
bool decimal_to_float(Span text, char point, float *value);
bool decimal_to_double(Span text, char point, double *value);
