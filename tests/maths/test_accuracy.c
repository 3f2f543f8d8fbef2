// The elementary functions against MPFR, on a sample that dwells on the edges.
#include "base/bits.h"
#include "maths/claims.h"
#include "support/test.h"

#include <float.h>
#include <math.h>
#include <mpfr.h>

enum { SAMPLES = 1 << 16, NEIGHBOURS = 4, LAST_INTEGER = 150, LAST_QUARTER_TURN = 200, NEAR_ONE = 1024 };

#define SINCOS_RANGE (100 * M_PI)
#define SINCOS_BOUND 0x1p-21
#define POW_BOUND 0x1p-15
#define CORRECTLY_ROUNDED 0x1p-24
#define ROUNDED_TWICE 0x1p-23

typedef int (*MpfrFunction)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

static float samples[SAMPLES], results[SAMPLES];
static size_t sample_count;
static swz_engine engines[2];

static void add_around(float centre, uint32_t neighbours)
{
    for (uint32_t i = 0; i <= 2 * neighbours; i++) {
        uint32_t bits = float_bits(centre) - neighbours + i;
        samples[sample_count++] = bits_float(bits);
        samples[sample_count++] = bits_float(bits ^ FLOAT_SIGN);
    }
}

static float random_within(uint64_t *seed, double limit)
{
    return (float)(((double)random_word(seed) / UINT32_MAX * 2 - 1) * limit);
}

static int prepare(void **state)
{
    for (uint32_t bits = 0; bits <= FLOAT_EXPONENT; bits += FLOAT_FRACTION + 1) {
        add_around(bits_float(bits), NEIGHBOURS);
        add_around(1.5f * bits_float(bits), NEIGHBOURS); // where log moves to the next exponent
    }
    for (int i = 1; i <= LAST_INTEGER; i++)
        add_around((float)i, NEIGHBOURS);
    for (int i = 1; i <= LAST_QUARTER_TURN; i++)
        add_around((float)(i * M_PI_2), NEIGHBOURS);
    add_around(1.0f, NEAR_ONE);

    uint64_t seed = 1;
    const double limits[] = {2, LAST_INTEGER, SINCOS_RANGE};
    for (; sample_count < SAMPLES; sample_count++) {
        uint32_t kind = random_below(&seed, COUNT_OF(limits) + 1);
        samples[sample_count] =
            kind < COUNT_OF(limits) ? random_within(&seed, limits[kind]) : bits_float(random_word(&seed));
    }
    engines[0] = SWZ_ENGINE_INTERP;
    engines[1] = fastest_engine();
    return 0;
}

static double reference(MpfrFunction function, float v)
{
    MPFR_DECL_INIT(x, DBL_MANT_DIG);
    mpfr_set_flt(x, flushed(v), MPFR_RNDN);
    function(x, x, MPFR_RNDN);
    return mpfr_get_d(x, MPFR_RNDN);
}

// Leaves x of each result in `results`, having seen that the engines agree.
static void evaluate(const char *profile, const char *code, const char *mask, const float *inputs)
{
    static float others[SAMPLES];
    for (size_t e = 0; e < COUNT_OF(engines); e++) {
        Rig rig = rig_open(&(Snippet){.profile = profile, .code = code}, engines[e]);
        rig_run(&rig, mask, inputs, "x", e ? others : results, SAMPLES);
        rig_close(&rig);
    }
    for (size_t i = 0; i < SAMPLES; i++)
        if (!isnan(results[i]) || !isnan(others[i]))
            assert_int_equal(float_bits(results[i]), float_bits(others[i]));
}

static void note(Worst *worst, double error, float input)
{
    if (!(error <= worst->error))
        *worst = (Worst){isnan(error) ? INFINITY : error, input};
}

static void assert_within(const char *name, Worst worst, double bound)
{
    print_message("%-28s %.3g at %.9g\n", name, worst.error, worst.input);
    if (worst.error > bound)
        fail_msg("%s is past its bound of %.3g", name, bound);
}

static void exp_and_log_meet_their_bounds(void **state)
{
    static Truth truths[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++)
        derive_truth(&truths[i], flushed(samples[i]), reference(mpfr_exp2, samples[i]),
                     reference(mpfr_log2, fabsf(samples[i])));
    for (const Claim *claim = claims; claim < claims + CLAIM_COUNT; claim++) {
        Worst worst = {0};
        for (size_t e = 0; e < COUNT_OF(engines); e++) {
            Rig rig = rig_open(&claim->snippet, engines[e]);
            measure_claim(claim, &rig, samples, truths, results, SAMPLES, &worst);
            rig_close(&rig);
        }
        assert_within(claim->name, worst, claim->bound);
    }
}

