// swizzle extract.
#include "cli/shaders.h"
#include "support/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

static void add_file(FILE *stream, const char *path)
{
    size_t size;
    char *data = read_whole_file(path, &size);
    fwrite(data, 1, size, stream);
    free(data);
}

static void expect_same(const char *path, const char *original)
{
    expect_output(run_program("", ARGUMENTS("/usr/bin/env", "cmp", path, original)), "");
}

static void shaders_are_found_at_any_offset(void **state)
{
    const char *originals[] = {WORKLOAD("skinning.vs_1_1.bin"), WORKLOAD("hash.cs_5_0.bin"),
                               WORKLOAD("blur.ps_3_0.bin")};
    FILE *stream = fopen("-a b\033.pak", "wb");
    for (size_t i = 0; i < 3; i++) {
        fputs(i == 1 ? "DXBC\1\1\xfe\xff\xff" : "\1\1\xfe\xff?", stream); // false starts, of odd lengths
        add_file(stream, originals[i]);
    }
    fclose(stream);
    Outcome outcome = SWIZZLE("extract", "-o", "out/deep", "--", "-a b\033.pak");
    assert_int_equal(outcome.status, 0);
    expect_text(outcome.out, "at offset 5\n");
    expect_same("out/deep/_a_b__pak-0001.vs_1_1.bin", originals[0]);
    expect_same("out/deep/_a_b__pak-0002.cs_5_0.bin", originals[1]);
    expect_same("out/deep/_a_b__pak-0003.ps_3_0.bin", originals[2]);
    expect_output(SHELL("cat ./*.pak | \"$0\" extract - -o out | grep -c out/stdin-; rm -r out"), "3\n");
}

// A container with one chunk, which holds a file; and, if `has_code`, a vs_4_0 program.
static void write_container(const char *tag, const char *inner, bool has_code)
{
    size_t size;
    free(read_whole_file(inner, &size));
    uint32_t code[] = {0, 12, 0x00010040, 3, 0x0100003e}, inner_at = 40 + sizeof code;
    uint32_t header[] = {0, 0, 0, 0, 0, 1, inner_at + 8 + size, 2, 40, inner_at}, length = size;
    memcpy(header, "DXBC", sizeof *header);
    memcpy(code, has_code ? "SHDR" : "STAT", sizeof *code);
    FILE *stream = fopen("a", "wb");
    fwrite(header, sizeof header, 1, stream);
    fwrite(code, sizeof code, 1, stream);
    fputs(tag, stream);
    fwrite(&length, sizeof length, 1, stream);
    add_file(stream, inner);
    fclose(stream);
}

static void effects_are_searched_and_shaders_are_not(void **state)
{
    write_container("FX10", WORKLOAD("blur.ps_5_0.bin"), false);
    EXPECT_FAILURE(SWIZZLE("dis", "a"), 1, "compiled effect", "swizzle extract");
    assert_int_equal(SWIZZLE("extract", "a", "-o", ".").status, 0);
    expect_same("a-0001.ps_5_0.bin", WORKLOAD("blur.ps_5_0.bin"));

    write_container("Aon9", WORKLOAD("skinning.vs_1_1.bin"), true);
    assert_int_equal(SWIZZLE("extract", "a", "-o", ".").status, 0);
    expect_same("a-0001.vs_4_0.bin", "a");
    assert_int_equal(count_files(), 3);
}

static void finding_nothing_is_explained(void **state)
{
    static const uint32_t table[] = {0xfffe0101, 0, 0, 0xffff, 0xffff0200, 1, 0xffffffff, 0xfffffffe, 0xffff};
    write_file("table", table, sizeof table);
    write_text("empty", "");
    write_text("a.gz", "\x1f\x8b\x08 and so on");
    write_text("a.xnb", "XNBw\5\x80 and so on");
    write_file("a.dxil", DXIL_CONTAINER, sizeof DXIL_CONTAINER - 1);
    EXPECT_FAILURE(SWIZZLE("extract", "table", "-o", "out"), 1, "[no-shaders]");
    EXPECT_FAILURE(SWIZZLE("extract", "empty", "-o", "out"), 1, "[no-shaders]");
    EXPECT_FAILURE(SWIZZLE("extract", SWIZZLE_COMMAND, "-o", "out"), 1, "[no-shaders]");
    EXPECT_FAILURE(SWIZZLE("extract", "a.gz", "-o", "out"), 1, "gzip", "unpack");
    EXPECT_FAILURE(SWIZZLE("extract", "a.xnb", "-o", "out"), 1, "compressed XNA");
    EXPECT_FAILURE(SWIZZLE("extract", "a.dxil", "-o", "out"), 1, "Shader Model 6");
    EXPECT_FAILURE(SWIZZLE("extract", "table"), 2, "-o DIR");
    EXPECT_FAILURE(SWIZZLE("extract", WORKLOAD("blur.ps_5_0.bin"), "-o", "table"), 1, "[cannot-write]");
    assert_int_equal(count_files(), 5);
}

