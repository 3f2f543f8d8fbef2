// Loads the texels of a vector's footprints, still packed, as texture/texels.c does.
#pragma once

#include "lower/routines/footprints.h"

// Two words for each lane, side by side: lanes 0 and 1 of each four, then lanes 2 and 3.
typedef struct WordPairs {
    Words early, late;
} WordPairs;

static ALWAYS_INLINE WordPairs load_word_pairs(const uint8_t *base, const Words *offsets)
{
    const uint32_t *at = (const uint32_t *)offsets;
    return (WordPairs){(Words)SCATTERED(four_pairs, base, at), (Words)SCATTERED(four_pairs, base, at + 2)};
}

// One, two or four words for each lane, as a vector for each word.
static ALWAYS_INLINE void load_lanes(const uint8_t *base, const Words *offsets, uint32_t bytes, Words *words)
{
    const uint32_t *at = (const uint32_t *)offsets;
    if (bytes == WORD_BYTES) {
        words[0] = (Words)SCATTERED(eight_words, base, at);
    } else if (bytes == 2 * WORD_BYTES) {
        WordPairs pairs = load_word_pairs(base, offsets);
        words[0] = (Words)EVEN_LANES(pairs.early, pairs.late);
        words[1] = (Words)ODD_LANES(pairs.early, pairs.late);
    } else {
        Words mixed[2][2];
        UNROLLED
        for (size_t i = 0; i < 2; i++) {
            Native first = SCATTERED(two_rows, base, at + 2 * i),
                   second = SCATTERED(two_rows, base, at + 2 * i + 1);
            mixed[0][i] = ON_WORDS(unpacklo_epi32, first, second);
            mixed[1][i] = ON_WORDS(unpackhi_epi32, first, second);
        }
        UNROLLED
        for (size_t i = 0; i < 2; i++) {
            words[2 * i] = ON_WORDS(unpacklo_epi64, mixed[i][0], mixed[i][1]);
            words[2 * i + 1] = ON_WORDS(unpackhi_epi64, mixed[i][0], mixed[i][1]);
        }
    }
}

// A texel of less than a word may have its neighbour above it.
typedef struct Taps {
    Words at[PLANE_TAPS][IR_MAX_PARTS];
} Taps;

static ALWAYS_INLINE void load_pair(const uint8_t *base, const Words *offsets, uint32_t bytes, Words *left,
                                    Words *right)
{
    uint32_t count = MIN(bytes / WORD_BYTES, IR_MAX_PARTS / 2);
    Words both[IR_MAX_PARTS] = {0};
    if (bytes == MAX_TEXEL_BYTES) {
        load_lanes(base, offsets, bytes, left);
        load_lanes(base + bytes, offsets, bytes, right);
    } else if (!count) {
        load_lanes(base, offsets, WORD_BYTES, left);
        right[0] = left[0] >> bytes * CHAR_BIT;
    } else {
        load_lanes(base, offsets, 2 * bytes, both);
        UNROLLED
        for (uint32_t i = 0; i < count; i++) {
            left[i] = both[i];
            right[i] = both[count + i];
        }
    }
}

// A pair of texels of four halves, with each word as sort_halves would leave it.
static ALWAYS_INLINE void load_sorted_halves(const uint8_t *base, const Words *offsets, Words *left,
                                             Words *right)
{
    Words mixed[2][2];
    UNROLLED
    for (size_t i = 0; i < 2; i++) {
        const uint32_t *at = (const uint32_t *)offsets + 2 * i;
        Native first = SCATTERED(two_rows, base, at), second = SCATTERED(two_rows, base, at + 1);
        mixed[0][i] = ON_WORDS(unpacklo_epi16, first, second);
        mixed[1][i] = ON_WORDS(unpackhi_epi16, first, second);
    }
    UNROLLED
    for (size_t i = 0; i < 2; i++) {
        (i ? right : left)[0] = sort_quarters(ON_WORDS(unpacklo_epi32, mixed[i][0], mixed[i][1]));
        (i ? right : left)[1] = sort_quarters(ON_WORDS(unpackhi_epi32, mixed[i][0], mixed[i][1]));
    }
}

// Puts the low halves of the words before their high halves.
static ALWAYS_INLINE Words sort_halves(Words words)
{
    Native order = IN_EACH_BLOCK(_mm_setr_epi8(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15));
    return sort_quarters(ON_WORDS(shuffle_epi8, words, order));
}

static ALWAYS_INLINE void load_taps(const uint8_t *base, const Footprints *f, uint32_t bytes, Taps *taps)
{
    load_pair(base, &f->rows[0], bytes, taps->at[0], taps->at[1]);
    load_pair(base, &f->rows[1], bytes, taps->at[2], taps->at[3]);
}
