// What steps 3 to 8 of sampling.h pass to each other.
#pragma once

#include "isa/formats.h"
#include "lower/texture/sampling.h"
#include "lower/texture/texel_address.h"

// Texel coordinates and levels of detail snap to this many fractional bits.
enum { FRACTION_BITS = 8, FRACTION_ONE = 1 << FRACTION_BITS };
enum { MAX_AXES = 3, MAX_TAPS = 1 << MAX_AXES, PLANE_TAPS = 4, CUBE_FACES = 6 };
// A coordinate this far out stays outside whatever the texel offset, even in a texture of one texel.
enum { FAR_OUTSIDE = 64 };

typedef struct TextureShape {
    uint32_t axes; // of a level; a cube's face has two
    bool is_array, is_cube;
} TextureShape;

// One lookup in one bound texture, through one sampler.
typedef struct Texture {
    Builder *b;
    const BoundResource *resource;
    const BoundSampler *sampler;
    const Lookup *lookup;
    TextureShape shape;
    FormatLayout layout; // as the shader model and the sampler read the format
    bool is_d3d9;
    bool fetches_four; // Fetch4: the footprint has four taps, and begins where a point filter's does
    bool seamless;     // a cube whose filter reaches into the next face
} Texture;

// Where a lookup falls, on any level.
typedef struct TexturePoint {
    Value at[MAX_AXES]; // normalised
    Value face;         // of a cube
    Value offset;       // of the layer, or of the cube's first face
} TexturePoint;

// The texels that a point or linear filter reads. Bit n of a tap's number is its step along axis n.
typedef struct Footprint {
    uint32_t taps;
    Value offsets[MAX_TAPS];
    Value inside[MAX_TAPS];      // bools: not the border colour
    Value weights[MAX_AXES];     // of the second tap along each axis, below FRACTION_ONE
    Value in_pairs;              // a bool: all are inside, and each odd tap follows the one before in memory
    Value is_corner[PLANE_TAPS]; // seamless cubes: bools for the tap that has no texel
} Footprint;

typedef struct Lod {
    Value unclamped, clamped; // the level of detail, biased
    Value ratio;              // of anisotropy, from 1 up; value 0 if the filter is isotropic
    Value major_axis[2];      // of the pixel's ellipse, in normalised coordinates
} Lod;

// ---- addressing.c ----

TextureShape shape_of(Sm4Dimension dimension);
// The number of layers, or of cubes.
Value array_length(Builder *b, const BoundResource *resource);
// Rounds a float to the nearest integer.
Value nearest_integer(Builder *b, Value x);
TexturePoint locate_point(const Texture *t);
// `level` is value 0 for the first. `is_linear` is a bool. Unless it is the constant false, lanes where it is
// false have weights of 0.
Footprint locate_footprint(const Texture *t, const TexturePoint *point, Value level, Value is_linear);

// ---- cubes.c ----

// Sets the point's face and coordinates.
void project_on_cube(Builder *b, Vector direction, TexturePoint *point);
// The change in the face's coordinates for a change in the direction.
Vector project_gradient(Builder *b, Vector direction, Vector gradient);
// Moves a texel that is one step off its face to the face next to it.
void cross_cube_edge(Builder *b, Value side, Value *face, Value *x, Value *y);

// ---- lod.c ----

Lod compute_lod(const Texture *t);
// The clamped level of detail, within the levels that there are.
Value lod_within_levels(const Texture *t, const Lod *lod);

// ---- texels.c ----

typedef struct TexelWords {
    Value at[IR_MAX_PARTS];
} TexelWords;

TexelWords border_words(const Texture *t);
// The lookup's reference, rounded as a texel would be.
Value rounded_reference(const Texture *t);
Vector unpack_tap(const Texture *t, const TexelWords *words);
// Loads the footprint's texels, still packed. `texels` has room for its taps.
void fetch_words(const Texture *t, const Footprint *footprint, TexelWords *texels);
// As fetch_words, then unpacks them and compares them with the lookup's reference, if it has one.
void fetch_texels(const Texture *t, const Footprint *footprint, Vector *texels);

// ---- filtering.c ----

// `weight` is a float from 0 to 1. At 0, and where they are equal, the result is exactly `from`.
Vector lerp_texels(const Texture *t, Vector from, Vector to, Value weight);
// Converts a fixed-point number with FRACTION_BITS to a float.
Value fraction_as_float(Builder *b, Value fraction);
// Whether a plane of texels is weighed in integers.
bool filters_as_bytes(const Texture *t);
Vector filter_footprint(const Texture *t, const Footprint *footprint);

// ---- shortcut.c ----

// Samples one level, or mixes two. False, with nothing done, if no routine takes this lookup.
bool sample_by_routine(const Texture *t, const TexturePoint *point, const Lod *lod, Vector *colour);

// ---- Changing some values in rare lanes, with no cost to a wave that has none ----

enum { MAX_FIXUP_WORDS = MAX_TAPS * IR_MAX_PARTS };

typedef struct Fixup {
    uint32_t count;
    Value *values[MAX_FIXUP_WORDS];
    Cell cells[MAX_FIXUP_WORDS];
} Fixup;

// Add the words to the fixup, open an IF, assign to them, and then call fixup_end, which ends the IF.
static inline void fixup_add(Builder *b, Fixup *fixup, Value *word)
{
    Cell cell = ir_cell(b, TYPE_WORD);
    ir_set(b, cell, *word);
    fixup->values[fixup->count] = word;
    fixup->cells[fixup->count++] = cell;
}

static inline void fixup_end(Builder *b, const Fixup *fixup)
{
    for (uint32_t i = 0; i < fixup->count; i++)
        ir_set(b, fixup->cells[i], *fixup->values[i]);
    ir_end(b);
    for (uint32_t i = 0; i < fixup->count; i++)
        *fixup->values[i] = ir_get(b, fixup->cells[i]);
}
