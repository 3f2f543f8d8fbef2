#include "support/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define VS_3 "vs_3_0\ndcl_position v0\ndcl_position o0\n"
#define VS_5 "vs_5_0\ndcl_input v0.xyzw\ndcl_temps 4\n"

// Sums v0.y * 2, from line 4, as many times as `passes`.
#define SUM(passes)                                                                                      \
    VS_5 "add r1.x, v0.y, v0.y\nmov r0.xy, l(0, 0, 0, 0)\nloop\nadd r0.x, r0.x, r1.x\niadd r0.y, r0.y, " \
         "l(1)\n"                                                                                        \
         "ige r0.z, r0.y, l(" passes ")\nbreakc_nz r0.z\nendloop\nret\n"

// All that the debugger prints, up to a `why` at the shader's end.
static const char *why(const char *shader, const char *name)
{
    char script[64];
    snprintf(script, sizeof script, "continue\nwhy %s\n", name);
    write_text("a.asm", shader);
    return SWIZZLE_WITH_INPUT(script, "debug", "a.asm", "--set", "v0=1,2,3,4").out;
}

// The numbers of the lines in the chain, as "6 4 ".
static void expect_chain(const char *shader, const char *name, const char *expected)
{
    char lines[256] = "";
    const char *previous = "";
    for (const char *at = why(shader, name); *at; at = strchr(at, '\n') + 1) {
        if (strncmp(at + strspn(at, " "), "gave ", strlen("gave ")) == 0)
            snprintf(lines + strlen(lines), sizeof lines - strlen(lines), "%ld ", strtol(previous, NULL, 10));
        previous = at;
    }
    assert_string_equal(lines, expected);
}

// Lines 4 to 7 each write one component of r0.
#define FOUR_MOVES "mov r0.x, v0.x\nmov r0.y, v0.y\nmov r0.z, v0.z\nmov r0.w, v0.w\n"

static void only_the_components_that_feed_are_followed(void **state)
{
    expect_chain(VS_3 FOUR_MOVES "add o0, r0, r0.wzyx\n", "o0.y", "8 6 5 ");
    expect_chain(VS_3 FOUR_MOVES "add o0, r0, r0.wzyx\n", "POSITION.x", "8 7 4 ");
    expect_chain(VS_3 FOUR_MOVES "dp3 o0, r0, r0\n", "o0.w", "8 6 5 4 ");
    expect_chain(VS_3 FOUR_MOVES "crs r1.xyz, r0, v0\n", "r1.y", "8 6 4 ");
    expect_chain(VS_3 FOUR_MOVES "lit r1, r0\n", "r1.z", "8 7 5 4 ");
    expect_chain(VS_3 FOUR_MOVES "dst r1, v0, r0\n", "r1.zw", "8 7 ");
    expect_chain(VS_3 FOUR_MOVES "rcp r1, r0.z\n", "r1.x", "8 6 ");
    expect_chain(VS_5 FOUR_MOVES "dtof r1.yw, r0.xyzw\nret\n", "r1.w", "8 7 6 ");
    expect_chain(VS_5 FOUR_MOVES "ftod r1.xyzw, r0.zxzx\nret\n", "r1.z", "8 4 ");
}

static void a_matrix_feeds_by_row(void **state)
{
    expect_chain(VS_3 "mov r1, v0\nmov r2, v0\nmov r3, v0\nm3x3 r0.xyz, v0, r1\n", "r0.y", "7 5 ");
}

static void values_are_those_of_the_time(void **state)
{
    expect_text(why(VS_3 "mov r0, v0\nmul r1, r0.y, r0.z\nmov r0, c0\nadd r1.x, r1.w, r1.w\n", "r1.x"),
                "   7  add r1.x, r1.w, r1.w\n"
                "         gave r1.x = 12\n"
                "         from r1.w = 6\n"
                "   5  mul r1, r0.y, r0.z\n"
                "         gave r1.w = 6\n"
                "         from r0.yz = (2, 3)\n"
                "   4  mov r0, v0\n"
                "         gave r0.yz = (2, 3)\n"
                "         from v0.yz (POSITION0) = (2, 3)\n");
}

static void indices_and_arrays_are_followed(void **state)
{
    expect_chain(VS_3 "mova a0.x, v0.y\nmova a0.y, v0.z\nmov o0, c4[a0.x]\n", "o0.z", "6 4 ");
    expect_chain(VS_5
                 "dcl_indexableTemp x0[4], 4\nftou r0.x, v0.y\nmov x0[r0.x + 0].x, v0.z\nmov x0[1].x, v0.w\n"
                 "mov r1.x, x0[2].x\nret\n",
                 "r1.x", "8 6 5 ");
}

static void a_predicate_leaves_other_components_alone(void **state)
{
    const char *shader = VS_3 "mov r0, c0\nsetp_gt p0, v0, v0.y\n(p0) mov r0, v0\n";
    expect_chain(shader, "r0.x", "4 ");
    expect_chain(shader, "r0.z", "6 5 ");
}

static void a_pair_reads_what_came_before_it(void **state)
{
    expect_chain("ps_1_1\nmov r1, v0\nmov r1.rgb, c0\n+mov r0.a, r1.b\n", "r0.a", "4 2 ");
}

static void a_loop_is_cut_short(void **state)
{
    expect_chain(SUM("10"), "r0.x", "7 7 7 5 4 ");
    expect_text(why(SUM("10"), "r0.x"),
                "from r0.x = 28\n         from r1.x = 4\n ...  7 earlier runs of line 7\n");
}

static void a_long_loop_forgets_its_start_but_not_what_it_reads(void **state)
{
    const char *out = why(SUM("30000"), "r0.x");
    expect_text(out, "gave r0.x = 120000\n");
    expect_text(out, "   4  add r1.x, v0.y, v0.y\n");
    expect_text(out, "further back than the history");
}

static void a_chain_ends_at_what_was_set_or_never_written(void **state)
{
    write_text("a.asm", VS_3 "mov r0, v0\nmov o0, r0\n");
    Outcome outcome =
        SWIZZLE_WITH_INPUT("step\nset r0.x=9\ncontinue\nwhy o0.x\nwhy v0.x\nwhy q\n", "debug", "a.asm");
    expect_text(outcome.out, "from r0.x = 9\nThe chain ends at a value that you set.\n");
    expect_text(outcome.out, "No instruction of this invocation has written it.\n");
    expect_text(outcome.err, "[not-one-register]");
}

static void a_short_set_leaves_the_other_chains(void **state)
{
    write_text("a.asm", VS_3 "mov r0, v0\nmov o0, r0\n");
    expect_text(SWIZZLE_WITH_INPUT("step\nset r0.xy=9\nwhy r0.y\n", "debug", "a.asm").out, "gave r0.y = 0\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(only_the_components_that_feed_are_followed),
        COMMAND_TEST(a_matrix_feeds_by_row),
        COMMAND_TEST(values_are_those_of_the_time),
        COMMAND_TEST(indices_and_arrays_are_followed),
        COMMAND_TEST(a_predicate_leaves_other_components_alone),
        COMMAND_TEST(a_pair_reads_what_came_before_it),
        COMMAND_TEST(a_loop_is_cut_short),
        COMMAND_TEST(a_long_loop_forgets_its_start_but_not_what_it_reads),
        COMMAND_TEST(a_chain_ends_at_what_was_set_or_never_written),
        COMMAND_TEST(a_short_set_leaves_the_other_chains),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
