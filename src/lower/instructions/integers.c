// Integer arithmetic, comparisons and bit operations (D3D11.3 sections 22.12, 22.6 and 22.11).
#include "lower/lowering.h"

enum { WORD_BITS = 32, TOP_BIT = WORD_BITS - 1, BYTE_BITS = 8 };

// ---- Arithmetic ----

static Value ineg(Lowering *l, const Value *s)
{
    return IR(l->b, SUB, ir_word(l->b, 0), s[0]);
}

static Value imad(Lowering *l, const Value *s)
{
    return IR(l->b, ADD, IR(l->b, MUL, s[0], s[1]), s[2]);
}

static Value ige(Lowering *l, const Value *s)
{
    return truth_word(l->b, IR(l->b, ILE, s[1], s[0]));
}

static Value uge(Lowering *l, const Value *s)
{
    return truth_word(l->b, IR(l->b, ULE, s[1], s[0]));
}

static Value low_bits_of(Builder *b, Value x, uint32_t mask)
{
    return IR(b, AND, x, ir_word(b, mask));
}

static Value byte_of(Builder *b, Value x, uint32_t shift)
{
    return low_bits_of(b, IR(b, SHR, x, ir_word(b, shift)), UINT8_MAX);
}

// The sum saturates, as the specification recommends.
static Value msad(Lowering *l, const Value *s)
{
    Builder *b = l->b;
    Value sum = ir_word(b, 0);
    for (uint32_t shift = 0; shift < WORD_BITS; shift += BYTE_BITS) {
        Value reference = byte_of(b, s[0], shift), source = byte_of(b, s[1], shift);
        Value larger = IR(b, UMAX, reference, source);
        Value added = IR(b, ADD, sum, IR(b, SUB, larger, IR(b, UMIN, reference, source)));
        sum = IR(b, SELECT, is_nonzero(b, reference), added, sum);
    }
    return IR(b, ADD, s[2], IR(b, UMIN, sum, ir_not(b, s[2])));
}

// ---- Two results from two sources ----

static Value half_of_pair(Builder *b, Opcode opcode, bool first, Value x, Value y)
{
    switch (opcode) {
    case SM4_IMUL: return first ? IR(b, IMULHI, x, y) : IR(b, MUL, x, y);
    case SM4_UMUL: return first ? IR(b, UMULHI, x, y) : IR(b, MUL, x, y);
    case SM4_UDIV: return first ? IR(b, UDIV, x, y) : IR(b, UREM, x, y);
    case SM4_UADDC:
        return first ? IR(b, ADD, x, y) : low_bits_of(b, truth_word(b, IR(b, ULT, ir_not(b, x), y)), 1);
    default: return first ? IR(b, SUB, x, y) : low_bits_of(b, truth_word(b, IR(b, ULT, x, y)), 1);
    }
}

static void lower_pair(Lowering *l)
{
    Vector x = read_source(l, 2), y = read_source(l, 3);
    for (uint32_t destination = 0; destination < 2; destination++) {
        Vector result = {0};
        for (uint32_t c = 0; c < 4; c++)
            if (writes_component(l, destination, c))
                result.at[c] = half_of_pair(l->b, l->instruction->opcode, destination == 0, x.at[c], y.at[c]);
        write_result(l, destination, result);
    }
}

// ---- Bits ----

static Value invert(Lowering *l, const Value *s)
{
    return ir_not(l->b, s[0]);
}

// Counts from the top.
static Value firstbit_hi(Lowering *l, const Value *s)
{
    Builder *b = l->b;
    Value found = is_nonzero(b, s[0]), zeros = IR(b, CLZ, s[0]);
    return IR(b, SELECT, found, zeros, ir_word(b, UINT32_MAX));
}

static Value firstbit_shi(Lowering *l, const Value *s)
{
    Value unlike_sign = IR(l->b, XOR, s[0], IR(l->b, SAR, s[0], ir_word(l->b, TOP_BIT)));
    return firstbit_hi(l, &unlike_sign);
}

