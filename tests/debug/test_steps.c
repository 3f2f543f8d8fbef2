// Watching a batch. The steps and values are worked out by hand.
#include "debug/recorder.h"

enum { ROWS = 300 };

static float inputs[ROWS], outputs[ROWS];

static swz_status run(const swz_watch_options *watch, const char *output, size_t rows)
{
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = SWZ_ENGINE_JIT; // which a watched run must ignore
    options.max_steps = 20000;
    swz_batch *batch;
    for (size_t i = 0; i < ROWS; i++)
        inputs[i] = (float)(i % 4);
    swz_status status = swz_batch_create(fixture.shader, &options, &batch, fixture.diagnostics);
    if (status == SWZ_OK)
        status = swz_batch_input(batch, "v0.x", inputs, sizeof *inputs, fixture.diagnostics);
    if (status == SWZ_OK)
        status = swz_batch_output(batch, output, outputs, sizeof *outputs, fixture.diagnostics);
    if (status == SWZ_OK)
        status = swz_batch_watch(batch, watch, fixture.diagnostics);
    if (status == SWZ_OK)
        status = swz_batch_run(batch, fixture.bindings, rows, fixture.diagnostics);
    swz_batch_destroy(batch);
    return status;
}

static void watch_row(uint32_t row, const char *output, void (*visit)(swz_invocation *, const swz_step *))
{
    swz_watch_options watch = recording(SWZ_STAGE_VERTEX, row, 0);
    recorder.visit = visit;
    assert_ok(run(&watch, output, ROWS));
}

static const char counting[] = "vs_4_0\n"
                               "dcl_input v0.x\n"
                               "dcl_output o0.x\n"
                               "dcl_temps 1\n"
                               "loop\n" // 5
                               "  ge r0.y, r0.x, v0.x\n"
                               "  breakc_nz r0.y\n"
                               "  call l0\n"
                               "endloop\n"
                               "if_nz r0.x\n" // 10
                               "  mov o0.x, r0.x\n"
                               "else\n"
                               "  mov o0.x, l(9.0)\n"
                               "endif\n"
                               "ret\n" // 15
                               "label l0\n"
                               "add r0.x, r0.x, l(1.0)\n"
                               "ret\n";

static void check_callers(swz_invocation *invocation, const swz_step *step)
{
    assert_int_equal(swz_invocation_caller(invocation, 0), step->line > 16 ? 8 : 0);
    assert_int_equal(swz_invocation_caller(invocation, 1), 0);
    if (step->kind != SWZ_STEP_END)
        assert_int_equal(step->is_branch,
                         step->line != 6 && step->line != 11 && step->line != 13 && step->line != 17);
    if (step->line == 7)
        assert_string_equal(step->text, "breakc_nz r0.y");
}

static void each_row_takes_its_own_way(void **state)
{
    fixture_load(counting);
    watch_row(4, "o0.x", check_callers);
    assert_string_equal(recorder.lines, "5 6 7 10 13 14 15 end ");
    watch_row(258, "o0.x", check_callers);
    assert_string_equal(recorder.lines, "5 6 7 8 >17 >18 9 6 7 8 >17 >18 9 6 7 10 11 12 15 end ");
    watch_row(ROWS, "o0.x", NULL);
    assert_string_equal(recorder.lines, "");

    swz_watch_options watch = recording(SWZ_STAGE_VERTEX, 0, 0);
    watch.every = 1;
    assert_ok(run(&watch, "o0.x", 2));
    assert_string_equal(recorder.lines, "5 6 7 10 13 14 15 end 5 6 7 8 >17 >18 9 6 7 10 11 12 15 end ");
}

static void check_indexing(swz_invocation *invocation, const swz_step *step)
{
    assert_true(peek_float(invocation, "c11.y") == 6 && peek_float(invocation, "v0") == 3);
    if (step->line == 7 && step->kind == SWZ_STEP_AFTER)
        assert_string_equal(swz_invocation_reads(invocation, 1)->operand, "-c8[a0.x].y");
    if (step->line == 7)
        assert_int_equal(peek_word(invocation, "aL"), step->number < 4 ? 5 : 7);
    assert_string_equal(swz_invocation_describe(invocation, "v0"), "POSITION0");
}