static void check_relative(const char *code, MpfrFunction function, double bound)
{
    evaluate("vs_5_0", code, "x", samples);
    Worst worst = {0};
    for (size_t i = 0; i < SAMPLES; i++)
        note(&worst, relative_error(results[i], within_float_range(reference(function, samples[i]))),
             samples[i]);
    assert_within(code, worst, bound);
}

static int reciprocal(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding)
{
    return mpfr_ui_div(result, 1, x, rounding);
}

// Unlike mpfr_rec_sqrt, it gives Direct3D's -inf for -0.
static int reciprocal_root(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding)
{
    mpfr_sqrt(result, x, rounding);
    return reciprocal(result, result, rounding);
}

static void roots_and_reciprocals_meet_their_bounds(void **state)
{
    check_relative("rcp r0, r1", reciprocal, CORRECTLY_ROUNDED);
    check_relative("sqrt r0, r1", mpfr_sqrt, CORRECTLY_ROUNDED);
    check_relative("rsq r0, r1", reciprocal_root, ROUNDED_TWICE);
}

static void check_wave(const char *code, MpfrFunction function)
{
    evaluate("vs_4_0", code, "x", samples);
    Worst worst = {0};
    for (size_t i = 0; i < SAMPLES; i++) {
        assert_true(isfinite(samples[i]) ? fabsf(results[i]) <= 1 : isnan(results[i]));
        if (fabsf(samples[i]) <= SINCOS_RANGE)
            note(&worst, fabs(results[i] - reference(function, samples[i])), samples[i]);
    }
    assert_within(code, worst, SINCOS_BOUND);
}

static void sincos_meets_its_bound(void **state)
{
    check_wave("sincos r0, null, r1", mpfr_sin);
    check_wave("sincos null, r0, r1", mpfr_cos);
}

// Only there could rounding carry it over.
static void sine_never_passes_one_at_its_peak(void **state)
{
    static float angles[SAMPLES];
    for (uint32_t i = 0; i < SAMPLES; i++)
        angles[i] = bits_float(float_bits((float)M_PI_2) - SAMPLES / 2 + i);
    evaluate("vs_4_0", "sincos r0, null, r1", "x", angles);
    for (size_t i = 0; i < SAMPLES; i++)
        assert_true(results[i] <= 1);
}

// Each base gets an exponent that sends the result anywhere among the normal floats.
static void pow_keeps_fifteen_bits(void **state)
{
    static float pairs[SAMPLES][2];
    uint64_t seed = 2;
    for (size_t i = 0; i < SAMPLES; i++) {
        float base = isnormal(samples[i]) && fabsf(samples[i]) != 1 ? samples[i] : 3.0f;
        pairs[i][0] = base;
        pairs[i][1] = random_within(&seed, -FLT_MIN_EXP) / log2f(fabsf(base));
    }
    evaluate("vs_3_0", "pow r0, r1.x, r1.y", "xy", pairs[0]);

    MPFR_DECL_INIT(power, DBL_MANT_DIG);
    MPFR_DECL_INIT(exponent, DBL_MANT_DIG);
    Worst worst = {0};
    for (size_t i = 0; i < SAMPLES; i++) {
        mpfr_set_flt(power, fabsf(pairs[i][0]), MPFR_RNDN);
        mpfr_set_flt(exponent, pairs[i][1], MPFR_RNDN);
        mpfr_pow(power, power, exponent, MPFR_RNDN);
        note(&worst, relative_error(results[i], mpfr_get_d(power, MPFR_RNDN)), pairs[i][0]);
    }
    assert_within("pow", worst, POW_BOUND);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exp_and_log_meet_their_bounds),
        cmocka_unit_test(roots_and_reciprocals_meet_their_bounds),
        cmocka_unit_test(sincos_meets_its_bound),
        cmocka_unit_test(sine_never_passes_one_at_its_peak),
        cmocka_unit_test(pow_keeps_fifteen_bits),
    };
    int failures = cmocka_run_group_tests(tests, prepare, NULL);
    mpfr_free_cache();
    return failures;
}
