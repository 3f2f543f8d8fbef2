// Decodes and weighs the texels of a vector's footprints, as numeric/formats.c and texture/filtering.c do.
// Each function is inlined for a constant kind.
#pragma once

#include "ir/halves.h"
#include "lower/routines/taps.h"

enum { WORD_BITS = WORD_BYTES * CHAR_BIT, HALF_BITS = 16, EACH_HALF = 0x00010001 };

static ALWAYS_INLINE bool is_bounded(const TexelKind *kind)
{
    return kind->fields[0].encoding != ENCODING_FLOAT || kind->filter == COMPARES;
}

static ALWAYS_INLINE Floats lerp(const TexelKind *kind, Floats from, Floats to, Floats weight)
{
    if (is_bounded(kind))
        return FMA(to - from, weight, from);
    return choose(FEQ(weight, all_floats(0)) | FEQ(from, to), from, FMA(to, weight, from * (1 - weight)));
}

// One item's share of the work.
typedef struct Filtering {
    const TexelKind *kind;
    const uint8_t *base;
    const Footprints *footprints;
    uint32_t vector;
    Floats (*colours)[MAX_VECTORS]; // by field
} Filtering;

// ---- Bytes, in integers with nothing rounded ----

// Each weight times `low` in the low half of its word, and times `high` in the other.
static ALWAYS_INLINE Words in_both_halves(Words weights, int16_t low, int16_t high)
{
    Native doubled = IN_EACH_BLOCK(_mm_setr_epi8(0, 1, 0, 1, 4, 5, 4, 5, 8, 9, 8, 9, 12, 13, 12, 13));
    return ON_WORDS(mullo_epi16, ON_WORDS(shuffle_epi8, weights, doubled),
                    all_words((uint32_t)high << HALF_BITS | (uint16_t)low));
}

// Each field's four taps lie in one word. One instruction weighs its two columns, as signed bytes, and a
// second adds them. A weight of 256 fits no byte, so there the rows are the same and have 255 and 1.
static ALWAYS_INLINE void filter_bytes(const Job *job, Filtering item)
{
    const Footprints *f = item.footprints;
    enum { ACROSS = 3 * FRACTION_ONE, SIGN = 0x80, EACH_BYTE = 0x01010101 };
    Native by_field = IN_EACH_BLOCK(_mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15));
    WordPairs rows[] = {load_word_pairs(item.base, &f->rows[0]), load_word_pairs(item.base, &f->rows[1])};
    UNROLLED
    for (uint32_t i = 0; i < 2; i++) {
        rows[i].early = ON_WORDS(shuffle_epi8, rows[i].early ^ SIGN * (uint32_t)EACH_BYTE, by_field);
        rows[i].late = ON_WORDS(shuffle_epi8, rows[i].late ^ SIGN * (uint32_t)EACH_BYTE, by_field);
    }
    Words early[] = {ON_WORDS(unpacklo_epi8, rows[0].early, rows[1].early),
                     ON_WORDS(unpackhi_epi8, rows[0].early, rows[1].early)};
    Words late[] = {ON_WORDS(unpacklo_epi8, rows[0].late, rows[1].late),
                    ON_WORDS(unpackhi_epi8, rows[0].late, rows[1].late)};

    Words down = UMAX(f->weights[1], all_words(1));
    down = in_both_halves(down, UINT8_MAX, UINT8_MAX) + FRACTION_ONE * EACH_HALF;
    Words across =
        ON_WORDS(add_epi16, in_both_halves(f->weights[0], -ACROSS / FRACTION_ONE, ACROSS / FRACTION_ONE),
                 all_words(ACROSS));
    UNROLLED
    for (uint32_t field = 0; field < 4; field++) {
        if (!(job->wanted >> field & 1))
            continue;
        Words taps = field % 2 ? ON_WORDS(unpackhi_epi64, early[field / 2], late[field / 2])
                               : ON_WORDS(unpacklo_epi64, early[field / 2], late[field / 2]);
        Words sum =
            ON_WORDS(madd_epi16, ON_WORDS(maddubs_epi16, down, taps), across) + SIGN * FRACTION_ONE * ACROSS;
        item.colours[field][item.vector] = to_floats(sum) * (1 / (float)(ACROSS * FRACTION_ONE * UINT8_MAX));
    }
}

// ---- The rest, as floats ----

