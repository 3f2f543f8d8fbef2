// The debugger through the public API. Each test runs with the debugger's thread, and again without.
#include "kit/fixture.h"
#include "support/test.h"

#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#define EXPECT_OK(call) assert_int_equal(call, SWZ_OK)

static const MemoryFile files[] = {
    // With v0 = (1, 2, 3, 4) and c0 = 10s, r0 is v0 + 10, doubled by the call, and oPos is r0 + v0.
    {"caller.asm", "vs_2_0\ndcl_position v0\nadd r0, v0, c0\n\n// twice\n  call l0 // a remark\n"
                   "add oPos, r0, v0\nret\nlabel l0\nadd r0, r0, r0\nret\n"},
    // Counts in r0.x until r0.y is set.
    {"endless.asm", "vs_4_0\ndcl_output o0.x\ndcl_temps 1\nmov r0.xy, l(0, 0, 0, 0)\nloop\n"
                    "iadd r0.x, r0.x, l(1)\nbreakc_nz r0.y\nendloop\nmov o0.x, l(1.0)\nret\n"},
    {"reciprocal.asm", "ps_2_0\nmov r0, c0\nrcp r1.y, r0.x\nmov r2, r1.y\nmov oC0, r2\n"},
    {"streams.asm", "gs_5_0\ndcl_input v[1][0].x\ndcl_inputprimitive point\ndcl_stream m0\n"
                    "dcl_outputtopology pointlist\ndcl_output o0.x\ndcl_stream m1\n"
                    "dcl_outputtopology pointlist\ndcl_output o0.x\ndcl_maxout 2\nmov o0.x, l(5.0)\n"
                    "emit_stream m1\nmov o0.x, l(6.0)\nemit_stream m0\nret\n"},
    // Thread 0 waits at the barrier for thread 1, which never comes.
    {"stuck.asm", "cs_5_0\ndcl_input vThreadID.x\ndcl_thread_group 2, 1, 1\nloop\nbreakc_z vThreadID.x\n"
                  "endloop\nsync_g_t\nret\n"},
    // Ends early if its buffer holds 0.
    {"gate.asm", "cs_5_0\ndcl_resource_raw t0\ndcl_temps 1\ndcl_thread_group 1, 1, 1\n"
                 "ld_raw r0.x, l(0), t0.xxxx\nretc_z r0.x\nmov r0.y, r0.x\nmov r0.z, r0.x\nret\n"},
    {"gate.bin", "\1\0\0\0", 4},
    {"pixel.asm", "ps_4_0\ndcl_input_ps_siv linear noperspective v0.xy, position\ndcl_output o0.xyzw\n"
                  "mul o0.xyzw, v0.xyxy, l(2.0, 2.0, 2.0, 2.0)\nret\n"},
    {"twice.shader_test", "[rtv 0]\nsize (2d, 4, 4)\n[pixel shader]\nps_4_0\n"
                          "dcl_input_ps_siv linear noperspective v0.xy, position\ndcl_output o0.xyzw\n"
                          "mul o0.xyzw, v0.xyxy, l(2.0, 2.0, 2.0, 2.0)\nret\n[test]\ndraw quad\ndraw quad\n"},
    {0},
};

static const swz_setting caller_settings[] = {{SWZ_SETTING_VALUE, "v0=1,2,3,4"},
                                              {SWZ_SETTING_VALUE, "c0=10,10,10,10"}};

static bool is_threadless;
static KitFixture fixture;
static swz_debugger *debugger;
static const swz_pause *paused;

static swz_status create(const KitFixture *kit, const char *path, swz_debugger_options options)
{
    options.size = sizeof options;
    options.is_threadless = is_threadless;
    swz_status status =
        swz_debugger_create(kit->kit, &(swz_source){.name = path}, &options, &debugger, kit->diagnostics);
    paused = swz_debugger_get_pause(debugger);
    return status;
}

