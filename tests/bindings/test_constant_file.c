// Shaders that read a swz_constant_file, in batches, draws and the debugger, on each engine.
#include "support/fixture.h"

#include <stdio.h>

enum { REGISTERS = 40, COUNT = 100, LOWEST_INDEX = -20 };

static swz_run_options options = {.size = sizeof options};
static float floats[REGISTERS][4];
static int32_t ints[2][4], bools[3];
static const swz_constant_file file = {sizeof file, floats[0], ints[0], bools, REGISTERS, 2, 3, 0};

// Component c of register n is 10n + c.
static void start(const char *source)
{
    if (options.engine == SWZ_ENGINE_JIT && !have_jit(fixture.context))
        skip();
    for (int i = 0; i < REGISTERS * 4; i++)
        floats[i / 4][i % 4] = (float)(i - i % 4) * 2.5f + (float)(i % 4);
    fixture_load(source);
    assert_ok(swz_bindings_constant_file(fixture.bindings, &file, fixture.diagnostics));
}

static swz_batch *batch_for(const swz_shader *shader, float (*results)[4])
{
    swz_batch *batch;
    assert_ok(swz_batch_create(shader, &options, &batch, fixture.diagnostics));
    assert_ok(swz_batch_output(batch, "oPos", results, sizeof *results, fixture.diagnostics));
    return batch;
}

static void expect_position(const swz_shader *shader, const swz_bindings *bindings, const float *expected)
{
    float result[4];
    swz_batch *batch = batch_for(shader, &result);
    assert_ok(swz_batch_run(batch, bindings, 1, fixture.diagnostics));
    swz_batch_destroy(batch);
    assert_memory_equal(result, expected, sizeof result);
}

#define EXPECT_POSITION(...) expect_position(fixture.shader, fixture.bindings, (float[]){__VA_ARGS__})

static void shaders_share_it_and_keep_their_definitions(void **state)
{
    static const char source[] = "vs_1_1\nmov oPos, c1";
    start("vs_2_0\ndef c1, 1, 1, 1, 1\nmov r0, c1\nadd oPos, r0, c2");
    swz_shader *shader;
    swz_bindings *bindings;
    assert_ok(swz_shader_load(fixture.context, source, strlen(source), NULL, &shader, NULL));
    assert_ok(swz_bindings_create(shader, &bindings));
    assert_ok(swz_bindings_constant_file(bindings, &file, NULL));
    EXPECT_POSITION(21, 22, 23, 24);
    expect_position(shader, bindings, (float[]){10, 11, 12, 13});
    floats[1][0] = floats[2][0] = -5;
    EXPECT_POSITION(-4, 22, 23, 24);
    expect_position(shader, bindings, (float[]){-5, 11, 12, 13});
    swz_bindings_destroy(bindings);
    swz_shader_destroy(shader);
}

// Each bit of `defined` makes register n all -n. The result takes from three registers in a row.
static void read_relatively(uint64_t defined)
{
    char source[2048] = "vs_2_0\ndcl_position v0\n", *end = source + strlen(source);
    for (int n = 0; n < 64; n++)
        if (defined >> n & 1)
            end += sprintf(end, "def c%d, -%d, -%d, -%d, -%d\n", n, n, n, n, n);
    sprintf(end, "mova a0.x, v0.x\nmov oPos.x, c2[a0.x].x\nmov oPos.y, c3[a0.x].y\nmov oPos.zw, c4[a0.x]");
    start(source);

    float indices[COUNT], results[COUNT][4];
    for (int i = 0; i < COUNT; i++)
        indices[i] = (float)(LOWEST_INDEX + i);
    swz_batch *batch = batch_for(fixture.shader, results);
    assert_ok(swz_batch_input(batch, "v0.x", indices, sizeof *indices, NULL));
    for (int alone = 0; alone < 2; alone++) {
        for (int i = 0; i < (alone ? COUNT : 1); i++) {
            assert_ok(swz_batch_input(batch, "v0.x", &indices[i], alone ? 0 : sizeof *indices, NULL));
            assert_ok(swz_batch_output(batch, "oPos", results[i], sizeof *results, NULL));
            assert_ok(swz_batch_run(batch, fixture.bindings, alone ? 1 : COUNT, fixture.diagnostics));
        }
        for (int i = 0; i < COUNT * 4; i++) {
            int c = i % 4, n = LOWEST_INDEX + i / 4 + 2 + MIN(c, 2);
            int expected = n >= 0 && n < 64 && defined >> n & 1 ? -n
                           : n >= 0 && n < REGISTERS            ? 10 * n + c
                                                                : 0;
            if (results[i / 4][c] != (float)expected)
                fail_msg("c%d.%c is %g, not %d", n, "xyzw"[c], results[i / 4][c], expected);
        }
        memset(results, 0x7f, sizeof results);
    }
    swz_batch_destroy(batch);
}

