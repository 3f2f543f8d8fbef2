// swizzle debug, by scripts and on a terminal.
#include "support/command.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

// With v0 = (1, 2, 3, 4) and c0 = 10s, r0 is v0 + 10, doubled by the call, and oPos is r0 + v0.
#define CALLER                                                                         \
    "vs_2_0\ndcl_position v0\nadd r0, v0, c0\n\n// twice\ncall l0\nadd oPos, r0, v0\n" \
    "ret\nlabel l0\nadd r0, r0, r0\nret\n"

// Never ends unless r0.y is set.
#define ENDLESS                                                                                     \
    "vs_4_0\ndcl_output o0.x\ndcl_temps 1\nmov r0.xy, l(0, 0, 0, 0)\nloop\niadd r0.x, r0.x, l(1)\n" \
    "breakc_nz r0.y\nendloop\nmov o0.x, l(1.0)\nret\n"

#define SHARING                                                                                    \
    "cs_5_0\ndcl_input vThreadIDInGroup.x\ndcl_temps 1\ndcl_tgsm_raw g0, 16\n"                     \
    "dcl_thread_group 4, 1, 1\nishl r0.x, vThreadIDInGroup.x, l(2)\nimad r0.y, r0.x, r0.x, l(1)\n" \
    "store_raw g0.x, r0.x, r0.y\nsync_g_t\nld_raw r0.z, l(12), g0.xxxx\nret\n"

static Outcome debug_caller(const char *script)
{
    write_text("a.asm", CALLER);
    return SWIZZLE_WITH_INPUT(script, "debug", "a.asm", "--set", "v0=1,2,3,4", "--set", "c0=10,10,10,10");
}

// Success, with these parts of standard output in this order.
#define EXPECT_IN_ORDER(outcome, ...) expect_in_order(outcome, ARGUMENTS(__VA_ARGS__))
static void expect_in_order(Outcome outcome, const char *const *parts)
{
    if (outcome.status)
        fail_msg("the status is %d:\n%s", outcome.status, outcome.err);
    for (const char *rest = outcome.out; *parts; parts++) {
        const char *found = strstr(rest, *parts);
        if (!found)
            fail_msg("'%s' is not in its place in:\n%s%s", *parts, outcome.out, outcome.err);
        else
            rest = found + strlen(*parts);
    }
}

// The numbers that begin lines, which are those of the stops.
static void expect_stops(const char *script, const char *wanted)
{
    char stops[256] = "";
    for (const char *line = debug_caller(script).out; *line; line = strchr(line, '\n') + 1) {
        long number = strtol(line, NULL, 10);
        if (number)
            snprintf(stops + strlen(stops), sizeof stops - strlen(stops), *stops ? " %ld" : "%ld", number);
    }
    assert_string_equal(stops, wanted);
}

static void each_motion_stops_where_it_should(void **state)
{
    expect_stops("", "3");
    expect_stops("s\n\n\nstep\n", "3 6 10 11 7");
    expect_stops("step 3\n", "3 11");
    expect_stops("n\nnext\n", "3 6 7");
    expect_stops("s 2\nfinish\n", "3 10 7");
    expect_stops("b 4\nbreak 9\nc\ncontinue\n", "3 6 10");
    expect_stops("b 10\nn 2\n", "3 10");
    expect_stops("b 6\nb 7\ndelete 1\nc\nrun\nd\nc\n", "3 7 3");
    expect_stops("s 4\nrs\n\nreverse-step 9\nrs\n", "3 7 11 10 3");
    expect_stops("q\ns\n", "3");
}

static void the_end_shows_outputs_and_keeps_registers(void **state)
{
    Outcome outcome = debug_caller("c\np r0\nc\np r0.x\ns\nrs\n");
    EXPECT_IN_ORDER(outcome, "oPos", "= (23, 26, 29, 32)\n", "r0 = (22, 24, 26, 28)\n", "Nothing more runs",
                    "r0.x = 22\n", "Nothing more runs", "8  ret");
    assert_null(strstr(outcome.out, "(swizzle)"));
    assert_string_equal(outcome.err, "");
}

static void values_are_printed_in_each_form(void **state)
{
    EXPECT_IN_ORDER(debug_caller("s\np r0.wzx\nprint/x v0.x\np /d v0.y\np POSITION\ninfo reg\n"),
                    "r0.wzx = (14, 13, 11)\n", "v0.x (POSITION0) = 0x3f800000\n", "= 1073741824\n",
                    "POSITION = (1, 2, 3, 4)\n", "  v0 ", "  r0 = (11, 12, 13, 14)\n", "  oPos");
}

