// The texture instructions of ps_1_x. The number of the destination is that of the texture stage.
#include "lower/instructions/texture_stages.h"
#include "lower/instrument/watch.h"

// The register `rows_back` before the destination.
static Register earlier_row(const Lowering *l, uint32_t rows_back)
{
    Register reg = operand_register(&l->instruction->operands[0]);
    reg.index[0] -= rows_back;
    return reg;
}

static Vector coordinate_set(Lowering *l, uint32_t rows_back)
{
    Place place = {.reg = {REG_TEXTURE, 1, {earlier_row(l, rows_back).index[0]}}};
    return watch_read(l, NULL, &place, MASK_ALL, load_input(l, &place, MASK_ALL));
}

static Vector own_coordinates(Lowering *l)
{
    return coordinate_set(l, 0);
}

// ---- Computing with coordinates ----

// ps_1_4 spells it texcrd, and gives it a source.
static Vector texcoord(Lowering *l, const Vector *s)
{
    if (l->instruction->operand_count > 1)
        return s[0];
    Vector colour = own_coordinates(l);
    for (uint32_t c = 0; c < 3; c++)
        colour.at[c] = clamp_float(l->b, colour.at[c], 0, 1);
    colour.at[3] = ir_float(l->b, 1);
    return colour;
}

// Also lowers the pad instructions: each leaves its row's product in its register, for the last row to
// gather.
static Vector texdp3(Lowering *l, const Vector *s)
{
    return replicate(dot_product(l, own_coordinates(l), s[0], 3));
}

static Vector texm3x3(Lowering *l, const Vector *s)
{
    Vector result = texdp3(l, s);
    result.at[0] = lower_register(l, earlier_row(l, 2), 0);
    result.at[1] = lower_register(l, earlier_row(l, 1), 0);
    result.at[3] = ir_float(l->b, 1);
    return result;
}

static Value set_depth(Lowering *l, Value z, Value w)
{
    Value depth = projective_divide(l->b, z, w);
    Place place = {.reg = {REG_DEPTH, 1, {0}}};
    watch_write(l, NULL, &place, (Vector){{depth}}, (Vector){0});
    store_place(l, &place, (Vector){{depth}}, (Vector){0});
    return depth;
}

static Vector texm3x2depth(Lowering *l, const Vector *s)
{
    Value z = lower_register(l, earlier_row(l, 1), 0);
    return replicate(set_depth(l, z, texdp3(l, s).at[0]));
}

static void texdepth(Lowering *l)
{
    Vector source = read_source(l, 0);
    set_depth(l, source.at[0], source.at[1]);
}

// ---- Sampling ----

static BoundSampler own_sampler(Lowering *l)
{
    return sampler_at(l, stage_slot(l, REG_SAMPLER, earlier_row(l, 0).index[0]));
}

static Vector sample_at(Lowering *l, Vector coordinates)
{
    Lookup lookup = {.coordinates = coordinates};
    take_gradients(l, &lookup, 0);
    return sample_stage(l, earlier_row(l, 0).index[0], &lookup);
}

static Vector sample_plane(Lowering *l, Value u, Value v)
{
    Value zero = ir_float(l->b, 0);
    return sample_at(l, (Vector){{u, v, zero, zero}});
}

static Vector projected_coordinates(Lowering *l)
{
    Vector coordinates = own_coordinates(l);
    uint32_t count = MIN(own_sampler(l).state.projected, COUNT_OF(coordinates.at));
    for (uint32_t c = 0; c + 1 < count; c++)
        coordinates.at[c] = projective_divide(l->b, coordinates.at[c], coordinates.at[count - 1]);
    return coordinates;
}

Vector sample_own_coordinates(Lowering *l)
{
    return sample_at(l, projected_coordinates(l));
}

static Vector texreg2ar(Lowering *l, const Vector *s)
{
    return sample_plane(l, s[0].at[3], s[0].at[0]);
}

static Vector texreg2gb(Lowering *l, const Vector *s)
{
    return sample_plane(l, s[0].at[1], s[0].at[2]);
}

static Vector texreg2rgb(Lowering *l, const Vector *s)
{
    return sample_at(l, s[0]);
}

