// The offsets and weights of the texels that a linear filter reads, to the effect of texture/addressing.c.
// Here the two texels of each row lie side by side. A vector in which they do not is a stray, which edges.h
// mends. Nothing branches on a lane, as a wrong guess would wait for the whole chain of arithmetic.
#pragma once

#include "lower/routines/vectors.h"

// An item is one vector of lanes on one level. Its number is the vector's, plus MAX_VECTORS on the second
// level.
enum { MAX_ITEMS = 2 * MAX_VECTORS };

typedef struct Footprints {
    Words rows[2]; // the offsets of the upper and the lower pair
    Words weights[2];
    Words column, row_bytes; // in bytes: how far along its row a pair begins, and that row's length
} Footprints;

typedef struct Items {
    Words levels[MAX_VECTORS]; // in fixed point
    Footprints footprints[MAX_ITEMS];
    const uint8_t *bases[MAX_ITEMS]; // of the offsets
    uint32_t present, strays;        // a bit for each item
} Items;

#define FOR_EACH_BIT(index, bits) \
    for (uint32_t left_ = (bits), index; left_ && (index = lowest_bit(left_), true); left_ &= left_ - 1)

// ---- Levels ----

// Where an item's level lies, in each lane.
typedef struct LevelPlace {
    Words sides[2];
    Words start, row_pitch;
} LevelPlace;

// What is the same for all items, where no store can change it.
typedef struct Geometry {
    LevelPlace first;
    Words shift;      // from texels to bytes
    Words pair_bytes; // that a load of two texels reads
    Words offsets[2]; // in fixed point
} Geometry;

static ALWAYS_INLINE Geometry geometry_of(const Job *job)
{
    const ResourceDescriptor *resource = job->resource;
    return (Geometry){.first = {.sides = {all_words(resource->width), all_words(resource->height)},
                                .row_pitch = all_words(resource->row_pitch)},
                      .shift = all_words(lowest_bit(job->texel_bytes)),
                      .pair_bytes = all_words(MAX(2 * job->texel_bytes, (uint32_t)WORD_BYTES)),
                      .offsets = {all_words((uint32_t)job->state->offsets[0] << FRACTION_BITS),
                                  all_words((uint32_t)job->state->offsets[1] << FRACTION_BITS)}};
}

static ALWAYS_INLINE Words in_bytes(const Geometry *geometry, Words texels)
{
    return ON_WORDS(sllv_epi32, texels, geometry->shift);
}

static ALWAYS_INLINE LevelPlace place_of(const Job *job, const Geometry *geometry, const Items *items,
                                         uint32_t item)
{
    static const uint32_t roundings[] = {0, FRACTION_ONE - 1};
    Words level = (items->levels[item % MAX_VECTORS] + roundings[item / MAX_VECTORS]) >> FRACTION_BITS;
    LevelPlace place = {.start = level_offsets(job->resource, level)};
    UNROLLED
    for (uint32_t axis = 0; axis < 2; axis++)
        place.sides[axis] = UMAX(ON_WORDS(srlv_epi32, geometry->first.sides[axis], level), all_words(1));
    place.row_pitch = in_bytes(geometry, place.sides[0]);
    return place;
}

// Of the lane's layer, or of its cube's first face.
static ALWAYS_INLINE Words layer_offset(const Job *job, uint32_t vector)
{
    return job->state->is_array ? operand_row(job, SAMPLE_LAYER_OFFSET)[vector] : all_words(0);
}

// ---- One axis ----

static ALWAYS_INLINE Floats reduced(swz_address mode, Floats u)
{
    if (mode == SWZ_ADDRESS_WRAP)
        return u - ROUND(u, _MM_FROUND_TO_NEG_INF);
    if (mode == SWZ_ADDRESS_MIRROR)
        return FMA(ROUND(u * 0.5f, _MM_FROUND_TO_ZERO), all_floats(-2), u);
    return u;
}

// In fixed point, but not yet rounded.
static ALWAYS_INLINE Floats from_first_centre(Floats u, Words side)
{
    return FMA(u, to_floats(side << FRACTION_BITS), all_floats(-0.5f * FRACTION_ONE));
}

// Beyond an edge both taps are one texel, which is what a tap on that texel gives if the other has no weight.
static ALWAYS_INLINE Words clamped_position(Floats u, Words side, Words offset, bool has_offset)
{
    Floats at = from_first_centre(u, side);
    Words last = (side - 1) << FRACTION_BITS;
    if (!has_offset)
        return NEAREST_INTEGER(FMIN(FMAX(at, all_floats(0)), to_floats(last)));
    at = choose(FEQ(at, at), at, all_floats(0));
    return NEAREST_INTEGER(FMIN(FMAX(at, to_floats(-offset)), to_floats(last - offset))) + offset;
}

static ALWAYS_INLINE Words free_position(swz_address mode, Floats u, Words side, Words offset)
{
    return NEAREST_INTEGER(from_first_centre(reduced(mode, u), side)) + offset;
}

