// The rules of the exp and log family and its neighbours, in each profile and dialect, on both engines.
#include "base/bits.h"
#include "maths/claims.h"
#include "support/test.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#define INF INFINITY
#define DENORMAL 0x1p-130f
#define ALL(x)     \
    {              \
        x, x, x, x \
    }
#define LIST_OF(...) ((const char *const[]){__VA_ARGS__, NULL})

// With the low 8 bits cleared, of 0x3fb504f3, 0x3ed744fd and 0x40257007.
#define PARTIAL_ROOT_2 bits_float(0x3fb50400)
#define PARTIAL_EXP_MINUS_1_25 bits_float(0x3ed74400)
#define PARTIAL_LOG_6 bits_float(0x40257000)

#define VS_1 "vs.1.0", "vs_1_1"
#define VS_2_UP "vs_2_0", "vs_2_x", "vs_2_sw", "vs_3_0", "vs_3_sw"
#define PS_2_UP "ps_2_0", "ps_2_x", "ps_2_sw", "ps_3_0", "ps_3_sw"
#define SM4_UP "vs_4_0", "gs_4_0", "ps_4_0", "vs_4_1", "gs_4_1", "ps_4_1", "vs_5_0", "gs_5_0", "ps_5_0"

typedef struct Case {
    float input[4], wanted[4];
    double tolerance; // relative; with 0 the bits must match
} Case;

// CHECK(profiles, (the other fields of a Snippet), cases...)
#define FIELDS(...) __VA_ARGS__
#define CHECK(profiles, fields, ...)                                               \
    check(profiles, (Snippet){.code = FIELDS fields}, (const Case[]){__VA_ARGS__}, \
          sizeof((const Case[]){__VA_ARGS__}) / sizeof(Case))
#define EXACTLY(...)   \
    {                  \
        __VA_ARGS__, 0 \
    }
#define CLOSELY(...)         \
    {                        \
        __VA_ARGS__, 0x1p-21 \
    }
#define IEEE .float_rules = SWZ_FLOAT_IEEE

static swz_engine engines[2];

static int find_engines(void **state)
{
    engines[0] = SWZ_ENGINE_INTERP;
    engines[1] = fastest_engine();
    return 0;
}

static bool matches(float actual, float wanted, double tolerance)
{
    if (tolerance > 0 || isnan(wanted))
        return relative_error(actual, wanted) <= tolerance;
    return float_bits(actual) == float_bits(wanted);
}

static void check_case(Rig *rig, const Snippet *snippet, const Case *c)
{
    float actual[4];
    rig_run(rig, "xyzw", c->input, "xyzw", actual, 1);
    for (size_t i = 0; i < COUNT_OF(actual); i++)
        if (!matches(actual[i], c->wanted[i], c->tolerance))
            fail_msg("%s `%s` of (%g, %g, %g, %g): %c is %.9g, not %.9g", snippet->profile, snippet->code,
                     c->input[0], c->input[1], c->input[2], c->input[3], "xyzw"[i], actual[i],
                     c -> wanted[i]);
}

static void check(const char *const *profiles, Snippet snippet, const Case *cases, size_t count)
{
    for (; *profiles; profiles++) {
        snippet.profile = *profiles;
        for (size_t e = 0; e < COUNT_OF(engines); e++) {
            Rig rig = rig_open(&snippet, engines[e]);
            for (size_t i = 0; i < count; i++)
                check_case(&rig, &snippet, &cases[i]);
            rig_close(&rig);
        }
    }
}

// clang-format off
static void expp_has_four_parts_in_vs_1(void **state)
{
    CHECK(LIST_OF(VS_1), ("expp r0, r1.x"),
          EXACTLY({0.5f}, {1, 0.5f, PARTIAL_ROOT_2, 1}),
          EXACTLY({-1.25f}, {0.25f, 0.75f, PARTIAL_EXP_MINUS_1_25, 1}),
          EXACTLY({3}, {8, 0, 8, 1}),
          EXACTLY({200.5f}, {INF, 0.5f, INF, 1}),
          EXACTLY({-200.5f}, {0, 0.5f, 0, 1}),
          EXACTLY({NAN}, {NAN, NAN, NAN, 1}));
}

static void expp_is_replicated_from_vs_2(void **state)
{
    CHECK(LIST_OF(VS_2_UP), ("expp r0, r1.x"),
          EXACTLY({0.5f}, ALL(PARTIAL_ROOT_2)),
          EXACTLY({-1.25f}, ALL(PARTIAL_EXP_MINUS_1_25)),
          EXACTLY({INF}, ALL(INF)),
          EXACTLY({bits_float(FLOAT_EXPONENT | 1)}, ALL(NAN)));
}

