// swizzle run --input.
#include "cli/shaders.h"
#include "support/command.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RUN_FILE(...) SWIZZLE_WITH_INPUT(__VA_ARGS__, "--input", "in.csv")
#define RUN_ROWS(shader, rows, ...) (write_text("in.csv", rows), RUN_FILE(shader, "run", __VA_ARGS__))

static const char two_rows[] = "o0.x,o0.y\n0.5,-2\n1.125,1000\n";

static void rows_join_with_settings(void **state)
{
    expect_output(RUN_ROWS(COPY_XYZW, "POSITION.y,v0.x\n1,2\n3,0x40800000\n", "-", "--set", "v0=9,9,7"),
                  "o0.x,o0.y,o0.z,o0.w\n2,1,7,1\n4,3,7,1\n");
    expect_output(RUN_ROWS("vs_1_1\nadd r1, c0, v0\nmov oT0.xy, r1\n", "c0.x,v0.x\n1,10\n2,20\n", "-",
                           "--set", "c0=0,5", "--show", "r1.w"),
                  "oT0.x,oT0.y,r1.w\n11,5,1\n22,5,1\n");
    expect_output(RUN_ROWS(COPY_XY, "v0.x\n", "-"), "o0.x,o0.y\n");
}

static void a_column_counts_as_binding_its_buffer(void **state)
{
    static const char shader[] = "vs_4_0\ndcl_constantbuffer cb0[1], immediateIndexed\ndcl_input v0.x\n"
                                 "dcl_output o0.x\nadd o0.x, v0.x, cb0[0].x\nret\n";
    expect_text(RUN_ROWS(shader, "v0.x\n1\n", "-").err, "nothing is bound to cb0");
    assert_string_equal(RUN_ROWS(shader, "cb0[0].x\n1\n", "-").err, "");
    write_text("a.asm", shader);
    assert_null(strstr(SWIZZLE("diff", "a.asm", "a.asm").err, "unbound"));
}

static void discards_and_emitted_vertices_have_columns(void **state)
{
    Outcome outcome = RUN_ROWS(DISCARD_NEGATIVE, "t0.x\n2\n-1\n", "-");
    expect_text(outcome.out, "oC0.w,discarded\n2,0,0,0,0\n");
    assert_string_equal(outcome.out + strlen(outcome.out) - 3, ",1\n");
    expect_output(RUN_ROWS(TWO_INSTANCES, "v[0][0].x\n10\n20\n", "-"),
                  "row,instance,stream,strip,o0.x\n0,0,0,0,10\n0,0,0,1,10\n0,1,0,0,11\n0,1,0,1,10\n"
                  "1,0,0,0,20\n1,0,0,1,20\n1,1,0,0,21\n1,1,0,1,20\n");
}

