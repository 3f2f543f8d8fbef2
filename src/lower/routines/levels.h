// The level of each lane in fixed point, as texture/lod.c and sampling.c find it.
#pragma once

#include "lower/numeric/maths.h"
#include "lower/routines/vectors.h"

#include <math.h>

_Static_assert(AXIS_X == 1 && AXIS_Y == 4, "eight lanes are two rows of four pixels");

enum { QUAD_LANES = 4 };

// A coordinate's change along x and along y.
typedef struct Slopes {
    Floats x, y;
} Slopes;

// maths_log2, of what is never negative.
static ALWAYS_INLINE Floats logarithm(Floats x)
{
    Words lowest = (Words)all_floats(0.75f), difference = (Words)x - lowest;
    Floats significand = (Floats)((difference & FLOAT_FRACTION) + lowest);
    Floats ratio = (significand - 1) / (significand + 1), square = ratio * ratio;
    Floats sum = all_floats(log2_series[COUNT_OF(log2_series) - 1]);
    UNROLLED
    for (size_t i = COUNT_OF(log2_series) - 1; i > 0; i--)
        sum = FMA(sum, square, all_floats(log2_series[i - 1]));
    Floats whole = to_floats(SAR(difference, bit_count(FLOAT_FRACTION)));
    whole = choose(FLT(x, all_floats(INFINITY)), whole, x);
    return FMA(sum, ratio, choose(FEQ(x, all_floats(0)), all_floats(-INFINITY), whole));
}

// Of measure_ellipse.
static ALWAYS_INLINE Floats major_squared(const Job *job, Slopes u, Slopes v)
{
    Floats width = to_floats(all_words(job->resource->width)),
           height = to_floats(all_words(job->resource->height));
    u = (Slopes){u.x * width, u.y * width};
    v = (Slopes){v.x * height, v.y * height};
    Floats xx = FMA(v.x, v.x, u.x * u.x), yy = FMA(v.y, v.y, u.y * u.y), xy = FMA(v.x, v.y, u.x * u.y);
    Floats minor = v.x * u.y - u.x * v.y, excess = (xx - yy) * 0.5f, skew = xy * xy;
    Floats largest = FMA(xx + yy, all_floats(0.5f), UNIT(sqrt_ps)(FMA(excess, excess, skew)));
    Mask is_skewed = FLT(largest, all_floats(INFINITY)) & FLT(all_floats(0), FMIN(skew, minor * minor));
    return choose(is_skewed, largest, choose(FEQ(yy, yy), FMAX(xx, yy), xx));
}

// `level` is already times FRACTION_ONE, which changes no rounding.
static ALWAYS_INLINE Floats within_levels(const Job *job, Floats level)
{
    return FMIN(FMAX(level, all_floats(0)),
                to_floats(all_words((job->resource->level_count - 1) * FRACTION_ONE)));
}

static ALWAYS_INLINE Words fixed_level(const Job *job, Floats within)
{
    Words fixed = NEAREST_INTEGER(within);
    if (job->state->mip_filter == SWZ_FILTER_POINT)
        fixed = (fixed + FRACTION_ONE / 2) & ~(FRACTION_ONE - 1u);
    return fixed;
}

// The sampler's limits are put within the levels first, which keeps that out of the chain.
static ALWAYS_INLINE Words level_of_square(const Job *job, Floats squared)
{
    const SamplerDescriptor *sampler = job->sampler;
    Floats least = within_levels(job, all_floats(sampler->min_lod * FRACTION_ONE));
    Floats most = within_levels(job, all_floats(sampler->max_lod * FRACTION_ONE));
    Floats level = FMA(logarithm(squared), all_floats(0.5f), all_floats(sampler->lod_bias)) * FRACTION_ONE;
    return fixed_level(job, FMAX(FMIN(level, most), least));
}

// ---- Whole quads: those of four vectors fill one ----

static ALWAYS_INLINE Slopes slopes_of_quads(const Words *coordinates)
{
    const Floats *at = (const Floats *)coordinates;
    Floats first = upper_rows(at[0], at[1]), second = upper_rows(at[2], at[3]);
    Floats corner = EVEN_LANES(first, second);
    Floats below = EVEN_LANES(lower_rows(at[0], at[1]), lower_rows(at[2], at[3]));
    return (Slopes){ODD_LANES(first, second) - corner, below - corner};
}

// Each step is a long chain, so all vectors take one before any takes the next.
static void find_levels_of_quads(const Job *job, Words *restrict levels)
{
    Floats squares[MAX_VECTORS / QUAD_LANES];
    for (uint32_t first = 0; first < job->vectors; first += QUAD_LANES)
        squares[first / QUAD_LANES] = major_squared(job, slopes_of_quads(operand_row(job, SAMPLE_U) + first),
                                                    slopes_of_quads(operand_row(job, SAMPLE_V) + first));
    Words quads = lane_numbers() / 8 * 4 + lane_numbers() / 2 % 2; // where the first vector's are
    for (uint32_t first = 0; first < job->vectors; first += QUAD_LANES) {
        Words packed = level_of_square(job, squares[first / QUAD_LANES]);
        UNROLLED
        for (uint32_t i = 0; i < QUAD_LANES; i++)
            levels[first + i] = (Words)permute((Floats)packed, quads + (i % 2 * LANES / 2 + i / 2 * 2));
    }
}

// ---- Quads that lack some lanes, as in coarse_derivative ----

static ALWAYS_INLINE Floats neighbour_along(Floats values, Words active, Axis axis)
{
    Words others = lane_numbers() ^ (uint32_t)axis;
    Mask is_absent = equal((Words)permute((Floats)active, others), all_words(0));
    return choose(is_absent, values, permute(values, others));
}

static ALWAYS_INLINE Mask is_first_along(Axis axis)
{
    return equal(lane_numbers() & (uint32_t)axis, all_words(0));
}

static ALWAYS_INLINE Floats slope_along(Floats values, Words active, Axis axis, Axis across)
{
    Floats other = neighbour_along(values, active, axis);
    Floats fine = choose(is_first_along(axis), other - values, values - other);
    return choose(is_first_along(across), fine, neighbour_along(fine, active, across));
}

static ALWAYS_INLINE Slopes slopes_of_lanes(Words values, Words active)
{
    return (Slopes){slope_along((Floats)values, active, AXIS_X, AXIS_Y),
                    slope_along((Floats)values, active, AXIS_Y, AXIS_X)};
}

static void find_levels_of_lanes(const Job *job, Words *levels)
{
    for (uint32_t i = 0; i < job->vectors; i++) {
        Words active = operand_row(job, SAMPLE_LOD)[i];
        levels[i] =
            level_of_square(job, major_squared(job, slopes_of_lanes(operand_row(job, SAMPLE_U)[i], active),
                                               slopes_of_lanes(operand_row(job, SAMPLE_V)[i], active)));
    }
}

static bool all_are_active(const Job *job)
{
    Words all = all_words(UINT32_MAX);
    for (uint32_t i = 0; i < job->vectors; i++)
        all &= operand_row(job, SAMPLE_LOD)[i];
    return !mask_bits(equal(all, all_words(0)));
}

static void find_levels(const Job *job, Words *levels)
{
    if (job->state->lod_source == LOD_GIVEN)
        for (uint32_t i = 0; i < job->vectors; i++)
            levels[i] =
                fixed_level(job, within_levels(job, (Floats)operand_row(job, SAMPLE_LOD)[i] * FRACTION_ONE));
    else if (job->state->lod_source == LOD_FROM_QUADS || all_are_active(job))
        find_levels_of_quads(job, levels);
    else
        find_levels_of_lanes(job, levels);
}