// Halves have been through sort_halves.
static ALWAYS_INLINE Floats decode_field(Channel field, const Words *texel)
{
    Words word = texel[field.first_bit / WORD_BITS];
    uint32_t below = field.first_bit % WORD_BITS, above = WORD_BITS - below - field.bits;
    uint32_t ones = UINT32_MAX >> (WORD_BITS - field.bits);
    if (field.bits == WORD_BITS)
        return (Floats)word;
    if (field.encoding == ENCODING_FLOAT && field.bits == HALF_BITS)
        return sorted_half(&texel[field.first_bit / WORD_BITS], below);
    if (field.encoding == ENCODING_SNORM)
        return FMAX(to_floats(SAR(word << above, above + below)) / (float)(ones >> 1), all_floats(-1));
    Words code = word >> below & ones;
    if (field.encoding == ENCODING_FLOAT)
        return sorted_half((Words[]){sort_halves(code << (HALF_BITS - 1 - field.bits))}, false);
    return ones == UINT8_MAX ? to_floats(code) * 3 * (1.0f / (3 * UINT8_MAX)) : to_floats(code) / (float)ones;
}

static ALWAYS_INLINE void compare_four(const Job *job, uint32_t vector, const Floats *depths, Mask *passes)
{
    Floats reference = (Floats)operand_row(job, SAMPLE_REFERENCE)[vector];
#define COMPARE_FOUR(predicate) \
    UNROLLED for (uint32_t i = 0; i < 4; i++) passes[i] = COMPARE(reference, depths[i], predicate)
    switch (job->state->comparison) {
    case SWZ_COMPARE_LESS: COMPARE_FOUR(_CMP_LT_OQ); break;
    case SWZ_COMPARE_LESS_EQUAL: COMPARE_FOUR(_CMP_LE_OQ); break;
    case SWZ_COMPARE_GREATER: COMPARE_FOUR(_CMP_GT_OQ); break;
    default: COMPARE_FOUR(_CMP_GE_OQ); break;
    }
}

static ALWAYS_INLINE void compare_taps(const Job *job, uint32_t vector, Floats *taps)
{
    Mask passes[PLANE_TAPS];
    compare_four(job, vector, taps, passes);
    UNROLLED
    for (uint32_t tap = 0; tap < PLANE_TAPS; tap++)
        taps[tap] = (Floats)only_where(passes[tap], (Words)all_floats(1));
}

// As fill_corner. `corners` has each tap's lanes.
static void fill_corners(const uint32_t *corners, const Floats *fetched, Floats *filled)
{
    for (uint32_t tap = 0; tap < PLANE_TAPS; tap++) {
        Floats x = fetched[tap ^ 1], y = fetched[tap ^ 2], z = fetched[tap ^ 3], third = all_floats(1.0f / 3);
        Floats average = choose(FEQ(x, y) & FEQ(y, z), x, FMA(x, third, FMA(y, third, z * third)));
        filled[tap] =
            choose(equal(all_words(corners[tap]) >> lane_numbers() & 1, all_words(0)), fetched[tap], average);
    }
}

static ALWAYS_INLINE void decode_taps(const Job *job, Channel field, const Taps *taps, Floats *decoded)
{
    UNROLLED
    for (uint32_t tap = 0; tap < PLANE_TAPS; tap++) {
        if (field.encoding != ENCODING_SRGB)
            decoded[tap] = decode_field(field, taps->at[tap]);
        else if (tap % 2 == 0)
            decode_srgb(job->srgb, taps->at[tap], taps->at[tap + 1], field.first_bit / CHAR_BIT,
                        &decoded[tap]);
    }
}

static ALWAYS_INLINE bool has_halves(const TexelKind *kind)
{
    return kind->fields[0].encoding == ENCODING_FLOAT && kind->fields[0].bits == HALF_BITS;
}

// Loads the taps, and arranges them for decoding. Gives whether they are halves that are all finite and
// unsigned.
static ALWAYS_INLINE bool prepare_taps(Filtering item, Taps *taps)
{
    const TexelKind *kind = item.kind;
    bool is_sorted = has_halves(kind) && kind->bytes > WORD_BYTES;
    if (is_sorted) {
        load_sorted_halves(item.base, &item.footprints->rows[0], taps->at[0], taps->at[1]);
        load_sorted_halves(item.base, &item.footprints->rows[1], taps->at[2], taps->at[3]);
    } else {
        load_taps(item.base, item.footprints, kind->bytes, taps);
    }
    if (kind->fields[0].encoding == ENCODING_SRGB) {
        arrange_srgb(taps->at[0], taps->at[1]);
        arrange_srgb(taps->at[2], taps->at[3]);
    }
    if (!has_halves(kind))
        return false;
    Words highest = {0};
    UNROLLED
    for (uint32_t tap = 0; tap < PLANE_TAPS; tap++) {
        if (is_sorted)
            highest = ON_WORDS(max_epu16, highest, taps->at[tap][1]);
        else
            taps->at[tap][0] = sort_halves(taps->at[tap][0]);
        highest = ON_WORDS(max_epu16, highest, taps->at[tap][0]);
    }
    Words beyond = ON_WORDS(subs_epu16, highest, all_words((HALF_INFINITY - 1) * EACH_HALF));
    return mask_bits(equal(beyond, all_words(0))) == EVERY_LANE;
}

