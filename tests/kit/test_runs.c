// Running one shader from settings, through the kit's public API.
#include "base/bits.h"
#include "cli/shaders.h"
#include "kit/fixture.h"
#include "support/test.h"

#include <math.h>
#include <string.h>

// Each thread adds its number to its own word.
#define ADD_THE_ID                                                                           \
    "cs_5_0\ndcl_uav_raw u0\ndcl_input vThreadID.x\ndcl_temps 1\ndcl_thread_group 2, 1, 1\n" \
    "ishl r0.x, vThreadID.x, l(2)\natomic_iadd u0, r0.x, vThreadID.x\nret\n"

static const MemoryFile files[] = {{"words.raw", "\1\0\0\0\2\0\0\0\3\0\0\0\4\0\0\0", 16}, {0}};

typedef struct Subject {
    KitFixture fixture;
    swz_shader *shader;
    swz_runner *runner;
} Subject;

static swz_runner_options options_with(const swz_setting *settings, uint32_t count)
{
    swz_runner_options options = SWZ_INIT(swz_runner_options);
    options.settings = settings;
    options.setting_count = count;
    return options;
}

static swz_status open_subject(Subject *subject, const char *text, const swz_runner_options *options)
{
    KitFixture *fixture = &subject->fixture;
    kit_fixture_open(fixture, files, NULL);
    assert_int_equal(load_assembly(fixture, text, &subject->shader), SWZ_OK);
    return swz_runner_create(fixture->kit, subject->shader, options, &subject->runner, fixture->diagnostics);
}

static void open_and_run(Subject *subject, const char *text, const swz_runner_options *options)
{
    assert_int_equal(open_subject(subject, text, options), SWZ_OK);
    assert_null(swz_runner_output(subject->runner, 0, 0, 0));
    assert_int_equal(swz_runner_run(subject->runner, NULL), SWZ_OK);
}

static void close_subject(Subject *subject)
{
    swz_runner_destroy(subject->runner);
    swz_shader_destroy(subject->shader);
    kit_fixture_close(&subject->fixture);
}

static void outputs_and_shown_registers_are_data(void **state)
{
    char name[] = "r1.y";
    swz_runner_options options =
        options_with((swz_setting[]){{SWZ_SETTING_VALUE, "v0=1,2"}, {SWZ_SETTING_VALUE, "c0=3,0.25"}}, 2);
    options.shown = (const char *[]){name, name};
    options.shown_count = 2;
    Subject subject;
    open_and_run(&subject, "vs_3_0\ndcl_color v0\ndcl_texcoord o0.xy\nmul r1, v0, c0\nadd o0.xy, r1, v0\n",
                 &options);
    name[0] = '?';

    const swz_result *output = swz_runner_output(subject.runner, 0, 0, 0);
    assert_string_equal(output->name, "o0");
    assert_int_equal(output->mask, 3);
    assert_int_equal(output->words[0], float_bits(4));
    assert_int_equal(output->words[1], float_bits(2.5f));
    assert_int_equal(output->types[1], SWZ_TYPE_FLOAT);
    assert_string_equal(output->semantics[1], "TEXCOORD0");
    const swz_result *shown = swz_runner_shown(subject.runner, 0, 0);
    assert_string_equal(shown->name, "r1.y");
    assert_int_equal(shown->mask, 2);
    assert_int_equal(shown->words[1], float_bits(0.5f));
    assert_null(swz_runner_shown(subject.runner, 0, 1));
    assert_null(swz_runner_output(subject.runner, 0, 0, 1));
    assert_null(swz_runner_output(subject.runner, 1, 0, 0));
    assert_null(swz_runner_emitted(subject.runner, 0, 0));
    assert_false(swz_runner_get_info(subject.runner)->is_discarded);
    close_subject(&subject);
}

static void a_discard_is_told(void **state)
{
    swz_runner_options options = options_with(&(swz_setting){SWZ_SETTING_VALUE, "t0=-1"}, 1);
    Subject subject;
    open_and_run(&subject, DISCARD_NEGATIVE, &options);
    assert_true(swz_runner_get_info(subject.runner)->is_discarded);
    close_subject(&subject);
}

static void each_instance_has_its_vertices(void **state)
{
    swz_runner_options options = options_with(&(swz_setting){SWZ_SETTING_VALUE, "v[0][0]=5"}, 1);
    Subject subject;
    open_and_run(&subject, TWO_INSTANCES, &options);
    assert_int_equal(swz_runner_get_info(subject.runner)->instances, 2);
    assert_int_equal(swz_runner_output(subject.runner, 1, 0, 0)->words[0], float_bits(6));
    assert_int_equal(swz_runner_output(subject.runner, 1, 1, 0)->words[0], float_bits(5));
    assert_int_equal(swz_runner_emitted(subject.runner, 1, 1)->strip, 1);
    assert_null(swz_runner_emitted(subject.runner, 1, 2));
    close_subject(&subject);
}

static bool note_thread(void *user, swz_invocation *invocation, const swz_step *step)
{
    *(uint32_t *)user |= 1u << step->id[0];
    return true;
}

