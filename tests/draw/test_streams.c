// Stream output through the C API: its order in draws of many batches, and what it refuses.
#include "support/fixture.h"

#define OPTIONS(type, ...) (&(type){.size = sizeof(type), __VA_ARGS__})

enum { POINTS = 30000, INSTANCES = 2, GS_INSTANCES = 2, MOST_WORDS = POINTS * INSTANCES * GS_INSTANCES * 3 };

static const char vertex_text[] = "vs_4_0\ndcl_input_sgv v0.x, vertex_id\ndcl_input_sgv v1.x, instance_id\n"
                                  "dcl_output o0.x\nimad o0.x, v1.x, l(30000), v0.x\nret\n";
// Invocation N emits N to stream 1, and N % 4 times to stream 3.
static const char geometry_text[] =
    "gs_5_0\ndcl_input v[1][0].x\ndcl_input vGSInstanceID\ndcl_gsinstances 2\ndcl_temps 1\n"
    "dcl_inputprimitive point\ndcl_stream m1\ndcl_outputtopology pointlist\ndcl_output o0.x\n"
    "dcl_stream m3\ndcl_outputtopology pointlist\ndcl_output o1.x\ndcl_maxout 4\n"
    "imad r0.x, v[0][0].x, l(2), vGSInstanceID.x\nand r0.y, r0.x, l(3)\nmov o0.x, r0.x\nemit_stream m1\n"
    "loop\nbreakc_z r0.y\nmov o1.x, r0.x\nemit_stream m3\niadd r0.y, r0.y, l(-1)\nendloop\nret\n";

static swz_pipeline *pipeline;
static swz_shader *shaders[SWZ_STAGE_COMPUTE + 1];
static uint32_t words[2][MOST_WORDS];
static size_t offsets[2];

static void load(const char *text)
{
    swz_shader *shader;
    assert_ok(swz_shader_load(fixture.context, text, strlen(text), NULL, &shader, fixture.diagnostics));
    swz_stage stage = swz_shader_get_info(shader)->stage;
    shaders[stage] = shader;
    assert_ok(swz_pipeline_shader(pipeline, stage, shader, NULL, fixture.diagnostics));
}

static void begin(swz_engine engine)
{
    assert_ok(
        swz_pipeline_create(fixture.context, OPTIONS(swz_run_options, .engine = engine), &pipeline, NULL));
    load(vertex_text);
    memset(words, 0xff, sizeof words);
    for (uint32_t slot = 0; slot < COUNT_OF(words); slot++) {
        offsets[slot] = 0;
        assert_ok(swz_pipeline_stream_buffer(
            pipeline, slot, OPTIONS(swz_stream_buffer, words[slot], sizeof words[slot], &offsets[slot]),
            NULL));
    }
}

static int begin_interpreted(void **state)
{
    begin(SWZ_ENGINE_INTERP);
    return 0;
}

static int end(void **state)
{
    swz_pipeline_destroy(pipeline);
    for (size_t i = 0; i < COUNT_OF(shaders); i++)
        swz_shader_destroy(shaders[i]);
    memset(shaders, 0, sizeof shaders);
    return 0;
}

static swz_status declare(swz_stream_output output)
{
    output.size = sizeof output;
    return swz_pipeline_stream_output(pipeline, &output, fixture.diagnostics);
}

#define ENTRIES(...) \
    .entries = (swz_stream_entry[]){__VA_ARGS__}, .entry_count = COUNT_OF(((swz_stream_entry[]){__VA_ARGS__}))

static swz_status draw_points(uint32_t count, uint32_t instances)
{
    return swz_pipeline_draw(
        pipeline, OPTIONS(swz_draw_options, SWZ_TOPOLOGY_POINT_LIST, .count = count, .instances = instances),
        fixture.diagnostics);
}

static void check_order(swz_engine engine)
{
    enum { INVOCATIONS = POINTS * INSTANCES * GS_INSTANCES, ROOM = 100001 };
    begin(engine);
    load(geometry_text);
    swz_stream_counts counts = {.written = {7}};
    assert_ok(swz_pipeline_count_primitives(pipeline, &counts));
    assert_ok(declare(
        (swz_stream_output){ENTRIES({.name = "o0", .stream = 1}, {.name = "o1", .stream = 3, .buffer = 1}),
                            .rasterized_stream = SWZ_NO_STREAM}));
    assert_ok(swz_pipeline_stream_buffer(
        pipeline, 1, OPTIONS(swz_stream_buffer, words[1], ROOM * sizeof(uint32_t) + 3, &offsets[1]), NULL));
    assert_ok(draw_points(POINTS, INSTANCES));
    size_t emitted = 0;
    for (uint32_t i = 0; i < INVOCATIONS; i++) {
        assert_int_equal(words[0][i], i);
        for (uint32_t copy = 0; copy < i % 4; copy++, emitted++)
            assert_int_equal(words[1][emitted], emitted < ROOM ? i : UINT32_MAX);
    }
    assert_int_equal(offsets[0], INVOCATIONS * sizeof(uint32_t));
    assert_int_equal(offsets[1], ROOM * sizeof(uint32_t));
    const swz_stream_counts wanted = {{7, INVOCATIONS, 0, ROOM}, {0, INVOCATIONS, 0, emitted}};
    assert_memory_equal(&counts, &wanted, sizeof counts);
    end(NULL);
}

