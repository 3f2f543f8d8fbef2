// Numbers to and from text, correctly rounded and the same in every locale.
// Those for floats require the default floating-point environment, which a task has.
#pragma once

#include "base/bits.h"

// Each reads all `length` bytes or returns false.
//
// An optional sign, then decimal digits with an optional point, exponent and suffix (f, h, l), or inf,
// infinity or nan in either case, or what Microsoft's printf writes for those: 1.#INF, 1.#QNAN0, -1.#IND00.
// A value too large becomes infinite.
bool parse_float(const char *text, size_t length, float *value);
bool parse_double(const char *text, size_t length, double *value);
// The same, with another decimal mark.
bool parse_float_with(const char *text, size_t length, char point, float *value);
bool parse_double_with(const char *text, size_t length, char point, double *value);
// Decimal, or hexadecimal after 0x, with no sign. False too if it does not fit.
bool parse_unsigned(const char *text, size_t length, uint64_t *value);
// The same, but as in C: octal after a 0, and with any suffix of u and l.
bool parse_c_unsigned(const char *text, size_t length, uint64_t *value);

enum { NUMBER_MAX_PRECISION = 40 };

typedef struct NumberText {
    char text[320 + NUMBER_MAX_PRECISION];
} NumberText;

// All write "inf", "-inf" and "nan" for those values.
//
// The fewest digits that read back as the same value: "0.1", "100", "1e+20".
NumberText format_float(float value);
NumberText format_double(double value);
// As printf's "%.*f" and "%.*g".
NumberText format_fixed(double value, int decimals);
NumberText format_general(double value, int digits);
