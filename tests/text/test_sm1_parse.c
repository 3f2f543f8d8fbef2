#include "support/sm1_load.h"

#include <stdlib.h>

static void other_spellings_mean_the_same(void **state)
{
    static const char *const pairs[][2] = {
        {"VS.1.1\nMOV OPOS.XY, -C[A0.X + 2].RGB", "vs_1_1\nmov oPos.xy, -c2[a0.x].xyzz"},
        {"vs_3_0\nsub r0, r1, -c1[aL]_abs", "vs_3_0\nadd r0, r1, c1_abs[aL]"},
        {"vs_1_1\nexpp r0, c6", "vs_1_1\nexpp r0, c6.w"},
        {"ps.1.4\ntexld r0, t0_da.rga", "ps_1_4\ntexld r0, t0_dw.xyw"},
        {"ps_2_0\ndef c0, 0x10, 010, 1.#INF00, -.5f", "ps_2_0\ndef c0, 16, 8, 1e39, -0.5"},
        {"\xef\xbb\xbf; \xe9\r\nps_1_1 /* a\r\n b */ mov r0,\r\n v0 // c\r\n\x1a", "ps_1_1\nmov r0, v0"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        sm1_expect_same_text(pairs[i][0], NULL, pairs[i][1]);
}

static void every_error_is_located(void **state)
{
    sm1_expect_messages(
        "vs_1_1\n"
        "move r0, c0\n"
        "add r0, c0\n"
        "mov r0,\n"
        "mov r0, c0, c1\n"
        "mov r12, t0\n"
        "mov r0.yx, c0\n"
        "mov r0, c0.xq\n"
        "mov_sat r0, c0_abs\n"
        "pow r0, c0, c1\n"
        "mov r0, c[a0.y]\n"
        "def c0, 1, 2, x, 4\n"
        "dcl v0\n"
        "mov r0, colour\n"
        "mov oPos, r0\n",
        NULL,
        "2:1 unknown-mnemonic, 3:11 missing-operand, 4:8 missing-operand, 5:11 extra-operand, "
        "6:5 register-range, 6:10 register-not-in-profile, 7:8 bad-mask, 8:12 bad-swizzle, "
        "9:5 modifier-not-in-profile, 9:16 modifier-not-in-profile, "
        "10:1 instruction-not-in-profile, 11:11 bad-index, 12:15 bad-number, "
        "13:1 bad-declaration, 14:9 unknown-register");
    sm1_expect_messages("\n  mov r0, c0", NULL, "2:3 missing-version");
    sm1_expect_messages("vs_3_0\nbreak p0.x", NULL, "2:7 extra-operand");
    sm1_expect_messages("vs.1.2", NULL, "1:1 unknown-profile");
    sm1_expect_messages("hs_4_0", NULL, "1:1 unknown-profile");
    sm1_expect_messages("vs_1_1\nvs_1_1", NULL, "2:1 second-version");
    sm1_expect_messages("vs_1_1 /* open", NULL, "1:8 unclosed-comment");
    sm1_expect_messages("vs_3_0\nmov r0, c[4294967295 + 1]", NULL, "2:9 register-range");
}

static void the_dialect_decides_about_version_1_0(void **state)
{
    static const struct {
        const char *text;
        swz_dialect asked, chosen;
        unsigned minor;
        const char *messages;
    } cases[] = {
        {"vs.1.0", SWZ_DIALECT_AUTO, SWZ_DIALECT_D3D8, 0, ""},
        {"ps.1.0", SWZ_DIALECT_D3D9, SWZ_DIALECT_D3D9, 1, "1:1 obsolete-version"},
        {"vs.1.1", SWZ_DIALECT_AUTO, SWZ_DIALECT_D3D9, 1, ""},
        {"vs.1.1", SWZ_DIALECT_D3D8, SWZ_DIALECT_D3D8, 1, ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        swz_load_options options = {.size = sizeof options, .dialect = cases[i].asked};
        Sm1Load load = sm1_load_text(cases[i].text, strlen(cases[i].text), &options);
        assert_string_equal(sm1_messages(&load), cases[i].messages);
        assert_int_equal(load.program->dialect, cases[i].chosen);
        assert_int_equal(load.program->version.minor, cases[i].minor);
        sm1_load_free(&load);
    }
}

static void the_header_names_members_of_structs(void **state)
{
    static const char text[] = "// Parameters:\n//   struct\n//   {\n//       row_major float2x3 turn;\n"
                               "//       float power;\n//   } lights[2];\n"
                               "// Registers:\n//   Name Reg Size\n//   lights c4 5\nvs_2_0";
    static const NamedRegister wanted[] = {
        {.name = "lights[0].turn", .number = 4, .registers = 2, .words_per_register = 3},
        {.name = "lights[0].power", .number = 6, .registers = 1, .words_per_register = 1},
        {.name = "lights[1].turn", .number = 7, .registers = 2, .words_per_register = 3},
    };
    Sm1Load load = sm1_load_text(text, strlen(text), NULL);
    assert_int_equal(load.program->names.count, COUNT_OF(wanted));
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        const NamedRegister *name = &load.program->names.items[i];
        assert_string_equal(name->name, wanted[i].name);
        assert_int_equal(name->number, wanted[i].number);
        assert_int_equal(name->registers, wanted[i].registers);
        assert_int_equal(name->words_per_register, wanted[i].words_per_register);
    }
    sm1_load_free(&load);
}

// Text that is cut between statements, or within a number or swizzle, is still a shader.
static void a_cut_listing_fails_at_the_cut(void **state)
{
    size_t size, failures = 0;
    char *text = read_whole_file("bench/workloads/skinning.vs_1_1.asm", &size);
    for (size_t cut = 0, line = 1; cut < size; line += text[cut++] == '\n') {
        Sm1Load load = sm1_load_text(text, cut, NULL);
        if (!load.program) {
            assert_int_equal(swz_diagnostics_get(load.diagnostics, 0)->line, line);
            failures++;
        }
        assert_true(!cut || text[cut - 1] != ',' || !load.program);
        sm1_load_free(&load);
    }
    assert_true(failures > size / 2);
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(other_spellings_mean_the_same),
        cmocka_unit_test(every_error_is_located),
        cmocka_unit_test(the_dialect_decides_about_version_1_0),
        cmocka_unit_test(the_header_names_members_of_structs),
        cmocka_unit_test(a_cut_listing_fails_at_the_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