static void changes_survive_going_back_until_passed(void **state)
{
    EXPECT_IN_ORDER(debug_caller("s\nset r0.y = 100\ns 3\nrs\np r0\nrs 2\np r0\nrs\ns\np r0\n"
                                 "set r0 1 2\nc\nrun\nc\n"),
                    "r0.y = 100\n", "r0 = (22, 200, 26, 28)", "r0 = (11, 100, 13, 14)",
                    "r0 = (11, 12, 13, 14)", "(3, 6, 29, 32)", "(23, 26, 29, 32)");
}

static void places_and_causes_are_shown(void **state)
{
    EXPECT_IN_ORDER(debug_caller("watch r0.x\nb 8\nc\nc\nbt\nlist\ni b\nd\nc\nwhy oPos.x\nhelp\n"),
                    "r0.x changed from 0 to 11 at line 3", "from 11 to 22 at line 10", "#0", "11  ret", "#1",
                    "6  call l0", "10  add r0, r0, r0", "=>  11  ret", "Watch 1 on r0.x",
                    "Breakpoint 2 at line 8", "Ended", "7  add oPos", "10  add r0", "3  add r0",
                    "reverse-step");
}

static void mistakes_get_hints_and_lose_nothing(void **state)
{
    Outcome outcome = debug_caller("s\nstpe\np r99\nb 40\nb x\nset r0=one\nset r0.x=1,2\nfinish\np\n"
                                   "p/q r0\nd 7\ninfo regsiters\nw\np r0\ns\n");
    EXPECT_FAILURE(outcome, 0, "did you mean 'step'?", "r99", "[no-such-line]", "'x' is no line", "'one'",
                   "[too-many-values]", "[no-caller]", "[missing-argument]", "[bad-format]",
                   "[no-such-breakpoint]", "did you mean 'registers'?", "'watch' or 'why'");
    EXPECT_IN_ORDER(outcome, "r0 = (11, 12, 13, 14)", "10  add r0");
}

static void bytecode_goes_by_its_listing(void **state)
{
    write_text("a.asm", "vs_1_1\n\n\n\n\n\n\n\n\n\n\n\ndcl_position v0\nmov oPos, v0\n");
    assert_int_equal(SWIZZLE("asm", "a.asm", "-o", "a.bin").status, 0);
    EXPECT_IN_ORDER(SWIZZLE_WITH_INPUT("b 1\nl\n", "debug", "a.bin"), " 3  mov oPos, v0", "at line 3",
                    "=>   3  ");
}

static void an_included_line_is_no_breakpoint(void **state)
{
    write_text("more.h", "\n\n\nmov r0, c0\n");
    write_text("a.asm", "vs_1_1\nmov r0, c1\n#include \"more.h\"\nmov oPos, r0\n");
    EXPECT_IN_ORDER(SWIZZLE_WITH_INPUT("b 3\nc\nrs\n", "debug", "a.asm"), "at line 4", "4  mov oPos",
                    "more.h:", "4  mov r0, c0");
}

static void the_step_limit_leaves_a_prompt(void **state)
{
    write_text("a.asm", ENDLESS);
    Outcome outcome =
        SWIZZLE_WITH_INPUT("c\np r0.y\nrs 9\nset r0.y=1\nc\n", "debug", "a.asm", "--max-steps=99");
    EXPECT_FAILURE(outcome, 0, "error");
    EXPECT_IN_ORDER(outcome, "r0.y = 0", "Ended", "o0.x = 1\n");
}

static void stop_on_is_a_breakpoint(void **state)
{
    write_text("a.asm", "ps_2_0\nmov r0, c0\nrcp r1, r0.x\nmov r2, r1\nmov oC0, r2\n");
    EXPECT_IN_ORDER(SWIZZLE_WITH_INPUT("c\nset r1=1,2,3,4\nc\n", "debug", "a.asm", "--stop-on", "inf"),
                    "produced an infinity", "3  rcp", "r0.x = 0", "4  mov r2", "Ended", "(1, 2, 3, 4)");
    assert_null(strstr(SWIZZLE_WITH_INPUT("c\n", "debug", "a.asm", "--stop-on", "nan").out, "produced"));
}

// ---- Stages ----