static Value firstbit_lo(Lowering *l, const Value *s)
{
    Value zeros_above = IR(l->b, CLZ, IR(l->b, AND, s[0], ineg(l, s)));
    return IR(l->b, SUB, ir_word(l->b, TOP_BIT), zeros_above);
}

// Swaps neighbouring bits, then pairs, and so on up to halves.
static Value bfrev(Lowering *l, const Value *s)
{
    Builder *b = l->b;
    Value x = s[0];
    for (uint32_t width = 1; width < WORD_BITS; width *= 2) {
        uint32_t lower_groups = UINT32_MAX / ((1u << width) + 1);
        Value shift = ir_word(b, width);
        Value raised = IR(b, SHL, low_bits_of(b, x, lower_groups), shift);
        x = IR(b, OR, raised, low_bits_of(b, IR(b, SHR, x, shift), lower_groups));
    }
    return x;
}

// The sources of the three below begin with a width and an offset.

static Value field_ones(Builder *b, Value width)
{
    return ir_not(b, IR(b, SHL, ir_word(b, UINT32_MAX), width));
}

static Value ubfe(Lowering *l, const Value *s)
{
    Value ones = field_ones(l->b, s[0]);
    return IR(l->b, AND, IR(l->b, SHR, s[2], s[1]), ones);
}

// The first shift copies the sign into any part of the field that lies beyond the word.
static Value ibfe(Lowering *l, const Value *s)
{
    Builder *b = l->b;
    Value unused_bits = ineg(l, s); // 32 - width, as shifts count
    Value at_top = IR(b, SHL, IR(b, SAR, s[2], s[1]), unused_bits);
    Value field = IR(b, SAR, at_top, unused_bits);
    Value has_width = is_nonzero(b, low_bits_of(b, s[0], TOP_BIT));
    return IR(b, SELECT, has_width, field, ir_word(b, 0));
}

static Value bfi(Lowering *l, const Value *s)
{
    Builder *b = l->b;
    Value field = IR(b, SHL, field_ones(b, s[0]), s[1]);
    Value inserted = IR(b, AND, IR(b, SHL, s[2], s[1]), field);
    return IR(b, OR, inserted, IR(b, AND, s[3], ir_not(b, field)));
}

static const Rule rules[] = {
    {SM4_IADD, .op = IR_ADD},
    {SM4_INEG, .each = ineg},
    {SM4_IMAD, .each = imad},
    {SM4_UMAD, .each = imad},
    {SM4_IMIN, .op = IR_IMIN},
    {SM4_IMAX, .op = IR_IMAX},
    {SM4_UMIN, .op = IR_UMIN},
    {SM4_UMAX, .op = IR_UMAX},
    {SM4_MSAD, .each = msad},
    {SM4_IMUL, .custom = lower_pair},
    {SM4_UMUL, .custom = lower_pair},
    {SM4_UDIV, .custom = lower_pair},
    {SM4_UADDC, .custom = lower_pair},
    {SM4_USUBB, .custom = lower_pair},

    {SM4_IEQ, .op = IR_EQ},
    {SM4_INE, .op = IR_NE},
    {SM4_ILT, .op = IR_ILT},
    {SM4_ULT, .op = IR_ULT},
    {SM4_IGE, .each = ige},
    {SM4_UGE, .each = uge},

    {SM4_AND, .op = IR_AND},
    {SM4_OR, .op = IR_OR},
    {SM4_XOR, .op = IR_XOR},
    {SM4_NOT, .each = invert},
    {SM4_ISHL, .op = IR_SHL},
    {SM4_ISHR, .op = IR_SAR},
    {SM4_USHR, .op = IR_SHR},
    {SM4_COUNTBITS, .op = IR_POPCOUNT},
    {SM4_FIRSTBIT_HI, .each = firstbit_hi},
    {SM4_FIRSTBIT_SHI, .each = firstbit_shi},
    {SM4_FIRSTBIT_LO, .each = firstbit_lo},
    {SM4_BFREV, .each = bfrev},
    {SM4_UBFE, .each = ubfe},
    {SM4_IBFE, .each = ibfe},
    {SM4_BFI, .each = bfi},
};

const Family integer_family = {rules, COUNT_OF(rules)};