static void spreadsheets_are_understood(void **state)
{
    static const char *const files[] = {
        "\xef\xbb\xbfv0.x,v0.y\r\n0.5,-2\r\n1.125,1E+03\r\n",
        "v0.x,v0.y\r0.5,-2\r1.125,1000",
        "\"v0.x\", \"v0.y\"\n\"0.5\", -2 \n\n,\n1.125,\"1000\",,\n",
        "v0.x;v0.y\n0,5;-2\n1,125;1000\n",
        "v0.x\tv0.y\n0,5\t\u22122\n1,125\t1000\n",
        "v0.x,v0.y\n\"0,5\",-2\n\"1,125\",1000\n",
        "sep=:\nv0.x:v0.y\n0.5:-2\n1.125:1000\n",
        "Texcoord, of a 5\" disc\n\"two\nlines\"\n;;\n;v0.x;v0.y\n;0.5;-2\n;1.125;1000\n",
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        expect_output(RUN_ROWS(COPY_XY, files[i], "-"), two_rows);
    expect_output(RUN_ROWS(COPY_XY, ",v0.x,Notes,v0.y\n0,0.5,\"a, b\",-2\n1,1.125,,1000\n", "-",
                           "--skip-column=1", "--skip-column=notes"),
                  two_rows);
    expect_text(RUN_ROWS(COPY_XY, "Title\nv0.x\n1\n", "-").err, "[csv-title]");
}

static void utf16_is_read_in_both_orders(void **state)
{
    const char text[] = "v0.x\tv0.y\r\n0.5\t-2\r\n1.125\t1000\r\n";
    for (int big_endian = 0; big_endian < 2; big_endian++) {
        unsigned char wide[2 * sizeof text] = {big_endian ? 0xfe : 0xff, big_endian ? 0xff : 0xfe};
        for (size_t i = 0; text[i]; i++)
            wide[2 + 2 * i + big_endian] = text[i];
        for (size_t mark = 0; mark <= 2; mark += 2) {
            write_file("in.csv", wide + mark, sizeof wide - mark);
            expect_output(RUN_FILE(COPY_XY, "run", "-"), two_rows);
        }
    }
}

static void doubtful_numbers_are_never_guessed(void **state)
{
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "v0.x\tv0.y\n1,125\t2\n", "-"), 1, "--decimal comma");
    expect_output(RUN_ROWS(COPY_XY, "v0.x\tv0.y\n1,125\t2\n", "-", "--decimal=comma"),
                  "o0.x,o0.y\n1.125,2\n");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "v0.x\n0,5\n", "-"), 1, "--decimal comma");
    expect_output(RUN_ROWS(COPY_XY, "v0.x\n0,5\n", "-", "--decimal=comma"), "o0.x,o0.y\n0.5,0\n");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "v0.x;v0.y\n0,5;1.000\n", "-"), 1, "row 2, column 2", "decimal mark");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "v0.x;v0.y\n1.000,5;1\n", "-"), 1, "thousands");
}

static void faults_name_their_row_and_column(void **state)
{
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "v0.x,v0.y\n1,2\n\n30,4o\n", "-"), 1,
                   "in.csv:4:4: error: row 4, column 2 (v0.y): '4o'", "    30,4o\n       ^\n");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "v0.x,v0.y\n1\n", "-"), 1, "row 2, column 2", "[csv-missing-cell]");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "v0.x,v0.y\n,2\n", "-"), 1, "row 2, column 1", "[csv-missing-cell]");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "v0.x,v0.y\n1,2,3\n", "-"), 1, "row 2, column 3", "[csv-extra-cell]");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "v0.x,v0.y\n1,\"2\n3,4\n", "-"), 1, "in.csv:2:3:", "[csv-open-quote]");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "v0.x\n\033[2J\n", "-"), 1, "'?[2J'");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "v0.x,size\n1,2\n", "-"), 1, "in.csv:1:6:", "size", "TEXCOORD0");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "size\n1\n", "-"), 1, "in.csv:1:1:", "size");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "v0\n1\n", "-"), 1, "v0.x", "[csv-bad-heading]");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "v0.x,TEXCOORD0.x\n1,2\n", "-"), 1, "[csv-repeated-column]");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "1,2\n", "-"), 1, "no header");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "", "-"), 1, "empty");
    EXPECT_FAILURE(RUN_ROWS(COPY_XY, "PK\3\4", "-"), 1, "[not-csv]");
    EXPECT_FAILURE(SWIZZLE_WITH_INPUT(COPY_XY, "run", "-", "--input", "/dev/zero"), 1, "[line-too-long]");
}

static void an_endless_loop_names_its_row(void **state)
{
    write_text("a.asm", LOOP_WHILE_SET);
    EXPECT_FAILURE(
        SHELL(
            "(echo v0.x; yes 0 | head -n 20000; echo 1; echo 0) | \"$0\" run a.asm --input - --max-steps 99"),
        1, "a.asm:5:", "row 20002");
}

// Each power of two with its neighbours, then random finite floats.
static float sample_float(uint32_t index, uint64_t *seed)
{
    enum { EXPONENTS = 254, MANTISSA_BITS = 23 };
    uint32_t bits =
        index < 3 * EXPONENTS ? ((index / 3 + 1) << MANTISSA_BITS) + index % 3 - 1 : random_word(seed);
    float value;
    memcpy(&value, &bits, sizeof value);
    return isfinite(value) ? value : (float)bits;
}