static void a_pixel_has_its_quad_and_textures(void **state)
{
    write_text("a.shader_test",
               "[rtv 0]\nsize (2d, 4, 4)\n[srv 0]\nsize (2d, 2, 1)\n1 2 3 4 5 6 7 8\n[pixel shader]\nps_4_0\n"
               "dcl_resource_texture2d (float,float,float,float) t0\n"
               "dcl_input_ps_siv linear noperspective v0.xy, position\ndcl_output o0.xyzw\ndcl_temps 1\n"
               "mul r0.x, v0.x, v0.x\nderiv_rtx r0.y, r0.x\nld o0.xyzw, l(1, 0, 0, 0), t0.xyzw\nret\n"
               "[test]\ndraw quad\ndraw quad\n");
    // The centres of the quad are 2.5 and 3.5, whose squares differ by 6.
    EXPECT_IN_ORDER(
        SWIZZLE_WITH_INPUT("b 14\nc\np r0.xy\nrs\nc\nc\nc\n", "debug", "a.shader_test", "--pixel", "3,1"),
        "pixel 3,1, draw 1", "12  mul", "r0.xy = (12.25, 6)", "13  deriv_rtx", "(5, 6, 7, 8)", "draw 2");
    EXPECT_IN_ORDER(SWIZZLE_WITH_INPUT("s 2\np r0.xy\n", "debug", "a.shader_test", "--draw", "2"),
                    "pixel 0,0, draw 2", "r0.xy = (0.25, 2)");
    EXPECT_FAILURE(SWIZZLE("debug", "a.shader_test", "--pixel", "4,0"), 1, "no primitive covers");
    EXPECT_FAILURE(SWIZZLE("debug", "a.shader_test", "--draw", "3"), 1, "the last is 2");
    EXPECT_FAILURE(SWIZZLE("debug", "a.shader_test", "--thread", "0"), 1, "no compute shader");
    EXPECT_FAILURE(SWIZZLE("debug", "a.shader_test", "--pixel", "1"), 2, "X,Y");
    EXPECT_FAILURE(SWIZZLE("debug", "a.shader_test", "--pixel", "1,1", "--vertex", "1"), 2, "one of");
}

static void a_pixel_shader_alone_can_fill_a_quad(void **state)
{
    write_text("a.asm", "ps_2_0\ndcl t0\nmov oC0, t0\n");
    EXPECT_IN_ORDER(SWIZZLE_WITH_INPUT("p t0.xy\n", "debug", "a.asm", "--size", "4x4", "--pixel", "2,1"),
                    "= (0.625, 0.375)");
    write_text("a.shader_test",
               "[pixel shader]\nps_2_0\nmov oC0, c0\n[test]\nscissor 0 0 0 3 3\ndraw quad\n");
    EXPECT_IN_ORDER(SWIZZLE("debug", "a.shader_test", "--pixel", "2,2"), "3  mov");
    EXPECT_FAILURE(SWIZZLE("debug", "a.shader_test", "--pixel", "3,2"), 1, "[not-invoked]");
    EXPECT_FAILURE(SWIZZLE("debug", "a.asm", "--vertex", "0"), 1, "this is a pixel shader");
}

static void a_thread_sees_its_groups_memory(void **state)
{
    write_text("a.asm", SHARING);
    EXPECT_IN_ORDER(SWIZZLE_WITH_INPUT("b 10\nc\np g0[3]\np g0\nset g0[3]=7\ns 2\nrs\np r0.xyz\n", "debug",
                                       "a.asm", "--thread", "5,0,0", "--dispatch", "2"),
                    "thread 5,0,0", "g0[3] = 145\n", "g0 = (1, 17, 65, 145)\n", "r0.xyz = (4, 17, 7)\n");
    EXPECT_FAILURE(SWIZZLE("debug", "a.asm", "--thread", "4,0,0"), 1, "outside the dispatch");
}

static void a_geometry_shader_shows_its_vertices(void **state)
{
    write_text("a.asm",
               "gs_4_0\ndcl_input v[1][0].x\ndcl_inputprimitive point\ndcl_outputtopology pointlist\n"
               "dcl_output o0.x\ndcl_maxout 2\nmov o0.x, v[0][0].x\nemit\n"
               "add o0.x, v[0][0].x, l(1.0)\nemit\nret\n");
    EXPECT_IN_ORDER(SWIZZLE_WITH_INPUT("i v\ns 2\ni v\nc\n", "debug", "a.asm", "--set", "v[0][0].x=5"),
                    "No vertex", "vertex 0 (stream 0, line 8)\n  o0.x = 5\n", "Ended", "o0.x = 5\n",
                    "vertex 1 (stream 0, line 10)\n  o0.x = 6\n");
    const char *scene = SOURCE_DIR "/tests/scenes/geometry/strips.shader_test";
    EXPECT_IN_ORDER(SWIZZLE_WITH_INPUT("c\n", "debug", scene, "--primitive", "0"), "gs_4_0, primitive 0",
                    "vertex 8", "o1 = (9, 0, 0, 0)");
}

