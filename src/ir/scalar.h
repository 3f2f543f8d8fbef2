// What each simple operation gives for one lane. Folding calls these, and the interpreter's kernels are
// loops over them, so they are written for a compiler to vectorise. Flushing denormals is the caller's job.
#pragma once

#include "base/bits.h"

#include <math.h>

static inline uint32_t scalar_mask(bool condition)
{
    return 0u - condition;
}

static inline uint32_t scalar_flush(uint32_t a)
{
    return a & FLOAT_EXPONENT ? a : a & FLOAT_SIGN;
}

static inline uint32_t scalar_truncate(float a)
{
    bool fits = fabsf(a) < 0x1p31f;
    return (uint32_t)(int32_t)(fits ? a : -0x1p31f);
}

// Exact, since a double has bits to spare, and unlike integer division it has vector instructions.
static inline uint32_t scalar_quotient(uint32_t a, uint32_t b)
{
    return (uint32_t)((double)a / MAX(b, 1));
}

#if defined(__x86_64__) && !defined(__FMA__)
// The product is exact as a double. Rounding the sum to odd makes the second rounding harmless.
static inline float scalar_fma(float a, float b, float c)
{
    double product = (double)a * b, sum = product + c, rounded_c = sum - product;
    double error = (product - (sum - rounded_c)) + (c - rounded_c);
    uint64_t bits;
    memcpy(&bits, &sum, sizeof bits);
    if ((error < 0 || error > 0) && !(bits & 1))
        bits += (error < 0) == (sum < 0) ? 1 : UINT64_MAX;
    memcpy(&sum, &bits, sizeof sum);
    return (float)sum;
}
#else
#define scalar_fma fmaf
#endif

// Without SSE4.1 rounding is a library call, which may not see a denormal as zero.
#if defined(__x86_64__) && !defined(__SSE4_1__)
#define SCALAR_ROUND(function, a) float_bits(function(bits_float(scalar_flush(a))))
#else
#define SCALAR_ROUND(function, a) float_bits(function(bits_float(a)))
#endif

#define AS_F(a) bits_float(a)
#define AS_I(a) ((int32_t)(a))

// X(name, operand count, the result from the words a, b and c)
// clang-format off
#define SCALAR_OPERATIONS(X)                                                          \
    X(SELECT,   3, (a & b) | (~a & c))                                                \
    X(AND,      2, a & b)                                                             \
    X(OR,       2, a | b)                                                             \
    X(XOR,      2, a ^ b)                                                             \
    X(ADD,      2, a + b)                                                             \
    X(SUB,      2, a - b)                                                             \
    X(MUL,      2, a * b)                                                             \
    X(IMULHI,   2, (uint32_t)((int64_t)AS_I(a) * AS_I(b) >> 32))                      \
    X(UMULHI,   2, (uint32_t)((uint64_t)a * b >> 32))                                 \
    X(UDIV,     2, scalar_quotient(a, b) | scalar_mask(!b))                           \
    X(UREM,     2, (a - scalar_quotient(a, b) * b) | scalar_mask(!b))                 \
    X(SHL,      2, a << (b & 31))                                                     \
    X(SHR,      2, a >> (b & 31))                                                     \
    X(SAR,      2, (uint32_t)(AS_I(a) >> (b & 31)))                                   \
    X(IMIN,     2, (uint32_t)MIN(AS_I(a), AS_I(b)))                                   \
    X(IMAX,     2, (uint32_t)MAX(AS_I(a), AS_I(b)))                                   \
    X(UMIN,     2, MIN(a, b))                                                         \
    X(UMAX,     2, MAX(a, b))                                                         \
    X(CLZ,      1, a ? (uint32_t)__builtin_clz(a) : 32)                               \
    X(POPCOUNT, 1, bit_count(a))                                                      \
    X(EQ,       2, scalar_mask(a == b))                                               \
    X(NE,       2, scalar_mask(a != b))                                               \
    X(ILT,      2, scalar_mask(AS_I(a) < AS_I(b)))                                    \
    X(ILE,      2, scalar_mask(AS_I(a) <= AS_I(b)))                                   \
    X(ULT,      2, scalar_mask(a < b))                                                \
    X(ULE,      2, scalar_mask(a <= b))                                               \
    X(FADD,     2, float_bits(AS_F(a) + AS_F(b)))                                     \
    X(FSUB,     2, float_bits(AS_F(a) - AS_F(b)))                                     \
    X(FMUL,     2, float_bits(AS_F(a) * AS_F(b)))                                     \
    X(FDIV,     2, float_bits(AS_F(a) / AS_F(b)))                                     \
    X(FMA,      3, float_bits(scalar_fma(AS_F(a), AS_F(b), AS_F(c))))                 \
    X(FSQRT,    1, float_bits(sqrtf(AS_F(a))))                                        \
    X(FMIN,     2, scalar_flush(AS_F(a) < AS_F(b) ? a : b))                           \
    X(FMAX,     2, scalar_flush(AS_F(a) > AS_F(b) ? a : b))                           \
    X(FFLOOR,   1, SCALAR_ROUND(floorf, a))                                           \
    X(FCEIL,    1, SCALAR_ROUND(ceilf, a))                                            \
    X(FTRUNC,   1, SCALAR_ROUND(truncf, a))                                           \
    X(FROUND,   1, SCALAR_ROUND(nearbyintf, a))                                       \
    X(FEQ,      2, scalar_mask(AS_F(a) == AS_F(b)))                                   \
    X(FNE,      2, scalar_mask(AS_F(a) != AS_F(b)))                                   \
    X(FLT,      2, scalar_mask(AS_F(a) < AS_F(b)))                                    \
    X(FLE,      2, scalar_mask(AS_F(a) <= AS_F(b)))                                   \
    X(FTOI,     1, scalar_truncate(AS_F(a)))                                          \
    X(ITOF,     1, float_bits((float)AS_I(a)))                                        \
    X(UTOF,     1, float_bits((float)a))

#define DEFINE_SCALAR(name, count, result)                                            \
    static inline __attribute__((always_inline)) uint32_t scalar_##name(uint32_t a, uint32_t b, uint32_t c) \
    {                                                                                 \
        (void)b, (void)c;                                                             \
        return result;                                                                \
    }
SCALAR_OPERATIONS(DEFINE_SCALAR)
#undef DEFINE_SCALAR
// clang-format on