static void primitives_keep_their_order_across_threads_and_batches(void **state)
{
    check_order(SWZ_ENGINE_INTERP);
    if (have_jit(fixture.context))
        check_order(SWZ_ENGINE_JIT);
}

static void wrong_values_are_named_and_change_nothing(void **state)
{
    char name[] = "o0";
    assert_ok(declare((swz_stream_output){ENTRIES({.name = name})}));
    name[1] = '9';
    const struct {
        swz_stream_output output;
        const char *message;
    } cases[] = {{{.entry_count = 1}, "entries of swz_stream_output is NULL"},
                 {{.entry_count = 513}, "entry_count of"},
                 {{.rasterized_stream = 4}, "rasterized_stream of"},
                 {{.strides = {0, 6}}, "the stride of stream buffer 1"},
                 {{.strides = {2052}}, "not 2052"},
                 {{ENTRIES({.name = "o0"}, {.name = "o0", .stream = 4})}, "stream of stream entry 1"},
                 {{ENTRIES({.name = "o0", .buffer = 4})}, "buffer of"},
                 {{ENTRIES({.name = ""})}, "the length of name"},
                 {{ENTRIES({.name = "o0", .first_component = 4})}, "first_component of"},
                 {{ENTRIES({.name = "o0", .first_component = 2, .components = 3})}, "from 0 to 2, not 3"},
                 {{ENTRIES({.name = NULL})}, "from 1 to 512, not 0"},
                 {{ENTRIES({.name = "o0"}, {.name = "o0", .stream = 2})}, "streams 0 and 2"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(declare(cases[i].output), SWZ_ERROR_ARGUMENT);
        assert_message("state-value", cases[i].message);
    }
    swz_stream_buffer buffer = {sizeof buffer, .data_size = 4};
    assert_int_equal(swz_pipeline_stream_buffer(pipeline, 0, &buffer, fixture.diagnostics),
                     SWZ_ERROR_ARGUMENT);
    assert_message("state-value", "data of");
    buffer.data = words;
    assert_int_equal(swz_pipeline_stream_buffer(pipeline, 0, &buffer, fixture.diagnostics),
                     SWZ_ERROR_ARGUMENT);
    assert_message("state-value", "offset of");
    assert_int_equal(swz_pipeline_stream_buffer(pipeline, 4, NULL, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_pipeline_stream_output(NULL, NULL, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_pipeline_count_primitives(NULL, NULL), SWZ_ERROR_ARGUMENT);
    fixture.failing_allocation = fixture.allocations + 1;
    assert_int_equal(declare((swz_stream_output){ENTRIES({.name = "o7"})}), SWZ_ERROR_MEMORY);

    assert_ok(draw_points(2, 1));
    assert_int_equal(words[0][1], 1);
    assert_int_equal(offsets[0], 2 * sizeof(uint32_t));
}

static void a_draw_refuses_a_declaration_that_does_not_fit_its_shaders(void **state)
{
    const struct {
        swz_stream_output output;
        const char *rule, *message;
    } cases[] = {
        {{ENTRIES({.name = "NORMAL"})}, "stream-entry", "needs NORMAL"},
        {{ENTRIES({.name = "o0", .stream = 1})}, "stream-entry", "to stream 1"},
        {{ENTRIES({.name = "o0", .components = 2})}, "stream-entry", "2 components of o0"},
        {{ENTRIES({.name = "o0"}, {.components = 1}), .strides = {4}}, "stream-stride", "take 8 bytes"},
        {{ENTRIES({.name = "o0"}, {.components = 512})}, "stream-stride", "at most 2048"},
        {{.rasterized_stream = 1}, "missing-stage", "stream 1 is drawn"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_ok(declare(cases[i].output));
        assert_int_equal(draw_points(1, 1), SWZ_ERROR_ARGUMENT);
        assert_message(cases[i].rule, cases[i].message);
    }
    assert_ok(declare((swz_stream_output){ENTRIES({.name = "o0"})}));
    assert_int_equal(swz_pipeline_draw(pipeline,
                                       OPTIONS(swz_draw_options, SWZ_TOPOLOGY_PATCH_LIST, .count = 1),
                                       fixture.diagnostics),
                     SWZ_ERROR_ARGUMENT);
    assert_message("topology-mismatch", "patch_size");

    load(geometry_text);
    assert_int_equal(draw_points(1, 1), SWZ_ERROR_SHADER);
    assert_message("no-output-topology", "stream 0 is written");
    assert_ok(declare((swz_stream_output){ENTRIES({.name = "o1", .stream = 1})}));
    assert_int_equal(draw_points(1, 1), SWZ_ERROR_ARGUMENT);
    assert_message("stream-entry", "needs o1");
    assert_int_equal(offsets[0], 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(primitives_keep_their_order_across_threads_and_batches),
        cmocka_unit_test_setup_teardown(wrong_values_are_named_and_change_nothing, begin_interpreted, end),
        cmocka_unit_test_setup_teardown(a_draw_refuses_a_declaration_that_does_not_fit_its_shaders,
                                        begin_interpreted, end)};
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
