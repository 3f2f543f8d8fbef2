// Step 5 of sampling.h, and the order of steps 3 to 8: which filter, which levels (D3D11.3 section 7.18.10)
// and how many probes.
#include "lower/texture/texture.h"

static FormatLayout sampled_layout(const Texture *t)
{
    enum { MOST_SRGB_BITS = 8 };
    const ResourceState *state = &t->resource->state;
    if (t->lookup->reference)
        return format_layout(state->format);
    FormatLayout layout = t->is_d3d9 ? format_layout_d3d9(state->d3d9_format) : format_layout(state->format);
    if (!t->sampler->state.srgb || swz_format_get_info(state->format)->is_depth)
        return layout;
    for (Channel *colour = layout.channels; colour < layout.channels + 3; colour++)
        if (colour->encoding == ENCODING_UNORM && colour->bits <= MOST_SRGB_BITS &&
            layout.channels[0].encoding != ENCODING_SNORM)
            colour->encoding = ENCODING_SRGB;
    return layout;
}

static Texture texture_of(Lowering *l, const BoundResource *resource, const BoundSampler *sampler,
                          const Lookup *lookup)
{
    Texture t = {l->b, resource, sampler, lookup, .shape = shape_of(resource->state.dimension)};
    t.is_d3d9 = !is_sm4(l->program->version);
    t.seamless = t.shape.is_cube && !t.is_d3d9;
    t.layout = sampled_layout(&t);
    return t;
}

// Integers are never filtered.
static bool filters(const Texture *t, swz_filter filter)
{
    return filter == SWZ_FILTER_LINEAR &&
           swz_format_get_info(t->resource->state.format)->type == SWZ_TYPE_FLOAT;
}

static Value is_linear_within_level(const Texture *t, const Lod *lod)
{
    Builder *b = t->b;
    bool minifier = filters(t, t->sampler->state.min_filter),
         magnifier = filters(t, t->sampler->state.mag_filter);
    if (minifier == magnifier)
        return ir_bool(b, minifier);
    Value magnifies = IR(b, FLE, lod->clamped, ir_float(b, 0));
    return magnifier ? magnifies : ir_not(b, magnifies);
}

static Vector sample_level(const Texture *t, const TexturePoint *point, const Lod *lod, Value level)
{
    Footprint footprint = locate_footprint(t, point, level, is_linear_within_level(t, lod));
    return filter_footprint(t, &footprint);
}

// ---- Mixing colours in a loop, so that the IR has the code for a level only once ----

typedef struct MixLoop {
    Cell colour[4];
    Cell iteration; // counts from 0
    Region loop;
} MixLoop;

static Cell zeroed_cell(Builder *b)
{
    Cell cell = ir_cell(b, TYPE_WORD);
    ir_set(b, cell, ir_word(b, 0));
    return cell;
}

static MixLoop begin_mix(Builder *b)
{
    MixLoop mix = {.iteration = zeroed_cell(b)};
    for (uint32_t c = 0; c < 4; c++)
        mix.colour[c] = zeroed_cell(b);
    mix.loop = ir_loop(b);
    return mix;
}

// The first iteration's colour is taken whole.
static Vector end_mix(const Texture *t, const MixLoop *mix, Vector colour, Value weight, Value iterations)
{
    Builder *b = t->b;
    Value iteration = ir_get(b, mix->iteration), is_later = is_nonzero(b, iteration);
    Vector mixed = lerp_texels(t, get_vector(b, mix->colour), colour, weight);
    for (uint32_t c = 0; c < 4; c++)
        ir_set(b, mix->colour[c], IR(b, SELECT, is_later, mixed.at[c], colour.at[c]));
    iteration = IR(b, ADD, iteration, ir_word(b, 1));
    ir_set(b, mix->iteration, iteration);
    ir_leave_if(b, IR(b, ULE, iterations, iteration), mix->loop);
    ir_end(b);
    return get_vector(b, mix->colour);
}