// ---- Items ----

// Gives whether all of the item's pairs lie within their rows. `at` is in fixed point, and in the level.
// Where the lower row has no weight it is the upper one, as filter_bytes needs.
static ALWAYS_INLINE Mask put_footprints(const Geometry *geometry, const LevelPlace *place, const Words *at,
                                         bool wraps, Footprints *f)
{
    Words down = at[1] & (FRACTION_ONE - 1), row = at[1] >> FRACTION_BITS;
    Words column = in_bytes(geometry, at[0] >> FRACTION_BITS),
          row_bytes = in_bytes(geometry, place->sides[0]);
    Words start = place->start + column, upper = start + row * place->row_pitch;
    f->rows[0] = upper;
    if (wraps)
        f->rows[1] = start + ((row + UMIN(down, all_words(1))) & (place->sides[1] - 1)) * place->row_pitch;
    else
        f->rows[1] = upper + zero_where(equal(down, all_words(0)), place->row_pitch);
    f->weights[0] = at[0] & (FRACTION_ONE - 1);
    f->weights[1] = down;
    f->column = column;
    f->row_bytes = row_bytes;
    return at_most(column + geometry->pair_bytes, row_bytes);
}

static ALWAYS_INLINE Mask wrap_or_clamp(const Job *job, const Geometry *geometry, const LevelPlace *place,
                                        uint32_t vector, Addressing addressing, Footprints *f)
{
    Words at[2];
    UNROLLED
    for (uint32_t axis = 0; axis < 2; axis++) {
        Floats u = (Floats)operand_row(job, SAMPLE_U + axis)[vector];
        Words side = place->sides[axis], offset = geometry->offsets[axis];
        if (addressing == ALL_WRAP)
            at[axis] = free_position(SWZ_ADDRESS_WRAP, u, side, offset) & ((side << FRACTION_BITS) - 1);
        else
            at[axis] = clamped_position(u, side, offset, addressing == ALL_CLAMP_WITH_OFFSETS);
    }
    return put_footprints(geometry, place, at, addressing == ALL_WRAP, f);
}

// Away from the edges, the address modes do not differ. The layer and face are operands, so they are checked.
static ALWAYS_INLINE Mask locate_inside(const Job *job, const Geometry *geometry, LevelPlace place,
                                        uint32_t vector, Footprints *f)
{
    Words at[2];
    Mask inside[2];
    UNROLLED
    for (uint32_t axis = 0; axis < 2; axis++) {
        Floats u = (Floats)operand_row(job, SAMPLE_U + axis)[vector];
        at[axis] = free_position(job->state->address[axis], u, place.sides[axis], geometry->offsets[axis]);
        inside[axis] = at_most((at[axis] >> FRACTION_BITS) + 2, place.sides[axis]);
    }
    place.start += layer_offset(job, vector);
    if (job->state->is_cube)
        place.start += operand_row(job, SAMPLE_FACE_OR_BORDER)[vector] * job->resource->layer_pitch;
    Mask in_rows = put_footprints(geometry, &place, at, false, f);
    Words limit = UMAX(all_words(job->texels.size), geometry->pair_bytes) - geometry->pair_bytes;
    return inside[0] & inside[1] & in_rows & at_most(UMAX(f->rows[0], f->rows[1]), limit);
}

static ALWAYS_INLINE void locate_items(const Job *shared, Addressing addressing, bool has_levels,
                                       Items *restrict items)
{
    const Job job = *shared; // a copy, which no store can change
    const Geometry geometry = geometry_of(&job);
    uint32_t strays = 0;
    FOR_EACH_BIT(item, items->present)
    {
        LevelPlace place = has_levels ? place_of(&job, &geometry, items, item) : geometry.first;
        Footprints *f = &items->footprints[item];
        uint32_t vector = item % MAX_VECTORS;
        Mask in_pairs = addressing == ANY_ADDRESSING
                            ? locate_inside(&job, &geometry, place, vector, f)
                            : wrap_or_clamp(&job, &geometry, &place, vector, addressing, f);
        strays |= (uint32_t)(mask_bits(in_pairs) != EVERY_LANE) << item;
        items->bases[item] = job.texels.base;
    }
    items->strays = strays;
}

static ALWAYS_INLINE void locate_footprints(const Job *job, bool has_levels, Items *items)
{
    switch (job->state->addressing) {
    case ALL_WRAP: locate_items(job, ALL_WRAP, has_levels, items); break;
    case ALL_CLAMP: locate_items(job, ALL_CLAMP, has_levels, items); break;
    case ALL_CLAMP_WITH_OFFSETS: locate_items(job, ALL_CLAMP_WITH_OFFSETS, has_levels, items); break;
    case ANY_ADDRESSING: locate_items(job, ANY_ADDRESSING, has_levels, items); break;
    default: items->strays = items->present; break;
    }
}
