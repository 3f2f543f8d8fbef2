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
