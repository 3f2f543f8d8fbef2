// --stop-on: what counts as a NaN or an infinity, and which instruction and invocation are named.
#include "support/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char *const engines[] = {"interp", "jit"};

static size_t engine_count(void)
{
    return access(BUILD_DIR "/swizzle-jit.so", F_OK) == 0 ? 2 : 1;
}

static Outcome run_text(const char *text, const char *what, const char *setting)
{
    write_text("a.asm", text);
    return SWIZZLE("run", "a.asm", "--stop-on", what, "--set", setting);
}

static void expect_no_stop(Outcome outcome)
{
    if (outcome.status)
        fail_msg("%s", outcome.err);
}

#define VS4 "vs_5_0\ndcl_input v0.xyzw\ndcl_output o0.xyzw\ndcl_temps 2\n"

static void names_the_producer_and_its_operands(void **state)
{
    (void)state;
    const char *text = VS4 "div r0.xy, v0.xyxx, v0.zwzz\n" // 1/0 and 6/3
                           "mul r1.x, r0.x, v0.z\n"        // inf * 0, and dead
                           "mov o0, v0\nret\n";
    EXPECT_FAILURE(run_text(text, "inf", "v0=-1,6,0,3"), 1, "a.asm:5:",
                   "'div' produced -inf in r0.x; it read v0.xy = (-1, 6), v0.zw = (0, 3) [stop-on-inf]");
    EXPECT_FAILURE(run_text(text, "nan", "v0=1,6,0,3"), 1,
                   "a.asm:6:", "'mul' produced a NaN in r1.x; it read r0.x = inf, v0.z = 0 [stop-on-nan]");
    EXPECT_FAILURE(SWIZZLE("run", "a.asm", "--stop-on", "nan", "--stop-on", "inf", "--set", "v0=1,6,0,3"), 1,
                   "a.asm:5:");
    expect_no_stop(run_text(text, "nan", "v0=1,6,2,3"));
}

static void says_when_it_came_in(void **state)
{
    (void)state;
    const char *text = VS4 "mov r0, v0\ndiv o0.xy, r0.xyxx, r0.zzzz\nret\n";
    EXPECT_FAILURE(run_text(text, "nan", "v0=1,nan,2"), 1, "a.asm:6:", "to o0.y, which came in through r0.y");
    EXPECT_FAILURE(run_text(text, "nan", "v0=0,nan,0"), 1, "produced a NaN in o0.x");
    EXPECT_FAILURE(run_text("vs_1_1\ndcl_position v0\nm4x4 oPos, v0, c4\n", "nan", "c6=0,0,0,nan"), 1,
                   "a.asm:3:", "to oPos.z, which came in through c6.w");
}

static void only_written_floats_count(void **state)
{
    (void)state;
    expect_no_stop(run_text(VS4 "eq r0, v0, v0\nmov r1, r0\nmovc r1, r0, r1, v0\nand r1, r1, r0\n"
                                "iadd r1, r1, l(-1)\ndiv_sat r0, v0.x, v0.x\ndiv r0.y, v0, v0\n"
                                "if_nz v0.x\ndiv r0, v0.x, v0.x\nendif\nmov o0, r1\nret\n",
                            "nan", "v0=0,1"));
    const char *predicated = "vs_3_0\ndcl_position v0\ndcl_position o0\nmov r0, v0\nsetp_gt p0, v0, c0\n"
                             "(p0.y) rcp r0.x, v0.x\nmov o0, r0\n";
    expect_no_stop(run_text(predicated, "inf", "v0=0,0"));
    EXPECT_FAILURE(run_text(predicated, "inf", "v0=0,1"), 1, "a.asm:6:", "+inf in r0.x");
}

static void doubles_count_by_their_own_format(void **state)
{
    (void)state;
    // The high word of 1e308 is a NaN as a float.
    const char *text = VS4 "dmov r0.xy, d(1e308)\nftod r1.xy, v0.x\ndmul r0.xy, r0.xyxy, r1.xyxy\nret\n";
    expect_no_stop(run_text(text, "nan", "v0=1"));
    EXPECT_FAILURE(run_text(text, "inf", "v0=2"), 1, "a.asm:7:", "+inf in r0.xy",
                   "r0.xy = 1e+308, r1.xy = 2");
}

static void bytecode_has_the_line_of_its_listing(void **state)
{
    (void)state;
    write_text("a.asm", "vs_1_1\n\n\n\n\n\n\n\n\n\n\n\ndcl_position v0\nrcp oPos, v0.x\n");
    expect_no_stop(SWIZZLE("asm", "a.asm", "-o", "a.bin"));
    char place[32];
    long line = strtol(SHELL("\"$0\" dis a.bin | grep -n rcp").out, NULL, 10);
    snprintf(place, sizeof place, "a.bin:%ld:", line);
    EXPECT_FAILURE(SWIZZLE("run", "a.bin", "--stop-on", "inf"), 1, place, "v0.x = 0");
}

