// Conversions between floats, integers and halves (D3D11.3 section 22.13).
#include "lower/lowering.h"
#include "lower/numeric/halves.h"

#define TWO_TO_31 0x1p31f

static Value ftoi(Lowering *l, const Value *s)
{
    Builder *b = l->b;
    Value result = IR(b, FTOI, s[0]);
    Value too_large = IR(b, FLE, ir_float(b, TWO_TO_31), s[0]);
    result = IR(b, SELECT, too_large, ir_word(b, INT32_MAX), result);
    Value is_number = IR(b, FEQ, s[0], s[0]);
    return IR(b, SELECT, is_number, result, ir_word(b, 0));
}

// From 2^31 up FTOI gives just the top bit, and what exceeds 2^31 gives the others.
static Value ftou(Lowering *l, const Value *s)
{
    Builder *b = l->b;
    Value zero = ir_float(b, 0);
    Value positive = IR(b, FMAX, s[0], zero);
    Value excess = IR(b, FMAX, IR(b, FSUB, positive, ir_float(b, TWO_TO_31)), zero);
    Value other_bits = IR(b, FTOI, excess);
    other_bits = IR(b, UMIN, other_bits, ir_word(b, INT32_MAX));
    return IR(b, OR, IR(b, FTOI, positive), other_bits);
}

static Value f32tof16(Lowering *l, const Value *s)
{
    return half_from_float(l->b, s[0]);
}

static Value f16tof32(Lowering *l, const Value *s)
{
    return half_to_float(l->b, s[0]);
}

static const Rule rules[] = {
    {SM4_FTOI, .each = ftoi},  {SM4_FTOU, .each = ftou},         {SM4_ITOF, .op = IR_ITOF},
    {SM4_UTOF, .op = IR_UTOF}, {SM4_F32TOF16, .each = f32tof16}, {SM4_F16TOF32, .each = f16tof32},
};

const Family conversion_family = {rules, COUNT_OF(rules)};