static Vector texdp3tex(Lowering *l, const Vector *s)
{
    Value u = texdp3(l, s).at[0];
    return sample_plane(l, u, ir_float(l->b, 0));
}

static Vector texm3x2tex(Lowering *l, const Vector *s)
{
    Value u = lower_register(l, earlier_row(l, 1), 0);
    return sample_plane(l, u, texdp3(l, s).at[0]);
}

static Vector texm3x3tex(Lowering *l, const Vector *s)
{
    return sample_at(l, texm3x3(l, s));
}

// The normal need not be of unit length.
static Vector sample_reflection(Lowering *l, Vector normal, Vector eye)
{
    Builder *b = l->b;
    Value facing = dot_product(l, normal, eye, 3), length_squared = dot_product(l, normal, normal, 3);
    Value scale = IR(b, FDIV, IR(b, FADD, facing, facing), length_squared);
    Vector reflected = normal;
    for (uint32_t c = 0; c < 3; c++)
        reflected.at[c] = multiply_add(l, scale, normal.at[c], ir_fneg(b, eye.at[c]));
    return sample_at(l, reflected);
}

static Vector texm3x3spec(Lowering *l, const Vector *s)
{
    return sample_reflection(l, texm3x3(l, s), s[1]);
}

static Vector texm3x3vspec(Lowering *l, const Vector *s)
{
    Vector eye = {0};
    for (uint32_t row = 0; row < 3; row++)
        eye.at[row] = coordinate_set(l, 2 - row).at[3];
    return sample_reflection(l, texm3x3(l, s), eye);
}

// ---- Bump mapping ----

static Vector bem(Lowering *l, const Vector *s)
{
    BoundSampler sampler = own_sampler(l);
    Vector result = s[0];
    for (uint32_t entry = 0; entry < 4; entry++) {
        uint32_t at = (uint32_t)(offsetof(SamplerDescriptor, bump_matrix) + entry * sizeof(float));
        Value factor = descriptor_word(l->b, sampler.descriptor, at);
        result.at[entry % 2] = multiply_add(l, factor, s[1].at[entry / 2], result.at[entry % 2]);
    }
    return result;
}

static Vector texbem(Lowering *l, const Vector *s)
{
    return sample_at(l, bem(l, (Vector[]){projected_coordinates(l), s[0]}));
}

static Vector texbeml(Lowering *l, const Vector *s)
{
    BoundSampler sampler = own_sampler(l);
    Value scale = DESCRIPTOR(l->b, &sampler, SamplerDescriptor, luminance_scale);
    Value offset = DESCRIPTOR(l->b, &sampler, SamplerDescriptor, luminance_offset);
    Value luminance = multiply_add(l, s[0].at[2], scale, offset);
    Vector colour = texbem(l, s);
    for (uint32_t c = 0; c < 4; c++)
        colour.at[c] = multiply(l, colour.at[c], luminance);
    return colour;
}

static const Rule rules[] = {
    {SM1_TEXCOORD, .whole = texcoord},
    {SM1_TEXDP3, .whole = texdp3},
    {SM1_TEXM3X2PAD, .whole = texdp3},
    {SM1_TEXM3X3PAD, .whole = texdp3},
    {SM1_TEXM3X3, .whole = texm3x3},
    {SM1_TEXM3X2DEPTH, .whole = texm3x2depth},
    {SM1_TEXDEPTH, .custom = texdepth},

    {SM1_TEXREG2AR, .whole = texreg2ar},
    {SM1_TEXREG2GB, .whole = texreg2gb},
    {SM1_TEXREG2RGB, .whole = texreg2rgb},
    {SM1_TEXDP3TEX, .whole = texdp3tex},
    {SM1_TEXM3X2TEX, .whole = texm3x2tex},
    {SM1_TEXM3X3TEX, .whole = texm3x3tex},
    {SM1_TEXM3X3SPEC, .whole = texm3x3spec},
    {SM1_TEXM3X3VSPEC, .whole = texm3x3vspec},

    {SM1_BEM, .whole = bem},
    {SM1_TEXBEM, .whole = texbem},
    {SM1_TEXBEML, .whole = texbeml},
};

const Family texcoord_family = {rules, COUNT_OF(rules)};
