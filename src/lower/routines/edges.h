// Finds the four taps of a stray one by one, as texture/addressing.c does, and copies them to a parcel, where
// they lie in pairs.
#pragma once

#include "lower/routines/footprints.h"

// Pairs for each lane's upper row and then its lower one. A load of small texels reads a little beyond them.
typedef struct Parcel {
    _Alignas(Words) uint8_t bytes[PLANE_TAPS * LANES * MAX_TEXEL_BYTES];
} Parcel;

typedef struct StrayTaps {
    Words offsets[PLANE_TAPS];
    uint32_t absent[PLANE_TAPS]; // a bit for each lane whose tap is the border colour, or a cube's corner
} StrayTaps;

// ---- One axis ----

typedef struct AxisTaps {
    Words wanted[2], taken[2]; // before and after the address mode
    Mask inside[2];
} AxisTaps;

static ALWAYS_INLINE Floats not_far(Floats u)
{
    return FMIN(all_floats(FAR_OUTSIDE), FMAX(all_floats(-FAR_OUTSIDE), u));
}

// NaN has become the sign bit alone, which is shifted out.
static ALWAYS_INLINE Words whole_texels(Words fixed)
{
    return SAR(fixed << 1, FRACTION_BITS + 1);
}

static ALWAYS_INLINE Words repeated(Words texel, Words period, bool power_of_two)
{
    if (power_of_two)
        return texel & (period - 1);
    texel = UMIN(texel, texel + period);
    return UMIN(texel, texel - period);
}

static ALWAYS_INLINE Words addressed(swz_address mode, Words texel, Words side, bool power_of_two)
{
    switch (mode) {
    case SWZ_ADDRESS_WRAP: return repeated(texel, side, power_of_two);
    case SWZ_ADDRESS_MIRROR:
        texel = repeated(IMAX(texel, ~texel), side + side, power_of_two);
        return IMIN(texel, side + side - 1 - texel);
    case SWZ_ADDRESS_MIRROR_ONCE: return IMIN(IMAX(texel, ~texel), side - 1);
    default: return IMIN(IMAX(texel, all_words(0)), side - 1);
    }
}

// All ones in the lanes whose filter is linear.
static ALWAYS_INLINE Words linear_lanes(const Job *job, uint32_t vector)
{
    const SampleState *state = job->state;
    if (state->addressing != MIXED_FILTERS)
        return all_words(UINT32_MAX);
    Mask magnifies = FLE((Floats)operand_row(job, SAMPLE_LOD)[vector], all_floats(0));
    return choose_words(magnifies, all_words(0u - state->magnifies_linearly),
                        all_words(0u - state->minifies_linearly));
}

static ALWAYS_INLINE AxisTaps locate_axis(const Job *job, uint32_t vector, uint32_t axis, Words side,
                                          Words *weight)
{
    const SampleState *state = job->state;
    swz_address mode = state->address[axis];
    Words is_linear = linear_lanes(job, vector);
    Floats u = reduced(mode, (Floats)operand_row(job, SAMPLE_U + axis)[vector]);
    Floats to_centre = (Floats)((Words)all_floats(-0.5f * FRACTION_ONE) & is_linear);
    Words fixed = NEAREST_INTEGER(FMA(not_far(u), to_floats(side << FRACTION_BITS), to_centre));
    *weight = fixed & is_linear & (FRACTION_ONE - 1);

    Words first = whole_texels(fixed) + (uint32_t)state->offsets[axis];
    if (state->is_cube)
        first = IMIN(first, side - 1);
    bool skips_unweighted = axis && state->kind == KIND_BYTES; // as in put_footprints
    bool has_outside = state->is_seamless || mode == SWZ_ADDRESS_BORDER;
    AxisTaps taps;
    taps.wanted[0] = first;
    taps.wanted[1] = first + UMIN(*weight | (uint32_t)!skips_unweighted, all_words(1));
    UNROLLED
    for (uint32_t step = 0; step < 2; step++) {
        taps.taken[step] = addressed(mode, taps.wanted[step], side, state->power_of_two);
        taps.inside[step] = at_most(taps.wanted[step], (side - 1) | (has_outside - 1u));
    }
    return taps;
}

// ---- Cubes ----