static void sm1_exp_is_replicated(void **state)
{
    CHECK(LIST_OF(VS_1, VS_2_UP, PS_2_UP), ("exp r0, r1.y"),
          EXACTLY({9, -3}, ALL(0.125f)),
          CLOSELY({9, 0.5f}, ALL(M_SQRT2)));
}

static void sm4_exp_runs_in_every_stage(void **state)
{
    CHECK(LIST_OF(SM4_UP), ("exp r0, r1"),
          CLOSELY({0.5f, -0.5f, 1.5f, 10}, {M_SQRT2, M_SQRT1_2, 2 * M_SQRT2, 1024}),
          EXACTLY({0.0f, -0.0f, DENORMAL, -DENORMAL}, ALL(1)),
          EXACTLY({-INF, INF, NAN, -FLT_MIN}, {0, INF, NAN, 1}),
          EXACTLY({128, FLT_MAX, -126.001f, -FLT_MAX}, {INF, INF, 0, 0}));
}

static void sm4_exp_takes_modifiers(void **state)
{
    const char *const *stages = LIST_OF("vs_4_0", "gs_4_0", "ps_4_0");
    CHECK(stages, ("exp_sat r0, r1"), EXACTLY({-1, 1, NAN, INF}, {0.5f, 1, 0, 1}));
    CHECK(stages, ("exp r0.xz, -r1.wzyx"), EXACTLY({1, 2, 3, 4}, {0.0625f, 2, 0.25f, 4}));
    CHECK(stages, ("exp r0, -|r1|"), EXACTLY({1, -1, 2, -2}, {0.5f, 0.5f, 0.25f, 0.25f}));
}

static void sm1_log_ignores_the_sign(void **state)
{
    CHECK(LIST_OF(VS_1, VS_2_UP, PS_2_UP), ("log r0, r1.x"),
          EXACTLY({-8}, ALL(3)),
          CLOSELY({10}, ALL(M_LN10 / M_LN2)),
          EXACTLY({0}, ALL(-FLT_MAX)),
          EXACTLY({-DENORMAL}, ALL(-FLT_MAX)),
          EXACTLY({-INF}, ALL(INF)),
          EXACTLY({NAN}, ALL(NAN)));
}

static void sm4_log_follows_ieee(void **state)
{
    CHECK(LIST_OF("vs_4_0", "gs_4_1", "ps_5_0"), ("log r0, r1"),
          EXACTLY({0.0f, -0.0f, DENORMAL, -DENORMAL}, ALL(-INF)),
          EXACTLY({-1, -INF, NAN, -FLT_MIN}, ALL(NAN)),
          EXACTLY({1, 0.25f, INF, 8}, {0, -2, INF, 3}));
}

static void logp_follows_the_dialect(void **state)
{
    const Case replicated[] = {
        EXACTLY({-6}, ALL(PARTIAL_LOG_6)),
        EXACTLY({0}, ALL(-FLT_MAX)),
        EXACTLY({bits_float(FLOAT_EXPONENT | 1)}, ALL(NAN)),
    };
    const Case in_parts[] = {
        EXACTLY({-6}, {2, 1.5f, PARTIAL_LOG_6, 1}),
        EXACTLY({0.25f}, {-2, 1, -2, 1}),
        EXACTLY({0}, {-FLT_MAX, 1, -FLT_MAX, 1}),
        EXACTLY({DENORMAL}, {-FLT_MAX, 1, -FLT_MAX, 1}),
        EXACTLY({NAN}, {NAN, NAN, NAN, 1}),
    };
    Snippet logp = {.code = "logp r0, r1.x"};
    check(LIST_OF("vs_1_1", VS_2_UP), logp, replicated, COUNT_OF(replicated));
    check(LIST_OF("vs.1.0"), logp, in_parts, COUNT_OF(in_parts));
    logp.dialect = SWZ_DIALECT_D3D8;
    check(LIST_OF("vs_2_0"), logp, replicated, COUNT_OF(replicated));
    check(LIST_OF(VS_1), logp, in_parts, COUNT_OF(in_parts));
    logp.dialect = SWZ_DIALECT_D3D9;
    check(LIST_OF(VS_1), logp, replicated, COUNT_OF(replicated));
}

static void ieee_rules_undo_the_special_zero(void **state)
{
    CHECK(LIST_OF("vs_1_1", "ps_3_0"), ("log r0, r1.x", IEEE), EXACTLY({0}, ALL(-INF)), EXACTLY({-8}, ALL(3)));
    CHECK(LIST_OF("vs_1_1"), ("logp r0, r1.x", IEEE), EXACTLY({0}, ALL(-INF)));
    CHECK(LIST_OF("vs.1.0"), ("logp r0, r1.x", IEEE), EXACTLY({0}, {-INF, 1, -INF, 1}));
    CHECK(LIST_OF("vs_3_0"), ("pow r0, r1.x, r1.y", IEEE), EXACTLY({0, 0}, ALL(NAN)), EXACTLY({0, 2}, ALL(0)));
    CHECK(LIST_OF("vs_3_0"), ("nrm r0, r1", IEEE), EXACTLY({INF, 1, 1, 1}, {NAN, 0, 0, 0}));
}

