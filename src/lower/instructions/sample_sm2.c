// texld, texldl and texldd, from ps_1_4 to Shader Model 3. They are step 1 of lower/texture/sampling.h.
#include "isa/formats.h"
#include "isa/sm1.h"
#include "lower/instructions/texture_stages.h"

enum { COORDINATES = 1, SAMPLER, X_GRADIENT, Y_GRADIENT };

static bool fetches_four(const ResourceState *texture, const SamplerState *sampler)
{
    bool has_one_channel =
        swz_format_get_info(texture->format)->channels == 1 || texture->format == SWZ_FORMAT_INTZ;
    return sampler->fetch4 && has_one_channel && sampler->mag_filter == SWZ_FILTER_POINT &&
           texture->dimension == SM4_DIMENSION_2D;
}

// CxV8U8 stores two components of a unit normal, and the sampler computes the third.
static Vector complete_normal(Builder *b, Vector normal)
{
    Value rest = ir_float(b, 1);
    for (uint32_t c = 0; c < 2; c++)
        rest = IR(b, FMA, ir_fneg(b, normal.at[c]), normal.at[c], rest);
    normal.at[2] = IR(b, FSQRT, IR(b, FMAX, rest, ir_float(b, 0)));
    return normal;
}

// A plain depth texture, or any texture under a comparison sampler, is a shadow map: z is compared with it.
static Vector sample_or_compare(Lowering *l, const BoundResource *resource, const BoundSampler *sampler,
                                void *user)
{
    Lookup lookup = *(const Lookup *)user;
    BoundSampler used = *sampler;
    swz_format format = resource->state.format;
    if (!used.state.comparison && swz_format_get_info(format)->is_depth && !IS_READABLE_DEPTH(format))
        used.state.comparison = SWZ_COMPARE_LESS_EQUAL;
    if (used.state.comparison) {
        lookup.reference = lookup.coordinates.at[2];
        return sample_texture(l, resource, &used, &lookup);
    }
    if (fetches_four(&resource->state, &used.state))
        return fetch_four_texels(l, resource, &used, &lookup);
    Vector colour = sample_texture(l, resource, &used, &lookup);
    return format == SWZ_FORMAT_CXV8U8 ? complete_normal(l->b, colour) : colour;
}

Vector sample_stage(Lowering *l, uint32_t stage, Lookup *lookup)
{
    Vector opaque_black = replicate(ir_float(l->b, 0));
    opaque_black.at[3] = ir_float(l->b, 1);
    return with_sampled_resource(l, stage_slot(l, REG_RESOURCE, stage), stage_slot(l, REG_SAMPLER, stage),
                                 opaque_black, sample_or_compare, lookup);
}

// ps_1_4 names no sampler, and uses the stage with the destination's number.
static void sample_named_stage(Lowering *l, Lookup *lookup)
{
    const Operand *operands = l->instruction->operands;
    if (l->instruction->operand_count <= SAMPLER)
        write_result(l, 0, sample_stage(l, operands[0].index[0].offset, lookup));
    else
        write_fetched(l, SAMPLER, sample_stage(l, operands[SAMPLER].index[0].offset, lookup));
}

static void texld(Lowering *l)
{
    if (l->instruction->operand_count <= COORDINATES) {
        write_result(l, 0, sample_own_coordinates(l));
        return;
    }
    Lookup lookup = {.coordinates = read_source(l, COORDINATES)};
    Value w = lookup.coordinates.at[3];
    if (sm1_texld_projects(l->instruction))
        for (uint32_t c = 0; c < 3; c++)
            lookup.coordinates.at[c] = IR(l->b, FDIV, lookup.coordinates.at[c], w);
    if (sm1_texld_biases(l->instruction))
        lookup.bias = w;
    take_gradients(l, &lookup, COORDINATES);
    sample_named_stage(l, &lookup);
}

static void texldl(Lowering *l)
{
    Lookup lookup = {.coordinates = read_source(l, COORDINATES)};
    lookup.level = lookup.coordinates.at[3];
    sample_named_stage(l, &lookup);
}

static void texldd(Lowering *l)
{
    Lookup lookup = {.coordinates = read_source(l, COORDINATES)};
    lookup.gradients[0] = read_source(l, X_GRADIENT);
    lookup.gradients[1] = read_source(l, Y_GRADIENT);
    sample_named_stage(l, &lookup);
}

static const Rule rules[] = {
    {SM1_TEX, .custom = texld},
    {SM1_TEXLDL, .custom = texldl},
    {SM1_TEXLDD, .custom = texldd},
};

const Family sample_sm2_family = {rules, COUNT_OF(rules)};