// Returns the line of the next instruction, or 0 at the end.
static uint32_t move(swz_motion motion, uint64_t count)
{
    EXPECT_OK(swz_debugger_move(debugger, motion, count, fixture.diagnostics));
    paused = swz_debugger_get_pause(debugger);
    return paused->step->line;
}

static void start(const char *path, swz_debugger_options options, swz_run_options run)
{
    run.size = sizeof run;
    kit_fixture_open(&fixture, files, &(swz_kit_options){sizeof(swz_kit_options), .run = &run});
    EXPECT_OK(create(&fixture, path, options));
    move(SWZ_MOVE_RESTART, 0);
}

static void start_caller(void)
{
    start("caller.asm", (swz_debugger_options){.settings = caller_settings, .setting_count = 2},
          (swz_run_options){0});
}

static int finish(void **state)
{
    swz_debugger_destroy(debugger);
    debugger = NULL;
    kit_fixture_close(&fixture);
    return 0;
}

#define EXPECT_FLOATS(reading, name, ...) \
    expect_floats(reading, name, (float[]){__VA_ARGS__}, sizeof((float[]){__VA_ARGS__}))
static void expect_floats(const swz_reading *reading, const char *name, const float *wanted, size_t size)
{
    assert_string_equal(reading->name, name);
    assert_int_equal(reading->count, size / sizeof *wanted);
    assert_memory_equal(reading->words, wanted, size);
    assert_int_equal(reading->types[0], SWZ_TYPE_FLOAT);
}

static const swz_reading *read_name(const char *name)
{
    const swz_reading *reading;
    EXPECT_OK(swz_debugger_read(debugger, name, &reading, fixture.diagnostics));
    return reading;
}

static void write_word(const char *name, uint32_t word)
{
    EXPECT_OK(swz_debugger_write(debugger, name, &word, 1, fixture.diagnostics));
}

enum { BITS_OF_100 = 0x42c80000 };

// ---- Moving ----

static void each_motion_pauses_where_it_should(void **state)
{
    start_caller();
    assert_int_equal(paused->step->line, 3);
    assert_null(paused->invocation);
    assert_int_equal(move(SWZ_MOVE_STEP, 2), 10);
    assert_int_equal(paused->reasons, 0);
    assert_string_equal(paused->backtrace[0]->text, "add r0, r0, r0");
    assert_string_equal(paused->backtrace[1]->text, "call l0");
    assert_null(paused->backtrace[2]);
    assert_int_equal(move(SWZ_MOVE_FINISH, 0), 7);
    assert_int_equal(move(SWZ_MOVE_BACK, 3), 6);
    assert_int_equal(move(SWZ_MOVE_NEXT, 0), 7);
    assert_int_equal(paused->position, 4);
    assert_int_equal(move(SWZ_MOVE_CONTINUE, 0), 0);
    assert_int_equal(paused->reasons, SWZ_PAUSE_END);
    assert_null(paused->backtrace[0]);
    for (int i = 0; i < 2; i++) {
        move(SWZ_MOVE_STEP, 0);
        assert_int_equal(paused->reasons, SWZ_PAUSE_END | SWZ_PAUSE_NOTHING_MORE);
        assert_true(paused->is_last);
    }
    EXPECT_FLOATS(read_name("oPos"), "oPos", 23, 26, 29, 32);
    assert_int_equal(move(SWZ_MOVE_BACK, UINT64_MAX), 3);
}

