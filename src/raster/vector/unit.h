// Builds the steps of steps.h for one vector unit. The file that includes this defines STEPS, LANES, the
// vectors Ints and Floats, a Mask with a bool for each lane, and these:
//
// - fused, lesser, greater, least, most, nearest and COMPARE, as the processor has them;
// - mask_of, bits_of and choose for masks, and sign_bits for the vectors of a stamp;
// - load_four and store_four, which move four words for each lane;
// - load_quads and QUAD_WORD, which do so for each quad.
#pragma once

enum { PIECES = STAMP_LANES / LANES }; // the vectors of a stamp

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

#include "raster/vector/cover.h"
#include "raster/vector/interpolate.h"
#include "raster/vector/setup.h"

const VectorSteps STEPS = {project_vertices, set_up_triangles, cover_triangles,
                           test_depth,       keep_owned,       interpolate_quads};