static void a_dispatch_is_watched_and_keeps_its_uavs(void **state)
{
    uint32_t threads = 0;
    swz_watch_options watch = {sizeof watch, note_thread, &threads, .id = {3}};
    swz_runner_options options = options_with(&(swz_setting){SWZ_SETTING_BUFFER, "u0=words.raw"}, 1);
    options.groups = (uint32_t[]){2, 1, 1};
    options.watch = &watch;
    Subject subject;
    open_and_run(&subject, ADD_THE_ID, &options);
    assert_int_equal(threads, 1 << 3);
    assert_int_equal(swz_runner_run(subject.runner, NULL), SWZ_OK);
    const swz_uav_contents *uav = swz_runner_uav(subject.runner, 0);
    assert_string_equal(uav->name, "u0");
    assert_true(uav->elements == 4 && uav->columns == 1 && uav->type == SWZ_TYPE_UINT);
    assert_memory_equal(uav->words, ((uint32_t[]){1, 4, 7, 10}), 16);
    assert_null(swz_runner_uav(subject.runner, 1));
    close_subject(&subject);
}

static void a_typed_uav_has_a_word_for_each_channel(void **state)
{
    swz_runner_options options =
        options_with(&(swz_setting){SWZ_SETTING_BUFFER, "u0=format=r8g8_uint,size=3,1,2,3,4,5,6"}, 1);
    Subject subject;
    open_and_run(&subject,
                 "cs_5_0\ndcl_uav_typed_buffer (uint,uint,uint,uint) u0\ndcl_thread_group 1, 1, 1\n"
                 "store_uav_typed u0.xyzw, l(1, 1, 1, 1), l(8, 9, 0, 0)\nret\n",
                 &options);
    const swz_uav_contents *uav = swz_runner_uav(subject.runner, 0);
    assert_true(uav->elements == 3 && uav->columns == 2);
    assert_memory_equal(uav->words, ((uint32_t[]){1, 2, 8, 9, 5, 6}), 24);
    close_subject(&subject);
}

static void cancelling_ends_one_run(void **state)
{
    static const char *const shaders[] = {COPY_XY, ADD_THE_ID};
    for (size_t i = 0; i < COUNT_OF(shaders); i++) {
        Subject subject;
        open_and_run(&subject, shaders[i], NULL);
        swz_runner_cancel(subject.runner);
        assert_int_equal(swz_runner_run(subject.runner, NULL), SWZ_ERROR_CANCELLED);
        assert_null(swz_runner_output(subject.runner, 0, 0, 0));
        assert_int_equal(swz_runner_run(subject.runner, NULL), SWZ_OK);
        close_subject(&subject);
    }
}

static void expect_refusal(const char *text, swz_runner_options options, swz_status status, const char *rule)
{
    Subject subject;
    assert_int_equal(open_subject(&subject, text, &options), status);
    assert_null(subject.runner);
    expect_rule(&subject.fixture, rule);
    close_subject(&subject);
}

static void wrong_options_are_refused(void **state)
{
    swz_runner_options options = options_with(&(swz_setting){SWZ_SETTING_VALUE, "v0=x"}, 1);
    expect_refusal(COPY_XY, options, SWZ_ERROR_INPUT, "bad-value");
    expect_refusal(COPY_XY, options_with(NULL, 1), SWZ_ERROR_ARGUMENT, "bad-call");
    options = options_with(NULL, 0);
    options.shown_count = 1;
    expect_refusal(COPY_XY, options, SWZ_ERROR_ARGUMENT, "bad-call");
    options.shown = (const char *[]){"r0"};
    expect_refusal(ADD_THE_ID, options, SWZ_ERROR_INPUT, "conflicting-options");
    options.watch = &SWZ_INIT(swz_watch_options);
    expect_refusal(COPY_XY, options, SWZ_ERROR_ARGUMENT, "bad-call");
    assert_int_equal(swz_runner_run(NULL, NULL), SWZ_ERROR_ARGUMENT);
}

static swz_status run_with(KitFixture *fixture, const char *text, swz_setting setting)
{
    swz_runner_options options = options_with(&setting, 1);
    swz_shader *shader;
    swz_runner *runner = NULL;
    swz_status status = load_assembly(fixture, text, &shader);
    if (!status)
        status = swz_runner_create(fixture->kit, shader, &options, &runner, fixture->diagnostics);
    if (!status)
        status = swz_runner_run(runner, fixture->diagnostics);
    swz_runner_destroy(runner);
    swz_shader_destroy(shader);
    return status;
}

static swz_status emit_and_dispatch(KitFixture *fixture)
{
    swz_status status = run_with(fixture, TWO_INSTANCES, (swz_setting){SWZ_SETTING_VALUE, "v[0][0]=5"});
    return status ? status : run_with(fixture, ADD_THE_ID, (swz_setting){SWZ_SETTING_BUFFER, "u0=words.raw"});
}

static void memory_may_run_out(void **state)
{
    expect_to_survive_each_allocation_failing(emit_and_dispatch, files);
}

static void doubles_have_their_shortest_text(void **state)
{
    char text[SWZ_VALUE_TEXT_SIZE];
    assert_int_equal(swz_value_format_double(0.1, text), 3);
    assert_string_equal(text, "0.1");
    swz_value_format_double(-0x1p-1022, text);
    assert_string_equal(text, "-2.2250738585072014e-308");
    swz_value_format_double(-INFINITY, text);
    assert_string_equal(text, "-inf");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(outputs_and_shown_registers_are_data),
        cmocka_unit_test(a_discard_is_told),
        cmocka_unit_test(each_instance_has_its_vertices),
        cmocka_unit_test(a_dispatch_is_watched_and_keeps_its_uavs),
        cmocka_unit_test(a_typed_uav_has_a_word_for_each_channel),
        cmocka_unit_test(cancelling_ends_one_run),
        cmocka_unit_test(wrong_options_are_refused),
        cmocka_unit_test(memory_may_run_out),
        cmocka_unit_test(doubles_have_their_shortest_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