static void breakpoints_and_watches_are_hits(void **state)
{
    start_caller();
    const swz_breakpoint *breakpoint, *watch;
    EXPECT_OK(swz_debugger_break(debugger, 4, &breakpoint, NULL));
    EXPECT_OK(swz_debugger_watch(debugger, "r0.yx", &watch, NULL));
    assert_ptr_equal(swz_debugger_breakpoint(debugger, 1), watch);
    assert_int_equal(move(SWZ_MOVE_CONTINUE, 0), 6);
    assert_int_equal(paused->reasons, SWZ_PAUSE_BREAKPOINT | SWZ_PAUSE_WATCH);
    assert_ptr_equal(paused->hits[0]->breakpoint, breakpoint);
    assert_null(paused->hits[2]);
    assert_true(swz_debugger_delete(debugger, breakpoint->number));
    assert_false(swz_debugger_delete(debugger, breakpoint->number));
    assert_null(swz_debugger_breakpoint(debugger, 1));

    assert_int_equal(move(SWZ_MOVE_CONTINUE, 0), 11);
    read_name("c0");
    assert_int_equal(paused->previous_line, 10);
    EXPECT_FLOATS(paused->hits[0]->before, "r0.yx", 12, 11);
    EXPECT_FLOATS(paused->hits[0]->after, "r0.yx", 24, 22);
}

static void a_write_lasts_until_going_back_passes_it(void **state)
{
    start_caller();
    move(SWZ_MOVE_STEP, 1);
    write_word("r0.y", BITS_OF_100);
    move(SWZ_MOVE_STEP, 3);
    move(SWZ_MOVE_BACK, 1);
    EXPECT_FLOATS(read_name("r0"), "r0", 22, 200, 26, 28);
    move(SWZ_MOVE_BACK, 3);
    move(SWZ_MOVE_STEP, 1);
    EXPECT_FLOATS(read_name("r0"), "r0", 11, 12, 13, 14);
    move(SWZ_MOVE_BACK, 1);
    write_word("v0", BITS_OF_100);
    move(SWZ_MOVE_RESTART, 0);
    EXPECT_FLOATS(read_name(read_name("v0.x")->name), "v0.x", 1);
}

static void an_infinity_pauses_after_its_producer(void **state)
{
    start("reciprocal.asm", (swz_debugger_options){0}, (swz_run_options){.stop_on = SWZ_STOP_ON_INFINITY});
    assert_int_equal(move(SWZ_MOVE_CONTINUE, 0), 4);
    assert_int_equal(paused->reasons, SWZ_PAUSE_INFINITY);
    assert_string_equal(paused->producer->instruction->mnemonic, "rcp");
    EXPECT_FLOATS(paused->producer->reads[0], "r0.x", 0);
    assert_int_equal(paused->producer->writes[0]->words[0], 0x7f800000);
    move(SWZ_MOVE_CONTINUE, 0);
    assert_int_equal(paused->reasons, SWZ_PAUSE_END);
}

static void a_failed_run_stays_paused(void **state)
{
    start("endless.asm", (swz_debugger_options){0}, (swz_run_options){.max_steps = 99});
    assert_int_equal(swz_debugger_move(debugger, SWZ_MOVE_CONTINUE, 0, fixture.diagnostics), SWZ_ERROR_STEPS);
    expect_rule(&fixture, "max-steps");
    move(SWZ_MOVE_BACK, 9);
    write_word("r0.y", 1);
    move(SWZ_MOVE_CONTINUE, 0);
    EXPECT_FLOATS(read_name("o0.x"), "o0.x", 1);
}

static void a_scene_gives_each_draw_in_turn(void **state)
{
    start("twice.shader_test", (swz_debugger_options){.id = (uint32_t[]){3, 1, 0}}, (swz_run_options){0});
    for (uint32_t draw = 1; draw <= 2; draw++) {
        assert_string_equal(paused->invocation, "pixel 3,1");
        assert_int_equal(paused->draw, draw);
        assert_int_equal(paused->step->line, 7);
        move(SWZ_MOVE_CONTINUE, 0);
        EXPECT_FLOATS(read_name("o0"), "o0", 7, 3, 7, 3);
        move(SWZ_MOVE_CONTINUE, 0);
    }
    assert_true(paused->is_last);
    move(SWZ_MOVE_BACK, 3);
    assert_int_equal(paused->draw, 1);
}

// ---- Interrupting ----

enum { BETWEEN_INTERRUPTS_MS = 50 };
static atomic_bool has_returned;

