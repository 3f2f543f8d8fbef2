// What swizzle/batch.h promises, on each engine.
#include "support/fixture.h"

#include <fenv.h>
#include <pthread.h>
#include <time.h>

enum { COUNT = 301, LARGE = 200000 };

static const char doubling[] = "vs_1_1\ndcl_position v0\nadd r0, v0, v0\nmov oPos, r0.wzyx\nmov oT0.y, v0.x";

// Loops as many times as v0.x says.
static const char counting[] =
    "vs_4_0\ndcl_input v0.x\ndcl_output o0.x\ndcl_temps 1\nmov r0.xz, l(0, 0, 1, 0)\n"
    "loop\n" // line 6
    "uge r0.y, r0.x, v0.x\nbreakc_nz r0.y\niadd r0.x, r0.x, l(1)\n"
    "imad r0.z, r0.z, r0.z, r0.x\nendloop\nmov o0.x, r0.z\nret";

static swz_engine engine;
static swz_batch *batch;

static void start(const char *source, uint64_t max_steps)
{
    if (engine == SWZ_ENGINE_JIT && !have_jit(fixture.context))
        skip();
    swz_batch_destroy(batch);
    batch = NULL;
    fixture_load(source);
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = engine;
    options.max_steps = max_steps;
    assert_ok(swz_batch_create(fixture.shader, &options, &batch, fixture.diagnostics));
}

static void input(const char *name, const void *data, size_t stride)
{
    assert_ok(swz_batch_input(batch, name, data, stride, fixture.diagnostics));
}

static void output(const char *name, void *data, size_t stride)
{
    assert_ok(swz_batch_output(batch, name, data, stride, fixture.diagnostics));
}

static swz_status run(size_t count)
{
    return swz_batch_run(batch, fixture.bindings, count, fixture.diagnostics);
}

static void assert_floats(const void *data, float x, float y, float z, float w)
{
    const float expected[] = {x, y, z, w};
    assert_memory_equal(data, expected, sizeof expected);
}

static void strides_need_no_alignment(void **state)
{
    static uint8_t in[COUNT][11], out[COUNT][19];
    static float coordinates[COUNT][4];
    const float shared = 0.25f;
    for (int i = 0; i < COUNT; i++)
        memcpy(&in[i][1], (float[]){(float)i, (float)(-1 - i)}, 2 * sizeof(float));
    memset(out, 0x77, sizeof out);
    memset(coordinates, 0x77, sizeof coordinates);

    start(doubling, 0);
    input("v0.xy", &in[0][1], sizeof in[0]);
    input("POSITION.z", &shared, 0);
    output("oPos", &out[0][2], sizeof out[0]);
    output("oT0", coordinates, sizeof coordinates[0]);
    assert_ok(run(COUNT));
    assert_int_equal(swz_batch_engine(batch), engine);
    for (int i = 0; i < COUNT; i++) {
        assert_floats(&out[i][2], 2, 0.5f, (float)(-2 - 2 * i), (float)(2 * i));
        assert_floats(coordinates[i], 0, (float)i, 0, 0);
        assert_true(out[i][0] == 0x77 && out[i][1] == 0x77 && out[i][18] == 0x77);
    }
}

static void later_calls_replace_earlier_ones(void **state)
{
    const float first[] = {1, 2, 3, 4}, second = 10;
    float result[4], dropped[4] = {0};
    start(doubling, 0);
    input("v0", first, sizeof first);
    input("v0.y", &second, sizeof second);
    input("v0.zw", NULL, 0);
    input("v9", first, sizeof first); // which the shader does not read
    output("r0", result, sizeof result);
    output("oPos", dropped, sizeof dropped);
    output("oPos", NULL, 0);
    assert_ok(run(1));
    assert_floats(result, 2, 20, 0, 2);
    assert_floats(dropped, 0, 0, 0, 0);
}

static float vertices[LARGE][4];

static void results_may_replace_inputs(void **state)
{
    start(doubling, 0);
    input("v0", vertices, sizeof vertices[0]);
    output("oPos", vertices, sizeof vertices[0]);
    const int counts[] = {1, COUNT, LARGE};
    for (size_t k = 0; k < COUNT_OF(counts); k++) {
        for (int i = 0; i < counts[k]; i++)
            memcpy(vertices[i], (float[]){(float)i, 1, 2, 3}, sizeof vertices[i]);
        assert_ok(run(counts[k]));
        for (int i = 0; i < counts[k]; i++)
            assert_floats(vertices[i], 6, 4, 2, (float)(2 * i));
    }
}

static void prepared_calls_do_not_allocate(void **state)
{
    start("vs_1_1\ndcl_position v0\nmul oPos, v0, c0", 0);
    input("v0", vertices, sizeof vertices[0]);
    output("oPos", vertices, sizeof vertices[0]);
    assert_ok(swz_bindings_set(fixture.bindings, "c0", NULL, 0, NULL));
    assert_ok(run(LARGE));

    long allocations = fixture.allocations;
    for (size_t count = 1; count < LARGE / 2; count *= 7) {
        memcpy(vertices[count], (float[]){1, 2, 3, 4}, sizeof vertices[0]);
        assert_ok(swz_bindings_set(fixture.bindings, "c0", (float[]){(float)count, 1, 1, 1}, 4, NULL));
        input("v0", vertices[count], sizeof vertices[0]);
        output("oPos", vertices[count], sizeof vertices[0]);
        assert_ok(run(count));
        assert_floats(vertices[count], (float)count, 2, 3, 4);
    }
    assert_ok(swz_batch_run(batch, NULL, LARGE / 2, NULL));
    assert_int_equal(fixture.allocations, allocations);
}

