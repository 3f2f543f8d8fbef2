// exp, log and their partial-precision forms, and the other instructions made of elementary functions (for
// SM4/5, D3D11.3 section 22.10). docs/exp-log.md has the rules of each version.
#include "base/bits.h"
#include "lower/numeric/maths.h"
#include "lower/precision.h"

#include <float.h>
#include <math.h>

// What a partial-precision result keeps of a float. A computed NaN is quiet, so it stays a NaN.
#define PARTIAL_PRECISION_BITS 0xffffff00u
// The largest power that the 8.8 fixed point of early hardware holds.
#define LIT_MAX_POWER 127.9961f

// The bits of expp and logp that Direct3D promises. vs_1_x also bounds the absolute error of expp by 2^-11.
enum { PROMISED_BITS = 10, VS_1_EXPP_BITS = 11 };

// ---- SM1-3 ----

// The fourth component after the swizzle: a replicate swizzle selects it, and a bare operand means .w.
static Value scalar(Vector source)
{
    return source.at[3];
}

static Value partial(Lowering *l, Value x, uint32_t promised_bits)
{
    if (l->options.mode.precision == SWZ_PRECISION_LOW)
        return coarsen_estimate(l->b, x, promised_bits);
    return IR(l->b, AND, x, ir_word(l->b, PARTIAL_PRECISION_BITS));
}

// Direct3D's rules make the logarithm of zero -FLT_MAX.
static Value finite_at_zero(Lowering *l, Value logarithm)
{
    return l->zero_absorbs ? maths_at_least(l->b, logarithm, -FLT_MAX) : logarithm;
}

static Vector sm1_exp(Lowering *l, const Vector *sources)
{
    return replicate(maths_exp2(l->b, scalar(sources[0])));
}

static Vector sm1_expp(Lowering *l, const Vector *sources)
{
    Builder *b = l->b;
    Value v = scalar(sources[0]);
    bool is_scalar = version_at_least(l->program->version, 2, 0);
    Value power = partial(l, maths_exp2(b, v), is_scalar ? PROMISED_BITS : VS_1_EXPP_BITS);
    if (is_scalar)
        return replicate(power);

    Value whole = IR(b, FFLOOR, v);
    return (Vector){{maths_exp2(b, whole), IR(b, FSUB, v, whole), power, ir_float(b, 1.0f)}};
}

static Vector sm1_log(Lowering *l, const Vector *sources)
{
    return replicate(finite_at_zero(l, maths_log2(l->b, ir_fabs(l->b, scalar(sources[0])))));
}

static Vector sm1_logp(Lowering *l, const Vector *sources)
{
    Builder *b = l->b;
    Value magnitude = ir_fabs(b, scalar(sources[0]));
    Value logarithm = finite_at_zero(l, partial(l, maths_log2(b, magnitude), PROMISED_BITS));
    if (l->program->dialect != SWZ_DIALECT_D3D8 || version_at_least(l->program->version, 2, 0))
        return replicate(logarithm);

    Value exponent = IR(b, FEXPONENT, magnitude), one = ir_float(b, 1.0f);
    // The mantissa lies in [1, 2). Zero, infinity and NaN have no significand, and take theirs from the
    // exponent.
    Value is_finite = IR(b, FLT, ir_fabs(b, exponent), ir_float(b, INFINITY));
    Value significand =
        IR(b, SELECT, is_finite, IR(b, FSIGNIFICAND, magnitude), IR(b, FMIN, one, ir_fabs(b, exponent)));
    Value is_halved = IR(b, FLT, significand, one);
    Value mantissa = IR(b, SELECT, is_halved, IR(b, FADD, significand, significand), significand);
    exponent = IR(b, SELECT, is_halved, IR(b, FSUB, exponent, one), exponent);
    return (Vector){{finite_at_zero(l, exponent), mantissa, logarithm, one}};
}

static Vector sm1_pow(Lowering *l, const Vector *sources)
{
    return replicate(maths_pow(l->b, scalar(sources[0]), scalar(sources[1]), l->zero_absorbs));
}

