// Where a texel of a texture or typed buffer is, by its integer coordinates (D3D11.3 section 7.17).
#pragma once

#include "lower/bound.h"

// How many of an address's components are x, y and z. An array's layer comes next.
uint32_t dimension_axes(Sm4Dimension dimension);
bool dimension_is_array(Sm4Dimension dimension);

// Where a level lies, and its width, height and depth.
typedef struct Level {
    Value offset, row_pitch, slice_pitch;
    Value sides[3];
} Level;

// `level` is value 0 for the first. Beyond the last the result means nothing.
Level load_level(Builder *b, const BoundResource *resource, Value level);

typedef struct Address {
    Value offset;
    Value inside; // a bool; `offset` means nothing without it
} Address;

// `coordinates` are as `ld` takes them. `level` and `sample` may be value 0, for the first.
Address texel_address(Builder *b, const BoundResource *resource, Vector coordinates, Value level,
                      Value sample);