static void indices_are_worked_out(void **state)
{
    fixture_load("vs_2_0\n"
                 "dcl_position v0\n"
                 "defi i0, 2, 5, 2, 0\n"
                 "\n"
                 "mova a0.x, v0.x\n"
                 "loop aL, i0\n"
                 "  add r0.x, -c8[a0.x].y, r0.x\n"
                 "endloop\n"
                 "mov oPos.x, r0.x\n");
    assert_ok(swz_bindings_set(fixture.bindings, "c11", (float[]){5, 6, 7, 8}, 4, fixture.diagnostics));
    watch_row(3, "oPos.x", check_indexing);
    assert_string_equal(recorder.accesses,
                        "5: a0.x=3 <- v0.x=3; 6: <- i0.xyzw=2,5,2,0; "
                        "7: r0.x=-6 <- a0.x=3 c11.y=6 r0.x=0; "
                        "7: r0.x=-12 <- a0.x=3 c11.y=6 r0.x=-6; 9: oPos.x=-12 <- r0.x=-12; ");
}

static void check_pair(swz_invocation *invocation, const swz_step *step)
{
    if (step->kind == SWZ_STEP_AFTER && step->line > 2)
        assert_true(peek_float(invocation, "r0.z") == (step->line == 3 ? 0 : 1));
}

static void a_coissued_pair_writes_together(void **state)
{
    fixture_load("ps_1_1\nmov r0, v0\nmov r0.rgb, 1-r0\n+mov r0.a, r0.b\n");
    swz_watch_options watch = recording(SWZ_STAGE_PIXEL, 0, 0);
    recorder.visit = check_pair;
    assert_ok(run(&watch, "r0.w", 1));
}

static void check_discarded(swz_invocation *invocation, const swz_step *step)
{
    bool is_past = step->kind == SWZ_STEP_END || step->line + (step->kind == SWZ_STEP_AFTER) > 8;
    assert_int_equal(step->is_discarded, step->id[0] == 1 && is_past);
}

static void a_discarded_pixel_runs_on(void **state)
{
    fixture_load("ps_4_0\ndcl_input_ps linear v0.x\ndcl_output o0.x\ndcl_temps 1\n"
                 "ftou r0.x, v0.x\n" // 5
                 "switch r0.x\n"
                 "case l(1)\n"
                 "  discard_nz r0.x\n"
                 "  break\n"
                 "default\n" // 10
                 "  mov o0.x, v0.x\n"
                 "  break\n"
                 "endswitch\n"
                 "ret\n");
    watch_row(1, "o0.x", check_discarded);
    assert_string_equal(recorder.lines, "5 6 8 9 14 end ");
    watch_row(2, "o0.x", check_discarded);
    assert_string_equal(recorder.lines, "5 6 11 12 14 end ");
}

static void change_input(swz_invocation *invocation, const swz_step *step)
{
    if (step->number == 0 && step->kind == SWZ_STEP_BEFORE)
        poke_float(invocation, "v0.x", 7);
}

static void change_counter(swz_invocation *invocation, const swz_step *step)
{
    if (step->number == 0 && step->kind == SWZ_STEP_BEFORE)
        poke_float(invocation, "r0.x", -0.5f);
}

static void change_output(swz_invocation *invocation, const swz_step *step)
{
    if (step->kind != SWZ_STEP_END)
        return;
    poke_float(invocation, "o0.x", 42);
    assert_int_equal(swz_invocation_write(invocation, "r0.x", (uint32_t[]){1, 2}, 2, fixture.diagnostics),
                     SWZ_ERROR_ARGUMENT);
    assert_message("too-many-values", "r0.x");
}

static void a_change_reaches_only_that_row(void **state)
{
    fixture_load(counting);
    watch_row(2, "o0.x", change_input);
    assert_true(outputs[2] == 7 && outputs[6] == 2);
    watch_row(2, "o0.x", change_counter); // until the shader next writes it
    assert_true(outputs[2] == 2.5f && outputs[6] == 2);
    watch_row(2, "o0.x", change_output);
    assert_true(outputs[2] == 42 && outputs[6] == 2);
}

