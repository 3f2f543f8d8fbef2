// The polynomials are minimax fits by the Remez exchange, rounded to float, lowest power first.
// tests/maths measures what they achieve.
#include "lower/numeric/maths.h"

#include "base/bits.h"

// 2^f on [0, 1], fitted for relative error as 1 + f + f(f - 1)q(f). So it is exact at both ends, and stays
// within the [1, 2] that FSCALE needs.
static const float exp2_series[] = {1.0f,          0.693151712f,   0.240159273f,
                                    0.0558186769f, 0.00899099465f, 0.00187931873f};

// sin(r) / r and cos(r) in r^2, for |r| up to REDUCED_ANGLE_LIMIT, fitted for absolute error. The sine's
// fourth term is then lowered by 112 ULPs, so that rounding never carries a result above 1.
static const float sin_series[] = {1.0f, -0.166666552f, 0.0083329808f, -0.000198041904f, 2.59440071e-06f};
static const float cos_series[] = {1.0f, -0.499999225f, 0.041663684f, -0.00138534722f, 2.31362337e-05f};

// The powers of two that first give 0 and infinity.
#define EXP2_UNDERFLOW (-127.0f)
#define EXP2_OVERFLOW 128.0f

// Both parts of pi are positive, so that taking none of it from -0 leaves -0.
#define PI_HIGH 3.1415925f
#define PI_LOW 1.50995799e-07f
#define INVERSE_PI 0.318309873f
// A little over pi / 2, because a large angle's count of half turns can round the wrong way.
#define REDUCED_ANGLE_LIMIT 1.6f
// Adding this rounds to a whole number, and leaves that number in the low bits.
#define ROUNDING_BIAS 0x1.8p23f

enum { SIGN_SHIFT = 31 };

static Value polynomial(Builder *b, Value x, const float *series, size_t count)
{
    Value sum = ir_float(b, series[count - 1]);
    for (size_t i = count - 1; i-- > 0;)
        sum = IR(b, FMA, sum, x, ir_float(b, series[i]));
    return sum;
}

Value maths_at_least(Builder *b, Value x, float low)
{
    return IR(b, FMAX, ir_float(b, low), x);
}

Value maths_clamp(Builder *b, Value x, float low, float high)
{
    Value raised = maths_at_least(b, x, low);
    return IR(b, FMIN, ir_float(b, high), raised);
}

Value maths_exp2(Builder *b, Value x)
{
    Value clamped = maths_clamp(b, x, EXP2_UNDERFLOW, EXP2_OVERFLOW);
    Value whole = IR(b, FFLOOR, clamped);
    Value fraction = IR(b, FSUB, clamped, whole);
    return IR(b, FSCALE, polynomial(b, fraction, exp2_series, COUNT_OF(exp2_series)), whole);
}

// Needs no special cases: the exponent brings the infinities, and the NaN of a negative.
Value maths_log2(Builder *b, Value x)
{
    Value significand = IR(b, FSIGNIFICAND, x);
    Value one = ir_float(b, 1.0f);
    Value excess = IR(b, FSUB, significand, one);
    Value whole = IR(b, FEXPONENT, x);
    // The division saves five terms.
    Value ratio = IR(b, FDIV, excess, IR(b, FADD, significand, one));
    Value square = IR(b, FMUL, ratio, ratio);
    return IR(b, FMA, polynomial(b, square, log2_series, COUNT_OF(log2_series)), ratio, whole);
}

// An angle less its nearest multiple of pi. The builder merges the sine's with the cosine's.
typedef struct ReducedAngle {
    Value angle, square;
    Value sign; // the sign bit, set when the multiple is odd
} ReducedAngle;

static ReducedAngle reduce_angle(Builder *b, Value x)
{
    Value bias = ir_float(b, ROUNDING_BIAS);
    Value biased = IR(b, FMA, x, ir_float(b, INVERSE_PI), bias);
    Value half_turns = IR(b, FSUB, biased, bias);
    Value angle = IR(b, FMA, half_turns, ir_float(b, -PI_HIGH), x);
    angle = IR(b, FMA, half_turns, ir_float(b, -PI_LOW), angle);
    // Keeps results within [-1, 1] for angles too large to reduce.
    angle = maths_clamp(b, angle, -REDUCED_ANGLE_LIMIT, REDUCED_ANGLE_LIMIT);
    Value square = IR(b, FMUL, angle, angle);
    return (ReducedAngle){angle, square, IR(b, SHL, biased, ir_word(b, SIGN_SHIFT))};
}

Value maths_sin(Builder *b, Value x)
{
    ReducedAngle reduced = reduce_angle(b, x);
    Value angle = IR(b, XOR, reduced.angle, reduced.sign);
    return IR(b, FMUL, polynomial(b, reduced.square, sin_series, COUNT_OF(sin_series)), angle);
}

Value maths_cos(Builder *b, Value x)
{
    ReducedAngle reduced = reduce_angle(b, x);
    return IR(b, XOR, polynomial(b, reduced.square, cos_series, COUNT_OF(cos_series)), reduced.sign);
}

Value maths_rcp(Builder *b, Value x)
{
    return IR(b, FDIV, ir_float(b, 1.0f), x);
}

Value maths_rsq(Builder *b, Value x)
{
    return maths_rcp(b, IR(b, FSQRT, x));
}

Value maths_pow(Builder *b, Value base, Value exponent, bool zero_absorbs)
{
    Value logarithm = maths_log2(b, ir_fabs(b, base));
    return maths_exp2(b, zero_absorbs ? IR(b, FMAZ, logarithm, exponent, ir_float(b, 0.0f))
                                      : IR(b, FMUL, logarithm, exponent));
}

#define TWO_TO_31 0x1p31f

Value maths_to_int(Builder *b, Value x)
{
    Value result = IR(b, FTOI, x);
    Value too_large = IR(b, FLE, ir_float(b, TWO_TO_31), x);
    result = IR(b, SELECT, too_large, ir_word(b, INT32_MAX), result);
    Value is_number = IR(b, FEQ, x, x);
    return IR(b, SELECT, is_number, result, ir_word(b, 0));
}

// From 2^31 up FTOI gives just the top bit, and what exceeds 2^31 gives the others.
Value maths_to_uint(Builder *b, Value x)
{
    Value zero = ir_float(b, 0);
    Value positive = IR(b, FMAX, x, zero);
    Value excess = IR(b, FMAX, IR(b, FSUB, positive, ir_float(b, TWO_TO_31)), zero);
    Value other_bits = IR(b, FTOI, excess);
    other_bits = IR(b, UMIN, other_bits, ir_word(b, INT32_MAX));
    return IR(b, OR, IR(b, FTOI, positive), other_bits);
}
