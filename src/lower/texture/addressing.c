// Steps 3 and 6 of sampling.h: from coordinates to the offsets and weights of texels. It reduces the range
// (D3D11.3 section 7.18.6), snaps to fixed point (7.18.7 and 7.18.8) and applies the address modes (7.18.9).
#include "lower/numeric/maths.h"
#include "lower/texture/texture.h"

TextureShape shape_of(Sm4Dimension dimension)
{
    return (TextureShape){.axes = dimension_axes(dimension),
                          .is_array = dimension_is_array(dimension),
                          .is_cube =
                              dimension == SM4_DIMENSION_CUBE || dimension == SM4_DIMENSION_CUBE_ARRAY};
}

static Value layer_offset(Builder *b, const BoundResource *resource, Value layer)
{
    return IR(b, MUL, layer, DESCRIPTOR(b, resource, ResourceDescriptor, layer_pitch));
}

Value nearest_integer(Builder *b, Value x)
{
    return IR(b, FTOI, IR(b, FROUND, x));
}

Value array_length(Builder *b, const BoundResource *resource)
{
    Value layers = DESCRIPTOR(b, resource, ResourceDescriptor, layers);
    return shape_of(resource->state.dimension).is_cube ? IR(b, UDIV, layers, ir_word(b, CUBE_FACES)) : layers;
}

static Value nearest_layer(const Texture *t)
{
    Builder *b = t->b;
    Value step = ir_word(b, t->shape.is_cube ? CUBE_FACES : 1);
    Value count = array_length(b, t->resource);
    Value last = IR(b, ITOF, IR(b, SUB, count, ir_word(b, 1)));
    Value wanted = t->lookup->coordinates.at[t->shape.axes + t->shape.is_cube];
    wanted = IR(b, FMIN, IR(b, FMAX, wanted, ir_float(b, 0)), last);
    return IR(b, MUL, nearest_integer(b, wanted), step);
}

TexturePoint locate_point(const Texture *t)
{
    TexturePoint point = {.offset = ir_word(t->b, 0)};
    memcpy(point.at, t->lookup->coordinates.at, sizeof point.at);
    if (t->shape.is_cube)
        project_on_cube(t->b, t->lookup->coordinates, &point);
    if (t->shape.is_array)
        point.offset = layer_offset(t->b, t->resource, nearest_layer(t));
    return point;
}

// ---- One axis ----

typedef struct AxisState {
    Builder *b;
    swz_address mode;
    Value side;
    Value offset; // or 0
    bool power_of_two;
} AxisState;

// Drops whole repeats, so that the rest fits in fixed point. NaN stays, and a repeating infinity gives NaN.
static Value reduce_range(const AxisState *state, Value u)
{
    Builder *b = state->b;
    if (state->mode == SWZ_ADDRESS_WRAP)
        return IR(b, FSUB, u, IR(b, FFLOOR, u));
    if (state->mode != SWZ_ADDRESS_MIRROR)
        return maths_clamp(b, u, -FAR_OUTSIDE, FAR_OUTSIDE);
    Value repeats = IR(b, FTRUNC, IR(b, FMUL, u, ir_float(b, 0.5f)));
    return IR(b, FMA, repeats, ir_float(b, -2), u);
}

// Gives the first texel, which may be outside, and the weight of the second. NaN gives 0 for both.
static Value snap(const AxisState *state, Value u, Value is_linear, Value *weight)
{
    Builder *b = state->b;
    Value scale = IR(b, ITOF, IR(b, MUL, state->side, ir_word(b, FRACTION_ONE)));
    Value to_centre = ir_float(b, -0.5f * FRACTION_ONE);
    to_centre = IR(b, SELECT, is_linear, to_centre, ir_float(b, 0));
    Value fixed = nearest_integer(b, IR(b, FMA, reduce_range(state, u), scale, to_centre));
    Value fraction = IR(b, AND, fixed, ir_word(b, FRACTION_ONE - 1));
    *weight = IR(b, SELECT, is_linear, fraction, ir_word(b, 0));

    // NaN has become the sign bit alone. A mask will drop that anyway; otherwise it is shifted out.
    uint32_t spare = state->mode != SWZ_ADDRESS_WRAP || !state->power_of_two;
    fixed = IR(b, SHL, fixed, ir_word(b, spare));
    Value texel = IR(b, SAR, fixed, ir_word(b, FRACTION_BITS + spare));
    return state->offset ? IR(b, ADD, texel, state->offset) : texel;
}