// For such halves, a weight of 0 needs no care. Their products with a weight are exact, so equal texels need
// none.
static ALWAYS_INLINE Floats weigh_plain_halves(const Floats *at, Floats across, Floats down)
{
    Floats upper = FMA(at[1], across, at[0] * (1 - across)), lower = FMA(at[3], across, at[2] * (1 - across));
    return choose(FEQ(upper, lower), upper, FMA(lower, down, upper * (1 - down)));
}

// `corners` may be NULL.
static ALWAYS_INLINE void filter_floats(const Job *job, Filtering item, const Taps *taps,
                                        bool are_plain_halves, const uint32_t *corners)
{
    const TexelKind *kind = item.kind;
    Floats across = as_fraction(item.footprints->weights[0]), down = as_fraction(item.footprints->weights[1]);
    UNROLLED
    for (uint32_t field = 0; field < 4; field++) {
        if (!kind->fields[field].encoding || !(job->wanted >> field & 1))
            continue;
        Floats at[PLANE_TAPS];
        decode_taps(job, kind->fields[field], taps, at);
        if (kind->filter == COMPARES)
            compare_taps(job, item.vector, at);
        if (corners)
            fill_corners(corners, (Floats[]){at[0], at[1], at[2], at[3]}, at);
        item.colours[field][item.vector] = are_plain_halves ? weigh_plain_halves(at, across, down)
                                                            : lerp(kind, lerp(kind, at[0], at[1], across),
                                                                   lerp(kind, at[2], at[3], across), down);
    }
}

// ---- Items ----

typedef Floats Colours[IR_MAX_PARTS][MAX_VECTORS];

static ALWAYS_INLINE Colours *results_of(const Job *job)
{
    return (void *)job->rows->results;
}

// The first level's colours go to the results, and the second's to `second`.
static ALWAYS_INLINE Filtering filtering_of(const Job *job, const TexelKind *kind, const Items *items,
                                            uint32_t item, Colours *second)
{
    return (Filtering){kind, items->bases[item], &items->footprints[item], item % MAX_VECTORS,
                       item < MAX_VECTORS ? *results_of(job) : *second};
}

// Where decoding is long, all the loads come first, so that their cache misses overlap.
static ALWAYS_INLINE void filter_in_two_steps(const Job *job, const TexelKind *kind, const Items *items,
                                              Colours *second)
{
    Taps taps[MAX_ITEMS];
    bool are_plain_halves = true;
    FOR_EACH_BIT(item, items->present)
    are_plain_halves &= prepare_taps(filtering_of(job, kind, items, item, second), &taps[item]);
    if (has_halves(kind) && are_plain_halves)
        FOR_EACH_BIT(item, items->present)
    filter_floats(job, filtering_of(job, kind, items, item, second), &taps[item], true, NULL);
    else FOR_EACH_BIT(item, items->present)
        filter_floats(job, filtering_of(job, kind, items, item, second), &taps[item], false, NULL);
}

static ALWAYS_INLINE void filter_in_one_step(const Job *job, Filtering item, const uint32_t *corners)
{
    Taps taps = {0};
    prepare_taps(item, &taps);
    filter_floats(job, item, &taps, false, corners);
}

static ALWAYS_INLINE void filter_items(const Job *shared, const TexelKind *kind, const Items *items,
                                       Colours *second)
{
    SrgbTable srgb;
    hold_srgb_table(&srgb);
    Job job = *shared; // a copy, which no store can change
    job.srgb = &srgb;
    if (kind->filter == WEIGHS_BYTES)
        FOR_EACH_BIT(item, items->present)
    filter_bytes(&job, filtering_of(&job, kind, items, item, second));
    else if (LOADS_FIRST && (has_halves(kind) || kind->fields[0].encoding == ENCODING_SRGB))
        filter_in_two_steps(&job, kind, items, second);
    else FOR_EACH_BIT(item, items->present)
        filter_in_one_step(&job, filtering_of(&job, kind, items, item, second), NULL);
}

static ALWAYS_INLINE void mix_levels(const Job *job, const TexelKind *kind, const Items *items,
                                     Colours *second)
{
    Colours *first = results_of(job);
    uint32_t wanted = job->wanted;
    FOR_EACH_BIT(vector, items->present >> MAX_VECTORS)
    {
        Floats weight = as_fraction(items->levels[vector] & (FRACTION_ONE - 1));
        UNROLLED
        for (uint32_t field = 0; field < 4; field++)
            if (wanted >> field & 1)
                (*first)[field][vector] =
                    lerp(kind, (*first)[field][vector], (*second)[field][vector], weight);
    }
}
