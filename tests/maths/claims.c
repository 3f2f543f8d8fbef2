#include "maths/claims.h"

#include "base/bits.h"

#include <float.h>
#include <math.h>

// Each relative bound here implies the absolute one that Direct3D gives for part of the range, where a
// logarithm is at most 1 and a power below 2.
#define FULL 0x1p-21
#define PARTIAL 0x1p-12
#define EXACT 0.0

#define APPLY(version, mnemonic) .profile = version, .code = mnemonic " r0, r1.x"

const Claim claims[] = {
    {"exp, SM4/5", {APPLY("vs_4_0", "exp")}, "x", POWER, FULL},
    {"exp, SM1-3", {APPLY("vs_3_0", "exp")}, "x", POWER, FULL},
    {"expp, from vs_2_0", {APPLY("vs_2_0", "expp")}, "x", POWER, PARTIAL},
    {"expp, vs_1_1, x", {APPLY("vs_1_1", "expp")}, "x", WHOLE_POWER, EXACT},
    {"expp, vs_1_1, y", {APPLY("vs_1_1", "expp")}, "y", FRACTION, EXACT},
    {"expp, vs_1_1, z", {APPLY("vs_1_1", "expp")}, "z", POWER, PARTIAL},
    {"expp, vs_1_1, w", {APPLY("vs_1_1", "expp")}, "w", ONE, EXACT},
    {"log, SM4/5", {APPLY("vs_4_0", "log")}, "x", LOGARITHM, FULL},
    {"log, SM1-3", {APPLY("vs_3_0", "log")}, "x", FINITE_LOG, FULL},
    {"log, SM1-3, ieee", {APPLY("vs_3_0", "log"), .float_rules = SWZ_FLOAT_IEEE}, "x", MAGNITUDE_LOG, FULL},
    {"logp, d3d9", {APPLY("vs_1_1", "logp")}, "x", FINITE_LOG, PARTIAL},
    {"logp, d3d8, x", {APPLY("vs.1.0", "logp")}, "x", FINITE_EXPONENT, EXACT},
    {"logp, d3d8, y", {APPLY("vs.1.0", "logp")}, "y", MANTISSA, EXACT},
    {"logp, d3d8, z", {APPLY("vs.1.0", "logp")}, "z", FINITE_LOG, PARTIAL},
    {"logp, d3d8, w", {APPLY("vs.1.0", "logp")}, "w", ONE, EXACT},
};

float flushed(float v)
{
    return fabsf(v) < FLT_MIN ? copysignf(0.0f, v) : v;
}

double within_float_range(double value)
{
    if (fabs(value) < FLT_MIN)
        return copysign(0.0, value);
    return fabs(value) > FLT_MAX ? copysign(INFINITY, value) : value;
}

static double whole_power(float whole)
{
    if (whole < FLT_MIN_EXP - 1)
        return 0.0;
    if (whole >= FLT_MAX_EXP)
        return INFINITY;
    return isnan(whole) ? NAN : bits_float((uint32_t)(whole + FLT_MAX_EXP - 1) << (FLT_MANT_DIG - 1));
}

void derive_truth(Truth *truth, float v, double power, double magnitude_log)
{
    double *of = truth->of;
    float whole = floorf(v);
    of[POWER] = within_float_range(power);
    of[WHOLE_POWER] = whole_power(whole);
    of[FRACTION] = v - whole;
    of[LOGARITHM] = v < 0 ? NAN : magnitude_log;
    of[MAGNITUDE_LOG] = magnitude_log;
    of[FINITE_LOG] = v == 0 ? -FLT_MAX : magnitude_log;
    of[FINITE_EXPONENT] = floor(of[FINITE_LOG]);
    of[MANTISSA] = isnan(v) ? NAN : bits_float((float_bits(v) & FLOAT_FRACTION) | float_bits(1.0f));
    of[ONE] = 1.0;
}

double relative_error(float actual, double wanted)
{
    if (actual == wanted || (isnan(actual) && isnan(wanted)))
        return 0.0;
    double error = fabs((actual - wanted) / wanted);
    return isnan(error) ? INFINITY : error;
}

void measure_claim(const Claim *claim, Rig *rig, const float *inputs, const Truth *truths, float *results,
                   size_t count, Worst *worst)
{
    rig_run(rig, "x", inputs, claim->component, results, count);
    Worst so_far = *worst;
    for (size_t i = 0; i < count; i++) {
        double wanted = truths[i].of[claim->quantity];
        // Spares nearly every input the division.
        if (results[i] == wanted || fabs(results[i] - wanted) < so_far.error * fabs(wanted))
            continue;
        double error = relative_error(results[i], wanted);
        if (error > so_far.error)
            so_far = (Worst){error, inputs[i]};
    }
    *worst = so_far;
}
