// Scattered loads into 256-bit vectors, for both vector units. A broadcast from memory needs no shuffle, and
// any port can blend. The gather instructions are slower on most CPUs.
#pragma once

#include "base/bits.h"

#include <immintrin.h>

static ALWAYS_INLINE __m256 repeat_word(const uint8_t *address)
{
    float word;
    memcpy(&word, address, sizeof word);
    return _mm256_set1_ps(word);
}

static ALWAYS_INLINE __m256d repeat_pair(const uint8_t *address)
{
    double pair;
    memcpy(&pair, address, sizeof pair);
    return _mm256_set1_pd(pair);
}

#define BLEND_EIGHT(word)                                                           \
    _mm256_blend_ps(_mm256_blend_ps(_mm256_blend_ps(word(0), word(1), 0x02),        \
                                    _mm256_blend_ps(word(2), word(3), 0x08), 0x0c), \
                    _mm256_blend_ps(_mm256_blend_ps(word(4), word(5), 0x20),        \
                                    _mm256_blend_ps(word(6), word(7), 0x80), 0xc0), \
                    0xf0)

// Four bytes for each of eight lanes.
static ALWAYS_INLINE __m256i eight_words(const uint8_t *base, const uint32_t *offsets)
{
#define WORD_OF(lane) repeat_word(base + offsets[lane])
    return (__m256i)BLEND_EIGHT(WORD_OF);
}

#define BLEND_PAIRS(pair) \
    _mm256_blend_pd(_mm256_blend_pd(pair(0), pair(1), 0x2), _mm256_blend_pd(pair(4), pair(5), 0x8), 0xc)

// Eight bytes for each of lanes 0, 1, 4 and 5.
static ALWAYS_INLINE __m256i four_pairs(const uint8_t *base, const uint32_t *offsets)
{
#define PAIR_AT(lane) repeat_pair(base + offsets[lane])
    return (__m256i)BLEND_PAIRS(PAIR_AT);
}

// Sixteen bytes for each of lanes 0 and 4.
static ALWAYS_INLINE __m256i two_rows(const uint8_t *base, const uint32_t *offsets)
{
    return _mm256_loadu2_m128i((const void *)(base + offsets[4]), (const void *)(base + offsets[0]));
}
