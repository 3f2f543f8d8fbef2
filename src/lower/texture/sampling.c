// A whole lookup: which filter, which levels, and how many probes.
#include "lower/texture/texture.h"

static Texture texture_of(Lowering *l, const BoundResource *resource, const BoundSampler *sampler,
                          const Lookup *lookup)
{
    Texture t = {l->b, resource, sampler, lookup, .shape = shape_of(resource->state.dimension)};
    t.is_d3d9 = !is_sm4(l->program->version);
    t.seamless = t.shape.is_cube && !t.is_d3d9;
    return t;
}

// Integers are never filtered.
static bool filters(const Texture *t, swz_filter filter)
{
    return filter == SWZ_FILTER_LINEAR &&
           swz_format_get_info(t->resource->state.format)->type == SWZ_TYPE_FLOAT;
}

static Value is_linear_within_level(const Texture *t, const Detail *detail)
{
    Builder *b = t->b;
    bool minifier = filters(t, t->sampler->state.min_filter),
         magnifier = filters(t, t->sampler->state.mag_filter);
    if (minifier == magnifier)
        return ir_bool(b, minifier);
    Value magnifies = IR(b, FLE, detail->clamped, ir_float(b, 0));
    return magnifier ? magnifies : ir_not(b, magnifies);
}

static Vector sample_level(const Texture *t, const Site *site, const Detail *detail, Value level)
{
    Footprint footprint = locate_footprint(t, site, level, is_linear_within_level(t, detail));
    return filter_footprint(t, &footprint);
}

// ---- Blending in a loop, so that the code for a level is there once ----

typedef struct Blend {
    Cell colour[4];
    Cell turn; // counts from 0
    Region loop;
} Blend;

static Cell zeroed_cell(Builder *b)
{
    Cell cell = ir_cell(b, TYPE_WORD);
    ir_set(b, cell, ir_word(b, 0));
    return cell;
}

static Blend begin_blend(Builder *b)
{
    Blend blend = {.turn = zeroed_cell(b)};
    for (uint32_t c = 0; c < 4; c++)
        blend.colour[c] = zeroed_cell(b);
    blend.loop = ir_loop(b);
    return blend;
}

// The first turn's colour is taken whole.
static Vector end_blend(const Texture *t, const Blend *blend, Vector colour, Value weight, Value turns)
{
    Builder *b = t->b;
    Value turn = ir_get(b, blend->turn), is_later = is_nonzero(b, turn);
    Vector mixed = blend_texels(t, get_vector(b, blend->colour), colour, weight);
    for (uint32_t c = 0; c < 4; c++)
        ir_set(b, blend->colour[c], IR(b, SELECT, is_later, mixed.at[c], colour.at[c]));
    turn = IR(b, ADD, turn, ir_word(b, 1));
    ir_set(b, blend->turn, turn);
    ir_leave_if(b, IR(b, ULE, turns, turn), blend->loop);
    ir_end(b);
    return get_vector(b, blend->colour);
}

static Vector sample_levels(const Texture *t, const Site *site, const Detail *detail)
{
    Builder *b = t->b;
    if (t->resource->state.one_level)
        return sample_level(t, site, detail, 0);
    Value lod = available_detail(t, detail), fraction_bits = ir_word(b, FRACTION_BITS);
    Value fixed = nearest_integer(b, IR(b, FMUL, lod, ir_float(b, FRACTION_ONE)));
    if (!filters(t, t->sampler->state.mip_filter)) {
        Value rounded = IR(b, ADD, fixed, ir_word(b, FRACTION_ONE / 2));
        return sample_level(t, site, detail, IR(b, SHR, rounded, fraction_bits));
    }
    Value first = IR(b, SHR, fixed, fraction_bits),
          fraction = IR(b, AND, fixed, ir_word(b, FRACTION_ONE - 1));
    Value one = ir_word(b, 1), turns = IR(b, ADD, IR(b, UMIN, fraction, one), one);
    Value weight = fraction_as_float(b, fraction);

    Blend blend = begin_blend(b);
    Vector colour = sample_level(t, site, detail, IR(b, ADD, first, ir_get(b, blend.turn)));
    return end_blend(t, &blend, colour, weight, turns);
}

// Probes of equal weight lie along the major axis. Each stands for 1 / ratio of it, and the outer two reach
// its ends, so the result does not jump when one more is needed.
static Vector sample_along_axis(const Texture *t, const Site *centre, const Detail *detail)
{
    Builder *b = t->b;
    Value one = ir_float(b, 1), probes = IR(b, FCEIL, detail->ratio), gaps = IR(b, FSUB, probes, one);
    Value spacing = IR(b, FDIV, IR(b, FSUB, one, IR(b, FDIV, one, detail->ratio)), gaps);
    Value middle = IR(b, FMUL, gaps, ir_float(b, 0.5f)), has_many = IR(b, FLT, one, probes);
    Value turns = IR(b, FTOI, probes);

    Blend blend = begin_blend(b);
    Value probe = IR(b, ITOF, ir_get(b, blend.turn));
    Value along = IR(b, FMUL, IR(b, FSUB, probe, middle), spacing);
    Site site = *centre;
    for (uint32_t c = 0; c < COUNT_OF(detail->major_axis); c++)
        site.at[c] =
            IR(b, SELECT, has_many, IR(b, FMA, detail->major_axis[c], along, site.at[c]), site.at[c]);
    Vector colour = sample_levels(t, &site, detail);
    return end_blend(t, &blend, colour, IR(b, FDIV, one, IR(b, FADD, probe, one)), turns);
}

// ---- Actions. Where nothing depends on the level of detail, it is dropped with its derivatives ----

Vector sample_texture(Lowering *l, const BoundResource *resource, const BoundSampler *sampler, void *user)
{
    Texture t = texture_of(l, resource, sampler, user);
    Site site = locate_site(&t);
    Detail detail = measure_detail(&t);
    bool anisotropic = detail.ratio && filters(&t, sampler->state.min_filter);
    return anisotropic ? sample_along_axis(&t, &site, &detail) : sample_levels(&t, &site, &detail);
}

Vector gather_texels(Lowering *l, const BoundResource *resource, const BoundSampler *sampler, void *user)
{
    static const uint8_t anticlockwise_from_lower_left[PLANE_TAPS] = {2, 3, 1, 0};
    Texture t = texture_of(l, resource, sampler, user);
    Site site = locate_site(&t);
    Footprint footprint = locate_footprint(&t, &site, 0, ir_bool(l->b, true));
    Vector texels[MOST_TAPS], result;
    fetch_texels(&t, &footprint, texels);
    for (uint32_t c = 0; c < 4; c++)
        result.at[c] = texels[anticlockwise_from_lower_left[c] % footprint.taps].at[t.lookup->channel];
    return result;
}

Vector query_level_of_detail(Lowering *l, const BoundResource *resource, const BoundSampler *sampler,
                             void *user)
{
    Texture t = texture_of(l, resource, sampler, user);
    Detail detail = measure_detail(&t);
    Value zero = ir_float(l->b, 0);
    return (Vector){{available_detail(&t, &detail), detail.unclamped, zero, zero}};
}
