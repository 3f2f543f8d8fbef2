// The routines for AVX-512: the operations of avx2.c, twice as wide.
#include "lower/routines/routines.h"

#ifdef __x86_64__
#include "lower/bound.h"
#include "lower/routines/loads.h"
#include "lower/routines/srgb.h"

typedef uint32_t Words VECTOR_OF(64);
typedef int32_t Integers VECTOR_OF(64);
typedef float Floats VECTOR_OF(64);
typedef __m512i Native;
typedef __mmask16 Mask;

enum { LOADS_FIRST = false };

#define UNIT(name) _mm512_##name
#define SAMPLE_ROUTINE sample_with_avx512
#define COMPARE(a, b, predicate) _mm512_cmp_ps_mask(a, b, predicate)
#define ROUND(a, mode) _mm512_roundscale_ps(a, (mode) | _MM_FROUND_NO_EXC)
#define IN_EACH_BLOCK(bytes) _mm512_broadcast_i32x4(bytes)

static ALWAYS_INLINE Mask equal(Words a, Words b)
{
    return _mm512_cmpeq_epi32_mask((Native)a, (Native)b);
}

static ALWAYS_INLINE Mask at_most(Words a, Words b)
{
    return _mm512_cmple_epu32_mask((Native)a, (Native)b);
}

static ALWAYS_INLINE uint32_t mask_bits(Mask mask)
{
    return mask;
}

static ALWAYS_INLINE Floats choose(Mask mask, Floats yes, Floats no)
{
    return _mm512_mask_blend_ps(mask, no, yes);
}

static ALWAYS_INLINE Words zero_where(Mask mask, Words words)
{
    return (Words)_mm512_mask_mov_epi32((Native)words, mask, _mm512_setzero_si512());
}

static ALWAYS_INLINE Words only_where(Mask mask, Words words)
{
    return (Words)_mm512_maskz_mov_epi32(mask, (Native)words);
}

static ALWAYS_INLINE Floats permute(Floats values, Words lanes)
{
    return _mm512_permutexvar_ps((Native)lanes, values);
}

static ALWAYS_INLINE Words level_offsets(const ResourceDescriptor *resource, Words level)
{
    return (Words)permute(_mm512_loadu_ps(resource->level_offsets), level);
}

static ALWAYS_INLINE Floats upper_rows(Floats a, Floats b)
{
    return _mm512_shuffle_f32x4(a, b, 0x88);
}

static ALWAYS_INLINE Floats lower_rows(Floats a, Floats b)
{
    return _mm512_shuffle_f32x4(a, b, 0xdd);
}

#define SCATTERED(load, base, offsets) \
    _mm512_inserti64x4(_mm512_castsi256_si512(load(base, offsets)), load(base, (offsets) + 8), 1)

static ALWAYS_INLINE Words sort_quarters(Words words)
{
    return (Words)_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), (Native)words);
}

static ALWAYS_INLINE Floats sorted_half(const Words *sorted, bool high)
{
    return _mm512_cvtph_ps(((const __m256i *)sorted)[high]);
}

static ALWAYS_INLINE void arrange_srgb(const Words *left, const Words *right)
{
    (void)left, (void)right;
}

#define LOW_HALF(unused, bits) (bits) & UINT16_MAX,
#define HIGH_HALF(unused, bits) (bits) >> 16,
static const _Alignas(Native) uint16_t srgb_low[] = {SRGB_TABLE(LOW_HALF, 0)}, srgb_high[] = {
                                                                                   SRGB_TABLE(HIGH_HALF, 0)};

// The table fills half of the registers.
typedef struct SrgbTable {
    Native low[8], high[8];
} SrgbTable;

// The compiler must not see where these come from, or it would load them again at each use.
static ALWAYS_INLINE void hold_srgb_table(SrgbTable *table)
{
    _Pragma("GCC unroll 8") for (size_t i = 0; i < COUNT_OF(table->low); i++)
    {
        Native low = ((const Native *)srgb_low)[i], high = ((const Native *)srgb_high)[i];
        __asm__("" : "+v"(low), "+v"(high));
        table->low[i] = low;
        table->high[i] = high;
    }
}

// One permutation reaches a quarter of the table.
static ALWAYS_INLINE Native look_up_halves(const Native *table, Native codes)
{
#define QUARTER(first) _mm512_permutex2var_epi16(table[first], codes, table[(first) + 1])
    __mmask32 odd = _mm512_test_epi16_mask(codes, _mm512_set1_epi16(64));
    __mmask32 upper = _mm512_test_epi16_mask(codes, _mm512_set1_epi16(128));
    return _mm512_mask_blend_epi16(upper, _mm512_mask_blend_epi16(odd, QUARTER(0), QUARTER(2)),
                                   _mm512_mask_blend_epi16(odd, QUARTER(4), QUARTER(6)));
}

static ALWAYS_INLINE void decode_srgb(const SrgbTable *table, const Words *first, const Words *second,
                                      uint32_t byte, Floats *decoded)
{
    Native codes = _mm512_packus_epi32((Native)(*first >> 8 * byte & UINT8_MAX),
                                       (Native)(*second >> 8 * byte & UINT8_MAX));
    Native low = look_up_halves(table->low, codes), high = look_up_halves(table->high, codes);
    decoded[0] = (Floats)_mm512_unpacklo_epi16(low, high);
    decoded[1] = (Floats)_mm512_unpackhi_epi16(low, high);
}

#include "lower/routines/sample.h"
#endif