// Each version token, hidden in a comment, starts a walk to the end of the file.
static void false_starts_are_given_up(void **state)
{
    enum { REPEATS = 1 << 18 };
    static const uint32_t repeat[] = {0xfffe0101, 0x0001fffe}, stop[] = {0, 0x7777};
    FILE *stream = fopen("a", "wb");
    for (int i = 0; i < REPEATS; i++)
        fwrite(repeat, sizeof repeat, 1, stream);
    fwrite(stop, sizeof stop, 1, stream);
    add_file(stream, WORKLOAD("blur.ps_3_0.bin"));
    fclose(stream);
    EXPECT_FAILURE(SWIZZLE("extract", "a", "-o", "."), 0, "[false-starts]");
    expect_same("a-0001.ps_3_0.bin", WORKLOAD("blur.ps_3_0.bin"));
}

static void no_different_file_is_replaced_unasked(void **state)
{
    const char *blur = WORKLOAD("blur.ps_3_0.bin"), *tonemap = WORKLOAD("tonemap.ps_3_0.bin");
    const char *names[] = {"вода.fxo", "небо.fxo", "a.b", "a b"};
    for (size_t i = 0; i < 4; i++) {
        FILE *stream = fopen(names[i], "wb");
        add_file(stream, i % 2 ? tonemap : blur);
        fclose(stream);
        for (int again = 0; again < 2; again++) {
            Outcome outcome = SWIZZLE("extract", names[i], "-o", ".");
            assert_int_equal(outcome.status, 0);
            assert_int_equal(strstr(outcome.err, "[name-taken]") != NULL, i == 3);
        }
    }
    assert_int_equal(count_files(), 8);
    expect_same("вода_fxo-0001.ps_3_0.bin", blur);
    expect_same("небо_fxo-0001.ps_3_0.bin", tonemap);
    expect_same("a_b-0001.ps_3_0.bin", blur);
    expect_output(SHELL("cmp 'a b' a_b-0001-????????.ps_3_0.bin"), "");
    assert_int_equal(SWIZZLE("extract", "a b", "-o", ".", "--force").status, 0);
    expect_same("a_b-0001.ps_3_0.bin", tonemap);
}

// Some of the shaders lie across the edges of the pieces in which the file is read.
static void a_large_pipe_takes_little_memory(void **state)
{
    enum { PAIRS = 600 };
    FILE *stream = fopen("shaders", "wb");
    for (int i = 0; i < PAIRS; i++) {
        add_file(stream, WORKLOAD("lighting.ps_5_0.bin"));
        fputc('?', stream);
        add_file(stream, WORKLOAD("lighting.ps_3_0.bin"));
    }
    fclose(stream);
    expect_output(SHELL("{ head -c 400000001 /dev/zero; cat shaders; } | \"$0\" extract - -o out | "
                        "sed -n '1s/.* //p;$='; cat out/* | wc -c >size; rm -r out"),
                  "400000001\n1200\n");
    expect_output(SHELL("echo $(($(wc -c <shaders) - $(cat size)))"), "600\n");
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    assert_in_range(usage.ru_maxrss, 1, 200000); // in KiB
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(shaders_are_found_at_any_offset),
        COMMAND_TEST(effects_are_searched_and_shaders_are_not),
        COMMAND_TEST(finding_nothing_is_explained),
        COMMAND_TEST(false_starts_are_given_up),
        COMMAND_TEST(no_different_file_is_replaced_unasked),
        COMMAND_TEST(a_large_pipe_takes_little_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
