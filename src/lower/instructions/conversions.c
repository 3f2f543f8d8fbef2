// Conversions between floats, integers and halves (D3D11.3 section 22.13).
#include "lower/lowering.h"
#include "lower/numeric/halves.h"
#include "lower/numeric/maths.h"

static Value ftoi(Lowering *l, const Value *s)
{
    return maths_to_int(l->b, s[0]);
}

static Value ftou(Lowering *l, const Value *s)
{
    return maths_to_uint(l->b, s[0]);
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