static Vector sm1_rcp(Lowering *l, const Vector *sources)
{
    return replicate(maths_rcp(l->b, scalar(sources[0])));
}

static Vector sm1_rsq(Lowering *l, const Vector *sources)
{
    return replicate(maths_rsq(l->b, ir_fabs(l->b, scalar(sources[0]))));
}

// Before 3_0 two more sources hold the terms of a series, which must have fixed values. We need neither.
static Vector sm1_sincos(Lowering *l, const Vector *sources)
{
    Value angle = scalar(sources[0]);
    return (Vector){{maths_cos(l->b, angle), maths_sin(l->b, angle)}};
}

static Vector sm1_lit(Lowering *l, const Vector *sources)
{
    Builder *b = l->b;
    Value n_dot_l = sources[0].at[0], n_dot_h = sources[0].at[1];
    Value zero = ir_float(b, 0.0f), one = ir_float(b, 1.0f);
    Value power = maths_clamp(b, sources[0].at[3], -LIT_MAX_POWER, LIT_MAX_POWER);
    Value highlight = maths_pow(b, n_dot_h, power, l->zero_absorbs);
    Value faces_light = IR(b, FLT, zero, n_dot_l);
    Value has_highlight = IR(b, AND, faces_light, IR(b, FLT, zero, n_dot_h));
    Value diffuse = IR(b, FMAX, n_dot_l, zero);
    return (Vector){{one, diffuse, IR(b, SELECT, has_highlight, highlight, zero), one}};
}

static Vector sm1_nrm(Lowering *l, const Vector *sources)
{
    Builder *b = l->b;
    Value zero = ir_float(b, 0.0f);
    Value square = dot_product(l, sources[0], sources[0], 3);
    Value is_zero = IR(b, FEQ, square, zero);
    Value scale = IR(b, SELECT, is_zero, zero, maths_rsq(b, square));
    Vector result;
    for (size_t i = 0; i < COUNT_OF(result.at); i++)
        result.at[i] = multiply(l, sources[0].at[i], scale);
    return result;
}

// ---- SM4/5 ----

static Value sm4_exp(Lowering *l, const Value *sources)
{
    return maths_exp2(l->b, sources[0]);
}

static Value sm4_log(Lowering *l, const Value *sources)
{
    return maths_log2(l->b, sources[0]);
}

static Value sm4_rcp(Lowering *l, const Value *sources)
{
    return maths_rcp(l->b, sources[0]);
}

static Value sm4_rsq(Lowering *l, const Value *sources)
{
    return maths_rsq(l->b, sources[0]);
}

static void sm4_sincos(Lowering *l)
{
    enum { SINES, COSINES, ANGLES };
    Vector angles = read_source(l, ANGLES), sines = {0}, cosines = {0};
    for (uint32_t i = 0; i < COUNT_OF(angles.at); i++) {
        if (writes_component(l, SINES, i))
            sines.at[i] = maths_sin(l->b, angles.at[i]);
        if (writes_component(l, COSINES, i))
            cosines.at[i] = maths_cos(l->b, angles.at[i]);
    }
    write_result(l, SINES, sines);
    write_result(l, COSINES, cosines);
}

static const Rule rules[] = {
    {SM1_EXP, .whole = sm1_exp},        {SM1_EXPP, .whole = sm1_expp},     {SM1_LOG, .whole = sm1_log},
    {SM1_LOGP, .whole = sm1_logp},      {SM1_POW, .whole = sm1_pow},       {SM1_RCP, .whole = sm1_rcp},
    {SM1_RSQ, .whole = sm1_rsq},        {SM1_SINCOS, .whole = sm1_sincos}, {SM1_LIT, .whole = sm1_lit},
    {SM1_NRM, .whole = sm1_nrm},        {SM4_EXP, .each = sm4_exp},        {SM4_LOG, .each = sm4_log},
    {SM4_RCP, .each = sm4_rcp},         {SM4_RSQ, .each = sm4_rsq},        {SM4_SQRT, .op = IR_FSQRT},
    {SM4_SINCOS, .custom = sm4_sincos},
};

const Family exp_log_family = {rules, COUNT_OF(rules)};