static void turn_round(swz_invocation *invocation, const swz_step *step)
{
    poke_float(invocation, "vFace", -1);
}

static void a_scalar_has_one_component(void **state)
{
    fixture_load("ps_3_0\ndcl_color v0\ndcl vFace\ndef c0, 2, 3, 0, 0\n"
                 "cmp r0.y, vFace, c0.x, c0.y\n"
                 "mov oDepth, r0.y\n");
    watch_row(0, "oDepth", turn_round);
    assert_string_equal(recorder.accesses,
                        "5: r0.y=3 <- vFace.x=-1 c0.x=2 c0.y=3; 6: oDepth.x=3 <- r0.y=3; ");
}

static bool count_down(void *user, swz_invocation *invocation, const swz_step *step)
{
    static long blocks;
    if (step->number == 10)
        blocks = fixture.live_blocks;
    assert_true(step->number <= 10 || fixture.live_blocks <= blocks + 1);
    return --*(int *)user != 0;
}

static void an_endless_loop_can_be_left(void **state)
{
    fixture_load("vs_4_0\ndcl_input v0.x\ndcl_output o0.x\ndcl_temps 1\ndcl_indexableTemp x0[2], 4\n"
                 "loop\niadd r0.x, r0.x, l(1)\nmov x0[r0.x + 0].x, v0.x\nendloop\n");
    int calls = 10000;
    swz_watch_options watch = {.size = sizeof watch, .handler = count_down, .user = &calls};
    assert_int_equal(run(&watch, "o0.x", ROWS), SWZ_ERROR_CANCELLED);
    assert_message("cancelled", "cancelled");
    assert_int_equal(calls, 0);
    assert_int_equal(run(&watch, "o0.x", ROWS), SWZ_ERROR_STEPS);
    assert_message("max-steps", "loop");
}

static bool go_on(void *user, swz_invocation *invocation, const swz_step *step)
{
    return true;
}

static void memory_may_run_out_anywhere(void **state)
{
    fixture_load(counting);
    swz_watch_options watch = {.size = sizeof watch, .handler = go_on, .id = {1}};
    assert_ok(run(&watch, "o0.x", 2));
    long before = fixture.allocations;
    assert_ok(run(&watch, "o0.x", 2));
    for (long nth = fixture.allocations - before; nth > 0; nth--) {
        fixture.failing_allocation = fixture.allocations + nth;
        assert_int_equal(run(&watch, "o0.x", 2), SWZ_ERROR_MEMORY);
    }
    fixture.failing_allocation = 0;
    swz_diagnostics_clear(fixture.diagnostics);
}

static bool check_listing(void *user, swz_invocation *invocation, const swz_step *step)
{
    if (step->kind != SWZ_STEP_BEFORE)
        return true;
    const char *line = swz_shader_text(step->shader);
    for (uint32_t n = 1; n < step->line; n++)
        line = strchr(line, '\n') + 1;
    assert_memory_equal(line + strspn(line, " "), step->text, strlen(step->text));
    assert_string_equal(swz_invocation_describe(invocation, user), "bones[2]");
    return true;
}

// The bones begin at register 8, and each takes three.
static void bytecode_has_its_listing_and_names(void **state)
{
    static const char *const files[] = {"bench/workloads/skinning.vs_3_0.bin",
                                        "bench/workloads/skinning.vs_4_0.bin"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        fixture_load_file(files[i]);
        swz_watch_options watch = {
            .size = sizeof watch, .handler = check_listing, .user = i ? "cb0[14].y" : "c14"};
        assert_ok(run(&watch, "o0.x", 1));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_row_takes_its_own_way),
        cmocka_unit_test(indices_are_worked_out),
        cmocka_unit_test(a_coissued_pair_writes_together),
        cmocka_unit_test(a_change_reaches_only_that_row),
        cmocka_unit_test(an_endless_loop_can_be_left),
        cmocka_unit_test(memory_may_run_out_anywhere),
        cmocka_unit_test(a_scalar_has_one_component),
        cmocka_unit_test(a_discarded_pixel_runs_on),
        cmocka_unit_test(bytecode_has_its_listing_and_names),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
