// Comparing shaders through the kit's API. tests/cli/test_diff.c has more on how shaders are matched.
#include "kit/fixture.h"
#include "support/test.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define OPTIONS(...) (&(swz_diff_options){.size = sizeof(swz_diff_options), __VA_ARGS__})
#define THRESHOLD(at) "vs_2_0\ndef c0, " at ", 0, 0, 0\ndcl_position v0\nsge oPos, v0.x, c0.x\n"
#define CONSTANT(value) "vs_2_0\ndef c0, " value ", 0, 0, 0\nmov oPos, c0.x\n"
#define LOOP(ends) "vs_4_0\ndcl_output o0.x\nloop\nbreakc_nz l(" ends ")\nendloop\nmov o0.x, l(6.5)\nret\n"
#define PIXEL(code) \
    "ps_5_0\ndcl_constantbuffer cb0[2], immediateIndexed\ndcl_output o0.x\ndcl_temps 1\n" code "ret\n"
#define STORE(value)                                                                           \
    "cs_5_0\ndcl_uav_structured u0, 4\ndcl_input vThreadGroupID.x\ndcl_thread_group 1, 1, 1\n" \
    "if_nz vThreadGroupID.x\nstore_structured u0.x, l(1), l(0), l(" value ")\nendif\nret\n"

static KitFixture fixture;
static swz_diff *diff;

static int set_up(void **state)
{
    kit_fixture_open(&fixture, NULL, NULL);
    return 0;
}

static int tear_down(void **state)
{
    swz_diff_destroy(diff);
    diff = NULL;
    kit_fixture_close(&fixture);
    return 0;
}

static swz_status load(const KitFixture *with, const char *code, swz_shader **shader)
{
    swz_source source = {"shader.asm", code, strlen(code)};
    return swz_kit_load_shader(with->kit, &source, SWZ_LOAD_TO_INSPECT, shader, with->diagnostics);
}

// The shaders are gone when this returns, as the findings need neither.
static swz_status compare_with(const KitFixture *with, const char *a, const char *b,
                               const swz_diff_options *options, swz_diff **findings)
{
    swz_shader *shaders[2] = {0};
    swz_status status = load(with, a, &shaders[0]);
    if (!status && b)
        status = load(with, b, &shaders[1]);
    if (!status)
        status = swz_diff_shaders(with->kit, shaders[0], shaders[1], options, findings, with->diagnostics);
    swz_shader_destroy(shaders[0]);
    swz_shader_destroy(shaders[1]);
    return status;
}

static swz_status try_to_compare(const char *a, const char *b, const swz_diff_options *options)
{
    swz_diff_destroy(diff);
    diff = NULL;
    swz_diagnostics_clear(fixture.diagnostics);
    return compare_with(&fixture, a, b, options, &diff);
}

static const swz_diff_info *compare(const char *a, const char *b, const swz_diff_options *options)
{
    assert_int_equal(try_to_compare(a, b, options), SWZ_OK);
    return swz_diff_get_info(diff);
}

static void expect_difference(size_t index, const char *name, float a, float b)
{
    const swz_difference *difference = swz_diff_difference(diff, index);
    assert_string_equal(difference->name, name);
    assert_memory_equal(&difference->values[0].word, &a, sizeof a);
    assert_memory_equal(&difference->values[1].word, &b, sizeof b);
}

static void expect_only_setting(const swz_diff_example *example, swz_setting_kind kind, const char *text)
{
    assert_non_null(example);
    for (size_t side = 0; side < 2; side++) {
        assert_int_equal(example->replays[side]->setting_count, 1);
        assert_int_equal(example->replays[side]->settings[0].kind, kind);
        assert_string_equal(example->replays[side]->settings[0].text, text);
    }
}

// Just one float, 0.3, is at or above the first threshold and below the second.
static void gives_the_example_as_data(void **state)
{
    const swz_diff_info *info = compare(THRESHOLD("0.3"), THRESHOLD("0.30000004"), NULL);
    assert_int_equal(info->total.agreed + info->total.differed, SWZ_DEFAULT_DIFF_COUNT);
    assert_int_equal(swz_diff_class_tally(diff, SWZ_DIFF_LITERALS)->differed, info->total.differed);
    assert_true(info->largest_gap == 1);
    expect_only_setting(info->example, SWZ_SETTING_VALUE, "v0=0.3");
    assert_int_equal(info->example->input_class, SWZ_DIFF_LITERALS);
    assert_int_equal(info->example->mismatch, SWZ_MISMATCH_PLAIN);
    assert_int_equal(info->example->difference_count, 4);
    expect_difference(3, "POSITION0.w", 1, 0);
    assert_null(swz_diff_difference(diff, 4));
}

