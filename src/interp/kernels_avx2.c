// Kernels for AVX2 with FMA.
#include "interp/machine.h"
#include "ir/halves.h"

#ifdef __x86_64__
#include <immintrin.h>

typedef uint32_t Vector VECTOR_OF(32);

static ALWAYS_INLINE bool unit_operation(IrOp op, Vector a, Vector b, Vector c, Vector *result)
{
    (void)c;
    switch (op) {
    case IR_FMIN: *result = (Vector)_mm256_min_ps((__m256)a, (__m256)b); return true;
    case IR_FMAX: *result = (Vector)_mm256_max_ps((__m256)a, (__m256)b); return true;
    case IR_FTOI: *result = (Vector)_mm256_cvttps_epi32((__m256)a); return true;
    default: return false;
    }
}

static inline __m256i vector_at(const uint32_t *words)
{
    return _mm256_load_si256((const __m256i *)words);
}

static inline uint32_t top_bits(__m256i low, __m256i high)
{
    return (uint32_t)(_mm256_movemask_ps((__m256)low) | _mm256_movemask_ps((__m256)high) << 8);
}

static inline uint32_t lanes_at_most(const uint32_t *words, uint32_t most)
{
    const Vector *halves = (const Vector *)words;
    return top_bits((__m256i)(halves[0] <= most), (__m256i)(halves[1] <= most));
}

static inline uint32_t lanes_set(const uint32_t *masks)
{
    return top_bits(vector_at(masks), vector_at(masks + 8));
}

// Within each 128-bit half.
static inline void transpose(__m256i *rows)
{
    __m256i low01 = _mm256_unpacklo_epi32(rows[0], rows[1]), high01 = _mm256_unpackhi_epi32(rows[0], rows[1]);
    __m256i low23 = _mm256_unpacklo_epi32(rows[2], rows[3]), high23 = _mm256_unpackhi_epi32(rows[2], rows[3]);
    rows[0] = _mm256_unpacklo_epi64(low01, low23);
    rows[1] = _mm256_unpackhi_epi64(low01, low23);
    rows[2] = _mm256_unpacklo_epi64(high01, high23);
    rows[3] = _mm256_unpackhi_epi64(high01, high23);
}

static ALWAYS_INLINE void load_group(const uint8_t *base, const uint32_t *offsets, uint32_t *const *words)
{
    for (size_t first = 0; first < LANES_PER_GROUP; first += 8) {
        __m256i rows[4];
        for (size_t i = 0; i < 4; i++)
            rows[i] = _mm256_loadu2_m128i((const void *)(base + offsets[first + i + 4]),
                                          (const void *)(base + offsets[first + i]));
        transpose(rows);
        for (size_t i = 0; i < 4; i++)
            _mm256_store_si256((__m256i *)(words[i] + first), rows[i]);
    }
}

static ALWAYS_INLINE void store_group(uint8_t *base, const uint32_t *offsets, const uint32_t *const *words,
                                      uint32_t bytes)
{
    for (size_t first = 0; first < LANES_PER_GROUP; first += 8) {
        __m256i rows[4];
        for (size_t i = 0; i < 4; i++)
            rows[i] = vector_at(words[i] + first);
        transpose(rows);
        for (size_t i = 0; i < 4; i++)
            store_row(base + offsets[first + i], (Row)_mm256_castsi256_si128(rows[i]), bytes);
        for (size_t i = 0; i < 4; i++)
            store_row(base + offsets[first + i + 4], (Row)_mm256_extracti128_si256(rows[i], 1), bytes);
    }
}

static inline __m256 vector_fmaz(__m256 a, __m256 b, __m256 c)
{
    __m256 plain = _mm256_fmadd_ps(a, b, c), zero = _mm256_setzero_ps();
    __m256 is_nan = _mm256_cmp_ps(plain, plain, _CMP_UNORD_Q);
    if (__builtin_expect(!_mm256_movemask_ps(is_nan), 1))
        return plain;
    __m256 has_zero = _mm256_or_ps(_mm256_cmp_ps(a, zero, _CMP_EQ_OQ), _mm256_cmp_ps(b, zero, _CMP_EQ_OQ));
    return _mm256_blendv_ps(plain, _mm256_add_ps(c, zero), _mm256_and_ps(is_nan, has_zero));
}

static inline Vector vector_htof(Vector a)
{
    __m256i low = (__m256i)(a & UINT16_MAX);
    __m128i halves = _mm_packus_epi32(_mm256_castsi256_si128(low), _mm256_extracti128_si256(low, 1));
    return (Vector)_mm256_cvtph_ps(halves) & ~((Vector)((a & HALF_NAN) == HALF_INFINITY) & FLOAT_QUIET);
}

static inline Vector vector_ftoh(Vector a)
{
    __m128i halves = _mm_min_epi16(_mm256_cvtps_ph((__m256)a, F16C_TOWARDS_ZERO), _mm_set1_epi16(HALF_NAN));
    return (Vector)_mm256_cvtepu16_epi32(_mm_min_epu16(halves, _mm_set1_epi16(HALF_NAN - HALF_SIGN)));
}

#define vector_HTOF(a, b, c) vector_htof(a)
#define vector_FTOH(a, b, c) vector_ftoh(a)
#define vector_FMAZ(a, b, c) (Vector) vector_fmaz((__m256)(a), (__m256)(b), (__m256)(c))

#define COMPOUNDS(X) X(FMAZ, 3) X(FTOH, 1) X(HTOF, 1)
#define KERNEL_SET avx2_kernels
#include "interp/kernels.h"
#endif