static void a_scenes_other_stages_can_be_chosen(void **state)
{
    const char *scene = SOURCE_DIR "/tests/scenes/tessellation/triangles.shader_test";
    EXPECT_IN_ORDER(SWIZZLE_WITH_INPUT("c\n", "debug", scene, "--vertex", "4"), "vertex 4", "o0.x = 4\n");
    EXPECT_IN_ORDER(SWIZZLE_WITH_INPUT("c\n", "debug", scene, "--stage", "hull", "--primitive", "1"),
                    "hs_5_0, primitive 1", "Ended", "= 7.25\n");
    EXPECT_IN_ORDER(
        SWIZZLE_WITH_INPUT("c\np o1.w\n", "debug", scene, "--stage", "domain", "--primitive", "1"),
        "ds_5_0, primitive 1", "o1.w = 5\n");
}

// ---- On a terminal ----

enum { PATIENCE_MS = 30000, SETTLING_MS = 200 };

static pid_t start_on_terminal(int *terminal)
{
    *terminal = posix_openpt(O_RDWR | O_NOCTTY);
    assert_true(*terminal >= 0 && grantpt(*terminal) == 0 && unlockpt(*terminal) == 0);
    pid_t process = fork();
    assert_true(process >= 0);
    if (process > 0)
        return process;
    setsid();
    int side = open(ptsname(*terminal), O_RDWR);
    close(*terminal);
    for (int i = STDIN_FILENO; i <= STDERR_FILENO; i++)
        dup2(side, i);
    setenv("TERM", "xterm", 1);
    setenv("EDITRC", "/dev/null", 1);
    execl(SWIZZLE_COMMAND, "swizzle", "debug", "a.asm", "--max-steps=4000000000", (char *)NULL);
    _exit(EXIT_FAILURE);
}

// Types the keys, then reads until the answer and the prompt after it.
static void converse(int terminal, const char *keys, const char *answer)
{
    char seen[8192] = "";
    assert_int_equal(write(terminal, keys, strlen(keys)), strlen(keys));
    for (size_t size = 0; !strstr(seen, answer) || !strstr(strstr(seen, answer), "(swizzle) "); size++)
        if (size + 1 == sizeof seen || poll(&(struct pollfd){terminal, POLLIN, 0}, 1, PATIENCE_MS) != 1 ||
            read(terminal, seen + size, 1) != 1)
            fail_msg("'%s' and a prompt are not in:\n%s", answer, seen);
}

static void type_and_wait(int terminal, const char *keys)
{
    assert_int_equal(write(terminal, keys, strlen(keys)), strlen(keys));
    poll(NULL, 0, SETTLING_MS);
}

static void a_terminal_has_editing_history_and_ctrl_c(void **state)
{
    write_text("a.asm", ENDLESS);
    int terminal, status;
    pid_t process = start_on_terminal(&terminal);
    converse(terminal, "", "4  mov");
    converse(terminal, "tepx\177\001s\r", "5  loop"); // backspace, then to the start of the line
    converse(terminal, "\033[A\r", "6  iadd");        // up
    type_and_wait(terminal, "quit");
    converse(terminal, "\003", "^C");
    converse(terminal, "s\r", "7  breakc_nz");
    type_and_wait(terminal, "c\r");
    converse(terminal, "\003", "Interrupted");
    converse(terminal, "set r0.y=1\r", "r0.y = 1");
    converse(terminal, "c\r", "o0.x = 1");
    type_and_wait(terminal, "\004");
    assert_int_equal(waitpid(process, &status, 0), process);
    assert_int_equal(status, 0);
    close(terminal);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(each_motion_stops_where_it_should),
        COMMAND_TEST(the_end_shows_outputs_and_keeps_registers),
        COMMAND_TEST(values_are_printed_in_each_form),
        COMMAND_TEST(changes_survive_going_back_until_passed),
        COMMAND_TEST(places_and_causes_are_shown),
        COMMAND_TEST(mistakes_get_hints_and_lose_nothing),
        COMMAND_TEST(bytecode_goes_by_its_listing),
        COMMAND_TEST(an_included_line_is_no_breakpoint),
        COMMAND_TEST(the_step_limit_leaves_a_prompt),
        COMMAND_TEST(stop_on_is_a_breakpoint),
        COMMAND_TEST(a_pixel_has_its_quad_and_textures),
        COMMAND_TEST(a_pixel_shader_alone_can_fill_a_quad),
        COMMAND_TEST(a_thread_sees_its_groups_memory),
        COMMAND_TEST(a_geometry_shader_shows_its_vertices),
        COMMAND_TEST(a_scenes_other_stages_can_be_chosen),
        COMMAND_TEST(a_terminal_has_editing_history_and_ctrl_c),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