// 1 + 2^-25 rounds to 1, unless the caller's rounding leaks in.
static void the_float_mode_is_the_callers_again(void **state)
{
    const float operands[] = {1, 0x1p-25f};
    float sum = 0;
    start("vs_4_0\ndcl_input v0.xy\ndcl_output o0.x\nadd o0.x, v0.x, v0.y\nret", 0);
    input("v0.xy", operands, sizeof operands);
    output("o0.x", &sum, sizeof sum);

    fesetround(FE_UPWARD);
    feclearexcept(FE_ALL_EXCEPT);
    swz_status status = run(1);
    int raised = fetestexcept(FE_ALL_EXCEPT);
    volatile float one = 1, denormal = 0x1p-140f;
    volatile float rounded = one + denormal, kept = denormal * one;
    fesetround(FE_TONEAREST);

    assert_ok(status);
    assert_int_equal(float_bits(sum), float_bits(1));
    assert_int_equal(raised, 0);
    assert_int_equal(float_bits(rounded), float_bits(1) + 1);
    assert_int_equal(float_bits(kept), 1u << (149 - 140));
}

static uint32_t trips[COUNT], results[COUNT];

static void start_counting(uint64_t max_steps)
{
    start(counting, max_steps);
    for (int i = 0; i < COUNT; i++)
        trips[i] = 3;
    input("v0.x", trips, sizeof trips[0]);
    output("o0.x", results, sizeof results[0]);
}

// From 1, z = z * z + n for n = 1, 2, 3 gives 2, 6, 39.
static void assert_still_runs(void)
{
    swz_diagnostics_clear(fixture.diagnostics);
    memset(results, 0, sizeof results);
    assert_ok(run(COUNT - 1));
    assert_int_equal(results[COUNT - 2], 39);
}

static void the_step_limit_names_the_loop(void **state)
{
    start_counting(10000);
    trips[COUNT - 1] = UINT32_MAX;
    assert_int_equal(run(COUNT), SWZ_ERROR_STEPS);
    assert_int_equal(swz_batch_stopped_at(batch), COUNT - 1);
    assert_int_equal(swz_diagnostics_get(fixture.diagnostics, 0)->line, 6);
    assert_still_runs();

    // The loop has between four and six instructions, however they are counted.
    trips[0] = 10000 / 7;
    assert_ok(run(1));
    trips[0] = 10000 / 3;
    assert_int_equal(run(1), SWZ_ERROR_STEPS);
}

static void *cancel_soon(void *unused)
{
    nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
    swz_batch_cancel(batch);
    return NULL;
}

static void a_run_can_be_cancelled(void **state)
{
    start_counting(UINT64_MAX);
    swz_batch_cancel(batch);
    assert_int_equal(run(COUNT), SWZ_ERROR_CANCELLED);
    assert_still_runs();

    trips[COUNT - 1] = UINT32_MAX;
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, cancel_soon, NULL), 0);
    swz_status status = run(COUNT);
    pthread_join(thread, NULL);
    assert_int_equal(status, SWZ_ERROR_CANCELLED);
    assert_still_runs();
}

static void wrong_names_are_refused(void **state)
{
    start(doubling, 0);
    assert_int_equal(swz_batch_input(batch, "NORMAL", vertices, 16, fixture.diagnostics), SWZ_ERROR_ARGUMENT);
    assert_message("unknown-name", "POSITION0");
    assert_int_equal(swz_batch_input(batch, "oPos", vertices, 16, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_batch_output(batch, "@nothing", vertices, 16, NULL), SWZ_ERROR_ARGUMENT);
}

static void a_shader_cannot_outgrow_the_callers_elements(void **state)
{
    start("vs_3_0\ndcl_normal v0\ndcl_texcoord o0\nmov o0, v0\n", 0);
    assert_int_equal(swz_batch_output(batch, "TEXCOORD", vertices, 8, fixture.diagnostics),
                     SWZ_ERROR_ARGUMENT);
    assert_message("stride-too-small", "16 bytes");
    assert_int_equal(swz_batch_input(batch, "NORMAL", vertices, 12, NULL), SWZ_ERROR_ARGUMENT);
    assert_ok(swz_batch_output(batch, "TEXCOORD.xy", vertices, 8, fixture.diagnostics));
    assert_ok(swz_batch_input(batch, "NORMAL.xyz", vertices, 12, fixture.diagnostics));
}

static int tear_down(void **state)
{
    swz_batch_destroy(batch);
    batch = NULL;
    fixture_tear_down(state);
    memset(&fixture, 0, sizeof fixture);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(strides_need_no_alignment),
        cmocka_unit_test(later_calls_replace_earlier_ones),
        cmocka_unit_test(results_may_replace_inputs),
        cmocka_unit_test(prepared_calls_do_not_allocate),
        cmocka_unit_test(the_float_mode_is_the_callers_again),
        cmocka_unit_test(the_step_limit_names_the_loop),
        cmocka_unit_test(a_run_can_be_cancelled),
        cmocka_unit_test(wrong_names_are_refused),
        cmocka_unit_test(a_shader_cannot_outgrow_the_callers_elements),
    };
    engine = SWZ_ENGINE_INTERP;
    int failures = cmocka_run_group_tests_name("interpreter", tests, fixture_set_up, tear_down);
    engine = SWZ_ENGINE_JIT;
    return failures + cmocka_run_group_tests_name("JIT", tests, fixture_set_up, tear_down);
}