static void a_scalar_operand_is_the_fourth_component(void **state)
{
    CHECK(LIST_OF(VS_1), ("exp r0, r1"), EXACTLY({1, 2, 3, 4}, ALL(16)));
    CHECK(LIST_OF(VS_1), ("expp r0, r1"), EXACTLY({1, 2, 3, 4}, {16, 0, 16, 1}));
    CHECK(LIST_OF(VS_1), ("log r0, r1"), EXACTLY({1, 2, 3, 4}, ALL(2)));
    CHECK(LIST_OF("vs_1_1"), ("logp r0, r1"), EXACTLY({1, 2, 3, 4}, ALL(2)));
    CHECK(LIST_OF("vs_1_1"), ("exp r0, r1.wzxy"), EXACTLY({1, 2, 3, 4}, ALL(4)));
    CHECK(LIST_OF("vs_2_0"), ("exp r0.yw, -r1.b"), EXACTLY({1, 2, 3, 4}, {1, 0.125f, 3, 0.125f}));
}

static void rcp_and_rsq_have_their_special_values(void **state)
{
    const char *const *sm1 = LIST_OF("vs_1_1", "ps_2_0"), *const *sm5 = LIST_OF("ps_5_0");
    CHECK(sm1, ("rcp r0, r1.x"), EXACTLY({0}, ALL(INF)), EXACTLY({1}, ALL(1)), EXACTLY({-4}, ALL(-0.25f)));
    CHECK(sm1, ("rsq r0, r1.x"), EXACTLY({-0.0f}, ALL(INF)), EXACTLY({1}, ALL(1)), EXACTLY({-4}, ALL(0.5f)));
    CHECK(sm5, ("rcp r0, r1"), EXACTLY({-INF, -DENORMAL, 0, INF}, {-0.0f, -INF, INF, 0}));
    CHECK(sm5, ("rsq r0, r1"), EXACTLY({-4, -DENORMAL, 0, INF}, {NAN, -INF, INF, 0}));
    CHECK(sm5, ("sqrt r0, r1"), EXACTLY({-4, -DENORMAL, 9, INF}, {NAN, -0.0f, 3, INF}));
}

static void pow_takes_the_absolute_base(void **state)
{
    CHECK(LIST_OF("vs_2_0", "ps_3_0"), ("pow r0, r1.x, r1.y"),
          EXACTLY({-2, 3}, ALL(8)),
          EXACTLY({0, 0}, ALL(1)),
          EXACTLY({0, 2}, ALL(0)),
          EXACTLY({0, -2}, ALL(INF)),
          EXACTLY({NAN, 0}, ALL(1)),
          EXACTLY({1, INF}, ALL(1)),
          CLOSELY({9, 0.5f}, ALL(3)));
}

static void sincos_writes_its_own_components(void **state)
{
    CHECK(LIST_OF("vs_3_0", "ps_3_0"), ("sincos r0.xy, r1.z"), CLOSELY({7, 7, 0.5f, 7}, {cos(0.5), sin(0.5), 0.5f, 7}));
    CHECK(LIST_OF("vs_2_0", "ps_2_0"), ("sincos r0.y, r1.x, c0, c1"), CLOSELY({-2, 7, 7, 7}, {-2, sin(-2), 7, 7}));
    CHECK(LIST_OF("vs_4_0"), ("sincos r0.x, r0.y, r0.yxxx"), CLOSELY({3, 2, 7, 7}, {sin(2), cos(3), 7, 7}));
    CHECK(LIST_OF("vs_4_0"), ("sincos r0, null, r1"),
          EXACTLY({0.0f, -0.0f, DENORMAL, -DENORMAL}, {0.0f, -0.0f, 0.0f, -0.0f}));
    CHECK(LIST_OF("vs_4_0"), ("sincos null, r0, r1"), EXACTLY({0.0f, -0.0f, DENORMAL, -DENORMAL}, ALL(1)));
}

