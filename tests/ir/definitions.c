#include "ir/definitions.h"

#include <float.h>
#include <math.h>
#include <mpfr.h>

static double bits_double(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static uint64_t double_bits(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static float flushed(uint32_t bits)
{
    return bits_float(bits & FLOAT_EXPONENT ? bits : bits & FLOAT_SIGN);
}

// MPFR rounds to 24 bits with no limit on the exponent, which is what the flush rule tests.
static float rounded(IrOp op, float a, float b, float c)
{
    MPFR_DECL_INIT(x, FLT_MANT_DIG);
    MPFR_DECL_INIT(y, FLT_MANT_DIG);
    MPFR_DECL_INIT(z, FLT_MANT_DIG);
    mpfr_set_flt(x, a, MPFR_RNDN);
    mpfr_set_flt(y, b, MPFR_RNDN);
    mpfr_set_flt(z, c, MPFR_RNDN);
    switch (op) {
    case IR_FADD: mpfr_add(x, x, y, MPFR_RNDN); break;
    case IR_FSUB: mpfr_sub(x, x, y, MPFR_RNDN); break;
    case IR_FMUL: mpfr_mul(x, x, y, MPFR_RNDN); break;
    case IR_FDIV: mpfr_div(x, x, y, MPFR_RNDN); break;
    case IR_FMA: mpfr_fma(x, x, y, z, MPFR_RNDN); break;
    case IR_FSCALE: mpfr_mul_2si(x, x, (long)b, MPFR_RNDN); break;
    default: mpfr_sqrt(x, x, MPFR_RNDN); break;
    }
    double result = mpfr_get_d(x, MPFR_RNDN);
    return (float)(fabs(result) < FLT_MIN ? copysign(0, result) : result);
}

static float significand_of(float a)
{
    if (isnan(a) || a < 0)
        return NAN;
    if (a == 0 || isinf(a))
        return 1;
    int exponent;
    float fraction = frexpf(a, &exponent);
    return fraction < 0.75f ? 2 * fraction : fraction;
}

static float float_result(IrOp op, float a, float b, float c)
{
    switch (op) {
    case IR_FMIN: return a < b ? a : b;
    case IR_FMAX: return a > b ? a : b;
    case IR_FFLOOR: return floorf(a);
    case IR_FCEIL: return ceilf(a);
    case IR_FTRUNC: return truncf(a);
    case IR_FROUND: return nearbyintf(a);
    case IR_FEXPONENT: return logbf(a) - logbf(significand_of(a));
    case IR_FSIGNIFICAND: return significand_of(a);
    case IR_FMAZ:
        return isnan(rounded(IR_FMA, a, b, c)) && (a == 0 || b == 0) ? c + 0 : rounded(IR_FMA, a, b, c);
    default: return rounded(op, a, b, c);
    }
}

static uint32_t saturated(double value, double lowest, double highest)
{
    return isnan(value) ? 0 : (uint32_t)(int64_t)fmin(fmax(value, lowest), highest);
}

static uint64_t double_result(IrOp op, const uint32_t *words)
{
    double x[IR_MAX_OPERANDS / 2];
    for (size_t i = 0; i < COUNT_OF(x); i++)
        x[i] = bits_double((uint64_t)words[2 * i + 1] << 32 | words[2 * i]);
    switch (op) {
    case IR_DADD: return double_bits(x[0] + x[1]);
    case IR_DMUL: return double_bits(x[0] * x[1]);
    case IR_DDIV: return double_bits(x[0] / x[1]);
    case IR_DFMA: return double_bits(fma(x[0], x[1], x[2]));
    case IR_DEQ: return x[0] == x[1];
    case IR_DLT: return x[0] < x[1];
    case IR_DLE: return x[0] <= x[1];
    case IR_FTOD: return double_bits(bits_float(words[0]));
    case IR_ITOD: return double_bits((int32_t)words[0]);
    case IR_UTOD: return double_bits(words[0]);
    case IR_DTOF: return float_bits((float)x[0]);
    case IR_DTOI: return saturated(x[0], INT32_MIN, INT32_MAX);
    default: return saturated(x[0], 0, UINT32_MAX);
    }
}

static uint32_t from_half(uint32_t half)
{
    uint32_t sign = (half & 0x8000) << 16, exponent = half >> 10 & 31, fraction = half & 1023;
    if (exponent == 31)
        return sign | FLOAT_EXPONENT | fraction << 13;
    float magnitude =
        exponent ? ldexpf((float)(1024 + fraction), (int)exponent - 25) : ldexpf((float)fraction, -24);
    return sign | float_bits(magnitude);
}

// Searches for the largest half that is no larger.
static uint32_t to_half(float x)
{
    uint32_t half = 0;
    for (uint32_t bit = 0x4000; bit; bit /= 2)
        half |= bits_float(from_half(half | bit)) <= fabsf(x) ? bit : 0;
    return (isnan(x) ? 0x7e00 : half) | (signbit(x) ? 0x8000 : 0);
}

static uint32_t word_result(IrOp op, uint32_t a, uint32_t b, uint32_t c)
{
    int64_t signed_a = (int32_t)a, signed_b = (int32_t)b;
    float x = flushed(a), y = flushed(b);
    switch (op) {
    case IR_SELECT: return a & 1 ? b : c;
    case IR_AND: return a & b;
    case IR_OR: return a | b;
    case IR_XOR: return a ^ b;
    case IR_ADD: return a + b;
    case IR_SUB: return a - b;
    case IR_MUL: return a * b;
    case IR_IMULHI: return (uint64_t)(signed_a * signed_b) >> 32;
    case IR_UMULHI: return (uint64_t)a * b >> 32;
    case IR_UDIV: return b ? a / b : UINT32_MAX;
    case IR_UREM: return b ? a % b : UINT32_MAX;
    case IR_SHL: return a << b % 32;
    case IR_SHR: return a >> b % 32;
    case IR_SAR: return (uint64_t)signed_a >> b % 32;
    case IR_IMIN: return MIN(signed_a, signed_b);
    case IR_IMAX: return MAX(signed_a, signed_b);
    case IR_UMIN: return MIN(a, b);
    case IR_UMAX: return MAX(a, b);
    case IR_CLZ: return a ? 31 - ilogb(a) : 32;
    case IR_POPCOUNT: return __builtin_popcount(a);
    case IR_EQ: return a == b;
    case IR_NE: return a != b;
    case IR_ILT: return signed_a < signed_b;
    case IR_ILE: return signed_a <= signed_b;
    case IR_ULT: return a < b;
    case IR_ULE: return a <= b;
    case IR_FEQ: return x == y;
    case IR_FNE: return x != y;
    case IR_FLT: return x < y;
    case IR_FLE: return x <= y;
    case IR_FTOI: return fabsf(x) < 0x1p31f ? (uint32_t)(int32_t)x : 0x80000000u;
    case IR_ITOF: return float_bits((float)signed_a);
    case IR_FTOH: return to_half(x);
    case IR_HTOF: return from_half(a);
    case IR_UTOF: return float_bits((float)a);
    default: return float_bits(float_result(op, x, y, flushed(c)));
    }
}

uint64_t defined_result(IrOp op, const uint32_t *operands)
{
    return ir_op_infos[op].flags & IR_DOUBLE ? double_result(op, operands)
                                             : word_result(op, operands[0], operands[1], operands[2]);
}

bool results_match(IrOp op, uint64_t a, uint64_t b)
{
    if (a == b)
        return true;
    if (ir_op_infos[op].type == TYPE_TUPLE)
        return isnan(bits_double(a)) && isnan(bits_double(b));
    bool gives_float = ir_op_infos[op].flags & IR_FLOAT || op == IR_DTOF;
    return gives_float && isnan(bits_float(a)) && isnan(bits_float(b));
}