static void tries_the_chosen_inputs(void **state)
{
    const char *a = THRESHOLD("0.3"), *b = THRESHOLD("0.30000004");
    uint32_t classes = 1 << SWZ_DIFF_TIES | 1 << SWZ_DIFF_ZEROS | 1 << SWZ_DIFF_NON_FINITE;
    assert_null(compare(a, b, OPTIONS(.count = 10, .inputs = classes, .finite = 1))->example);
    assert_null(swz_diff_difference(diff, 0));
    swz_diff_class c = 0;
    for (; swz_diff_class_get_info(c); c++)
        assert_int_equal(swz_diff_class_tally(diff, c)->agreed,
                         c == SWZ_DIFF_TIES || c == SWZ_DIFF_ZEROS ? 5 : 0);
    assert_null(swz_diff_class_tally(diff, c));
    assert_string_equal(swz_diff_class_get_info(c - 1)->name, "non-finite");
    assert_null(compare(a, b, OPTIONS(.range = (float[]){0.5f, 1}))->example);
    swz_setting pin = {SWZ_SETTING_VALUE, "POSITION=0.3"};
    assert_int_equal(compare(a, b, OPTIONS(.count = 9, .settings = &pin, .setting_count = 1))->total.differed,
                     9);
}

static void allows_what_it_is_told_to(void **state)
{
    const char *a = CONSTANT("1"), *b = CONSTANT("1.00000024"), *position = "oPos", *xyz = "oPos.xyz";
    assert_int_equal(compare(a, b, OPTIONS(.ulps = 1))->example->mismatch, SWZ_MISMATCH_ROUNDING);
    assert_null(compare(a, b, OPTIONS(.ulps = 2))->example);
    assert_true(swz_diff_get_info(diff)->largest_gap == 0x1p-22);
    assert_null(compare(a, b, OPTIONS(.tolerance = 0x1p-22f))->example);
    assert_null(compare(a, b, OPTIONS(.clamp = &position, .clamp_count = 1))->example);
    assert_int_equal(compare(a, b, OPTIONS(.ignore = &xyz, .ignore_count = 1))->example->difference_count, 1);
}

static void compares_one_shader_at_two_precisions(void **state)
{
    const swz_diff_info *info = compare("ps_2_0\ndef c0, 2049, 0, 0, 0\nmov_pp oC0, c0.x\n", NULL, NULL);
    expect_difference(0, "COLOR0.x", 2049, 2048);
    assert_int_equal(info->example->replays[0]->precision, SWZ_PRECISION_FULL);
    assert_int_equal(info->example->replays[1]->precision, SWZ_PRECISION_LOW);
}

static void dispatches_the_groups(void **state)
{
    assert_null(compare(STORE("6.5"), STORE("7.5"), OPTIONS(.count = 5))->example);
    const swz_diff_info *info =
        compare(STORE("6.5"), STORE("7.5"), OPTIONS(.count = 5, .groups = (uint32_t[]){2, 1, 1}));
    expect_only_setting(info->example, SWZ_SETTING_BUFFER, "u0=size=16,format=r32_float");
    expect_difference(0, "u0 word 1", 6.5f, 7.5f);
}

static void reports_shaders_that_do_not_end(void **state)
{
    const swz_diff_example *example = compare(LOOP("1"), LOOP("0"), OPTIONS(.count = 1))->example;
    assert_true(example->only_one_ended);
    assert_int_equal(example->replays[1]->max_steps, 1000000);
    assert_int_equal(try_to_compare(LOOP("0"), LOOP("0"), OPTIONS(.count = 1)), SWZ_ERROR_STEPS);
    expect_rule(&fixture, "step-limit");
    assert_null(diff);
}

