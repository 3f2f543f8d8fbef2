// The routines for AVX2: the operations on vectors that sample.h needs.
#include "lower/routines/routines.h"

#ifdef __x86_64__
#include "lower/bound.h"
#include "lower/routines/loads.h"
#include "lower/routines/srgb.h"

typedef uint32_t Words VECTOR_OF(32);
typedef int32_t Integers VECTOR_OF(32);
typedef float Floats VECTOR_OF(32);
typedef __m256i Native;
typedef Words Mask;

enum { LOADS_FIRST = true }; // see filter_in_two_steps

#define UNIT(name) _mm256_##name
#define SAMPLE_ROUTINE sample_with_avx2
#define COMPARE(a, b, predicate) ((Mask)_mm256_cmp_ps(a, b, predicate))
#define ROUND(a, mode) _mm256_round_ps(a, (mode) | _MM_FROUND_NO_EXC)
#define IN_EACH_BLOCK(bytes) _mm256_broadcastsi128_si256(bytes)

static ALWAYS_INLINE Mask equal(Words a, Words b)
{
    return (Mask)(a == b);
}

static ALWAYS_INLINE Mask at_most(Words a, Words b)
{
    return equal((Words)_mm256_min_epu32((Native)a, (Native)b), a);
}

static ALWAYS_INLINE uint32_t mask_bits(Mask mask)
{
    return (uint32_t)_mm256_movemask_ps((Floats)mask);
}

static ALWAYS_INLINE Floats choose(Mask mask, Floats yes, Floats no)
{
    return _mm256_blendv_ps(no, yes, (Floats)mask);
}

static ALWAYS_INLINE Words zero_where(Mask mask, Words words)
{
    return ~mask & words;
}

static ALWAYS_INLINE Words only_where(Mask mask, Words words)
{
    return mask & words;
}

static ALWAYS_INLINE Floats permute(Floats values, Words lanes)
{
    return _mm256_permutevar8x32_ps(values, (Native)lanes);
}

static ALWAYS_INLINE Words level_offsets(const ResourceDescriptor *resource, Words level)
{
    const float *table = (const float *)resource->level_offsets;
    return (Words)choose(level << 28, permute(_mm256_loadu_ps(table + 8), level),
                         permute(_mm256_loadu_ps(table), level));
}

// The first and the second four of each eight lanes: of `a`, then of `b`.
static ALWAYS_INLINE Floats upper_rows(Floats a, Floats b)
{
    return _mm256_permute2f128_ps(a, b, 0x20);
}

static ALWAYS_INLINE Floats lower_rows(Floats a, Floats b)
{
    return _mm256_permute2f128_ps(a, b, 0x31);
}

// A load of loads.h for each eight lanes.
#define SCATTERED(load, base, offsets) load(base, offsets)

// Puts the first eight bytes of each sixteen before all the second eights.
static ALWAYS_INLINE Words sort_quarters(Words words)
{
    return (Words)_mm256_permute4x64_epi64((Native)words, 0xd8);
}

static ALWAYS_INLINE Floats sorted_half(const Words *sorted, bool high)
{
    return _mm256_cvtph_ps(((const __m128i *)sorted)[high]);
}

typedef struct SrgbTable {
    const uint32_t (*pairs)[2];
} SrgbTable;

static ALWAYS_INLINE void hold_srgb_table(SrgbTable *table)
{
    table->pairs = srgb_pairs;
}

// Beside each of two texels, puts a second word: their red and blue codes in pairs, or their green ones.
static ALWAYS_INLINE void arrange_srgb(Words *left, Words *right)
{
    Native odd_bytes = _mm256_set1_epi16(INT16_MIN);
    left[1] = (Words)_mm256_blendv_epi8((Native)left[0], (Native)(right[0] << 8), odd_bytes);
    right[1] = (Words)_mm256_blendv_epi8((Native)(left[0] >> 8), (Native)right[0], odd_bytes);
}

// Decodes that byte of both. The codes come through memory, as the vector units are the busy ones.
static ALWAYS_INLINE void decode_srgb(const SrgbTable *table, const Words *left, const Words *right,
                                      uint32_t byte, Floats *decoded)
{
    typedef const volatile uint16_t Code __attribute__((may_alias));
    Code *codes = (Code *)&(byte % 2 ? right : left)[1] + byte / 2;
#define PAIR_OF(lane) repeat_pair((const uint8_t *)table->pairs[codes[2 * (lane)]])
#define LATE_PAIR_OF(lane) PAIR_OF((lane) + 2)
    Floats early = (Floats)BLEND_PAIRS(PAIR_OF), late = (Floats)BLEND_PAIRS(LATE_PAIR_OF);
    decoded[0] = _mm256_shuffle_ps(early, late, 0x88);
    decoded[1] = _mm256_shuffle_ps(early, late, 0xdd);
}

#include "lower/routines/sample.h"
#endif
