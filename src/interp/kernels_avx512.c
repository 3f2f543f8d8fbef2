// Kernels for AVX-512, which has instructions for the compound operations too.
#include "interp/machine.h"

#ifdef __x86_64__
#include <immintrin.h>

static inline bool all_at_most(const uint32_t *words, uint32_t most)
{
    return !_mm512_cmpgt_epu32_mask(_mm512_load_si512(words), _mm512_set1_epi32((int)most));
}

static inline bool all_set(const uint32_t *masks)
{
    return _mm512_movepi32_mask(_mm512_load_si512(masks)) == 0xffff;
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

static inline void load_group(const uint8_t *base, const uint32_t *offsets, uint32_t *const *words)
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

static inline void store_group(uint8_t *base, const uint32_t *offsets, const uint32_t *const *words)
{
    __m512 rows[4];
    for (size_t i = 0; i < 4; i++)
        rows[i] = _mm512_load_ps(words[i]);
    transpose(rows);
    for (size_t i = 0; i < 4; i++)
        _mm_storeu_ps((void *)(base + offsets[i]), _mm512_castps512_ps128(rows[i]));
    for (size_t i = 0; i < 4; i++)
        _mm_storeu_ps((void *)(base + offsets[i + 4]), _mm512_extractf32x4_ps(rows[i], 1));
    for (size_t i = 0; i < 4; i++)
        _mm_storeu_ps((void *)(base + offsets[i + 8]), _mm512_extractf32x4_ps(rows[i], 2));
    for (size_t i = 0; i < 4; i++)
        _mm_storeu_ps((void *)(base + offsets[i + 12]), _mm512_extractf32x4_ps(rows[i], 3));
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

#define VECTOR_FMAZ vector_fmaz(a, b, c)
#define VECTOR_FSCALE _mm512_scalef_ps(a, b)
#define VECTOR_FEXPONENT _mm512_getexp_ps(a)
#define VECTOR_FSIGNIFICAND \
    _mm512_getmant_ps(a, _MM_MANT_NORM_p75_1p5, _MM_MANT_SIGN_nan | _MM_MANT_SIGN_zero)

static inline __m512 operand_vector(Machine *machine, Slot slot, bool varies, size_t lane)
{
    const uint32_t *words = slot_words(machine, slot);
    return varies ? _mm512_load_ps(words + lane) : _mm512_set1_ps(bits_float(*words));
}

#define DEFINE_COMPOUND(name, shape)                                                             \
    static const Step *kernel_##name##_##shape(const Step *step, Machine *machine, size_t lanes) \
    {                                                                                            \
        const Step slots = *step;                                                                \
        for (size_t chunk = 0; chunk < lanes; chunk += LANES_PER_CHUNK)                          \
            for (size_t i = 0; i < LANES_PER_CHUNK; i += 16) {                                   \
                __m512 a = operand_vector(machine, slots.operands[0], (shape)&1, chunk + i);     \
                __m512 b = operand_vector(machine, slots.operands[1], (shape)&2, chunk + i);     \
                __m512 c = operand_vector(machine, slots.operands[2], (shape)&4, chunk + i);     \
                (void)b, (void)c;                                                                \
                _mm512_store_ps(slot_words(machine, slots.result) + chunk + i, VECTOR_##name);   \
            }                                                                                    \
        return step + 1;                                                                         \
    }

#define COMPOUNDS(X) SHAPES_3(X, FMAZ) SHAPES_2(X, FSCALE) SHAPES_1(X, FEXPONENT) SHAPES_1(X, FSIGNIFICAND)
COMPOUNDS(DEFINE_COMPOUND)

#define UNIT_KERNELS COMPOUNDS(SHAPE_ROW)
#define KERNEL_SET avx512_kernels
#include "interp/kernels.h"
#endif