// None, a few, a span of many, and many spans. Some are beyond the file's end.
static void relative_reads_see_definitions(void **state)
{
    read_relatively(0);
    read_relatively(0x1000000000022);
    read_relatively(0x1f00);
    read_relatively(0x30051200e0a00d03);
}

static void integers_and_bools_are_as_a_device_keeps_them(void **state)
{
    start("vs_2_0\ndefb b2, true\ndefi i0, 2, 0, 0, 0\nmov r0, c0.x\n"
          "rep i1\nadd r0.x, r0.x, c0.y\nendrep\nrep i0\nadd r0.x, r0.x, c1.x\nendrep\n"
          "if b1\nmov r0.y, c0.y\nendif\nif b2\nmov r0.z, c0.y\nendif\nif b3\nmov r0.w, c0.y\nendif\nmov "
          "oPos, r0");
    ints[0][0] = 9;
    ints[1][0] = 3;
    bools[0] = 0;
    bools[1] = 0x100;
    EXPECT_POSITION(23, 1, 1, 0);
    bools[0] = 1;
    bools[1] = 0;
    EXPECT_POSITION(23, 0, 1, 0);
}

static void arrays_may_be_left_out_or_unbound(void **state)
{
    start("vs_2_0\ndef c0, 7, 7, 7, 7\nmova a0.x, c9.x\nmov r0, c1\nif b1\nmov r0.w, c0[a0.x].w\nendif\nmov "
          "oPos, r0");
    assert_int_equal(swz_bindings_set(fixture.bindings, "b1", &(int32_t){1}, 1, fixture.diagnostics),
                     SWZ_ERROR_ARGUMENT);
    assert_message("buffer-is-bound", "constant file");
    swz_constant_file only_floats = {.size = sizeof only_floats, .floats = floats[0], .float_count = 2};
    assert_ok(swz_bindings_constant_file(fixture.bindings, &only_floats, NULL));
    assert_ok(swz_bindings_set(fixture.bindings, "b1", &(int32_t){1}, 1, NULL));
    EXPECT_POSITION(10, 11, 12, 7);
    assert_ok(swz_bindings_constant_file(fixture.bindings, NULL, NULL));
    EXPECT_POSITION(0, 0, 0, 7);
}

static void draws_read_it(void **state)
{
    static const char source[] = "ps_2_0\ndef c1, 1, 1, 1, 1\nmov r0, c1\nadd r0, r0, c2\nmov oC0, r0";
    static const float corners[3][2] = {{-2, -2}, {-2, 8}, {8, -2}};
    start("vs_1_1\ndef c7, 1, 1, 1, 1\ndcl_position v0\nmov a0.x, c0.y\nmul oPos, v0, c6[a0.x]");
    memset(floats[7], 0, sizeof floats[7]); // with which nothing would be drawn
    float pixel[4] = {0};
    swz_shader *shader;
    swz_bindings *bindings;
    swz_pipeline *pipeline;
    swz_resource *target;
    swz_resource_options texture = {.size = sizeof texture,
                                    .dimension = SWZ_DIMENSION_2D,
                                    .format = SWZ_FORMAT_R32G32B32A32_FLOAT,
                                    .width = 1,
                                    .height = 1,
                                    .memory = pixel,
                                    .data_size = sizeof pixel};
    swz_attribute attribute = {.size = sizeof attribute,
                               .name = "POSITION",
                               .data = corners,
                               .data_size = sizeof corners,
                               .stride = sizeof *corners,
                               .format = SWZ_FORMAT_R32G32_FLOAT};
    swz_draw_options draw = {.size = sizeof draw, .topology = SWZ_TOPOLOGY_TRIANGLE_LIST, .count = 3};
    assert_ok(swz_shader_load(fixture.context, source, strlen(source), NULL, &shader, NULL));
    assert_ok(swz_bindings_create(shader, &bindings));
    assert_ok(swz_resource_create(fixture.context, &texture, &target, NULL));
    assert_ok(swz_pipeline_create(fixture.context, &options, &pipeline, NULL));
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_VERTEX, fixture.shader, fixture.bindings, NULL));
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_PIXEL, shader, bindings, NULL));
    assert_ok(swz_pipeline_target(pipeline, 0, target, NULL, NULL));
    assert_ok(swz_pipeline_attribute(pipeline, &attribute, NULL));
    assert_ok(swz_pipeline_draw(pipeline, &draw, fixture.diagnostics));
    assert_memory_equal(pixel, ((float[]){1, 1, 1, 1}), sizeof pixel);
    assert_ok(swz_bindings_constant_file(bindings, &file, NULL));
    assert_ok(swz_pipeline_draw(pipeline, &draw, fixture.diagnostics));
    assert_memory_equal(pixel, ((float[]){21, 22, 23, 24}), sizeof pixel);
    floats[2][0] = 99;
    assert_ok(swz_pipeline_draw(pipeline, &draw, fixture.diagnostics));
    assert_memory_equal(pixel, ((float[]){100, 22, 23, 24}), sizeof pixel);
    swz_pipeline_destroy(pipeline);
    swz_resource_destroy(target);
    swz_bindings_destroy(bindings);
    swz_shader_destroy(shader);
}

