// Copies and selections (for SM4/5, D3D11.3 section 22.9). Without modifiers they keep every bit.
#include "lower/lowering.h"

static Value mov(Lowering *l, const Value *s)
{
    (void)l;
    return s[0];
}

static Value movc(Lowering *l, const Value *s)
{
    return IR(l->b, SELECT, is_nonzero(l->b, s[0]), s[1], s[2]);
}

static void swapc(Lowering *l)
{
    Vector conditions = read_source(l, 2), first = read_source(l, 3), second = read_source(l, 4);
    Vector swapped, kept;
    for (uint32_t c = 0; c < 4; c++) {
        swapped.at[c] = movc(l, (Value[]){conditions.at[c], second.at[c], first.at[c]});
        kept.at[c] = movc(l, (Value[]){conditions.at[c], first.at[c], second.at[c]});
    }
    // Where the destinations overlap, the first wins.
    write_result(l, 1, kept);
    write_result(l, 0, swapped);
}

static Value cmp(Lowering *l, const Value *s)
{
    return IR(l->b, SELECT, IR(l->b, FLE, ir_float(l->b, 0), s[0]), s[1], s[2]);
}

static Value cnd(Lowering *l, const Value *s)
{
    bool paired_colour = l->instruction->coissue && l->instruction->operands[0].mask != MASK_W;
    if (paired_colour && has_texture_temps(l))
        return s[1];
    return IR(l->b, SELECT, IR(l->b, FLT, ir_float(l->b, 0.5f), s[0]), s[1], s[2]);
}

static const Rule rules[] = {
    {SM1_MOV, .each = mov},   {SM1_MOVA, .op = IR_FROUND},
    {SM1_CMP, .each = cmp},   {SM1_CND, .each = cnd},

    {SM4_MOV, .each = mov},   {SM4_DMOV, .each = mov},
    {SM4_MOVC, .each = movc}, {SM4_SWAPC, .custom = swapc},
};

const Family move_family = {rules, COUNT_OF(rules)};