// No float between the literals 76 and 78 would do: the constant must be seen to be an integer.
static void finds_integers_within_blocks(void **state)
{
#define EQUALS(mask) \
    PIXEL("mov o0.x, l(0)\nif_nz l(1)\nieq r0.x, cb0[1].y, l(77)\nand o0.x, r0.x, l(" mask ")\nendif\n")
    expect_only_setting(compare(EQUALS("0x40000000"), EQUALS("0"), NULL)->example, SWZ_SETTING_VALUE,
                        "cb0[1]=0,77i");
}

static void pins_a_constant_under_any_of_its_names(void **state)
{
    static const char *const texts[] = {"cb3[1],space2.y=5", "CB0[3][1]=0,5", "cb3,space2=0,0,0,0,0,5"};
#define RANGED(source)                                                                                      \
    "ps_5_1\ndcl_constantbuffer CB0[3:3][2], immediateIndexed, space=2\ndcl_output o0.x\nmov o0.x, " source \
    "\nret\n"
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        swz_setting pin = {SWZ_SETTING_VALUE, texts[i]};
        assert_null(compare(RANGED("CB0[3][1].y"), RANGED("l(5.0)"),
                            OPTIONS(.count = 9, .settings = &pin, .setting_count = 1))
                        ->example);
    }
    assert_non_null(compare(RANGED("CB0[3][1].y"), RANGED("l(5.0)"), OPTIONS(.count = 9))->example);
}

typedef struct Watcher {
    uint32_t calls, last_call;
} Watcher;

static bool watch(void *user, uint32_t done, uint32_t count)
{
    Watcher *watcher = user;
    assert_int_equal(done, watcher->calls < count ? watcher->calls : count);
    return ++watcher->calls != watcher->last_call;
}

static void cancels_while_searching_or_shrinking(void **state)
{
    static const uint32_t last_calls[] = {1, 7, 11};
    for (size_t i = 0; i < sizeof last_calls / sizeof *last_calls; i++) {
        Watcher watcher = {.last_call = last_calls[i]};
        assert_int_equal(try_to_compare(THRESHOLD("-1000"), THRESHOLD("1000"),
                                        OPTIONS(.count = 10, .progress = watch, .user = &watcher)),
                         SWZ_ERROR_CANCELLED);
        assert_int_equal(watcher.calls, last_calls[i]);
        assert_int_equal(swz_diagnostics_count(fixture.diagnostics), 0);
        assert_null(diff);
    }
}

static void refuses_wrong_calls(void **state)
{
    const char *a = CONSTANT("1"), *none = NULL;
    const swz_diff_options *wrong[] = {&(swz_diff_options){0}, OPTIONS(.setting_count = 1),
                                       OPTIONS(.clamp_count = 1), OPTIONS(.ignore = &none, .ignore_count = 1),
                                       OPTIONS(.inputs = 1u << 31)};
    for (size_t i = 0; i < sizeof wrong / sizeof(void *); i++)
        assert_int_equal(try_to_compare(a, a, wrong[i]), SWZ_ERROR_ARGUMENT);
    const swz_diff_options *bad[] = {OPTIONS(.range = (float[]){1, 0}),
                                     OPTIONS(.range = (float[]){0, INFINITY}), OPTIONS(.tolerance = NAN),
                                     OPTIONS(.inputs = 1 << SWZ_DIFF_NON_FINITE, .finite = 1)};
    for (size_t i = 0; i < sizeof bad / sizeof(void *); i++) {
        assert_int_equal(try_to_compare(a, a, bad[i]), SWZ_ERROR_INPUT);
        expect_rule(&fixture, "bad-value");
    }
    assert_int_equal(try_to_compare(a, PIXEL(""), OPTIONS(.names = {"old"})), SWZ_ERROR_INPUT);
    assert_non_null(
        strstr(expect_rule(&fixture, "cannot-match")->message, "old is a vertex shader and B a pixel"));
    assert_int_equal(swz_diff_shaders(fixture.kit, NULL, NULL, NULL, &diff, NULL), SWZ_ERROR_ARGUMENT);
    assert_null(swz_diff_get_info(NULL));
    assert_null(swz_diff_class_tally(NULL, SWZ_DIFF_ORDINARY));
    assert_null(swz_diff_difference(NULL, 0));
}

