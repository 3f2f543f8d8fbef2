// asm, dis and check, and the warnings of run.
#include "cli/shaders.h"
#include "support/command.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// By the token format: vs_1_1, `mov oPos, c3`, end.
static const uint32_t move_tokens[] = {0xfffe0101, 0x00000001, 0xc00f0000, 0xa0e40003, 0x0000ffff};
#define MOVE "vs_1_1\nmov oPos, c3\n"
#define TWO_CONSTANTS "vs_1_1\nadd oPos, c0, c1\n"

static void expect_bytes(const char *path, const void *bytes, size_t size)
{
    size_t actual;
    char *content = read_whole_file(path, &actual);
    assert_int_equal(actual, size);
    assert_memory_equal(content, bytes, size);
    free(content);
}

static size_t count_of(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static void asm_preprocesses_and_writes_tokens(void **state)
{
    SHELL("mkdir parts && echo '#define OUT oPos' > parts/names.h");
    write_text("a.vsh", "vs.1.1\n#include <names.h>\nmov OUT, FROM\n");
    expect_output(SWIZZLE("asm", "a.vsh", "-o", "a.bin", "-DFROM=c3", "-I", "parts"), "");
    expect_bytes("a.bin", move_tokens, sizeof move_tokens);
    expect_output(SHELL("\"$0\" dis a.bin | \"$0\" asm - | cmp - a.bin && rm -r parts"), "");
}

static void asm_validates_unless_told_not_to(void **state)
{
    write_text("a.vsh", TWO_CONSTANTS);
    EXPECT_FAILURE(SWIZZLE("asm", "a.vsh", "-o", "a.bin"), 1, "a.vsh:2:", "[read-ports]");
    assert_int_equal(count_files(), 1);
    expect_output(SWIZZLE("asm", "a.vsh", "-o", "a.bin", "--no-validate"), "");
    expect_text(SWIZZLE("dis", "a.bin").out, "add oPos, c0, c1");
}

static void failures_leave_the_output_untouched(void **state)
{
    write_text("good.vsh", MOVE);
    write_text("typo.vsh", "vs_1_1\nmvo oPos, c0\n");
    write_text("rule.vsh", TWO_CONSTANTS);
    write_text("out", "precious");
    EXPECT_FAILURE(SWIZZLE("asm", "typo.vsh", "-o", "out"), 1, "'mvo'");
    EXPECT_FAILURE(SWIZZLE("asm", "rule.vsh", "-o", "out"), 1, "[read-ports]");
    EXPECT_FAILURE(SWIZZLE("asm", "good.vsh", "--like", "absent", "-o", "out"), 1, "absent");
    EXPECT_FAILURE(SWIZZLE("asm", "good.vsh", "--like", WORKLOAD("blur.ps_5_0.bin"), "-o", "out"), 1,
                   "[unlike-original]");
    EXPECT_FAILURE(SWIZZLE("dis", "typo.vsh", "-o", "out"), 1, "'mvo'");
    EXPECT_FAILURE(SWIZZLE("dis", "good.vsh", "--fxc", "--full", "-o", "out"), 2, "[conflicting-options]");
    EXPECT_FAILURE(SWIZZLE("info", "typo.vsh", "-o", "out"), 1, "'mvo'");
    expect_file("out", "precious");
    assert_int_equal(count_files(), 4);
}

static void asm_spares_a_terminal(void **state)
{
    int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    if (terminal < 0 || grantpt(terminal) || unlockpt(terminal))
        skip();
    setenv("TERMINAL", ptsname(terminal), true);
    write_text("a.vsh", MOVE);
    EXPECT_FAILURE(SHELL("\"$0\" asm a.vsh > \"$TERMINAL\""), 1, "[binary-to-terminal]");
    EXPECT_FAILURE(SWIZZLE("asm", "a.vsh", "-o", ptsname(terminal)), 1, "[binary-to-terminal]");
    close(terminal);
}

static void like_keeps_the_reflection(void **state)
{
    const char *originals[] = {WORKLOAD("blur.ps_3_0.bin"), WORKLOAD("blur.ps_5_0.bin")};
    const char *tags[] = {"CTAB", "RDEF"};
    for (size_t i = 0; i < 2; i++) {
        expect_output(SWIZZLE("dis", originals[i], "-o", "a.asm"), "");
        expect_output(SWIZZLE("asm", "a.asm", "--like", originals[i], "-o", "a.bin"), "");
        expect_text(SWIZZLE("info", "a.bin").out, tags[i]);
    }
}

static void dis_keeps_version_1_0(void **state)
{
    uint32_t tokens[sizeof move_tokens / sizeof *move_tokens];
    memcpy(tokens, move_tokens, sizeof tokens);
    tokens[0] = 0xfffe0100;
    write_file("a.bin", tokens, sizeof tokens);
    expect_text(SWIZZLE("dis", "a.bin", "--dialect", "d3d9").out, "vs_1_0");
    expect_output(SHELL("\"$0\" dis a.bin | \"$0\" asm - -o b.bin"), "");
    expect_bytes("b.bin", tokens, sizeof tokens);
}

static void dis_lists_what_could_never_run(void **state)
{
    write_text("a.asm", "vs_4_0\ndcl_input v5000.x\nret\n");
    EXPECT_FAILURE(SWIZZLE("run", "a.asm"), 1, "[register-number-too-large]");
    expect_output(SWIZZLE("asm", "a.asm", "--no-validate", "-o", "a.bin"), "");
    expect_text(SWIZZLE("dis", "a.bin").out, "dcl_input v5000.x");
}

static void dis_gives_the_digits_that_fxc_drops(void **state)
{
    const char *shader = "vs_4_0\ndcl_output o0.x\nadd o0.x, l(1.0), l(0.00000001)\nret\n";
    expect_text(SWIZZLE_WITH_INPUT(shader, "dis", "-", "--fxc").out, "l(0.000000)");
    assert_null(strstr(SWIZZLE_WITH_INPUT(shader, "dis", "-").out, "l(0.000000)"));
}

static void check_reports_every_error_of_every_file(void **state)
{
    write_text("good.vsh", MOVE);
    write_text("bad.vsh", "vs_1_1\nmvo r0, c0\nadd oPos, c0, c1\nmov oD0, r0\nmov oD1 ,, c0\n");
    write_text("rules.vsh", "vs_1_1\nadd oPos, c0, c1\nmov oD0, r0\n");
    expect_output(SWIZZLE("check", "good.vsh"), "");
    Outcome outcome = SWIZZLE("check", "bad.vsh", "absent", "good.vsh", "rules.vsh");
    EXPECT_FAILURE(outcome, 1, "bad.vsh:2:", "bad.vsh:3:", "bad.vsh:5:", "absent: error",
                   "rules.vsh:2:", "rules.vsh:3:", "3 of 4");
    // Line 2 would have written r0.
    assert_null(strstr(outcome.err, "bad.vsh:4:"));

    // Both the parser and the rules find this one.
    outcome = SWIZZLE_WITH_INPUT("vs_2_0\nmov r99, c0\nmov oPos, c0\n", "check", "-");
    EXPECT_FAILURE(outcome, 1, "[register-range]");
    assert_null(strstr(strstr(outcome.err, "[register-range]") + 1, "[register-range]"));
}

static void messages_about_bytecode_name_the_listing_line(void **state)
{
    const char *shaders[] = {TWO_CONSTANTS,
                             "ps_4_0\ndcl_output o0.x\ndcl_temps 1\nadd o0.x, r7.x, l(1.0)\nret\n"};
    for (size_t i = 0; i < 2; i++) {
        expect_output(SWIZZLE_WITH_INPUT(shaders[i], "asm", "-", "--no-validate", "-o", "a.bin"), "");
        unsigned long line = strtoul(SHELL("\"$0\" dis a.bin | grep -n 'add o'").out, NULL, 10);
        char place[64];
        snprintf(place, sizeof place, ", line %lu of its listing: error", line);
        EXPECT_FAILURE(SWIZZLE("check", "a.bin"), 1, "a.bin: byte ", place, "    add o");
    }
}

static void run_warns_briefly_and_goes_on(void **state)
{
    write_text("a.vsh", TWO_CONSTANTS "add oD0, c0, c1\nadd oD1, c0, c1\nadd oT0, c0, c1\nadd oT1, c0, c1\n");
    Outcome outcome = SWIZZLE("run", "a.vsh", "--set", "c0=1", "--set", "c1=2", "--json");
    EXPECT_FAILURE(outcome, 0, "[read-ports]", "2 more");
    assert_int_equal(count_of(outcome.err, "warning:"), 3);
    expect_text(outcome.out, "\"value\": [3, 0, 0, 0]");
}

static void other_files_are_told_what_they_are(void **state)
{
    write_file("a.fxo", "\x01\x09\xff\xfe\0\0\0\0", 8);
    EXPECT_FAILURE(SWIZZLE("dis", "a.fxo"), 1, "compiled effect", "swizzle extract");
    EXPECT_FAILURE(SWIZZLE("asm", WORKLOAD("blur.hlsl")), 1, "HLSL", "compile it first");
    write_file("a.vsh", MOVE "\0" MOVE, 2 * sizeof MOVE);
    EXPECT_FAILURE(SWIZZLE("check", "a.vsh"), 1, "a.vsh:3:1:", "[nul-in-text]");
    write_file("a.dxil", DXIL_CONTAINER, sizeof DXIL_CONTAINER - 1);
    EXPECT_FAILURE(SWIZZLE("info", "a.dxil"), 1, "Shader Model 6", "[dxil-input]");
}

static void files_may_be_as_editors_save_them(void **state)
{
    static const char *const files[] = {
        "\xef\xbb\xbfvs_1_1\r\nmov\toPos,\tc3 ; gr\xf6\xdf\x65r \x93x\x94\r\n\x1a",
        "vs_1_1\n\xc2\xa0\xc2\xa0mov\xc2\xa0oPos,\xe2\x80\xaf\x63\x33\xe2\x80\x8b\n",
        "\033[1;32mvs_1_1\033[0m\n\033[96mmov\033[m oPos, c3\n",
        "vs_1_1\rmov\xa0oPos, c3\r",
        "const DWORD vs[] =\r\n{\xc2\xa0 0xfffe0101, 1, 0xc00f0000,\t0xa0e40003, 0x0000ffff\r\n};\r\n",
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        write_file("a.txt", files[i], strlen(files[i]) + 1);
        expect_output(SWIZZLE("asm", "a.txt", "-o", "a.bin"), "");
        expect_bytes("a.bin", move_tokens, sizeof move_tokens);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(asm_preprocesses_and_writes_tokens),
        COMMAND_TEST(asm_validates_unless_told_not_to),
        COMMAND_TEST(failures_leave_the_output_untouched),
        COMMAND_TEST(asm_spares_a_terminal),
        COMMAND_TEST(like_keeps_the_reflection),
        COMMAND_TEST(dis_keeps_version_1_0),
        COMMAND_TEST(dis_lists_what_could_never_run),
        COMMAND_TEST(dis_gives_the_digits_that_fxc_drops),
        COMMAND_TEST(check_reports_every_error_of_every_file),
        COMMAND_TEST(messages_about_bytecode_name_the_listing_line),
        COMMAND_TEST(run_warns_briefly_and_goes_on),
        COMMAND_TEST(other_files_are_told_what_they_are),
        COMMAND_TEST(files_may_be_as_editors_save_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