// Row 703 offends at an earlier instruction than row 702, and no later row ends the loop.
static void the_lowest_row_is_named(void **state)
{
    (void)state;
    write_text("a.asm", VS4 "sqrt r0.x, v0.x\nloop\nge r0.y, r0.x, l(1.0)\nbreakc_nz r0.y\nendloop\n"
                            "sqrt o0, v0.y\nsqrt o0, v0.y\nret\n");
    FILE *rows = fopen("rows.csv", "w");
    assert_non_null(rows);
    fputs("v0.x,v0.y\n", rows);
    for (int row = 2; row <= 3000; row++) // the header is row 1
        fprintf(rows, "%d,%d\n", row > 702 ? -(row % 2) : 1, row == 702 ? -4 : 1);
    fclose(rows);
    for (size_t i = 0; i < engine_count(); i++)
        EXPECT_FAILURE(
            SWIZZLE("run", "a.asm", "--input", "rows.csv", "--stop-on", "nan", "--engine", engines[i]), 1,
            "a.asm:10:", "v0.y = -4", "row 702");
}

// Thread 37 makes it, and thread 0 is the first to use it after the barrier.
static void the_thread_that_made_it_is_named(void **state)
{
    (void)state;
    write_text("a.asm", "cs_5_0\ndcl_input vThreadIDInGroup.x\ndcl_temps 1\ndcl_tgsm_structured g0, 4, 64\n"
                        "dcl_thread_group 64, 1, 1\niadd r0.x, vThreadIDInGroup.x, l(-37)\nitof r0.x, r0.x\n"
                        "div r0.x, r0.x, r0.x\nstore_structured g0.x, vThreadIDInGroup.x, l(0), r0.x\n"
                        "sync_g_t\nld_structured r0.x, l(37), l(0), g0.xxxx\nadd r0.x, r0.x, r0.x\nret\n");
    for (size_t i = 0; i < engine_count(); i++)
        EXPECT_FAILURE(SWIZZLE("run", "a.asm", "--stop-on", "nan", "--engine", engines[i]), 1,
                       "a.asm:8:", "thread 37,0,0");
}

#define PS4                                                                               \
    "ps_5_0\ndcl_input_ps_siv linear noperspective v0.xy, position\ndcl_output o0.xyzw\n" \
    "dcl_temps 1\nadd r0.xy, v0.xyxx, l(-5.5, -3.5, 0, 0)\ndp2 r0.x, r0.xyxx, r0.xyxx\n"

static void pixels_count_only_if_they_are_drawn(void **state)
{
    (void)state;
    write_text("a.asm", PS4 "div r0.x, r0.x, r0.x\nderiv_rtx_fine o0, r0.x\nret\n");
    for (size_t i = 0; i < engine_count(); i++)
        EXPECT_FAILURE(SWIZZLE("draw", "a.asm", "-o", "a.png", "--stop-on", "nan", "--engine", engines[i]), 1,
                       "a.asm:7:", "pixel 5,3");
    assert_int_equal(count_files(), 1);
    write_text("a.asm", PS4 "div o0, r0.x, r0.x\nret\n");
    expect_no_stop(SWIZZLE("draw", "a.asm", "-o", "a.png", "--stop-on", "nan", "--size", "5x4")); // a helper
    write_text("a.asm", PS4 "discard_z r0.x\ndiv o0, r0.x, r0.x\nret\n");
    expect_no_stop(SWIZZLE("draw", "a.asm", "-o", "a.png", "--stop-on", "nan"));
}

static void scenes_stop_at_their_own_lines(void **state)
{
    (void)state;
    write_text("a.shader_test",
               "[vertex shader asm]\nvs_4_0\ndcl_input_sgv v0.x, vertex_id\n"
               "dcl_output_siv o0.xyzw, position\ndcl_temps 1\niadd r0.x, v0.x, l(-2)\n"
               "itof r0.x, r0.x\ndiv o0, l(1.0), r0.x\nret\n\n[test]\ndraw triangle list 3\n");
    EXPECT_FAILURE(SWIZZLE("test", "a.shader_test", "--stop-on", "inf"), 1, "a.shader_test:8:", "vertex 2");
    write_text("a.shader_test", "[srv 0]\nsize (2d, 1, 1)\n0 nan 0 0\n\n[pixel shader asm]\nps_4_0\n"
                                "dcl_resource_texture2d (float,float,float,float) t0\ndcl_output o0.xyzw\n"
                                "ld o0, l(0), t0.xyzw\nret\n\n[test]\ndraw quad\n");
    EXPECT_FAILURE(SWIZZLE("test", "a.shader_test", "--stop-on", "nan"), 1,
                   "a.shader_test:9:", "fetched a NaN into o0.y for pixel 0,0");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(names_the_producer_and_its_operands),
        COMMAND_TEST(says_when_it_came_in),
        COMMAND_TEST(only_written_floats_count),
        COMMAND_TEST(doubles_count_by_their_own_format),
        COMMAND_TEST(bytecode_has_the_line_of_its_listing),
        COMMAND_TEST(the_lowest_row_is_named),
        COMMAND_TEST(the_thread_that_made_it_is_named),
        COMMAND_TEST(pixels_count_only_if_they_are_drawn),
        COMMAND_TEST(scenes_stop_at_their_own_lines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