static bool read_registers(void *user, swz_invocation *invocation, const swz_step *step)
{
    static const char *const names[] = {"c1.y", "c2.y", "c40.y", "b1"};
    size_t count;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        swz_invocation_read(invocation, names[i], (uint32_t *)user + i, 1, &count, NULL);
    return true;
}

static void the_debugger_sees_what_the_shader_does(void **state)
{
    start("vs_2_0\ndef c1, 5, 6, 7, 8\nmov oPos, c1");
    bools[1] = 1;
    float result[4];
    uint32_t words[4] = {9, 9, 9, 9};
    swz_batch *batch = batch_for(fixture.shader, &result);
    swz_watch_options watch = {.size = sizeof watch, .handler = read_registers, .user = words};
    assert_ok(swz_batch_watch(batch, &watch, NULL));
    assert_ok(swz_batch_run(batch, fixture.bindings, 1, fixture.diagnostics));
    swz_batch_destroy(batch);
    assert_memory_equal(words, ((uint32_t[]){float_bits(6), float_bits(21), 0, 1}), sizeof words);
}

static void wrong_files_are_refused(void **state)
{
    start("vs_1_1\nmov oPos, c1");
    swz_constant_file wrong = file;
    wrong.int_count = 65537;
    assert_int_equal(swz_bindings_constant_file(fixture.bindings, &wrong, fixture.diagnostics),
                     SWZ_ERROR_LIMIT);
    assert_message("constant-file-too-large", "int_count");
    wrong = (swz_constant_file){.size = sizeof wrong, .reserved = 1};
    assert_int_equal(swz_bindings_constant_file(fixture.bindings, &wrong, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_bindings_constant_file(NULL, &file, NULL), SWZ_ERROR_ARGUMENT);
    EXPECT_POSITION(10, 11, 12, 13);
    fixture_load("vs_4_0\nret");
    assert_int_equal(swz_bindings_constant_file(fixture.bindings, &file, fixture.diagnostics),
                     SWZ_ERROR_ARGUMENT);
    assert_message("no-constant-file", "vs_4_0");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shaders_share_it_and_keep_their_definitions),
        cmocka_unit_test(relative_reads_see_definitions),
        cmocka_unit_test(integers_and_bools_are_as_a_device_keeps_them),
        cmocka_unit_test(arrays_may_be_left_out_or_unbound),
        cmocka_unit_test(draws_read_it),
        cmocka_unit_test(the_debugger_sees_what_the_shader_does),
        cmocka_unit_test(wrong_files_are_refused),
    };
    options.engine = SWZ_ENGINE_INTERP;
    int failures = cmocka_run_group_tests_name("interpreter", tests, fixture_set_up, fixture_tear_down);
    memset(&fixture, 0, sizeof fixture);
    options.engine = SWZ_ENGINE_JIT;
    return failures + cmocka_run_group_tests_name("JIT", tests, fixture_set_up, fixture_tear_down);
}
