// What the steps of sampling share. A lookup becomes a Site and a Detail; on each level that it reads, the
// site has a Footprint, whose texels are fetched and then filtered.
#pragma once

#include "lower/texture/sampling.h"
#include "lower/texture/texel_address.h"

// Texel coordinates and levels of detail snap to this many fractional bits.
enum { FRACTION_BITS = 8, FRACTION_ONE = 1 << FRACTION_BITS };
enum { MOST_AXES = 3, MOST_TAPS = 1 << MOST_AXES, PLANE_TAPS = 4, CUBE_FACES = 6 };

typedef struct Shape {
    uint32_t axes; // of a level; a cube's face has two
    bool is_array, is_cube;
} Shape;

typedef struct Texture {
    Builder *b;
    const BoundResource *resource;
    const BoundSampler *sampler;
    const Lookup *lookup;
    Shape shape;
    bool is_d3d9;
    bool seamless; // a cube whose filter reaches into the next face
} Texture;

typedef struct Site {
    Value at[MOST_AXES]; // normalised
    Value face;          // of a cube
    Value offset;        // of the layer, or of the cube's first face
} Site;

// The texels that a point or linear filter reads. Bit n of a tap's number is its step along axis n.
typedef struct Footprint {
    uint32_t taps;
    Value offsets[MOST_TAPS];
    Value inside[MOST_TAPS];     // bools: not the border colour
    Value weights[MOST_AXES];    // of the second tap along each axis, below FRACTION_ONE
    Value in_pairs;              // a bool: all are inside, and each odd tap follows the one before in memory
    Value is_corner[PLANE_TAPS]; // seamless cubes: bools for the tap that has no texel
} Footprint;

typedef struct Detail {
    Value unclamped, clamped; // the level of detail, biased
    Value ratio;              // of anisotropy, from 1 up; value 0 if the filter is isotropic
    Value major_axis[2];      // of the pixel's ellipse, in normalised coordinates
} Detail;

// ---- addressing.c ----

Shape shape_of(Sm4Dimension dimension);
// In layers, or in cubes.
Value array_length(Builder *b, const BoundResource *resource);
// A float, as a whole number rounded to nearest.
Value nearest_integer(Builder *b, Value x);
Site locate_site(const Texture *t);
// `level` is value 0 for the first. `is_linear` is a bool. Unless it is the constant false, lanes where it is
// false have weights of 0.
Footprint locate_footprint(const Texture *t, const Site *site, Value level, Value is_linear);

// ---- cubes.c ----

// Sets the site's face and coordinates.
void project_on_cube(Builder *b, Vector direction, Site *site);
// The change in the face's coordinates for a change in the direction.
Vector project_gradient(Builder *b, Vector direction, Vector gradient);
// Moves a texel that is one step off its face to the face next to it.
void cross_cube_edge(Builder *b, Value side, Value *face, Value *x, Value *y);

// ---- lod.c ----

Detail measure_detail(const Texture *t);
// The clamped level of detail, within the levels that there are.
Value available_detail(const Texture *t, const Detail *detail);

// ---- texels.c ----

typedef struct Words {
    Value at[IR_MAX_PARTS];
} Words;

// Each has room for the footprint's taps.
void fetch_words(const Texture *t, const Footprint *footprint, Words *texels);
// Compared with the lookup's reference, if it has one.
void fetch_texels(const Texture *t, const Footprint *footprint, Vector *texels);

// ---- filtering.c ----

// `weight` is a float from 0 to 1. At 0, and where they are equal, the result is exactly `from`.
Vector blend_texels(const Texture *t, Vector from, Vector to, Value weight);
// A float, from a number with FRACTION_BITS.
Value fraction_as_float(Builder *b, Value fraction);
Vector filter_footprint(const Texture *t, const Footprint *footprint);

// ---- Changing some values in rare lanes, with no cost to a wave that has none ----

enum { MOST_PATCHED = MOST_TAPS * IR_MAX_PARTS };

typedef struct Patch {
    uint32_t count;
    Value *values[MOST_PATCHED];
    Cell cells[MOST_PATCHED];
} Patch;

// Name the words, open an IF, assign to them, and then call patch_end, which ends it.
static inline void patch_word(Builder *b, Patch *patch, Value *word)
{
    Cell cell = ir_cell(b, TYPE_WORD);
    ir_set(b, cell, *word);
    patch->values[patch->count] = word;
    patch->cells[patch->count++] = cell;
}

static inline void patch_end(Builder *b, const Patch *patch)
{
    for (uint32_t i = 0; i < patch->count; i++)
        ir_set(b, patch->cells[i], *patch->values[i]);
    ir_end(b);
    for (uint32_t i = 0; i < patch->count; i++)
        *patch->values[i] = ir_get(b, patch->cells[i]);
}
