// Textures that are painted from a seed, with all their mip levels. The caller frees the texels.
#pragma once

#include "pass.h"
#include "space.h"

// Gives the stored red, green, blue and alpha at a place on a face.
typedef void Painter(uint32_t seed, uint32_t face, float u, float v, float rgba[4]);

Painter paint_bricks; // with gloss in alpha
Painter paint_bumps, paint_grain, paint_light, paint_smoke, paint_directions;
Painter paint_sky; // a cube, far brighter than 1 in places

extern const Vector towards_sun;

// The format is BC1, BC3 or one that is not compressed. `side` is a power of two.
Picture paint_texture(Painter *paint, uint32_t seed, swz_format format, uint32_t side, uint32_t faces);
