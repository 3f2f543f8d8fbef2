// The operations on vectors that are spelled alike for both units, and one call of a routine.
#pragma once

#include "lower/texture/texture.h"

#include <limits.h>

#define UNROLLED _Pragma("GCC unroll 4")

enum {
    WORD_BYTES = sizeof(uint32_t),
    LANES = sizeof(Words) / WORD_BYTES,
    MAX_VECTORS = IR_ROUTINE_LANES / LANES,
    EVERY_LANE = (1 << LANES) - 1
};

typedef struct Job {
    const SampleState *state;
    IrMemory texels;
    const ResourceDescriptor *resource;
    const SamplerDescriptor *sampler;
    IrRows *rows;
    uint32_t texel_bytes, vectors;
    uint32_t wanted;       // a bit for each result
    const SrgbTable *srgb; // while filtering
} Job;

static ALWAYS_INLINE const Words *operand_row(const Job *job, uint32_t operand)
{
    return (const Words *)job->rows->operands[operand];
}

static ALWAYS_INLINE Words all_words(uint32_t word)
{
    return (Words){0} + word;
}

static ALWAYS_INLINE Floats all_floats(float number)
{
    return UNIT(set1_ps)(number);
}

static ALWAYS_INLINE Words lane_numbers(void)
{
    static const _Alignas(Words) uint32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return *(const Words *)numbers;
}

static ALWAYS_INLINE Words choose_words(Mask mask, Words yes, Words no)
{
    return (Words)choose(mask, (Floats)yes, (Floats)no);
}

static ALWAYS_INLINE Floats to_floats(Words integers)
{
    return UNIT(cvtepi32_ps)((Native)integers);
}

// These are the IR's operations of the same names.
#define FMA(a, b, c) UNIT(fmadd_ps)(a, b, c)
#define FMIN(a, b) UNIT(min_ps)(a, b)
#define FMAX(a, b) UNIT(max_ps)(a, b)
#define FEQ(a, b) COMPARE(a, b, _CMP_EQ_OQ)
#define FLT(a, b) COMPARE(a, b, _CMP_LT_OQ)
#define FLE(a, b) COMPARE(a, b, _CMP_LE_OQ)
#define ON_WORDS(name, a, b) ((Words)UNIT(name)((Native)(a), (Native)(b)))
#define IMIN(a, b) ON_WORDS(min_epi32, a, b)
#define IMAX(a, b) ON_WORDS(max_epi32, a, b)
#define UMIN(a, b) ON_WORDS(min_epu32, a, b)
#define UMAX(a, b) ON_WORDS(max_epu32, a, b)
#define SAR(a, count) ((Words)((Integers)(a) >> (count)))
#define NEAREST_INTEGER(a) ((Words)UNIT(cvtps_epi32)(a))

// In each four lanes: the even or the odd two of `a`, then those of `b`.
#define EVEN_LANES(a, b) UNIT(shuffle_ps)((Floats)(a), (Floats)(b), 0x88)
#define ODD_LANES(a, b) UNIT(shuffle_ps)((Floats)(a), (Floats)(b), 0xdd)

static ALWAYS_INLINE Floats as_fraction(Words fixed)
{
    return to_floats(fixed) * (1.0f / FRACTION_ONE);
}
