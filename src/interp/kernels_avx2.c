// Kernels for AVX2 with FMA.
#include "interp/machine.h"

#ifdef __x86_64__
#include <immintrin.h>

static inline __m256i vector_at(const uint32_t *words)
{
    return _mm256_load_si256((const __m256i *)words);
}

static inline bool all_at_most(const uint32_t *words, uint32_t most)
{
    __m256i bound = _mm256_set1_epi32((int)most);
    __m256i highest = _mm256_max_epu32(_mm256_max_epu32(vector_at(words), vector_at(words + 8)), bound);
    return _mm256_movemask_epi8(_mm256_cmpeq_epi32(highest, bound)) == -1;
}

static inline bool all_set(const uint32_t *masks)
{
    return _mm256_movemask_epi8(_mm256_and_si256(vector_at(masks), vector_at(masks + 8))) == -1;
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

static inline void load_group(const uint8_t *base, const uint32_t *offsets, uint32_t *const *words)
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

static inline void store_group(uint8_t *base, const uint32_t *offsets, const uint32_t *const *words)
{
    for (size_t first = 0; first < LANES_PER_GROUP; first += 8) {
        __m256i rows[4];
        for (size_t i = 0; i < 4; i++)
            rows[i] = vector_at(words[i] + first);
        transpose(rows);
        for (size_t i = 0; i < 4; i++)
            _mm_storeu_si128((void *)(base + offsets[first + i]), _mm256_castsi256_si128(rows[i]));
        for (size_t i = 0; i < 4; i++)
            _mm_storeu_si128((void *)(base + offsets[first + i + 4]), _mm256_extracti128_si256(rows[i], 1));
    }
}

#define KERNEL_SET avx2_kernels
#include "interp/kernels.h"
#endif