static void *interrupt_until_return(void *argument)
{
    while (poll(NULL, 0, BETWEEN_INTERRUPTS_MS) == 0 && !has_returned)
        swz_debugger_interrupt(debugger);
    return NULL;
}

static void continue_until_interrupted(void)
{
    pthread_t thread;
    has_returned = false;
    assert_int_equal(pthread_create(&thread, NULL, interrupt_until_return, NULL), 0);
    swz_status status = swz_debugger_move(debugger, SWZ_MOVE_CONTINUE, 0, fixture.diagnostics);
    has_returned = true;
    pthread_join(thread, NULL);
    EXPECT_OK(status);
    assert_int_equal(paused->reasons, SWZ_PAUSE_INTERRUPTED);
}

static void an_interrupt_pauses_a_loop(void **state)
{
    start("endless.asm", (swz_debugger_options){0}, (swz_run_options){.max_steps = UINT64_MAX});
    swz_debugger_interrupt(debugger); // nothing is moving
    move(SWZ_MOVE_STEP, 3);
    assert_int_equal(paused->reasons, 0);
    continue_until_interrupted();
    // Two instructions come before the first iadd, and each pass has three.
    assert_int_equal(read_name("r0.x")->words[0], paused->position / 3);
    assert_int_equal(read_name("r0.x")->types[0], SWZ_TYPE_INT);
}

static void a_second_interrupt_gives_up_on_the_group(void **state)
{
    start("stuck.asm", (swz_debugger_options){0}, (swz_run_options){.max_steps = UINT64_MAX});
    continue_until_interrupted();
    assert_int_equal(move(SWZ_MOVE_RESTART, 0), 4);
    assert_int_equal(move(SWZ_MOVE_STEP, 1), 5);
}

// ---- Looking ----

static void registers_are_listed(void **state)
{
    start_caller();
    move(SWZ_MOVE_CONTINUE, 0);
    const swz_registers *registers;
    EXPECT_OK(swz_debugger_registers(debugger, &registers, NULL));
    EXPECT_FLOATS(registers->inputs[0], "v0", 1, 2, 3, 4);
    assert_string_equal(registers->inputs[0]->description, "POSITION0");
    EXPECT_FLOATS(registers->temporaries[0], "r0", 22, 24, 26, 28);
    EXPECT_FLOATS(registers->outputs[0], "oPos", 23, 26, 29, 32);
    assert_true(!registers->inputs[1] && !registers->temporaries[1] && !registers->vertices[0]);
}

static void vertices_have_their_streams(void **state)
{
    start("streams.asm", (swz_debugger_options){0}, (swz_run_options){0});
    move(SWZ_MOVE_CONTINUE, 0);
    const swz_registers *registers;
    EXPECT_OK(swz_debugger_registers(debugger, &registers, NULL));
    for (uint32_t i = 0; i < 2; i++) {
        assert_int_equal(registers->vertices[i]->stream, 1 - i);
        assert_int_equal(registers->vertices[i]->line, 12 + 2 * i);
        EXPECT_FLOATS(registers->vertices[i]->outputs[0], "o0.x", (float)(5 + i));
    }
    assert_null(registers->vertices[2]);
    EXPECT_FLOATS(read_name(registers->vertices[0]->outputs[0]->name), "o0.x", 6);
}

