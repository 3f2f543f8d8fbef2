// Builds the steps of steps.h for one vector unit. The file that includes this defines STEPS, LANES, the
// vectors Ints and Floats, a Mask with a bool for each lane, and these:
//
// - fused, lesser, greater, least, most, nearest, truncated and COMPARE, as the processor has them;
// - ones_from, which sets the bits from the nth on, and none if n is above 31 or negative;
// - append_fragments, which copies those that have pixels from some rows of four, and may write 16;
// - mask_of, bits_of and choose for masks, and sign_bits for the vectors of a stamp;
// - load_four and store_four, which move four words for each lane;
// - load_quads and QUAD_WORD, which do so for each quad.
#pragma once

enum { PIECES = STAMP_LANES / LANES }; // the vectors of a stamp

typedef uint32_t Words __attribute__((vector_size(sizeof(Ints))));

static ALWAYS_INLINE Ints all_ints(int32_t value)
{
    return (Ints){0} + value;
}

static ALWAYS_INLINE Floats all_floats(float value)
{
    return (Floats)all_ints((int32_t)float_bits(value));
}

static ALWAYS_INLINE Floats to_floats(Ints values)
{
    return __builtin_convertvector(values, Floats);
}

static ALWAYS_INLINE Ints lane_numbers(void)
{
    static const int32_t numbers[WIDEST_VECTOR] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return *(const Ints *)numbers;
}

static ALWAYS_INLINE Ints lane_columns(void)
{
    return lane_numbers() % STAMP_SIDE;
}

static ALWAYS_INLINE Ints lane_rows(uint32_t piece)
{
    return (lane_numbers() + (int32_t)(piece * LANES)) / STAMP_SIDE;
}

// a * b + c * d + e, which may overflow in a lane whose result is not used.
static ALWAYS_INLINE Ints wrapping_dot(Ints a, Ints b, Ints c, Ints d, Ints e)
{
    return (Ints)((Words)a * (Words)b + (Words)c * (Words)d + (Words)e);
}

// A bit for each lane that is all ones.
static ALWAYS_INLINE uint32_t true_lanes(Ints truths)
{
    return sign_bits((Ints[]){truths, {0}});
}

#include "raster/vector/cover.h"
#include "raster/vector/depth.h"
#include "raster/vector/interpolate.h"
#include "raster/vector/setup.h"

const VectorSteps STEPS = {rebase_ids, project_vertices, set_up_triangles, cover_triangles,
                           test_depth, keep_covering,    interpolate};