// ---- Memory ----

typedef struct Heap {
    size_t live, peak;
} Heap;

static void *allocate(void *user, size_t bytes)
{
    Heap *heap = user;
    max_align_t *block = malloc(sizeof *block + bytes);
    memcpy(block, &bytes, sizeof bytes);
    heap->live += bytes;
    heap->peak = heap->live > heap->peak ? heap->live : heap->peak;
    return block + 1;
}

static void release(void *user, void *memory)
{
    max_align_t *block = (max_align_t *)memory - 1;
    size_t bytes;
    memcpy(&bytes, block, sizeof bytes);
    ((Heap *)user)->live -= bytes;
    free(block);
}

// In some trials the shaders differ, and in others they reach the step limit.
static size_t peak_bytes(uint32_t count)
{
#define SOMETIMES_ENDS(value) \
    PIXEL("loop\nlt r0.x, cb0[0].x, l(0.5)\nbreakc_nz r0.x\nendloop\nmov o0.x, l(" value ")\n")
    Heap heap = {0};
    swz_context_options context = {sizeof context, .threads = 1, .user = &heap, .allocate = allocate,
                                   .release = release};
    swz_run_options run = {sizeof run, .max_steps = 20, .engine = SWZ_ENGINE_INTERP};
    KitFixture own = {0};
    assert_int_equal(swz_context_create(&context, &own.context), SWZ_OK);
    assert_int_equal(
        swz_kit_create(own.context, &(swz_kit_options){sizeof(swz_kit_options), .run = &run}, &own.kit),
        SWZ_OK);
    swz_diff *findings = NULL;
    assert_int_equal(
        compare_with(&own, SOMETIMES_ENDS("1.0"), SOMETIMES_ENDS("2.0"), OPTIONS(.count = count), &findings),
        SWZ_OK);
    assert_true(swz_diff_get_info(findings)->total.differed && swz_diff_get_info(findings)->total.unfinished);
    swz_diff_destroy(findings);
    kit_fixture_close(&own);
    return heap.peak;
}

static void needs_no_more_memory_for_more_trials(void **state)
{
    assert_int_equal(peak_bytes(20000), peak_bytes(20));
}

static swz_status compare_textures_and_buffers(KitFixture *with)
{
#define SAMPLE(operation) \
    "ps_2_0\ndcl t0\ndcl_2d s0\ntexld r0, t0, s0\n" operation " r0, r0, c1\nmov oC0, r0\n"
    swz_setting pin = {SWZ_SETTING_VALUE, "c1=2"}, buffer = {SWZ_SETTING_BUFFER, "u0=words.bin"};
    swz_diff *pixels = NULL, *buffers = NULL;
    swz_status status = compare_with(with, SAMPLE("add"), SAMPLE("mul"),
                                     OPTIONS(.count = 2, .settings = &pin, .setting_count = 1), &pixels);
    if (!status)
        status = compare_with(
            with, STORE("6.5"), STORE("7.5"),
            OPTIONS(.count = 2, .settings = &buffer, .setting_count = 1, .groups = (uint32_t[]){2, 1, 1}),
            &buffers);
    swz_diff_destroy(pixels);
    swz_diff_destroy(buffers);
    return status;
}

static void survives_running_out_of_memory(void **state)
{
    expect_to_survive_each_allocation_failing(compare_textures_and_buffers,
                                              (MemoryFile[]){{"words.bin", "12345678"}, {0}});
}

#define DIFF_TEST(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        DIFF_TEST(gives_the_example_as_data),
        DIFF_TEST(tries_the_chosen_inputs),
        DIFF_TEST(allows_what_it_is_told_to),
        DIFF_TEST(compares_one_shader_at_two_precisions),
        DIFF_TEST(dispatches_the_groups),
        DIFF_TEST(reports_shaders_that_do_not_end),
        DIFF_TEST(finds_integers_within_blocks),
        DIFF_TEST(pins_a_constant_under_any_of_its_names),
        DIFF_TEST(cancels_while_searching_or_shrinking),
        DIFF_TEST(refuses_wrong_calls),
        cmocka_unit_test(needs_no_more_memory_for_more_trials),
        cmocka_unit_test(survives_running_out_of_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
