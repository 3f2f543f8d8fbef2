// Between floats, integers and halves.
#include "lower/numeric/halves.h"

#include "lower/lowering.h"

enum {
    HALF_SIGN = 0x8000,
    HALF_INFINITY = 0x7c00,
    HALF_NAN = 0x7e00,
    HALF_SMALLEST_NORMAL = 0x400,
    SIGN_SHIFT = 16,          // from a half's sign to a float's
    FRACTION_SHIFT = 13,      // likewise for the fraction and exponent
    REBIAS = (127 - 15) << 23 // the difference of the exponents' biases, in place
};

#define HALF_DENORMAL_UNIT 0x1p-24f
#define TWO_TO_31 0x1p31f

static Value ftoi(Lowering *l, const Value *s)
{
    Builder *b = l->b;
    Value result = IR(b, FTOI, s[0]);
    Value too_large = IR(b, FLE, ir_float(b, TWO_TO_31), s[0]);
    result = IR(b, SELECT, too_large, ir_word(b, INT32_MAX), result);
    Value is_number = IR(b, FEQ, s[0], s[0]);
    return IR(b, SELECT, is_number, result, ir_word(b, 0));
}

// From 2^31 up FTOI gives just the top bit, and what exceeds 2^31 gives the others.
static Value ftou(Lowering *l, const Value *s)
{
    Builder *b = l->b;
    Value zero = ir_float(b, 0);
    Value positive = IR(b, FMAX, s[0], zero);
    Value excess = IR(b, FMAX, IR(b, FSUB, positive, ir_float(b, TWO_TO_31)), zero);
    Value other_bits = IR(b, FTOI, excess);
    other_bits = IR(b, UMIN, other_bits, ir_word(b, INT32_MAX));
    return IR(b, OR, IR(b, FTOI, positive), other_bits);
}

Value half_from_float(Builder *b, Value value)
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

Value half_to_float(Builder *b, Value value)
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

static Value f32tof16(Lowering *l, const Value *s)
{
    return half_from_float(l->b, s[0]);
}

static Value f16tof32(Lowering *l, const Value *s)
{
    return half_to_float(l->b, s[0]);
}

static const Rule rules[] = {
    {SM4_FTOI, .each = ftoi},  {SM4_FTOU, .each = ftou},         {SM4_ITOF, .op = IR_ITOF},
    {SM4_UTOF, .op = IR_UTOF}, {SM4_F32TOF16, .each = f32tof16}, {SM4_F16TOF32, .each = f16tof32},
};

const Family conversion_family = {rules, COUNT_OF(rules)};
