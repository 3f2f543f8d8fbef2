// Float arithmetic and comparisons of both instruction sets (for SM4/5, D3D11.3 sections 3.1.3, 22.6 and
// 22.10).
#include "isa/matrix.h"
#include "isa/sm1.h"
#include "lower/lowering.h"

#define LARGEST_BELOW_ONE 0x1.fffffep-1f

// ---- Shared with other families ----

Value multiply(Lowering *l, Value x, Value y)
{
    return l->zero_absorbs ? IR(l->b, FMAZ, x, y, ir_float(l->b, 0)) : IR(l->b, FMUL, x, y);
}

Value multiply_add(Lowering *l, Value x, Value y, Value addend)
{
    return l->zero_absorbs ? IR(l->b, FMAZ, x, y, addend) : IR(l->b, FMA, x, y, addend);
}

Value dot_product(Lowering *l, Vector x, Vector y, uint32_t components)
{
    Value sum = multiply(l, x.at[0], y.at[0]);
    for (uint32_t c = 1; c < components; c++)
        sum = multiply_add(l, x.at[c], y.at[c], sum);
    return sum;
}

Value clamp_float(Builder *b, Value x, float low, float high)
{
    Value raised = IR(b, FMAX, x, ir_float(b, low));
    return IR(b, FMIN, raised, ir_float(b, high));
}

Value projective_divide(Builder *b, Value x, Value y)
{
    Value by_zero = IR(b, FEQ, y, ir_float(b, 0));
    Value quotient = IR(b, FDIV, x, y);
    return IR(b, SELECT, by_zero, ir_float(b, 1), quotient);
}

Value compare_floats(Lowering *l, Value x, Value y)
{
    Sm1Comparison comparison = sm1_comparison(l->instruction);
    switch (comparison) {
    case SM1_COMPARE_GT: return IR(l->b, FLT, y, x);
    case SM1_COMPARE_EQ: return IR(l->b, FEQ, x, y);
    case SM1_COMPARE_GE: return IR(l->b, FLE, y, x);
    case SM1_COMPARE_LT: return IR(l->b, FLT, x, y);
    case SM1_COMPARE_NE: return IR(l->b, FNE, x, y);
    case SM1_COMPARE_LE: return IR(l->b, FLE, x, y);
    default: return ir_bool(l->b, comparison != 0);
    }
}

// ---- Arithmetic on each component ----

static Value mul(Lowering *l, const Value *s)
{
    return multiply(l, s[0], s[1]);
}

static Value mad(Lowering *l, const Value *s)
{
    return multiply_add(l, s[0], s[1], s[2]);
}

static Value lrp(Lowering *l, const Value *s)
{
    return multiply_add(l, s[0], IR(l->b, FSUB, s[1], s[2]), s[2]);
}

static Value absolute(Lowering *l, const Value *s)
{
    return ir_fabs(l->b, s[0]);
}

// The difference rounds up to 1 for a tiny negative operand, but a fraction must stay below it.
static Value frc(Lowering *l, const Value *s)
{
    Value fraction = IR(l->b, FSUB, s[0], IR(l->b, FFLOOR, s[0]));
    return IR(l->b, FMIN, ir_float(l->b, LARGEST_BELOW_ONE), fraction);
}

// FMIN and FMAX give their second operand when either is NaN, so that one must be the number.
static Value second_unless_nan(Builder *b, const Value *s)
{
    return IR(b, SELECT, IR(b, FNE, s[1], s[1]), s[0], s[1]);
}

static Value min_number(Lowering *l, const Value *s)
{
    return IR(l->b, FMIN, s[0], second_unless_nan(l->b, s));
}

static Value max_number(Lowering *l, const Value *s)
{
    return IR(l->b, FMAX, s[0], second_unless_nan(l->b, s));
}

// ---- Comparisons ----

static Value one_or_zero(Builder *b, Value condition)
{
    Value one = ir_float(b, 1);
    return IR(b, SELECT, condition, one, ir_float(b, 0));
}

static Value slt(Lowering *l, const Value *s)
{
    return one_or_zero(l->b, IR(l->b, FLT, s[0], s[1]));
}

static Value sge(Lowering *l, const Value *s)
{
    return one_or_zero(l->b, IR(l->b, FLE, s[1], s[0]));
}

