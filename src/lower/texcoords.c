// The texture instructions of ps_1_x that only compute with coordinates.
#include "lower/storage.h"

// The register `rows_back` before the destination.
static Register earlier_row(const Lowering *l, uint32_t rows_back)
{
    Register reg = operand_register(&l->instruction->operands[0]);
    reg.index[0] -= rows_back;
    return reg;
}

// The coordinate set that has the destination's number.
static Vector own_coordinates(Lowering *l)
{
    Place place = {.reg = {REG_TEXTURE, 1, {earlier_row(l, 0).index[0]}}};
    return load_input(l, &place, MASK_XYZ);
}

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

// The pad instructions too: each leaves its row's product in its register, for the last row to gather.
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
    store_place(l, &(Place){.reg = {REG_DEPTH, 1, {0}}}, (Vector){{depth}}, (Vector){0});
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

static const Rule rules[] = {
    {SM1_TEXCOORD, .whole = texcoord},  {SM1_TEXDP3, .whole = texdp3},
    {SM1_TEXM3X2PAD, .whole = texdp3},  {SM1_TEXM3X3PAD, .whole = texdp3},
    {SM1_TEXM3X3, .whole = texm3x3},    {SM1_TEXM3X2DEPTH, .whole = texm3x2depth},
    {SM1_TEXDEPTH, .custom = texdepth},
};

const Family texcoord_family = {rules, COUNT_OF(rules)};