// A coordinate on the next face is its first or last texel, or the place along the edge, perhaps reversed.
enum { MEETS_FIRST, MEETS_LAST, MEETS_ALONG, MEETS_AGAINST };

#define EDGE(face, x, y) ((face) << 4 | MEETS_##y << 2 | MEETS_##x)
#define EDGES(left, right, top, bottom) ((left) | (right) << 8 | (top) << 16 | (bottom) << 24)

// What lies over the edges of the faces +x, -x, +y, -y, +z and -z.
static const Words cube_edges = {
    EDGES(EDGE(4, LAST, ALONG), EDGE(5, FIRST, ALONG), EDGE(2, LAST, AGAINST), EDGE(3, LAST, ALONG)),
    EDGES(EDGE(5, LAST, ALONG), EDGE(4, FIRST, ALONG), EDGE(2, FIRST, ALONG), EDGE(3, FIRST, AGAINST)),
    EDGES(EDGE(1, ALONG, FIRST), EDGE(0, AGAINST, FIRST), EDGE(5, AGAINST, FIRST), EDGE(4, ALONG, FIRST)),
    EDGES(EDGE(1, AGAINST, LAST), EDGE(0, ALONG, LAST), EDGE(4, ALONG, LAST), EDGE(5, AGAINST, LAST)),
    EDGES(EDGE(1, LAST, ALONG), EDGE(0, FIRST, ALONG), EDGE(2, ALONG, LAST), EDGE(3, ALONG, FIRST)),
    EDGES(EDGE(0, LAST, ALONG), EDGE(1, FIRST, ALONG), EDGE(2, AGAINST, FIRST), EDGE(3, AGAINST, LAST)),
};

typedef struct FaceTexel {
    Words face, x, y;
} FaceTexel;

static ALWAYS_INLINE Words meeting(Words code, Words along, Words side)
{
    along = zero_where(equal(code & MEETS_ALONG, all_words(0)), along);
    return choose_words(equal(code & MEETS_LAST, all_words(0)), along, side - 1 - along);
}

// `texel` is the nearest on the lane's own face. A tap at a corner is given some texel, which is not used.
static ALWAYS_INLINE FaceTexel cross_edge(FaceTexel texel, const AxisTaps *x, const AxisTaps *y, uint32_t tap,
                                          Words side)
{
    Mask x_is_inside = x->inside[tap % 2], stays = x_is_inside & y->inside[tap / 2];
    Words edge = choose_words(x_is_inside, 2 + (~y->wanted[tap / 2] >> 31), ~x->wanted[tap % 2] >> 31);
    Words code = ON_WORDS(srlv_epi32, permute((Floats)cube_edges, texel.face), edge * CHAR_BIT);
    Words along = choose_words(x_is_inside, texel.x, texel.y);
    return (FaceTexel){choose_words(stays, texel.face, code >> 4 & 7),
                       choose_words(stays, texel.x, meeting(code, along, side)),
                       choose_words(stays, texel.y, meeting(code >> 2, along, side))};
}

// ---- Taps ----

static void find_any_taps(const Job *job, Items *items, uint32_t item, StrayTaps *taps)
{
    const SampleState *state = job->state;
    const Geometry geometry = geometry_of(job);
    LevelPlace place =
        state->mip_filter == SWZ_FILTER_NONE ? geometry.first : place_of(job, &geometry, items, item);
    uint32_t vector = item % MAX_VECTORS;
    Words *weights = items->footprints[item].weights, start = place.start + layer_offset(job, vector);
    AxisTaps x = locate_axis(job, vector, 0, place.sides[0], &weights[0]);
    AxisTaps y = locate_axis(job, vector, 1, place.sides[1], &weights[1]);
    Words face = state->is_cube ? operand_row(job, SAMPLE_FACE_OR_BORDER)[vector] : all_words(0);
    UNROLLED
    for (uint32_t tap = 0; tap < PLANE_TAPS; tap++) {
        FaceTexel texel = {face, x.taken[tap % 2], y.taken[tap / 2]};
        uint32_t across = mask_bits(x.inside[tap % 2]), down = mask_bits(y.inside[tap / 2]);
        if (state->is_seamless)
            texel = cross_edge(texel, &x, &y, tap, place.sides[0]);
        taps->absent[tap] = (state->is_seamless ? across | down : across & down) ^ EVERY_LANE;
        Words offset = start + texel.face * job->resource->layer_pitch + texel.y * place.row_pitch +
                       in_bytes(&geometry, texel.x);
        taps->offsets[tap] = UMIN(offset, all_words(job->texels.size - job->texel_bytes));
    }
}

