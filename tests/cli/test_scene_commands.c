// swizzle test, draw and bench.
#include "cli/shaders.h"
#include "support/command.h"
#include "support/picture.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define SHOW_CONSTANT "ps_2_0\nmov oC0, c0\n"

// Ten lines, which end after a draw of (1, 0.5, 0, 1).
#define ORANGE                                                                \
    "[rtv 0]\nsize (2d, 4, 2)\n\n[pixel shader]\n" SHOW_CONSTANT "\n[test]\n" \
    "uniform 0 float4 1 0.5 0 1\ndraw quad\n"

static void expect_pixel(const char *path, uint32_t x, uint32_t y, const uint8_t wanted[4])
{
    Picture picture = read_picture(path);
    assert_true(x < picture.width && y < picture.height);
    assert_memory_equal(picture.pixels[y * picture.width + x], wanted, 4);
    free(picture.pixels);
}

#define EXPECT_PIXEL(path, x, y, ...) expect_pixel(path, x, y, (const uint8_t[]){__VA_ARGS__})

static void failed_probes_are_shown_and_counted(void **state)
{
    write_text("a.shader_test", ORANGE "probe (0, 0) r (1)\n"
                                       "probe (1, 0, 3, 2) rgba (1, 0.25, *, 1)\n"
                                       "probe (0, 0) r (1.0000002) 1\n"
                                       "probe (0, 0) r (1.0000002) 2\n"
                                       "probe (0, 0) rg (nan, 0.5) within 9\n"
                                       "probe (0, 0) rgb (1, 0.5, 0x80000000)\n");
    Outcome outcome = SWIZZLE("test", "a.shader_test");
    EXPECT_FAILURE(outcome, 1,
                   "a.shader_test:12:1: error: rtv 0 at (1, 0): wanted (1, 0.25, *, 1), got (1, 0.5, 0, 1)",
                   "4 of 4 differ", ":13:1:", ":15:1:", ":16:1:");
    assert_string_equal(outcome.out, "2 passed, 4 failed\n");
}

static void a_broken_scene_does_not_stop_the_others(void **state)
{
    write_text("good.shader_test", ORANGE "probe (0, 0) r (1)\n");
    Outcome outcome = SWIZZLE("test", "absent.shader_test", "good.shader_test");
    EXPECT_FAILURE(outcome, 1, "absent.shader_test");
    assert_string_equal(outcome.out, "1 scene stopped at an error\n1 passed, 1 failed\n");
}

static void skips_and_known_failures_are_visible(void **state)
{
    Outcome outcome =
        SWIZZLE_WITH_INPUT(ORANGE "todo probe (0, 0) r (2)\n"
                                  "todo dispatch 1 1 1\nprobe (0, 0) r (3)\n"
                                  "[require]\nshader model >= 6.0\n[pixel shader]\nvoid main() {}\n"
                                  "[require]\nformat r99 float\n[test]\nnonsense\n"
                                  "[require]\n[test]\ndraw quad\nprobe (0, 0) r (1)\n",
                           "test", "-");
    expect_output(outcome, "3 skipped, 2 todo\n1 passed, 0 failed\n");
    expect_text(outcome.err, "'shader model >= 6.0' is not met");
    expect_text(outcome.err, "wanted (2), got (1) [todo]");
}

static void a_shader_that_should_fail_must(void **state)
{
    EXPECT_FAILURE(SWIZZLE_WITH_INPUT("[pixel shader fail]\n" SHOW_CONSTANT, "test", "-"), 1,
                   "should be refused");
}

static void junit_holds_each_probe_with_its_text_escaped(void **state)
{
    write_text("a&b.shader_test", ORANGE "if(sm<4) probe (0, 0) r (1) % \"\x01\xff\"\nprobe (0, 0) r (2)\n"
                                         "todo probe (0, 0) r (2)\nprobe uav 1 (0) r (2)\n");
    assert_int_equal(SWIZZLE("test", "a&b.shader_test", "--junit", "report.xml").status, 1);
    char *xml = read_whole_file("report.xml", NULL);
    expect_text(
        xml, "<testsuite name=\"a&amp;b.shader_test\" tests=\"4\" failures=\"1\" errors=\"1\" skipped=\"1\"");
    expect_text(xml, "name=\"line 11: if(sm&lt;4) probe (0, 0) r (1) % &quot;??&quot;\"");
    expect_text(xml, "<failure message=\"rtv 0 at (0, 0): wanted (2), got (1)\"/>");
    expect_text(xml, "<error message=\"a&amp;b.shader_test:14:1: error: there is no uav 1");
    free(xml);
}

