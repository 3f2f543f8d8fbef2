// Reads a texture through a sampler, for the instructions of every shader model (D3D11.3 section 7.18).
//
// One `sample` is lowered in these steps:
//
//   1. instructions/sample_sm4.c  reads the operands into a Lookup, with gradients from the quad
//   2. bound.c                    finds the texture and the sampler, whose state is known when lowering
//   3. addressing.c, cubes.c      locate_point: chooses the array's layer and the cube's face
//   4. lod.c                      compute_lod: finds the level of detail and the line of anisotropy
//   5. sampling.c                 loops over the probes along that line, and over one or two levels
//   6. addressing.c               locate_footprint: finds the texels on one level, and their weights
//   7. texels.c                   loads them, unpacks them (numeric/formats.c) and compares them
//   8. filtering.c                weighs them
//
// With AVX2 or AVX-512, shortcut.c hands the common linear filters to a routine that gives the same bits.
//
// SM1-3 begins in instructions/sample_sm2.c or texcoords.c. A gather or Fetch4 takes steps 1 to 3, 6 and 7.
#pragma once

#include "lower/bound.h"

// What an instruction asks of a texture. What is optional is value 0 when absent.
typedef struct Lookup {
    Vector coordinates;  // normalised, or a direction; then an array's layer
    Vector gradients[2]; // of the coordinates along x and y. Not used with a `level`
    Value quad_lanes;    // if the gradients are the quad's: a bool, for the lanes whose coordinates count
    Value level, bias, lod_clamp;
    Value offsets[3];  // whole texels, from -32 to 31
    Value reference;   // to compare red with
    bool shares_block; // lookups nearby differ only in offsets within the same block_of_offset
    uint32_t channel;  // that a gather takes
} Lookup;

// Immediate offsets fall in blocks of three, such as -1 to 1. This gives the first of the offset's block.
static inline int block_of_offset(int offset)
{
    enum { SIDE = 3, BELOW_ALL = -11 * SIDE - 1 };
    return offset - (offset - BELOW_ALL) % SIDE;
}

// Takes the gradients from the quad. `operand` is the source that the coordinates were made from.
void take_gradients(Lowering *l, Lookup *lookup, uint32_t operand);

// Steps 3 to 8, for with_sampled_resource. Each takes a Lookup as `user`.
ResourceAction sample_texture, gather_texels, fetch_four_texels, query_level_of_detail;
