// Conversions between floats, integers and halves (D3D11.3 section 22.13).
#include "lower/lowering.h"
#include "lower/numeric/maths.h"

static Value ftoi(Lowering *l, const Value *s)
{
    return maths_to_int(l->b, s[0]);
}

static Value ftou(Lowering *l, const Value *s)
{
    return maths_to_uint(l->b, s[0]);
}

static const Rule rules[] = {
    {SM4_FTOI, .each = ftoi},  {SM4_FTOU, .each = ftou},      {SM4_ITOF, .op = IR_ITOF},
    {SM4_UTOF, .op = IR_UTOF}, {SM4_F32TOF16, .op = IR_FTOH}, {SM4_F16TOF32, .op = IR_HTOF},
};

const Family conversion_family = {rules, COUNT_OF(rules)};