static void paths_are_relative_to_the_scene(void **state)
{
    assert_int_equal(mkdir("my scenes", S_IRWXU), 0);
    write_text("my scenes/show it.asm", SHOW_CONSTANT);
    write_file("my scenes/words.raw", "\1\0\0\0\2\0\0\0", 8);
    write_text("my scenes/a.shader_test",
               "[pixel shader file]\n.\\show it.asm % a comment\n"
               "[uav 0]\nsize (raw_buffer, 2)\nfile words.raw\n"
               "[test]\nset c0=4\ndraw quad\nprobe (9, 9) r (4)\nprobe uav 0 (1) rui (2)\n");
    expect_output(SWIZZLE("test", "my scenes/a.shader_test"), "2 passed, 0 failed\n");
}

static void scenes_may_be_in_utf_16_with_windows_line_ends(void **state)
{
    char bytes[1024] = "\xff\xfe";
    size_t size = 2;
    for (const char *at = ORANGE "\033[1;32mprobe\033[0m (0, 0) r (1)\n"; *at; at++, size += 2) {
        if (*at == '\n')
            bytes[(size += 2) - 2] = '\r';
        bytes[size] = *at;
    }
    write_file("wide", bytes, size);
    expect_output(SWIZZLE("test", "wide"), "1 passed, 0 failed\n");
    expect_output(SWIZZLE("draw", "wide", "-o", "out.png"), "");
}

static void draw_resizes_a_scene_and_overrides_its_constants(void **state)
{
    write_text("a.shader_test",
               ORANGE "probe (0, 0) r (1)\nviewport 0 2 0 2 2\nclear rtv 0 0 0 1 1\ndraw quad\n");
    Outcome outcome = SWIZZLE("draw", "a.shader_test", "--size", "40x20", "--set", "c0.y=1", "-o", "out.png");
    expect_output(outcome, "");
    expect_text(outcome.err, "[skipped]");
    EXPECT_PIXEL("out.png", 19, 19, 0, 0, 255, 255);
    EXPECT_PIXEL("out.png", 20, 19, 255, 255, 0, 255);
}

static void a_pixel_shader_alone_fills_the_picture(void **state)
{
    write_text("a.asm", "ps_4_0\ndcl_input_ps_siv linear noperspective v0.xy, position\ndcl_output o0.xyzw\n"
                        "mul o0, v0.xyxy, l(0.4, 0.4, 0, 0)\nret\n");
    expect_output(SWIZZLE("draw", "a.asm", "--size=2x2", "-o", "out.png"), "");
    EXPECT_PIXEL("out.png", 1, 0, 153, 51, 0, 255);
    expect_output(SWIZZLE("draw", "a.asm", "--size=2x2", "--alpha", "-o", "out.png"), "");
    EXPECT_PIXEL("out.png", 0, 1, 51, 153, 0, 0);
}

static void a_vertex_shader_alone_draws_its_colour(void **state)
{
    write_text("a.asm", "vs.1.1\ndcl_position v0\ndcl_color v1\ndcl_normal v2\nmov oPos, v0\nmov r0, v1\n"
                        "mad oD0, v2, c0, r0\n");
    expect_output(SWIZZLE("draw", "a.asm", "--set", "c0=1,1,0.8,1", "-o", "out.png"), "");
    EXPECT_PIXEL("out.png", 639, 479, 255, 255, 51, 255);
    expect_output(SWIZZLE("draw", "a.asm", "--set", "COLOR=0,0.4,0", "-o", "out.png"), "");
    EXPECT_PIXEL("out.png", 0, 0, 0, 102, 0, 255);

    write_text("b.asm", "vs.1.0\nm4x4 oPos, v0, c0\nmov oD0, c4\n");
    expect_text(SWIZZLE("draw", "b.asm", "--size=2x2", "-o", "out.png").err, "[blank-picture]");
    expect_output(SWIZZLE("draw", "b.asm", "--size=2x2",
                          "--set=c0=1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1, 0.2,0,1", "-o", "out.png"),
                  "");
    EXPECT_PIXEL("out.png", 1, 1, 51, 0, 255, 255);
}

