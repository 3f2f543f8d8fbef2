// draw --show: a register's value at a line, as the picture.
#include "support/command.h"
#include "support/picture.h"

#include <stdlib.h>
#include <string.h>

enum { WIDTH = 4, NOT_A_NUMBER = 0xff00ff, PLUS_INF = 0xff8000, MINUS_INF = 0x00ffff, UNREACHED = 0x000060 };
enum { WHITE = 0xffffff };
#define GREY(level) ((level)*0x010101u)

#define SHOW(file, ...) SWIZZLE("draw", file, "-o", "a.png", "--size", "4x1", "--show", __VA_ARGS__)
#define EXPECT_ROW(outcome, ...) expect_row(outcome, (const uint32_t[WIDTH]){__VA_ARGS__})

static void expect_row(Outcome outcome, const uint32_t *colours)
{
    EXPECT_FAILURE(outcome, 0, "NaN is magenta");
    Picture picture = read_picture("a.png");
    assert_int_equal(picture.width, WIDTH);
    for (size_t x = 0; x < WIDTH; x++) {
        const uint8_t *pixel = picture.pixels[x];
        assert_int_equal(pixel[0] << 16 | pixel[1] << 8 | pixel[2], colours[x]);
    }
    free(picture.pixels);
}

// r0.x is the pixel's column from line 5 on.
#define COLUMNS                                                                           \
    "ps_5_0\ndcl_input_ps_siv linear noperspective v0.xy, position\ndcl_output o0.xyzw\n" \
    "dcl_temps 2\nround_ni r0.x, v0.x\n"

static void values_are_scaled_and_marked(void **state)
{
    (void)state;
    write_text("a.asm", COLUMNS "mul r1.xy, r0.xxxx, l(0.2, 1.0, 0, 0)\n" // 6
                                "add r0.y, r0.x, l(-1.0)\n"
                                "div r0.z, r0.y, l(0.0)\n" // 8
                                "ftoi r1.x, r0.y\n"
                                "mov o0, l(0, 0, 0, 0)\nret\n");
    EXPECT_ROW(SHOW("a.asm", "6:r1.x"), 0, GREY(51), GREY(102), GREY(153));
    EXPECT_ROW(SHOW("a.asm", "6:r1.yx"), 0, 0xff3300, 0xff6600, 0xff9900);
    EXPECT_ROW(SHOW("a.asm", "7:r0.y", "--show-range", "-1,2"), 0, GREY(85), GREY(170), WHITE);
    EXPECT_ROW(SHOW("a.asm", "7:r0.z"), 0, 0, 0, 0);
    EXPECT_ROW(SHOW("a.asm", "8:r0"), MINUS_INF, NOT_A_NUMBER, PLUS_INF, PLUS_INF);
    EXPECT_ROW(SHOW("a.asm", "9:r1.x", "--show-range", "-1,2"), 0, GREY(85), GREY(170), WHITE);
    EXPECT_ROW(SHOW("a.asm", "11:r1.x", "--show-as", "uint"), WHITE, 0, WHITE, WHITE);
}

static void flow_decides_who_reaches_a_line(void **state)
{
    (void)state;
    write_text("a.asm", COLUMNS "loop\nge r0.y, r1.y, r0.x\nbreakc_nz r0.y\n"
                                "add r1.xy, r1.xyxx, l(0.2, 1.0, 0, 0)\n" // 9
                                "endloop\n"
                                "if_nz r0.x\nmov r1.x, l(1.0)\n"
                                "else\n" // 13
                                "mov r1.x, l(0.2)\nendif\n"
                                "discard_z r0.x\n" // 16
                                "mov o0, r1\nret\n");
    EXPECT_ROW(SHOW("a.asm", "9:r1.x"), UNREACHED, GREY(51), GREY(102), GREY(153));
    EXPECT_ROW(SHOW("a.asm", "10:r1.x"), 0, GREY(51), GREY(102), GREY(153));
    EXPECT_ROW(SHOW("a.asm", "11:r1.x"), 0, GREY(51), GREY(102), GREY(153));
    EXPECT_ROW(SHOW("a.asm", "13:r1.x"), 0, UNREACHED, UNREACHED, UNREACHED);
    EXPECT_ROW(SHOW("a.asm", "15:r1.x"), GREY(51), WHITE, WHITE, WHITE);
    EXPECT_ROW(SHOW("a.asm", "18:o0.x"), UNREACHED, WHITE, WHITE, WHITE);
}

static void a_pair_ends_together(void **state)
{
    (void)state;
    write_text("a.asm", "ps_1_1\ndef c0, 0.2, 0.4, 0.6, 1\nmov r0, c0\nmov r0.rgb, r0.a\n+mov r0.a, r0.b\n");
    EXPECT_ROW(SHOW("a.asm", "4:r0.xww"), 0xff9999, 0xff9999, 0xff9999, 0xff9999);
}

static void a_later_pass_does_not_hide_it(void **state)
{
    (void)state;
    write_text("a.shader_test", "[rtv 0]\nformat r32 uint\nsize (2d, 4, 1)\n\n[pixel shader asm]\n" COLUMNS
                                "mov o0, l(7)\nret\n\n[test]\ndraw quad\nprobe (1, 0) rui (7)\n\n"
                                "[pixel shader asm]\nps_4_0\ndcl_output o0.xyzw\nmov o0, l(0)\nret\n\n"
                                "[test]\ndraw quad\n");
    Outcome outcome = SHOW("a.shader_test", "10:r0.x", "--show-range", "0,3");
    assert_null(strstr(outcome.err, "warning"));
    EXPECT_ROW(outcome, 0, GREY(85), GREY(170), WHITE);
}

static void mistakes_are_explained(void **state)
{
    (void)state;
    write_text("a.asm", COLUMNS "mov o0, r0.x\nret\n");
    EXPECT_FAILURE(SHOW("a.asm", "4:r0"), 1, "line 4 has no instruction", "lines 5 to 7");
    EXPECT_FAILURE(SHOW("a.asm", "5:q0.x"), 1, "'q0'");
    EXPECT_FAILURE(SHOW("a.asm", "5:r0.xyzwx"), 1, "bad-mask");
    EXPECT_FAILURE(SHOW("a.asm", "r0"), 2, "as in 12:r0.x");
    EXPECT_FAILURE(SHOW("a.asm", "5:r0", "--show-range", "1,1"), 2, "two different numbers");
    EXPECT_FAILURE(SHOW("a.asm", "5:r0", "--show-range", "0,inf"), 1, "bad-range");
    assert_int_equal(count_files(), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(values_are_scaled_and_marked), COMMAND_TEST(flow_decides_who_reaches_a_line),
        COMMAND_TEST(a_pair_ends_together),         COMMAND_TEST(a_later_pass_does_not_hide_it),
        COMMAND_TEST(mistakes_are_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