static int significant_digits(const char *text)
{
    int count = 0, zeros = 0;
    for (; *text && !strchr("e,", *text); text++)
        if (*text == '0') {
            zeros += count > 0;
        } else if (*text > '0') {
            count += zeros + 1;
            zeros = 0;
        }
    return count;
}

// The C library is the reference both ways. The second column is a hair from halfway between two floats.
static void numbers_are_exact_and_shortest(void **state)
{
    enum { ROWS = 100000, SEED = 1 };
    static float halfway[ROWS];
    char text[64];
    uint64_t seed = SEED;
    FILE *file = fopen("in.csv", "w");
    fputs("v0.x,v0.y\n", file);
    for (uint32_t row = 0; row < ROWS; row++) {
        float value = sample_float(row, &seed);
        snprintf(text, sizeof text, "%.*e", (int)(12 + row % 12), ((double)value + nextafterf(value, 0)) / 2);
        halfway[row] = strtof(text, NULL);
        fprintf(file, "%.9g,%s\n", value, text);
    }
    fclose(file);

    char *line = strchr(RUN_FILE(COPY_XY, "run", "-").out, '\n');
    seed = SEED;
    for (uint32_t row = 0; row < ROWS; row++) {
        float value = sample_float(row, &seed);
        assert_non_null(line);
        int digits = significant_digits(line + 1);
        assert_true(strtof(line + 1, &line) == value);
        assert_true(strtof(line + 1, &line) == halfway[row]);
        snprintf(text, sizeof text, "%.*e", digits - 2, value);
        assert_true(digits < 2 || strtof(text, NULL) != value);
    }
    assert_string_equal(line, "\n");
}

static void headings_stay_text(void **state)
{
    static const char *const names[][2] = {
        {"a,b", "\"a,b.x\""}, {"q\"r", "\"q\"\"r.x\""}, {"=1+1", "\"'=1+1.x\""}, {"@f", "\"'@f.x\""}};
    write_text(
        "a.asm",
        "// Buffer Definitions:\n//\n// cbuffer G\n// {\n//   float NAME; // Offset: 0 Size: 4\n// }\n//\n"
        "// Resource Bindings:\n//\n// Name Type Format Dim Slot Elements\n// ---- ---- ---- ---- ---- ----\n"
        "// G cbuffer NA NA 0 1\n//\nps_5_0\ndcl_constantbuffer cb0[1], immediateIndexed\ndcl_output o0.x\n"
        "mov o0.x, cb0[0].x\nret\n");
    expect_output(SWIZZLE("asm", "a.asm", "-o", "a.bin"), "");
    size_t size, at = 0;
    char *code = read_whole_file("a.bin", &size), rows[64], wanted[128];
    while (memcmp(code + at, "NAME", 4) != 0)
        assert_true(++at + 4 <= size);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        strncpy(code + at, names[i][0], 5);
        write_file("b.bin", code, size);
        snprintf(rows, sizeof rows, "%s\n7\n", names[i][1]);
        snprintf(wanted, sizeof wanted, "o0.x,%s\n7,7\n", names[i][1]);
        expect_output(SWIZZLE_WITH_INPUT(rows, "run", "b.bin", "--input", "-", "--show", names[i][0]),
                      wanted);
    }
    free(code);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(rows_join_with_settings),
        COMMAND_TEST(a_column_counts_as_binding_its_buffer),
        COMMAND_TEST(discards_and_emitted_vertices_have_columns),
        COMMAND_TEST(spreadsheets_are_understood),
        COMMAND_TEST(utf16_is_read_in_both_orders),
        COMMAND_TEST(doubtful_numbers_are_never_guessed),
        COMMAND_TEST(faults_name_their_row_and_column),
        COMMAND_TEST(an_endless_loop_names_its_row),
        COMMAND_TEST(numbers_are_exact_and_shortest),
        COMMAND_TEST(headings_stay_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