static void why_gives_records(void **state)
{
    start("endless.asm", (swz_debugger_options){0}, (swz_run_options){0});
    move(SWZ_MOVE_STEP, 2 + 3 * 10);
    const swz_explanation *why;
    EXPECT_OK(swz_debugger_why(debugger, "r0.x", 0, &why, NULL));
    for (uint32_t i = 0; i < 10; i++) {
        assert_int_equal(why->records[i]->writes[0]->words[0], 10 - i);
        assert_int_equal(why->records[i]->reads[0]->words[0], 9 - i);
    }
    assert_string_equal(why->records[10]->writes[0]->name, "r0.x");
    assert_null(why->records[11]);

    EXPECT_OK(swz_debugger_why(debugger, "r0.x", 2, &why, NULL));
    assert_int_equal(why->records[1]->skipped, 8);
    assert_int_equal(why->records[1]->first_skipped_line, 6);
    assert_int_equal(why->records[2]->instruction->line, 4);

    write_word("r0", 0);
    EXPECT_OK(swz_debugger_why(debugger, "r0.xy", 0, &why, NULL));
    assert_int_equal(why->origins, SWZ_ORIGIN_WRITE);
    assert_string_equal(why->records[0]->writes[0]->name, "r0.y");
}

// ---- Failures ----

