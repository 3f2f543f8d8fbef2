// The rasteriser's vector steps for AVX-512.
#include "raster/vector/steps.h"

#ifdef __x86_64__
#include <immintrin.h>

enum { LANES = 16 };

typedef int32_t Ints __attribute__((vector_size(64), aligned(4), may_alias));
typedef float Floats __attribute__((vector_size(64), aligned(4), may_alias));
typedef __mmask16 Mask;

#define fused(a, b, c) ((Floats)_mm512_fmadd_ps(a, b, c))
#define lesser(a, b) ((Floats)_mm512_min_ps(a, b))
#define greater(a, b) ((Floats)_mm512_max_ps(a, b))
#define least(a, b) ((Ints)_mm512_min_epi32((__m512i)(a), (__m512i)(b)))
#define most(a, b) ((Ints)_mm512_max_epi32((__m512i)(a), (__m512i)(b)))
#define nearest(a) ((Ints)_mm512_cvtps_epi32(a))
#define truncated(a) ((Ints)_mm512_cvttps_epi32(a))
#define ones_from(n) ((Ints)_mm512_sllv_epi32(_mm512_set1_epi32(-1), (__m512i)(n)))
#define COMPARE(a, relation, b) _mm512_cmp_ps_mask(a, b, _CMP_##relation)
#define QUAD_WORD(quads, n) ((Floats)_mm512_shuffle_ps((quads).left, (quads).right, (n)*0x55))

static ALWAYS_INLINE Mask mask_of(uint32_t bits, uint32_t first)
{
    return (Mask)(bits >> first);
}

static ALWAYS_INLINE uint32_t bits_of(Mask mask)
{
    return mask;
}

static ALWAYS_INLINE Ints choose(Mask mask, Ints yes, Ints no)
{
    return (Ints)_mm512_mask_blend_epi32(mask, (__m512i)no, (__m512i)yes);
}

static ALWAYS_INLINE uint32_t sign_bits(const Ints *pieces)
{
    return _mm512_movepi32_mask((__m512i)pieces[0]);
}

static ALWAYS_INLINE Fragment *append_fragments(Fragment *out, const Fragment *found, uint32_t rows)
{
    __m512i all = _mm512_loadu_si512(found);
    Mask kept = _mm512_mask_test_epi32_mask((Mask)((1u << 4 * rows) - 1), all, _mm512_set1_epi32(UINT16_MAX));
    _mm512_storeu_si512(out, _mm512_mask_compress_epi32(all, kept, all));
    return out + bit_count(kept);
}

// Within each 128-bit quarter.
static ALWAYS_INLINE void transpose(const Ints *in, Ints *out)
{
    const __m512i a = (__m512i)in[0], b = (__m512i)in[1], c = (__m512i)in[2], d = (__m512i)in[3];
    __m512i low_ab = _mm512_unpacklo_epi32(a, b), high_ab = _mm512_unpackhi_epi32(a, b);
    __m512i low_cd = _mm512_unpacklo_epi32(c, d), high_cd = _mm512_unpackhi_epi32(c, d);
    out[0] = (Ints)_mm512_unpacklo_epi64(low_ab, low_cd);
    out[1] = (Ints)_mm512_unpackhi_epi64(low_ab, low_cd);
    out[2] = (Ints)_mm512_unpacklo_epi64(high_ab, high_cd);
    out[3] = (Ints)_mm512_unpackhi_epi64(high_ab, high_cd);
}

static ALWAYS_INLINE __m512 repeated(const uint8_t *four_words)
{
    return _mm512_broadcast_f32x4(_mm_loadu_ps((const void *)four_words));
}

static ALWAYS_INLINE __m512 repeated_in(__m512 others, Mask lanes, const uint8_t *four_words)
{
    return _mm512_mask_broadcast_f32x4(others, lanes, _mm_loadu_ps((const void *)four_words));
}

// Lane i reads at base + indices[i * step] * stride.
static ALWAYS_INLINE void load_four(const void *base, size_t stride, const uint32_t *indices, size_t step,
                                    Ints *words)
{
    const uint8_t *bytes = base;
    Ints rows[4];
    UNROLLED
    for (size_t i = 0; i < 4; i++) {
        __m512 row = repeated(bytes + indices[i * step] * stride);
        UNROLLED
        for (size_t lane = 4; lane < LANES; lane += 4)
            row = repeated_in(row, (Mask)(0xf << lane), bytes + indices[(i + lane) * step] * stride);
        rows[i] = (Ints)row;
    }
    transpose(rows, words);
}

static ALWAYS_INLINE void store_four(void *base, size_t stride, const Ints *words)
{
    uint8_t *bytes = base;
    Ints rows[4];
    transpose(words, rows);
    UNROLLED
    for (size_t i = 0; i < 4; i++) {
        _mm_storeu_ps((void *)(bytes + i * stride), _mm512_castps512_ps128((__m512)rows[i]));
        _mm_storeu_ps((void *)(bytes + (i + 4) * stride), _mm512_extractf32x4_ps((__m512)rows[i], 1));
        _mm_storeu_ps((void *)(bytes + (i + 8) * stride), _mm512_extractf32x4_ps((__m512)rows[i], 2));
        _mm_storeu_ps((void *)(bytes + (i + 12) * stride), _mm512_extractf32x4_ps((__m512)rows[i], 3));
    }
}

typedef struct QuadWords {
    __m512 left, right;
} QuadWords;

static ALWAYS_INLINE QuadWords load_quads(const uint8_t *const *bases, size_t offset)
{
    const Mask lower_half = 0xff00;
    return (QuadWords){repeated_in(repeated(bases[0] + offset), lower_half, bases[2] + offset),
                       repeated_in(repeated(bases[1] + offset), lower_half, bases[3] + offset)};
}

#define STEPS avx512_steps
#include "raster/vector/unit.h"
#endif