// What snap and apply_mode give for a point filter that clamps, in fewer operations.
static Value clamped_point(const AxisState *state, Value u)
{
    Builder *b = state->b;
    Value fixed_side = IR(b, MUL, state->side, ir_word(b, FRACTION_ONE));
    Value last = IR(b, ITOF, IR(b, SUB, fixed_side, ir_word(b, FRACTION_ONE)));
    Value at = IR(b, FMAX, IR(b, FMUL, u, IR(b, ITOF, fixed_side)), ir_float(b, 0));
    return IR(b, SHR, nearest_integer(b, IR(b, FMIN, at, last)), ir_word(b, FRACTION_BITS));
}

// The texel modulo the period. Without an offset, it is less than a period outside.
static Value repeat(const AxisState *state, Value texel, Value period)
{
    Builder *b = state->b;
    if (state->power_of_two)
        return IR(b, AND, texel, IR(b, SUB, period, ir_word(b, 1)));
    if (state->offset)
        return IR(b, UREM, IR(b, ADD, texel, IR(b, MUL, period, ir_word(b, FAR_OUTSIDE))), period);
    texel = IR(b, UMIN, texel, IR(b, ADD, texel, period));
    return IR(b, UMIN, texel, IR(b, SUB, texel, period));
}

// -1 becomes 0, -2 becomes 1, and so on.
static Value reflect(Builder *b, Value texel)
{
    return IR(b, IMAX, texel, ir_not(b, texel));
}

static Value apply_mode(const AxisState *state, Value texel)
{
    Builder *b = state->b;
    Value last = IR(b, SUB, state->side, ir_word(b, 1));
    switch (state->mode) {
    case SWZ_ADDRESS_WRAP: return repeat(state, texel, state->side);
    case SWZ_ADDRESS_MIRROR:
        texel = repeat(state, reflect(b, texel), IR(b, ADD, state->side, state->side));
        return IR(b, IMIN, texel, IR(b, SUB, IR(b, ADD, state->side, last), texel));
    case SWZ_ADDRESS_MIRROR_ONCE: return IR(b, IMIN, reflect(b, texel), last);
    default: return IR(b, IMIN, IR(b, IMAX, texel, ir_word(b, 0)), last);
    }
}

// The two texels along an axis.
typedef struct TexelPair {
    Value wanted[2]; // before the address mode
    Value taken[2];
    Value inside[2];
} TexelPair;

static TexelPair locate_pair(const AxisState *state, Value first)
{
    Builder *b = state->b;
    TexelPair pair;
    for (uint32_t step = 0; step < 2; step++) {
        Value texel = IR(b, ADD, first, ir_word(b, step));
        pair.wanted[step] = texel;
        // In a side of 1, a point filter's first texel can be a whole period outside, and the next further.
        bool follows = step && state->mode == SWZ_ADDRESS_WRAP;
        pair.taken[step] = apply_mode(state, follows ? IR(b, ADD, pair.taken[0], ir_word(b, 1)) : texel);
        pair.inside[step] =
            state->mode == SWZ_ADDRESS_BORDER ? IR(b, ULT, texel, state->side) : ir_bool(b, true);
    }
    return pair;
}

// ---- Footprints ----

static Value advance(const Texture *t, const Level *level, Value offset, uint32_t axis, Value texels)
{
    const ResourceState *state = &t->resource->state;
    Value pitches[] = {ir_word(t->b, state->element_bytes * state->samples), level->row_pitch,
                       level->slice_pitch};
    return IR(t->b, ADD, offset, IR(t->b, MUL, texels, pitches[axis]));
}

