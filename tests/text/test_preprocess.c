#include "support/sm1_load.h"

#include <stdio.h>

static bool include(void *user, const char *path, const char *parent, bool angled, swz_included_file *file)
{
    static const char *const files[][2] = {
        {"a\\names.h", "#pragma once\n#define K c7\nnop"},
        {"self.h", "#include \"self.h\""},
        {"bad.h", "\n\n  oops\n#if 1"},
        {"system/angled.h", "#define K c9"},
    };
    static const char wide[] = "\xff\xfen\0o\0p\0\r\0\n"; // the string's own NUL ends the last character
    if (!strcmp(path, "wide.h")) {
        *file = (swz_included_file){path, wide, sizeof wide};
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (!strcmp(path, files[i][0]) && angled == !!strstr(path, "angled")) {
            *file = (swz_included_file){files[i][0], files[i][1], strlen(files[i][1])};
            return true;
        }
    }
    return false;
}

static const char *const defines[] = {"ON", "TARGET=r3", "TWICE(x)=x + x"};
static const swz_load_options options = {
    .size = sizeof options, .define_count = COUNT_OF(defines), .defines = defines, .include = include};

static void expect_expansion(const char *text, const char *plain)
{
    char a[512], b[512];
    snprintf(a, sizeof a, "vs_2_0\n%s", text);
    snprintf(b, sizeof b, "vs_2_0\n%s", plain);
    sm1_expect_same_text(a, &options, b);
}

static void macros_expand_as_in_c(void **state)
{
    expect_expansion("mov TARGET, c[TWICE(TWICE(ON))]", "mov r3, c4");
    expect_expansion("#define M(a, b) mov a, \\\r\n b ; note\nM(r0,\nc1)", "mov r0, c1");
    expect_expansion("#define r0 r0\n#define r1 r2\n#define r2 r1\nadd r0, r1, r2", "add r0, r1, r2");
    expect_expansion("#define C(n) c##n\n#define D(n) C(n)\n#define N 5\nmov r0, D(N)", "mov r0, c5");
    expect_expansion("#define J(a, b, c) a##b##c\nmov J(r,,1), J(,c,2)", "mov r1, c2");
    expect_expansion("#define r1(x) x\n#define F r1\nmov r1, F(c2)", "mov r1, c2");
    expect_expansion("#define E\n#define Z() nop\nE Z() E", "nop");
    expect_expansion("#define c1 c2\n#undef c1\nmov r0, c1", "mov r0, c1");
}

static void conditions_follow_c(void **state)
{
    static const char *const truths[] = {
        "1 + 2 * 3 == 7",     "7 - 2 - 1 == 4",       "(1 << 4 | 3) == 0x13", "-7 / 2 == -3 && -7 % 2 == -1",
        "010 == 8u",          "!UNKNOWN && ~0 == -1", "1 || 1 / 0",           "0 ? 1 / 0 : 2 >= 2",
        "(6 & 3 ^ 1) == 3",   "defined ON",           "!defined(OFF)",        "TWICE(2) != 5",
        "(1 << 63) / -1 < 0",
    };
    for (size_t i = 0; i < COUNT_OF(truths); i++) {
        char text[256];
        snprintf(text, sizeof text, "#if !(%s)\nbad\n#elif %s\nnop\n#else\nbad\n#endif", truths[i],
                 truths[i]);
        expect_expansion(text, "nop");
    }
    expect_expansion("#ifndef ON\n#if 1 /\n#junk\n#else\nbad\n#endif\n#else\nnop\n#endif", "nop");
}

static void files_are_included(void **state)
{
    expect_expansion("#define Q(x) #x\n#include Q(a\\names.h)\n#include \"a\\names.h\"\nmov r0, K",
                     "nop mov r0, c7");
    expect_expansion("#include <system/angled.h>\nmov r0, K", "mov r0, c9");
    expect_expansion("#include \"wide.h\"", "nop");
}

static void messages_name_their_file(void **state)
{
    static const char text[] = "vs_2_0\n#include \"bad.h\"\n#line 40 \"other.vsh\"\n\noops";
    Sm1Load load = sm1_load_text(text, strlen(text), &options);
    assert_string_equal(sm1_messages(&load),
                        "4:2 unmatched-directive, 3:3 unknown-mnemonic, 41:1 unknown-mnemonic");
    assert_string_equal(swz_diagnostics_get(load.diagnostics, 1)->file, "bad.h");
    assert_string_equal(swz_diagnostics_get(load.diagnostics, 2)->file, "other.vsh");
    sm1_load_free(&load);
}

static void bad_directives_are_located(void **state)
{
    static const char *const cases[][2] = {
        {"vs_2_0\n#include \"none.h\"", "2:10 include-not-found"},
        {"vs_2_0\n#include \"self.h\"", "1:10 include-too-deep"},
        {"vs_2_0\n#include\n#define\n#line x", "2:9 bad-directive, 3:8 bad-directive, 4:7 bad-directive"},
        {"vs_2_0\n#error it's over\n#what", "2:2 error-directive, 3:2 unknown-directive"},
        {"vs_2_0\n#endif\n#if 1\n#else\n#else\n#endif", "2:2 unmatched-directive, 5:2 unmatched-directive"},
        {"vs_2_0\n#if 1 / 0\n#elif (1\n#endif", "2:7 bad-condition, 3:9 bad-condition"},
        {"vs_2_0\nTWICE(1, 2)\nTWICE(", "2:1 macro-arguments, 3:1 macro-arguments"},
        {"vs_2_0\n#define A(\n#define B ## x\n#define ON 2",
         "2:10 bad-macro, 3:11 bad-macro, 4:9 macro-redefined"},
        {"vs_2_0\n#define BAD r99\nmov r0,  BAD", "3:10 register-range"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        sm1_expect_messages(cases[i][0], &options, cases[i][1]);
    sm1_expect_messages("#include \"self.h\"", NULL, "1:10 include-not-found");
}

// Each of `count` macros is `body` of the one before.
static void expect_limit(int count, const char *body, const char *messages)
{
    char text[8192] = "#define M0\n";
    size_t length = strlen(text);
    for (int i = 1; i <= count; i++) {
        length += snprintf(text + length, sizeof text - length, "#define M%d ", i);
        length += snprintf(text + length, sizeof text - length, body, i - 1, i - 1);
    }
    snprintf(text + length, sizeof text - length, "M%d", count);
    sm1_expect_messages(text, NULL, messages);
}

static void runaway_macros_stop(void **state)
{
    expect_limit(200, "M%d\n", "202:1 macro-too-deep");
    expect_limit(60, "M%d M%d\n", "62:1 expansion-too-large");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(macros_expand_as_in_c),      cmocka_unit_test(conditions_follow_c),
        cmocka_unit_test(files_are_included),         cmocka_unit_test(messages_name_their_file),
        cmocka_unit_test(bad_directives_are_located), cmocka_unit_test(runaway_macros_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
