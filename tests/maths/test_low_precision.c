// Low precision against the C library's arithmetic, and against the bounds that Direct3D promises.
#include "maths/snippet.h"
#include "support/test.h"

#include <math.h>
#include <string.h>

enum { COUNT = 1 << 14 };

static float inputs[COUNT], outputs[COUNT];

static void run_at(const char *source, const char *output, swz_dialect dialect, swz_precision precision)
{
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.precision = precision;
    Rig rig = rig_open_source(source, dialect, &options);
    assert_int_equal(swz_batch_input(rig.batch, "v0.x", inputs, sizeof(float), NULL), SWZ_OK);
    assert_int_equal(swz_batch_output(rig.batch, output, outputs, sizeof(float), NULL), SWZ_OK);
    assert_int_equal(swz_batch_run(rig.batch, NULL, COUNT, NULL), SWZ_OK);
    rig_close(&rig);
}

static void run_low(const char *source, const char *output)
{
    run_at(source, output, SWZ_DIALECT_AUTO, SWZ_PRECISION_LOW);
}

static void spread(double low, double high)
{
    for (size_t i = 0; i < COUNT; i++)
        inputs[i] = (float)(low + (high - low) * fmod((double)i * M_SQRT2, 1));
}

// The worst error is inside the bound, and uses nearly all of it.
static void expect_error_near(double (*exact)(double), bool is_relative, double bound)
{
    double worst = 0;
    for (size_t i = 0; i < COUNT; i++) {
        double wanted = exact(inputs[i]),
               error = fabs(outputs[i] - wanted) / (is_relative ? fabs(wanted) : 1);
        assert_true(error < bound);
        worst = fmax(worst, error);
    }
    assert_true(worst > 0.9 * bound);
}

static void estimates_use_their_bounds(void **state)
{
    spread(0, 1);
    run_low("vs_1_1\nexpp r0, v0.x\n", "r0.z");
    expect_error_near(exp2, false, 0x1p-11);
    spread(-100, 100);
    run_low("vs_2_0\nexpp r0, v0.x\n", "r0.z");
    expect_error_near(exp2, true, 0x1p-10);
    spread(0.01, 20);
    run_low("vs_2_0\nlogp r0, v0.x\n", "r0.z");
    expect_error_near(log2, true, 0x1p-10);
    spread(1, 2);
    run_at("vs_1_1\nlogp r0, v0.x\n", "r0.z", SWZ_DIALECT_D3D8, SWZ_PRECISION_LOW);
    expect_error_near(log2, false, 0x1p-11);
}

static double half(double x)
{
    if (fabs(x) < 0x1p-14 || fabs(x) >= 65536)
        return copysign(fabs(x) < 1 ? 0 : INFINITY, x);
    int exponent;
    double fraction = frexp(x, &exponent);
    return ldexp(trunc(ldexp(fraction, 11)), exponent - 11);
}

static double half_square(double x)
{
    return half(half(x) * half(x));
}

static double fixed(double x)
{
    return isnan(x) ? 0 : fmin(fmax(nearbyint(x * 256), -512), 511) / 256;
}

static double same(double x)
{
    return x;
}

static void expect_exactly(double (*exact)(double))
{
    for (size_t i = 0; i < COUNT; i++)
        if (outputs[i] != exact(inputs[i]) && !(isnan(outputs[i]) && isnan(exact(inputs[i]))))
            fail_msg("%a gave %a, not %a", inputs[i], outputs[i], exact(inputs[i]));
}

#define SM5(code) ("vs_5_0\ndcl_input v0.x\ndcl_temps 1\n" code "\nret\n")

static void floats_narrow(void **state)
{
    static const float edges[] = {0, 0x1p-14f, 0x1.fffffep-15f, 65504, 65535, 65536, INFINITY, NAN};
    spread(-20, 20);
    for (size_t i = 0; i < COUNT; i++)
        inputs[i] = exp2f(inputs[i]) * (i % 2 ? -1.0f : 1.0f);
    memcpy(inputs, edges, sizeof edges);

    run_low("ps_3_0\ndcl_texcoord v0\nmul_pp r0, v0, v0\n", "r0.x");
    expect_exactly(half_square);
    run_low("ps_3_0\ndcl_texcoord_pp v0\nmov r0, v0\n", "r0.x");
    expect_exactly(half);
    run_low("ps_3_0\ndcl_texcoord v0\nmov r0, v0\n", "r0.x");
    expect_exactly(same);
    run_at("ps_3_0\ndcl_texcoord_pp v0\nmov_pp r0, v0\n", "r0.x", SWZ_DIALECT_AUTO, SWZ_PRECISION_FULL);
    expect_exactly(same);
    run_low(SM5("mul r0.x {min16f}, v0.x, v0.x"), "r0.x");
    expect_exactly(half_square);
    run_low(SM5("mov r0.x, v0.x {min16f}"), "r0.x");
    expect_exactly(half);
    run_low(SM5("mov r0.x {min2_8f}, v0.x"), "r0.x");
    expect_exactly(fixed);
}

static double wrap_unsigned(double x)
{
    return trunc(x) - 65536 * floor(trunc(x) / 65536);
}

static double wrap_signed(double x)
{
    return wrap_unsigned(trunc(x) + 32768) - 32768;
}

static void integers_wrap(void **state)
{
    spread(-200000, 200000);
    run_low(SM5("ftoi r0.x {min16i}, v0.x\nitof r0.x, r0.x"), "r0.x");
    expect_exactly(wrap_signed);
    run_low(SM5("ftoi r0.x, v0.x\nutof r0.x, r0.x {min16u}"), "r0.x");
    expect_exactly(wrap_unsigned);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(estimates_use_their_bounds),
                                       cmocka_unit_test(floats_narrow), cmocka_unit_test(integers_wrap)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
