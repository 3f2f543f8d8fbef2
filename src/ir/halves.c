#include "ir/halves.h"

enum {
    HALF_SMALLEST_NORMAL = 0x400,
    SIGN_SHIFT = 16,          // from a half's sign to a float's
    FRACTION_SHIFT = 13,      // likewise for the fraction and exponent
    REBIAS = (127 - 15) << 23 // the difference of the exponents' biases, in place
};

#define HALF_DENORMAL_UNIT 0x1p-24f

Value expand_ftoh(Builder *b, Value value)
{
    Value magnitude = ir_fabs(b, value);
    Value rebiased = IR(b, SUB, magnitude, ir_word(b, REBIAS));
    Value normal = IR(b, SAR, rebiased, ir_word(b, FRACTION_SHIFT));
    Value denormal = IR(b, FTOI, IR(b, FMUL, magnitude, ir_float(b, 1 / HALF_DENORMAL_UNIT)));

    Value is_denormal = IR(b, ILT, normal, ir_word(b, HALF_SMALLEST_NORMAL));
    Value half = IR(b, SELECT, is_denormal, denormal, IR(b, IMIN, normal, ir_word(b, HALF_INFINITY - 1)));
    Value infinity = ir_word(b, FLOAT_EXPONENT);
    Value is_infinite = IR(b, EQ, magnitude, infinity), is_nan = IR(b, ULT, infinity, magnitude);
    half = IR(b, SELECT, is_infinite, ir_word(b, HALF_INFINITY), half);
    half = IR(b, SELECT, is_nan, ir_word(b, HALF_NAN), half);

    Value upper = IR(b, SHR, value, ir_word(b, SIGN_SHIFT));
    return IR(b, OR, half, IR(b, AND, upper, ir_word(b, HALF_SIGN)));
}

Value expand_htof(Builder *b, Value value)
{
    Value magnitude = IR(b, AND, value, ir_word(b, HALF_SIGN - 1));
    Value widened = IR(b, SHL, magnitude, ir_word(b, FRACTION_SHIFT));
    Value normal = IR(b, ADD, widened, ir_word(b, REBIAS));
    Value special = IR(b, OR, widened, ir_word(b, FLOAT_EXPONENT));
    Value units = IR(b, ITOF, magnitude);
    Value denormal = IR(b, FMUL, units, ir_float(b, HALF_DENORMAL_UNIT));

    Value result = IR(b, SELECT, IR(b, ULT, magnitude, ir_word(b, HALF_INFINITY)), normal, special);
    result = IR(b, SELECT, IR(b, ULT, magnitude, ir_word(b, HALF_SMALLEST_NORMAL)), denormal, result);
    Value upper = IR(b, SHL, value, ir_word(b, SIGN_SHIFT));
    return IR(b, OR, result, IR(b, AND, upper, ir_word(b, FLOAT_SIGN)));
}
