// The four components of a register or texel, as IR values.
#pragma once

#include "ir/builder.h"

typedef struct Vector {
    Value at[4];
} Vector;

static inline Vector replicate(Value value)
{
    return (Vector){{value, value, value, value}};
}

// From four cells.
static inline Vector get_vector(Builder *b, const Cell *cells)
{
    Vector vector;
    for (uint32_t c = 0; c < 4; c++)
        vector.at[c] = ir_get(b, cells[c]);
    return vector;
}
