// Kernels for AVX-512, which has instructions for the compound operations too.
#include "interp/machine.h"
#include "ir/halves.h"

#ifdef __x86_64__
#include <immintrin.h>

typedef uint32_t Vector VECTOR_OF(64);

static ALWAYS_INLINE bool unit_operation(IrOp op, Vector a, Vector b, Vector c, Vector *result)
{
    (void)c;
    switch (op) {
    case IR_FMIN: *result = (Vector)_mm512_min_ps((__m512)a, (__m512)b); return true;
    case IR_FMAX: *result = (Vector)_mm512_max_ps((__m512)a, (__m512)b); return true;
    case IR_FTOI: *result = (Vector)_mm512_cvttps_epi32((__m512)a); return true;
    case IR_CLZ: *result = (Vector)_mm512_lzcnt_epi32((__m512i)a); return true;
    default: return false;
    }
}

static inline uint32_t lanes_at_most(const uint32_t *words, uint32_t most)
{
    return _mm512_cmple_epu32_mask(_mm512_load_si512(words), _mm512_set1_epi32((int)most));
}

static inline uint32_t lanes_set(const uint32_t *masks)
{
    return _mm512_movepi32_mask(_mm512_load_si512(masks));
}

// Within each 128-bit quarter.
static inline void transpose(__m512 *rows)
{
    __m512 low01 = _mm512_unpacklo_ps(rows[0], rows[1]), high01 = _mm512_unpackhi_ps(rows[0], rows[1]);
    __m512 low23 = _mm512_unpacklo_ps(rows[2], rows[3]), high23 = _mm512_unpackhi_ps(rows[2], rows[3]);
    rows[0] = _mm512_shuffle_ps(low01, low23, _MM_SHUFFLE(1, 0, 1, 0));
    rows[1] = _mm512_shuffle_ps(low01, low23, _MM_SHUFFLE(3, 2, 3, 2));
    rows[2] = _mm512_shuffle_ps(high01, high23, _MM_SHUFFLE(1, 0, 1, 0));
    rows[3] = _mm512_shuffle_ps(high01, high23, _MM_SHUFFLE(3, 2, 3, 2));
}

static ALWAYS_INLINE void load_group(const uint8_t *base, const uint32_t *offsets, uint32_t *const *words)
{
    __m512 rows[4];
    for (size_t i = 0; i < 4; i++) {
        rows[i] = _mm512_castps128_ps512(_mm_loadu_ps((const void *)(base + offsets[i])));
        rows[i] = _mm512_insertf32x4(rows[i], _mm_loadu_ps((const void *)(base + offsets[i + 4])), 1);
        rows[i] = _mm512_insertf32x4(rows[i], _mm_loadu_ps((const void *)(base + offsets[i + 8])), 2);
        rows[i] = _mm512_insertf32x4(rows[i], _mm_loadu_ps((const void *)(base + offsets[i + 12])), 3);
    }
    transpose(rows);
    for (size_t i = 0; i < 4; i++)
        _mm512_store_ps(words[i], rows[i]);
}

static ALWAYS_INLINE void store_group(uint8_t *base, const uint32_t *offsets, const uint32_t *const *words,
                                      uint32_t bytes)
{
    __m512 rows[4];
    for (size_t i = 0; i < 4; i++)
        rows[i] = _mm512_load_ps(words[i]);
    transpose(rows);
    for (size_t i = 0; i < 4; i++)
        store_row(base + offsets[i], (Row)_mm512_castps512_ps128(rows[i]), bytes);
    for (size_t i = 0; i < 4; i++)
        store_row(base + offsets[i + 4], (Row)_mm512_extractf32x4_ps(rows[i], 1), bytes);
    for (size_t i = 0; i < 4; i++)
        store_row(base + offsets[i + 8], (Row)_mm512_extractf32x4_ps(rows[i], 2), bytes);
    for (size_t i = 0; i < 4; i++)
        store_row(base + offsets[i + 12], (Row)_mm512_extractf32x4_ps(rows[i], 3), bytes);
}

static inline __m512 vector_fmaz(__m512 a, __m512 b, __m512 c)
{
    __m512 plain = _mm512_fmadd_ps(a, b, c), zero = _mm512_setzero_ps();
    __mmask16 is_nan = _mm512_cmp_ps_mask(plain, plain, _CMP_UNORD_Q);
    if (__builtin_expect(!is_nan, 1))
        return plain;
    __mmask16 has_zero =
        _kor_mask16(_mm512_cmp_ps_mask(a, zero, _CMP_EQ_OQ), _mm512_cmp_ps_mask(b, zero, _CMP_EQ_OQ));
    return _mm512_mask_add_ps(plain, _kand_mask16(is_nan, has_zero), c, zero);
}

static inline Vector vector_htof(Vector a)
{
    Vector quiet = (Vector)_mm512_cvtph_ps(_mm512_cvtepi32_epi16((__m512i)a));
    return quiet & ~((Vector)((a & HALF_NAN) == HALF_INFINITY) & FLOAT_QUIET);
}

static inline Vector vector_ftoh(Vector a)
{
    __m256i halves = _mm512_cvtps_ph((__m512)a, F16C_TOWARDS_ZERO);
    halves = _mm256_min_epi16(halves, _mm256_set1_epi16(HALF_NAN));
    return (Vector)_mm512_cvtepu16_epi32(_mm256_min_epu16(halves, _mm256_set1_epi16(HALF_NAN - HALF_SIGN)));
}

#define vector_HTOF(a, b, c) vector_htof(a)
#define vector_FTOH(a, b, c) vector_ftoh(a)
#define vector_FMAZ(a, b, c) (Vector) vector_fmaz((__m512)(a), (__m512)(b), (__m512)(c))
#define vector_FSCALE(a, b, c) (Vector) _mm512_scalef_ps((__m512)(a), (__m512)(b))
#define vector_FEXPONENT(a, b, c) \
    (Vector)(_mm512_getexp_ps((__m512)(a)) - _mm512_getexp_ps((__m512)vector_FSIGNIFICAND(a, b, c)))
#define vector_FSIGNIFICAND(a, b, c) \
    (Vector) _mm512_getmant_ps((__m512)(a), _MM_MANT_NORM_p75_1p5, _MM_MANT_SIGN_nan | _MM_MANT_SIGN_zero)

#define COMPOUNDS(X) X(FMAZ, 3) X(FTOH, 1) X(HTOF, 1) X(FSCALE, 2) X(FEXPONENT, 1) X(FSIGNIFICAND, 1)
#define KERNEL_SET avx512_kernels
#include "interp/kernels.h"
#endif
