// Indexed meshes, each added to the vertices and 16-bit indices of a pass. The result draws it.
#pragma once

#include "pass.h"
#include "space.h"

typedef enum Shape { SHAPE_ROCK, SHAPE_RING, SHAPE_VASE, SHAPE_COUNT } Shape;

// Within about 1 of the origin, with 1.5 * sides * sides triangles.
PassDraw add_shape(Pass *pass, Shape shape, uint32_t sides);

// Hills in front of the origin, and a little behind it.
PassDraw add_terrain(Pass *pass);
float terrain_height(float x, float z);

// These stand on the origin, and their texture repeats every two units.
PassDraw add_box(Pass *pass, Vector size, uint32_t cuts);
PassDraw add_pillar(Pass *pass, float radius, float height);
PassDraw add_floor(Pass *pass, float side);

// Facing -z, from -1 to 1, with the texture once across.
PassDraw add_square(Pass *pass);
// Likewise, but one triangle that reaches beyond the square.
PassDraw add_covering_triangle(Pass *pass);