static void lit_needs_both_dot_products_positive(void **state)
{
    CHECK(LIST_OF("vs_1_1", "vs_3_0"), ("lit r0, r1"),
          EXACTLY({0.75f, 0.5f, 9, 3}, {1, 0.75f, 0.125f, 1}),
          EXACTLY({-1, 0.5f, 9, 3}, {1, 0, 0, 1}),
          EXACTLY({NAN, 0.5f, 9, 3}, {1, 0, 0, 1}),
          EXACTLY({0.75f, -0.5f, 9, 2}, {1, 0.75f, 0, 1}),
          EXACTLY({0.75f, 0, 9, 0}, {1, 0.75f, 0, 1}),
          CLOSELY({1, 2, 9, 500}, {1, 1, exp2f(127.9961f), 1}),
          CLOSELY({1, 0.5f, 9, -500}, {1, 1, exp2f(127.9961f), 1}));
}

static void nrm_scales_all_four_components(void **state)
{
    CHECK(LIST_OF("vs_2_0", "ps_3_0"), ("nrm r0, r1"),
          CLOSELY({2, -3, 6, 14}, {2 / 7.0, -3 / 7.0, 6 / 7.0, 2}),
          EXACTLY({0, 0, 0, 5}, ALL(0)),
          EXACTLY({INF, 1, 1, 1}, ALL(0)));
}
// clang-format on

static void whole_powers_are_exact(void **state)
{
    Case powers[FLT_MAX_EXP - FLT_MIN_EXP + 1], logarithms[COUNT_OF(powers)];
    for (size_t i = 0; i < COUNT_OF(powers); i++) {
        float n = (float)i + FLT_MIN_EXP - 1, power = ldexpf(1, (int)n);
        powers[i] = (Case)EXACTLY({n}, ALL(power));
        logarithms[i] = (Case)EXACTLY({power}, ALL(n));
    }
    const char *const *profiles = LIST_OF("vs_1_1", "vs_4_0");
    check(profiles, (Snippet){.code = "exp r0, r1.x"}, powers, COUNT_OF(powers));
    check(profiles, (Snippet){.code = "log r0, r1.x"}, logarithms, COUNT_OF(logarithms));
}

static void check_example(const char *path, float red, double tolerance)
{
    static const float c4_to_c6[3][4] = {ALL(1), ALL(0.5f), {0.24f, 0.48f, 0.96f, 1.92f}};
    size_t size;
    char *source = read_whole_file(path, &size);
    for (size_t e = 0; e < COUNT_OF(engines); e++) {
        swz_run_options options = SWZ_INIT(swz_run_options);
        options.engine = engines[e];
        Rig rig = rig_open_source(source, SWZ_DIALECT_AUTO, &options);
        swz_bindings *bindings;
        float colour[4];
        assert_int_equal(swz_bindings_create(rig.shader, &bindings), SWZ_OK);
        assert_int_equal(swz_bindings_set(bindings, "c4", c4_to_c6, sizeof c4_to_c6 / sizeof(float), NULL),
                         SWZ_OK);
        assert_int_equal(swz_batch_output(rig.batch, "oD0", colour, sizeof colour, NULL), SWZ_OK);
        assert_int_equal(swz_batch_run(rig.batch, bindings, 1, NULL), SWZ_OK);
        assert_true(matches(colour[0], red, tolerance));
        assert_true(colour[1] == 0.5f && colour[2] == 0.5f && colour[3] == 0.5f);
        swz_bindings_destroy(bindings);
        rig_close(&rig);
    }
    free(source);
}

static void the_examples_are_grey_and_dim_red(void **state)
{
    check_example(SOURCE_DIR "/examples/expp_grey.asm", 0.5f, 0);
    check_example(SOURCE_DIR "/examples/expp_red.asm", 0.5f * exp2f(0.48f), 0x1p-12);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(expp_has_four_parts_in_vs_1),
        cmocka_unit_test(expp_is_replicated_from_vs_2),
        cmocka_unit_test(sm1_exp_is_replicated),
        cmocka_unit_test(sm4_exp_runs_in_every_stage),
        cmocka_unit_test(sm4_exp_takes_modifiers),
        cmocka_unit_test(sm1_log_ignores_the_sign),
        cmocka_unit_test(sm4_log_follows_ieee),
        cmocka_unit_test(logp_follows_the_dialect),
        cmocka_unit_test(ieee_rules_undo_the_special_zero),
        cmocka_unit_test(a_scalar_operand_is_the_fourth_component),
        cmocka_unit_test(rcp_and_rsq_have_their_special_values),
        cmocka_unit_test(pow_takes_the_absolute_base),
        cmocka_unit_test(sincos_writes_its_own_components),
        cmocka_unit_test(lit_needs_both_dot_products_positive),
        cmocka_unit_test(nrm_scales_all_four_components),
        cmocka_unit_test(whole_powers_are_exact),
        cmocka_unit_test(the_examples_are_grey_and_dim_red),
    };
    return cmocka_run_group_tests(tests, find_engines, NULL);
}