static void mistakes_are_errors_and_lose_nothing(void **state)
{
    start_caller();
    swz_diagnostics *diagnostics = fixture.diagnostics;
    const swz_reading *reading;
    const swz_explanation *why;
    assert_int_equal(swz_debugger_move(debugger, SWZ_MOVE_FINISH, 0, diagnostics), SWZ_ERROR_ARGUMENT);
    expect_rule(&fixture, "no-caller");
    assert_int_equal(swz_debugger_break(debugger, 40, NULL, diagnostics), SWZ_ERROR_INPUT);
    expect_rule(&fixture, "no-such-line");
    assert_int_equal(swz_debugger_why(debugger, "q", 0, &why, diagnostics), SWZ_ERROR_INPUT);
    expect_rule(&fixture, "not-one-register");
    assert_int_equal(swz_debugger_write(debugger, "r0.x", (uint32_t[2]){0}, 2, diagnostics),
                     SWZ_ERROR_ARGUMENT);
    expect_rule(&fixture, "too-many-values");
    assert_int_equal(swz_debugger_read(debugger, "r99", &reading, NULL), SWZ_ERROR_ARGUMENT);
    assert_null(reading);
    assert_int_equal(swz_debugger_move(debugger, (swz_motion)99, 0, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_debugger_move(NULL, SWZ_MOVE_STEP, 0, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_debugger_watch(debugger, NULL, NULL, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_debugger_registers(debugger, NULL, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(move(SWZ_MOVE_STEP, 1), 6);
}

static void an_invocation_must_exist(void **state)
{
    kit_fixture_open(&fixture, files, NULL);
    assert_int_equal(create(&fixture, "twice.shader_test", (swz_debugger_options){.draw = 3}),
                     SWZ_ERROR_INPUT);
    expect_rule(&fixture, "nothing-to-debug");
    assert_int_equal(create(&fixture, "pixel.asm", (swz_debugger_options){.width = 4}), SWZ_ERROR_ARGUMENT);
    assert_int_equal(create(&fixture, "pixel.asm", (swz_debugger_options){.stages = 1}), SWZ_ERROR_INPUT);
    expect_rule(&fixture, "wrong-stage");

    swz_debugger_options outside = {.id = (uint32_t[]){4, 0, 0}, .width = 4, .height = 4};
    EXPECT_OK(create(&fixture, "pixel.asm", outside));
    assert_int_equal(swz_debugger_move(debugger, SWZ_MOVE_RESTART, 0, fixture.diagnostics), SWZ_ERROR_INPUT);
    expect_rule(&fixture, "not-invoked");
    assert_null(paused->step);
    assert_int_equal(swz_debugger_move(debugger, SWZ_MOVE_STEP, 0, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_debugger_break(debugger, 1, NULL, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_debugger_watch(debugger, "v0", NULL, fixture.diagnostics), SWZ_ERROR_ARGUMENT);
    expect_rule(&fixture, "not-running");
}

static void a_replay_may_take_another_way(void **state)
{
    static const MemoryFile changed[] = {{"gate.bin", "\0\0\0\0", 4}, {0}};
    swz_setting buffer = {SWZ_SETTING_BUFFER, "t0=gate.bin"};
    start("gate.asm", (swz_debugger_options){.settings = &buffer, .setting_count = 1}, (swz_run_options){0});
    assert_int_equal(move(SWZ_MOVE_STEP, 4), 9);
    fixture.files = changed;
    const swz_reading *reading;
    assert_int_equal(swz_debugger_read(debugger, "r0.x", &reading, fixture.diagnostics),
                     is_threadless ? SWZ_ERROR_INPUT : SWZ_OK);
    if (is_threadless)
        expect_rule(&fixture, "not-repeatable");
    move(SWZ_MOVE_BACK, 1);
    assert_int_equal(paused->reasons, SWZ_PAUSE_END | SWZ_PAUSE_NOTHING_MORE);
}

static swz_status use_every_call(KitFixture *kit, const char *path)
{
    const swz_reading *reading;
    const swz_registers *registers;
    const swz_explanation *why;
    swz_diagnostics *diagnostics = kit->diagnostics;
    swz_status status = create(kit, path, (swz_debugger_options){0});
    status = status ? status : swz_debugger_move(debugger, SWZ_MOVE_RESTART, 0, diagnostics);
    status = status ? status : swz_debugger_break(debugger, 1, NULL, diagnostics);
    status = status ? status : swz_debugger_watch(debugger, "o0.x", NULL, diagnostics);
    status = status ? status : swz_debugger_write(debugger, "o0.x", &(uint32_t){1}, 1, diagnostics);
    status = status ? status : swz_debugger_move(debugger, SWZ_MOVE_STEP, 1, diagnostics);
    status = status ? status : swz_debugger_move(debugger, SWZ_MOVE_STEP, 1, diagnostics);
    status = status ? status : swz_debugger_read(debugger, "o0.xx", &reading, diagnostics);
    status = status ? status : swz_debugger_registers(debugger, &registers, diagnostics);
    status = status ? status : swz_debugger_why(debugger, "o0.x", 0, &why, diagnostics);
    status = status ? status : swz_debugger_move(debugger, SWZ_MOVE_BACK, 1, diagnostics);
    swz_debugger_destroy(debugger);
    debugger = NULL;
    return status;
}

static swz_status debug_a_shader(KitFixture *kit)
{
    return use_every_call(kit, "streams.asm");
}

static swz_status debug_a_scene(KitFixture *kit)
{
    return use_every_call(kit, "twice.shader_test");
}

static void memory_may_run_out(void **state)
{
    expect_to_survive_each_allocation_failing(debug_a_shader, files);
    expect_to_survive_each_allocation_failing(debug_a_scene, files);
}

#define DEBUGGER_TEST(test) cmocka_unit_test_teardown(test, finish)

int main(void)
{
    const struct CMUnitTest tests[] = {
        DEBUGGER_TEST(each_motion_pauses_where_it_should),
        DEBUGGER_TEST(breakpoints_and_watches_are_hits),
        DEBUGGER_TEST(a_write_lasts_until_going_back_passes_it),
        DEBUGGER_TEST(an_infinity_pauses_after_its_producer),
        DEBUGGER_TEST(a_failed_run_stays_paused),
        DEBUGGER_TEST(a_scene_gives_each_draw_in_turn),
        DEBUGGER_TEST(an_interrupt_pauses_a_loop),
        DEBUGGER_TEST(a_second_interrupt_gives_up_on_the_group),
        DEBUGGER_TEST(registers_are_listed),
        DEBUGGER_TEST(vertices_have_their_streams),
        DEBUGGER_TEST(why_gives_records),
        DEBUGGER_TEST(mistakes_are_errors_and_lose_nothing),
        DEBUGGER_TEST(an_invocation_must_exist),
        DEBUGGER_TEST(a_replay_may_take_another_way),
        cmocka_unit_test(memory_may_run_out),
    };
    int failures = cmocka_run_group_tests_name("with a thread", tests, NULL, NULL);
    is_threadless = true;
    return failures + cmocka_run_group_tests_name("with none", tests, NULL, NULL);
}