static void draw_takes_a_texture_and_warns_without_one(void **state)
{
    write_text("orange.shader_test", ORANGE);
    expect_output(SWIZZLE("draw", "orange.shader_test", "--set=c0.y=0.2", "-o", "orange.png"), "");
    write_text("a.asm", "ps_1_1\ntex t0\nmov r0, 1-t0\n");
    Outcome outcome = SWIZZLE("draw", "a.asm", "--texture", "s0=orange.png", "--size=3x3", "-o", "out.png");
    expect_output(outcome, "");
    assert_string_equal(outcome.err, "");
    EXPECT_PIXEL("out.png", 1, 1, 0, 204, 255, 255);
    expect_text(SWIZZLE("draw", "a.asm", "--size=3x3", "-o", "out.png").err, "[unbound-resource]");
    EXPECT_PIXEL("out.png", 1, 1, 255, 255, 255, 255);
}

static void draw_names_what_is_wrong_and_keeps_the_old_picture(void **state)
{
    write_text("a.asm", SHOW_CONSTANT);
    write_text("out.png", "old");
    EXPECT_FAILURE(SWIZZLE("draw", "a.asm"), 2, "-o out.png");
    EXPECT_FAILURE(SWIZZLE("draw", "a.asm", "--size=0x4", "-o", "out.png"), 2, "such as 640x480");
    EXPECT_FAILURE(SWIZZLE("draw", "a.asm", "a.asm", "-o", "out.png"), 1, "one for each stage");
    EXPECT_FAILURE(SWIZZLE("draw", "a.asm", "--set=tint=1", "-o", "out.png"), 1, "'tint'");
    EXPECT_FAILURE(SWIZZLE("draw", "a.asm", "--set=c0", "-o", "out.png"), 1, "[bad-setting]");
    EXPECT_FAILURE(SWIZZLE("draw", "a.asm", "--target=1", "-o", "out.png"), 1, "no rtv 1");
    EXPECT_FAILURE(SWIZZLE("draw", WORKLOAD("hash.cs_5_0.bin"), "-o", "out.png"), 1, "draws nothing");
    expect_file("out.png", "old");
}

// A run that began with what the last one left would fail the probe.
static void bench_starts_each_run_afresh_and_checks_it(void **state)
{
#define ADDS_ONE                                               \
    "[rtv 0]\nsize (2d, 4, 4)\n[pixel shader]\n" SHOW_CONSTANT \
    "[test]\nset c0=1\nblend 0 add one one\ndraw quad\n"
    Outcome outcome = SWIZZLE_WITH_INPUT(ADDS_ONE "probe all r (1)\n", "bench", "-", "--json", "--runs=3");
    assert_int_equal(outcome.status, 0);
    json_t *times = json_loads(outcome.out, 0, NULL);
    double first, best, median;
    int runs;
    assert_int_equal(json_unpack(times, "{sf sf sf si}", "first_ms", &first, "best_ms", &best, "median_ms",
                                 &median, "runs", &runs),
                     0);
    assert_true(best > 0 && best <= median && best <= first);
    assert_int_equal(runs, 3);
    json_decref(times);
    EXPECT_FAILURE(SWIZZLE_WITH_INPUT(ADDS_ONE "probe all r (2)\n", "bench", "-"), 1, "[probe-failed]");
    EXPECT_FAILURE(SWIZZLE_WITH_INPUT("[test]\n", "bench", "-"), 1, "[nothing-to-run]");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(failed_probes_are_shown_and_counted),
        COMMAND_TEST(a_broken_scene_does_not_stop_the_others),
        COMMAND_TEST(skips_and_known_failures_are_visible),
        COMMAND_TEST(a_shader_that_should_fail_must),
        COMMAND_TEST(junit_holds_each_probe_with_its_text_escaped),
        COMMAND_TEST(paths_are_relative_to_the_scene),
        COMMAND_TEST(scenes_may_be_in_utf_16_with_windows_line_ends),
        COMMAND_TEST(draw_resizes_a_scene_and_overrides_its_constants),
        COMMAND_TEST(a_pixel_shader_alone_fills_the_picture),
        COMMAND_TEST(a_vertex_shader_alone_draws_its_colour),
        COMMAND_TEST(draw_takes_a_texture_and_warns_without_one),
        COMMAND_TEST(draw_names_what_is_wrong_and_keeps_the_old_picture),
        COMMAND_TEST(bench_starts_each_run_afresh_and_checks_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
