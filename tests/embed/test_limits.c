// Past a limit the command refuses, and names it, within a cap on memory and on processor time.
#include "support/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <swizzle/swizzle.h>

#define CAPPED(script) SHELL("ulimit -v 1000000 && ulimit -t 10 && " script)
#define RUN_CAPPED(arguments) CAPPED("\"$0\" " arguments " --threads 2")

static void append_repeated(const char *part, int count)
{
    FILE *file = fopen("a.asm", "a");
    assert_non_null(file);
    for (int i = 0; i < count; i++)
        fprintf(file, part, i, i + 1, i + 1);
    assert_int_equal(fclose(file), 0);
}

static void write_repeated(const char *head, const char *part, int count, const char *tail)
{
    write_text("a.asm", head);
    append_repeated(part, count);
    append_repeated(tail, 1);
}

// Sanitizers reserve more address space than the cap allows.
static void skip_if_the_cap_is_too_low(void)
{
    if (CAPPED("\"$0\" --version").status != 0)
        skip();
}

static void file_size(void **state)
{
    skip_if_the_cap_is_too_low();
    EXPECT_FAILURE(CAPPED("truncate -s 4G a.asm && \"$0\" check a.asm"), 1, "64 MiB");
    EXPECT_FAILURE(CAPPED("yes nop | \"$0\" check -"), 1, "64 MiB");
    write_text("b.asm", "vs_1_1\n#include \"a.asm\"\n");
    EXPECT_FAILURE(CAPPED("\"$0\" check b.asm"), 1, "64 MiB");
}

static void instructions(void **state)
{
    skip_if_the_cap_is_too_low();
    write_repeated("vs_3_0\n", "nop\n", (1 << 20) + 1, "");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm"), 1, "1048576", "[too-many-instructions]");
}

static void nesting(void **state)
{
    skip_if_the_cap_is_too_low();
    write_repeated("vs_4_0\n", "loop\n", 100000, "");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm"), 1, "256 deep");
    write_repeated("vs_1_1\n#if ", "(", 100000, "1\n#endif\n");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm"), 1, "128 deep");
}

static void macros(void **state)
{
    skip_if_the_cap_is_too_low();
    write_repeated("vs_1_1\n", "#define M%d M%d M%d\n", 60, "#define M60\nM0\n");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm"), 1, "8388608", "[expansion-too-large]");
    write_repeated("vs_1_1\n", "#define M%d M%d\n", 1000, "M0\n");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm"), 1, "128", "[macro-too-deep]");
}

static void include_depth(void **state)
{
    skip_if_the_cap_is_too_low();
    write_repeated("", "#include \"a.asm\"\n", 2, "");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm"), 1, "32", "[include-too-deep]");
}

static void registers(void **state)
{
    skip_if_the_cap_is_too_low();
    write_text("a.asm", "vs_4_0\ndcl_temps 4000000000\nmov r3999999999, l(0)\nret\n");
    EXPECT_FAILURE(CAPPED("\"$0\" check a.asm"), 1, "4096");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm"), 1, "4096", "[too-many-temps]");
    write_text("a.asm", "vs_4_0\nmov r4294967295, l(0)\nret\n");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm"), 1, "4096", "[too-many-temps]");
    write_text("a.asm", "vs_4_0\nmov r4096, l(0)\nret\n");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm"), 1, "4096", "[too-many-temps]");
    write_text("a.asm", "vs_4_0\ndcl_indexableTemp x0[4000000000], 4\nret\n");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm"), 1, "4096");
}

// `info` only loads the shader, so no caller of the library is told such a size.
static void declared_sizes(void **state)
{
    static const struct {
        const char *format, *most;
    } declarations[] = {{"gs_5_0\ndcl_maxout %u\n", "1024"},
                        {"gs_5_0\ndcl_gsinstances %u\n", "32"},
                        {"cs_5_0\ndcl_thread_group 1, %u, 1\n", "1024"},
                        {"hs_5_0\ndcl_input_control_point_count %u\n", "32"},
                        {"hs_5_0\ndcl_output_control_point_count %u\n", "32"},
                        {"vs_5_0\ndcl_temps %u\n", "4096"}};
    for (size_t i = 0; i < sizeof declarations / sizeof *declarations; i++) {
        for (unsigned excess = 0; excess <= 1; excess++) {
            char source[128];
            snprintf(source, sizeof source, declarations[i].format,
                     (unsigned)strtoul(declarations[i].most, NULL, 0) + excess);
            write_text("a.asm", source);
            assert_int_equal(SHELL("\"$0\" dis a.asm").status, 0);
            if (excess)
                EXPECT_FAILURE(SHELL("\"$0\" info a.asm"), 1, "at most", declarations[i].most);
            else
                assert_int_equal(SHELL("\"$0\" info a.asm").status, 0);
        }
    }
}

#define SIGNATURE "// Input signature:\n//\n// Name Index Mask Register SysValue Format Used\n// ----\n"

static void signatures(void **state)
{
    skip_if_the_cap_is_too_low();
    write_repeated(SIGNATURE, "// A %d x 0 NONE float x\n", 4097, "//\nvs_4_0\nret\n");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm"), 1, "4096", "[signature-limit]");
    write_repeated(SIGNATURE "// ", "A", 1025, " 0 x 0 NONE float x\n//\nvs_4_0\nret\n");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm"), 1, "1024", "[signature-limit]");
}

static void texture_size(void **state)
{
    skip_if_the_cap_is_too_low();
    write_text("a.shader_test", "[srv 0]\nsize (2d, 16385, 16385)\n");
    EXPECT_FAILURE(RUN_CAPPED("test a.shader_test"), 1, "16384");
    write_text("a.shader_test", "[srv 0]\nsize (2d, 16384, 16384)\n");
    EXPECT_FAILURE(RUN_CAPPED("test a.shader_test"), 1, "2 GiB");
}

