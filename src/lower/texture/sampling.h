// Reading a texture through a sampler, as the instructions of every shader model ask for it.
#pragma once

#include "lower/bound.h"

// Made before with_sampled_resource. What is optional is value 0 when absent.
typedef struct Lookup {
    Vector coordinates;  // normalised, or a direction; then an array's layer
    Vector gradients[2]; // of the coordinates along x and y. Not used with a `level`
    Value level, bias, least_level;
    Value offsets[3]; // whole texels, from -32 to 31
    Value reference;  // to compare red with
    uint32_t channel; // that a gather takes
} Lookup;

// Takes the gradients from the quad. `operand` is the source that the coordinates were made from.
void take_gradients(Lowering *l, Lookup *lookup, uint32_t operand);

// Each has a Lookup for `user`.
ResourceAction sample_texture, gather_texels, query_level_of_detail;