static Value sgn(Lowering *l, const Value *s)
{
    Builder *b = l->b;
    Value zero = ir_float(b, 0);
    Value negative = IR(b, FLT, s[0], zero);
    Value otherwise = one_or_zero(b, IR(b, FNE, s[0], zero));
    return IR(b, SELECT, negative, ir_float(b, -1), otherwise);
}

static Value ge(Lowering *l, const Value *s)
{
    return truth_word(l->b, IR(l->b, FLE, s[1], s[0]));
}

static Value setp(Lowering *l, const Value *s)
{
    return truth_word(l->b, compare_floats(l, s[0], s[1]));
}

// ---- Whole vectors ----

static Vector dp2(Lowering *l, const Vector *s)
{
    return replicate(dot_product(l, s[0], s[1], 2));
}

static Vector dp3(Lowering *l, const Vector *s)
{
    return replicate(dot_product(l, s[0], s[1], 3));
}

static Vector dp4(Lowering *l, const Vector *s)
{
    return replicate(dot_product(l, s[0], s[1], 4));
}

static Vector dp2add(Lowering *l, const Vector *s)
{
    return replicate(IR(l->b, FADD, dot_product(l, s[0], s[1], 2), s[2].at[3]));
}

static Vector dst(Lowering *l, const Vector *s)
{
    Value one = ir_float(l->b, 1);
    return (Vector){{one, multiply(l, s[0].at[1], s[1].at[1]), s[0].at[2], s[1].at[3]}};
}

// Not fused, so that the cross product of a vector with itself is exactly 0.
static Vector crs(Lowering *l, const Vector *s)
{
    Vector result = {0};
    for (uint32_t c = 0; c < 3; c++) {
        uint32_t next = (c + 1) % 3, last = (c + 2) % 3;
        Value forward = multiply(l, s[0].at[next], s[1].at[last]);
        result.at[c] = IR(l->b, FSUB, forward, multiply(l, s[0].at[last], s[1].at[next]));
    }
    return result;
}

static void transform(Lowering *l)
{
    Sm1Matrix matrix = sm1_matrix(l->instruction->opcode);
    Vector vector = read_source(l, 1), result = {0};
    for (uint32_t row = 0; row < matrix.rows; row++)
        if (writes_component(l, 0, row))
            result.at[row] = dot_product(l, vector, read_row(l, 2, row), matrix.columns);
    write_result(l, 0, result);
}

static const Rule rules[] = {
    {SM1_ADD, .op = IR_FADD},        {SM1_SUB, .op = IR_FSUB},        {SM1_MUL, .each = mul},
    {SM1_MAD, .each = mad},          {SM1_LRP, .each = lrp},          {SM1_MIN, .op = IR_FMIN},
    {SM1_MAX, .op = IR_FMAX},        {SM1_ABS, .each = absolute},     {SM1_FRC, .each = frc},
    {SM1_SLT, .each = slt},          {SM1_SGE, .each = sge},          {SM1_SGN, .each = sgn},
    {SM1_SETP, .each = setp},        {SM1_DP2ADD, .whole = dp2add},   {SM1_DP3, .whole = dp3},
    {SM1_DP4, .whole = dp4},         {SM1_DST, .whole = dst},         {SM1_CRS, .whole = crs},
    {SM1_M4X4, .custom = transform}, {SM1_M4X3, .custom = transform}, {SM1_M3X4, .custom = transform},
    {SM1_M3X3, .custom = transform}, {SM1_M3X2, .custom = transform},

    {SM4_ADD, .op = IR_FADD},        {SM4_MUL, .each = mul},          {SM4_MAD, .each = mad},
    {SM4_DIV, .op = IR_FDIV},        {SM4_MIN, .each = min_number},   {SM4_MAX, .each = max_number},
    {SM4_FRC, .each = frc},          {SM4_ROUND_NE, .op = IR_FROUND}, {SM4_ROUND_NI, .op = IR_FFLOOR},
    {SM4_ROUND_PI, .op = IR_FCEIL},  {SM4_ROUND_Z, .op = IR_FTRUNC},  {SM4_EQ, .op = IR_FEQ},
    {SM4_NE, .op = IR_FNE},          {SM4_LT, .op = IR_FLT},          {SM4_GE, .each = ge},
    {SM4_DP2, .whole = dp2},         {SM4_DP3, .whole = dp3},         {SM4_DP4, .whole = dp4},
};

const Family float_family = {rules, COUNT_OF(rules)};