static void dispatch_size(void **state)
{
    skip_if_the_cap_is_too_low();
    write_text(
        "a.shader_test",
        "[compute shader]\ncs_5_0\ndcl_thread_group 1, 1, 1\nret\n[test]\ndispatch 65535 65535 65536\n");
    EXPECT_FAILURE(RUN_CAPPED("test a.shader_test"), 1, "65535", "[dispatch-limit]");
}

static void steps(void **state)
{
    skip_if_the_cap_is_too_low();
    write_repeated("vs_4_0\ndcl_temps 1\nloop\n", "iadd r0.x, r0.x, l(%d)\n", 20, "endloop\nret\n");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm --engine interp"), 1, "20000000", "[max-steps]");
}

static void messages(void **state)
{
    skip_if_the_cap_is_too_low();
    write_repeated("vs_1_1 ", "mov r0, r9 ", 300000, "\n");
    EXPECT_FAILURE(RUN_CAPPED("run a.asm"), 0, "over 997 more");
    EXPECT_FAILURE(CAPPED("\"$0\" check a.asm"), 1, "1000", "[too-many-errors]");
    write_repeated("vs_1_1\n", "#define A %d\n", 2000, "mov oPos, c0\n");
    EXPECT_FAILURE(CAPPED("\"$0\" check a.asm"), 0, "1000", "[too-many-warnings]");
}

#define RUN_ON_SMALL_STACK(arguments) CAPPED("ulimit -s 256 && \"$0\" run a.asm " arguments)

static void the_deepest_nesting_fits_a_small_stack(void **state)
{
    skip_if_the_cap_is_too_low();
    write_repeated("vs_4_0\ncall l0\nret\n", "label l%d\ncall l%d\nret\n", 255, "label l255\nret\n");
    assert_int_equal(RUN_ON_SMALL_STACK("").status, 0);
    write_repeated("vs_4_0\n", "switch v0.x\ncase l(0)\n", 255, "");
    append_repeated("endswitch\n", 255);
    assert_int_equal(RUN_ON_SMALL_STACK("").status, 0);
    write_repeated("vs_1_1\n#define K(a) a\n", "K(", 127, "nop");
    append_repeated(")", 127);
    assert_int_equal(RUN_ON_SMALL_STACK("").status, 0);
}

// Each value is needed for the next, and again after the last: all are live at once.
static void write_many_live_values(int count, const char *middle, int middle_count)
{
    write_text("rows.csv", "v0.x\n1\n2\n");
    write_repeated("vs_4_0\nmov r0.x, v0.x\n", "imad r%2$d.x, r%1$d.x, v0.x, l(%3$d)\n", count, "");
    append_repeated(middle, middle_count);
    char first[64];
    snprintf(first, sizeof first, "mov r0.y, r%d.x\n", count);
    append_repeated(first, 1);
    append_repeated("imad r0.y, r0.y, v0.x, r%d.x\n", count);
    append_repeated("mov o0.x, r0.y\n", 1);
}

static void the_jit_refuses_what_would_harm_its_host(void **state)
{
    skip_if_the_cap_is_too_low();
    write_many_live_values(1, "", 0);
    if (RUN_ON_SMALL_STACK("--input rows.csv --engine jit").status != 0)
        skip();
    write_many_live_values(1, "loop\nimad r1.x, r1.x, v0.x, l(1)\nbreakc_nz v0.x\nendloop\n", 2000);
    EXPECT_FAILURE(RUN_ON_SMALL_STACK("--input rows.csv --engine jit"), 1, "65536", "use the interpreter");
    assert_int_equal(RUN_ON_SMALL_STACK("--input rows.csv").status, 0);

    // That many vectors of 64 bytes take 150 KiB.
    write_many_live_values(2400, "", 0);
    if (SWIZZLE("run", "a.asm", "--vector-unit", "avx512").status == 0)
        EXPECT_FAILURE(RUN_ON_SMALL_STACK("--input rows.csv --engine jit"), 1, "128 KiB of stack");
}

static void the_library_opens_no_file_by_itself(void **state)
{
    const char source[] = "#include \"a.asm\"\n";
    write_text("a.asm", "vs_1_1\nmov oPos, c0\n");
    swz_context *context;
    swz_diagnostics *diagnostics;
    swz_shader *shader;
    assert_int_equal(swz_context_create(NULL, &context), SWZ_OK);
    assert_int_equal(swz_diagnostics_create(context, &diagnostics), SWZ_OK);
    assert_int_equal(swz_shader_load(context, source, strlen(source), NULL, &shader, diagnostics),
                     SWZ_ERROR_SHADER);
    expect_text(swz_diagnostics_get(diagnostics, 0)->message, "handler");
    swz_diagnostics_destroy(diagnostics);
    swz_context_destroy(context);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(file_size),
        COMMAND_TEST(instructions),
        COMMAND_TEST(nesting),
        COMMAND_TEST(macros),
        COMMAND_TEST(include_depth),
        COMMAND_TEST(registers),
        COMMAND_TEST(declared_sizes),
        COMMAND_TEST(texture_size),
        COMMAND_TEST(dispatch_size),
        COMMAND_TEST(steps),
        COMMAND_TEST(signatures),
        COMMAND_TEST(messages),
        COMMAND_TEST(the_deepest_nesting_fits_a_small_stack),
        COMMAND_TEST(the_jit_refuses_what_would_harm_its_host),
        COMMAND_TEST(the_library_opens_no_file_by_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