// The last texel of a row is followed by its first. Where the sampler clamps, that has no weight.
static ALWAYS_INLINE void find_taps_round_rows(const Job *job, const Footprints *f, StrayTaps *taps)
{
    Words bytes = all_words(job->texel_bytes);
    Words across = choose_words(equal(f->column + bytes, f->row_bytes), -f->column, bytes);
    UNROLLED
    for (size_t row = 0; row < 2; row++) {
        taps->offsets[2 * row] = f->rows[row];
        taps->offsets[2 * row + 1] = f->rows[row] + across;
    }
    memset(taps->absent, 0, sizeof taps->absent);
}

// ---- Parcels ----

static ALWAYS_INLINE uint8_t *tap_in(Parcel *parcel, size_t tap, size_t lane, size_t bytes)
{
    return parcel->bytes + ((tap / 2 * LANES + lane) * 2 + tap % 2) * bytes;
}

static ALWAYS_INLINE void copy_taps(const uint8_t *base, const StrayTaps *taps, size_t bytes, Parcel *parcel)
{
    const volatile uint32_t *offsets = (const uint32_t *)taps->offsets; // keeps the loop scalar
    for (size_t tap = 0; tap < PLANE_TAPS; tap += 2) {
        UNROLLED
        for (size_t lane = 0; lane < LANES; lane++) {
            memcpy(tap_in(parcel, tap, lane, bytes), base + offsets[tap * LANES + lane], bytes);
            memcpy(tap_in(parcel, tap + 1, lane, bytes), base + offsets[(tap + 1) * LANES + lane], bytes);
        }
    }
}

// The border colour is the same in every lane, and a texel with a border has at most one word.
static ALWAYS_INLINE void copy_taps_or_border(const Job *job, const StrayTaps *taps, size_t bytes,
                                              Parcel *parcel)
{
    copy_taps(job->texels.base, taps, bytes, parcel);
    for (size_t tap = 0; tap < PLANE_TAPS && bytes <= WORD_BYTES && job->state->has_border; tap++)
        FOR_EACH_BIT(lane, taps->absent[tap])
    memcpy(tap_in(parcel, tap, lane, bytes), job->rows->operands[SAMPLE_FACE_OR_BORDER], bytes);
}

static ALWAYS_INLINE void fill_parcel(const Job *job, const StrayTaps *taps, Parcel *parcel)
{
    switch (job->texel_bytes) {
    case 1: copy_taps_or_border(job, taps, 1, parcel); break;
    case 2: copy_taps_or_border(job, taps, 2, parcel); break;
    case 4: copy_taps_or_border(job, taps, 4, parcel); break;
    case 8: copy_taps_or_border(job, taps, 8, parcel); break;
    default: copy_taps_or_border(job, taps, MAX_TEXEL_BYTES, parcel); break;
    }
}

typedef struct Mending {
    Parcel parcels[MAX_ITEMS];
    uint32_t corners[MAX_ITEMS][PLANE_TAPS]; // as StrayTaps.absent
} Mending;

// Gives a bit for each item that meets a cube's corner.
static __attribute__((noinline)) uint32_t mend_strays(const Job *job, Items *items, Mending *mending)
{
    uint32_t at_corners = 0;
    FOR_EACH_BIT(item, items->strays)
    {
        Footprints *f = &items->footprints[item];
        StrayTaps taps;
        if (job->state->addressing < ANY_ADDRESSING)
            find_taps_round_rows(job, f, &taps);
        else
            find_any_taps(job, items, item, &taps);
        fill_parcel(job, &taps, &mending->parcels[item]);
        items->bases[item] = mending->parcels[item].bytes;
        f->rows[0] = lane_numbers() * (2 * job->texel_bytes);
        f->rows[1] = f->rows[0] + 2 * LANES * job->texel_bytes;
        if (job->state->is_seamless) {
            memcpy(mending->corners[item], taps.absent, sizeof taps.absent);
            at_corners |= (uint32_t)((taps.absent[0] | taps.absent[1] | taps.absent[2] | taps.absent[3]) != 0)
                          << item;
        }
    }
    return at_corners;
}
