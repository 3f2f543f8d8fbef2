// The rasteriser's vector steps for AVX2 with FMA.
#include "raster/vector/steps.h"

#ifdef __x86_64__
#include "raster/vector/set_bits.h"

#include <immintrin.h>

enum { LANES = 8 };

typedef int32_t Ints __attribute__((vector_size(32), aligned(4), may_alias));
typedef float Floats __attribute__((vector_size(32), aligned(4), may_alias));
typedef Ints Mask; // in the sign bits

#define fused(a, b, c) ((Floats)_mm256_fmadd_ps(a, b, c))
#define lesser(a, b) ((Floats)_mm256_min_ps(a, b))
#define greater(a, b) ((Floats)_mm256_max_ps(a, b))
#define least(a, b) ((Ints)_mm256_min_epi32((__m256i)(a), (__m256i)(b)))
#define most(a, b) ((Ints)_mm256_max_epi32((__m256i)(a), (__m256i)(b)))
#define nearest(a) ((Ints)_mm256_cvtps_epi32(a))
#define truncated(a) ((Ints)_mm256_cvttps_epi32(a))
#define ones_from(n) ((Ints)_mm256_sllv_epi32(_mm256_set1_epi32(-1), (__m256i)(n)))
#define COMPARE(a, relation, b) ((Mask)_mm256_cmp_ps(a, b, _CMP_##relation))
#define QUAD_WORD(quads, n) ((Floats)_mm256_shuffle_ps((quads).left, (quads).right, (n)*0x55))

static ALWAYS_INLINE Mask mask_of(uint32_t bits, uint32_t first)
{
    return ((Ints){0} + (int32_t)bits) << ((Ints){31, 30, 29, 28, 27, 26, 25, 24} - (int32_t)first);
}

static ALWAYS_INLINE uint32_t bits_of(Mask mask)
{
    return (uint32_t)_mm256_movemask_ps((__m256)mask);
}

static ALWAYS_INLINE Ints choose(Mask mask, Ints yes, Ints no)
{
    return (Ints)_mm256_blendv_ps((__m256)no, (__m256)yes, (__m256)mask);
}

static ALWAYS_INLINE uint32_t sign_bits(const Ints *pieces)
{
    return bits_of(pieces[0]) | bits_of(pieces[1]) << LANES;
}

static ALWAYS_INLINE Fragment *append_fragments(Fragment *out, const Fragment *found, uint32_t rows)
{
    UNROLLED
    for (size_t row = 0; row < 4; row++) {
        if (row == rows)
            break;
        __m128i four = _mm_loadu_si128((const void *)(found + 4 * row));
        __m128i has_pixels = _mm_cmpgt_epi32(four & _mm_set1_epi32(UINT16_MAX), _mm_setzero_si128());
        uint32_t kept = (uint32_t)_mm_movemask_ps((__m128)has_pixels);
        _mm_storeu_ps((void *)out,
                      _mm_permutevar_ps((__m128)four, _mm_loadu_si128((const void *)set_bits[kept])));
        out += bit_count(kept);
    }
    return out;
}

// Within each 128-bit half.
static ALWAYS_INLINE void transpose(const Ints *in, Ints *out)
{
    const __m256i a = (__m256i)in[0], b = (__m256i)in[1], c = (__m256i)in[2], d = (__m256i)in[3];
    __m256i low_ab = _mm256_unpacklo_epi32(a, b), high_ab = _mm256_unpackhi_epi32(a, b);
    __m256i low_cd = _mm256_unpacklo_epi32(c, d), high_cd = _mm256_unpackhi_epi32(c, d);
    out[0] = (Ints)_mm256_unpacklo_epi64(low_ab, low_cd);
    out[1] = (Ints)_mm256_unpackhi_epi64(low_ab, low_cd);
    out[2] = (Ints)_mm256_unpacklo_epi64(high_ab, high_cd);
    out[3] = (Ints)_mm256_unpackhi_epi64(high_ab, high_cd);
}

// Lane i reads at base + indices[i * step] * stride.
static ALWAYS_INLINE void load_four(const void *base, size_t stride, const uint32_t *indices, size_t step,
                                    Ints *words)
{
    const uint8_t *bytes = base;
    Ints rows[4];
    UNROLLED
    for (size_t i = 0; i < 4; i++)
        rows[i] = (Ints)_mm256_loadu2_m128i((const void *)(bytes + indices[(i + 4) * step] * stride),
                                            (const void *)(bytes + indices[i * step] * stride));
    transpose(rows, words);
}

static ALWAYS_INLINE void store_four(void *base, size_t stride, const Ints *words)
{
    uint8_t *bytes = base;
    Ints rows[4];
    transpose(words, rows);
    UNROLLED
    for (size_t i = 0; i < 4; i++)
        _mm256_storeu2_m128i((void *)(bytes + (i + 4) * stride), (void *)(bytes + i * stride),
                             (__m256i)rows[i]);
}

typedef struct QuadWords {
    __m256 left, right;
} QuadWords;

static ALWAYS_INLINE QuadWords load_quads(const uint8_t *const *bases, size_t offset)
{
    return (QuadWords){_mm256_broadcast_ps((const void *)(bases[0] + offset)),
                       _mm256_broadcast_ps((const void *)(bases[1] + offset))};
}

#define STEPS avx2_steps
#include "raster/vector/unit.h"
#endif