static Vector sample_levels(const Texture *t, const TexturePoint *point, const Lod *lod)
{
    Builder *b = t->b;
    Vector colour;
    if (sample_by_routine(t, point, lod, &colour))
        return colour;
    if (t->resource->state.one_level || t->sampler->state.mip_filter == SWZ_FILTER_NONE)
        return sample_level(t, point, lod, 0);
    Value level = lod_within_levels(t, lod), fraction_bits = ir_word(b, FRACTION_BITS);
    Value fixed = nearest_integer(b, IR(b, FMUL, level, ir_float(b, FRACTION_ONE)));
    if (!filters(t, t->sampler->state.mip_filter)) {
        Value rounded = IR(b, ADD, fixed, ir_word(b, FRACTION_ONE / 2));
        return sample_level(t, point, lod, IR(b, SHR, rounded, fraction_bits));
    }
    Value first = IR(b, SHR, fixed, fraction_bits),
          fraction = IR(b, AND, fixed, ir_word(b, FRACTION_ONE - 1));
    Value one = ir_word(b, 1), iterations = IR(b, ADD, IR(b, UMIN, fraction, one), one);
    Value weight = fraction_as_float(b, fraction);

    MixLoop mix = begin_mix(b);
    colour = sample_level(t, point, lod, IR(b, ADD, first, ir_get(b, mix.iteration)));
    return end_mix(t, &mix, colour, weight, iterations);
}

// Probes of equal weight lie along the major axis. Each stands for 1 / ratio of it, and the outer two reach
// its ends, so the result does not jump when one more is needed.
static Vector sample_along_axis(const Texture *t, const TexturePoint *centre, const Lod *lod)
{
    Builder *b = t->b;
    Value one = ir_float(b, 1), probes = IR(b, FCEIL, lod->ratio), gaps = IR(b, FSUB, probes, one);
    Value spacing = IR(b, FDIV, IR(b, FSUB, one, IR(b, FDIV, one, lod->ratio)), gaps);
    Value middle = IR(b, FMUL, gaps, ir_float(b, 0.5f)), has_many = IR(b, FLT, one, probes);
    Value iterations = IR(b, FTOI, probes);

    MixLoop mix = begin_mix(b);
    Value probe = IR(b, ITOF, ir_get(b, mix.iteration));
    Value along = IR(b, FMUL, IR(b, FSUB, probe, middle), spacing);
    TexturePoint point = *centre;
    for (uint32_t c = 0; c < COUNT_OF(lod->major_axis); c++)
        point.at[c] =
            IR(b, SELECT, has_many, IR(b, FMA, lod->major_axis[c], along, point.at[c]), point.at[c]);
    Vector colour = sample_levels(t, &point, lod);
    return end_mix(t, &mix, colour, IR(b, FDIV, one, IR(b, FADD, probe, one)), iterations);
}

// ---- Actions. Where nothing depends on the level of detail, it is dropped with its derivatives ----

Vector sample_texture(Lowering *l, const BoundResource *resource, const BoundSampler *sampler, void *user)
{
    Texture t = texture_of(l, resource, sampler, user);
    TexturePoint point = locate_point(&t);
    Lod lod = compute_lod(&t);
    bool anisotropic = lod.ratio && filters(&t, sampler->state.min_filter);
    return anisotropic ? sample_along_axis(&t, &point, &lod) : sample_levels(&t, &point, &lod);
}

// One channel of the taps on the first level, in the order given.
static Vector take_taps(const Texture *t, const uint8_t order[PLANE_TAPS], uint32_t channel)
{
    TexturePoint point = locate_point(t);
    Footprint footprint = locate_footprint(t, &point, 0, ir_bool(t->b, !t->fetches_four));
    Vector texels[MAX_TAPS], result;
    fetch_texels(t, &footprint, texels);
    for (uint32_t c = 0; c < 4; c++)
        result.at[c] = texels[order[c] % footprint.taps].at[channel];
    return result;
}

Vector gather_texels(Lowering *l, const BoundResource *resource, const BoundSampler *sampler, void *user)
{
    static const uint8_t anticlockwise_from_lower_left[PLANE_TAPS] = {2, 3, 1, 0};
    Texture t = texture_of(l, resource, sampler, user);
    return take_taps(&t, anticlockwise_from_lower_left, t.lookup->channel);
}

Vector fetch_four_texels(Lowering *l, const BoundResource *resource, const BoundSampler *sampler, void *user)
{
    static const uint8_t right_below_diagonal_own[PLANE_TAPS] = {1, 2, 3, 0};
    Texture t = texture_of(l, resource, sampler, user);
    t.fetches_four = true;
    return take_taps(&t, right_below_diagonal_own, t.layout.channels[0].encoding ? 0 : 3);
}

Vector query_level_of_detail(Lowering *l, const BoundResource *resource, const BoundSampler *sampler,
                             void *user)
{
    Texture t = texture_of(l, resource, sampler, user);
    Lod lod = compute_lod(&t);
    Value zero = ir_float(l->b, 0);
    Value level = sampler->state.mip_filter == SWZ_FILTER_NONE ? zero : lod_within_levels(&t, &lod);
    return (Vector){{level, lod.unclamped, zero, zero}};
}