static void place_taps(const Texture *t, const Level *level, const TexelPair *pairs, Value start,
                       Footprint *footprint)
{
    Builder *b = t->b;
    Value next = IR(b, ADD, pairs[0].taken[0], ir_word(b, 1));
    footprint->in_pairs = IR(b, EQ, next, pairs[0].taken[1]);
    for (uint32_t tap = 0; tap < footprint->taps; tap++) {
        Value offset = start, inside = ir_bool(b, true);
        for (uint32_t axis = t->shape.axes; axis-- > 0;) {
            uint32_t step = tap >> axis & 1;
            offset = advance(t, level, offset, axis, pairs[axis].taken[step]);
            inside = IR(b, AND, inside, pairs[axis].inside[step]);
        }
        footprint->offsets[tap] = offset;
        footprint->inside[tap] = inside;
        footprint->in_pairs = IR(b, AND, footprint->in_pairs, inside);
    }
}

static void spill_over_edges(const Texture *t, const TexturePoint *point, const Level *level,
                             const TexelPair *pairs, Footprint *footprint)
{
    Builder *b = t->b;
    Value side = level->sides[0], spills = ir_bool(b, false);
    Fixup fixup = {0};
    for (uint32_t tap = 0; tap < PLANE_TAPS; tap++) {
        Value beside = IR(b, ULE, side, pairs[0].wanted[tap & 1]);
        Value beyond = IR(b, ULE, side, pairs[1].wanted[tap >> 1]);
        footprint->is_corner[tap] = IR(b, AND, beside, beyond);
        spills = IR(b, OR, spills, IR(b, OR, beside, beyond));
        fixup_add(b, &fixup, &footprint->offsets[tap]);
    }
    footprint->in_pairs = ir_not(b, spills);

    ir_if(b, spills);
    for (uint32_t tap = 0; tap < PLANE_TAPS; tap++) {
        Value face = point->face, x = pairs[0].wanted[tap & 1], y = pairs[1].wanted[tap >> 1];
        cross_cube_edge(b, side, &face, &x, &y);
        Value offset = IR(b, ADD, point->offset, level->offset);
        offset = IR(b, ADD, offset, layer_offset(b, t->resource, face));
        footprint->offsets[tap] = advance(t, level, advance(t, level, offset, 1, y), 0, x);
    }
    fixup_end(b, &fixup);
}

Footprint locate_footprint(const Texture *t, const TexturePoint *point, Value level_number, Value is_linear)
{
    Builder *b = t->b;
    uint32_t constant;
    bool is_point = ir_is_constant(b, is_linear, &constant) && !constant && !t->fetches_four;
    Footprint footprint = {.taps = is_point ? 1 : 1u << t->shape.axes};
    Level level = load_level(b, t->resource, level_number);

    TexelPair pairs[MAX_AXES] = {0};
    for (uint32_t axis = 0; axis < t->shape.axes; axis++) {
        AxisState state = {b, SWZ_ADDRESS_CLAMP, level.sides[axis], 0, t->resource->state.power_of_two};
        if (!t->shape.is_cube) {
            state.mode = t->sampler->state.address[axis];
            state.offset = t->lookup->offsets[axis];
        }
        Value first = snap(&state, point->at[axis], is_linear, &footprint.weights[axis]);
        if (t->shape.is_cube) // a point on the far edge belongs to this face
            first = IR(b, IMIN, first, IR(b, SUB, state.side, ir_word(b, 1)));
        pairs[axis] = locate_pair(&state, first);
        if (b->simplify && is_point && state.mode == SWZ_ADDRESS_CLAMP && !state.offset)
            pairs[axis].taken[0] = clamped_point(&state, point->at[axis]);
    }

    Value start = IR(b, ADD, point->offset, level.offset);
    if (t->shape.is_cube)
        start = IR(b, ADD, start, layer_offset(b, t->resource, point->face));
    place_taps(t, &level, pairs, start, &footprint);
    if (t->seamless && !is_point)
        spill_over_edges(t, point, &level, pairs, &footprint);
    return footprint;
}
