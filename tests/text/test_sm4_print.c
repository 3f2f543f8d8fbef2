// SM4/5 listings, and the directives that they hold.
#include "support/sm4_list.h"
#include "support/sm4_samples.h"

#include <stdio.h>
#include <stdlib.h>

#define WORKLOAD "bench/workloads/tonemap.ps_5_0.bin"
// Never write this again: it shows that stored listings stay readable.
#define FORMAT_1_LISTING "tests/text/tonemap.format1.asm"

static void expect_listed(const char *source, swz_listing_style style, const char *part)
{
    Sm4Assembly *assembly = sm4_assemble_text(source, NULL);
    char *listing = sm4_list(assembly->reloaded->program, style);
    if (!strstr(listing, part))
        fail_msg("'%s' is not in:\n%s", part, listing);
    sm4_expect_round_trip(assembly->reloaded->program, SWZ_LISTING_EXACT);
    sm4_expect_round_trip(assembly->reloaded->program, SWZ_LISTING_FULL);
    free(listing);
    sm4_assembly_free(assembly);
}

static void literals_keep_their_bits(void **state)
{
    static const struct {
        const char *line, *fxc, *exact;
    } cases[] = {
        {"sqrt r0.x, l(0.1)", "l(0.100000)", "l(0.100000)"},
        {"sqrt r0.x, l(0.0078125)", "l(0.007813)", "l(0.0078125)"},
        {"sqrt r0.x, l(0x3f800001)", "l(1.000000)", "l(1.0000001)"},
        {"sqrt r0.x, l(-1e-30)", "l(-0.000000)", "l(-1e-30)"},
        {"sqrt r0.x, l(inf)", "l(1.#INF00)", "l(1.#INF00)"},
        {"sqrt r0.x, l(0xffc00000)", "l(-1.#IND00)", "l(0xffc00000)"},
        {"mov r0, l(1.0, -1, 0x7f800000, 0)", "l(1.000000,-1,0x7f800000,0)", "l(1.000000,-1,0x7f800000,0)"},
        {"not r0.x, l(65536)", "l(0x00010000)", "l(0x00010000)"},
        {"dmov r0, d(0.5, 1e-9)", "d(0.500000l, 0.000000l)", "d(0.500000l, 1e-09l)"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char source[128];
        snprintf(source, sizeof source, "cs_5_0\n%s\n", cases[i].line);
        expect_listed(source, SWZ_LISTING_FXC, cases[i].fxc);
        expect_listed(source, SWZ_LISTING_EXACT, cases[i].exact);
    }
}

static void any_bits_read_back(void **state)
{
    for (uint32_t i = 0, bits = 0; i < 2000; i++, bits += 0x9e3779b9) {
        char source[160];
        snprintf(source, sizeof source, "cs_5_0\nmov r0, l(0x%x)\nsqrt r0, l(0x%x)\ndmov r0, d(0x%x, 0x%x)\n",
                 bits, bits, ~bits, bits);
        expect_listed(source, SWZ_LISTING_EXACT, "dmov");
    }
}

static void ranges_and_spaces(void **state)
{
    expect_listed(SAMPLE_5_1, SWZ_LISTING_FXC, "CB0[2:2][4], immediateIndexed, space=3\n");
    expect_listed(SAMPLE_5_1, SWZ_LISTING_FXC, "CB0[2][1].xyxx, T0[5].xyzw, S0[1]\n");
    expect_listed("ps_5_1\ndcl_resource_raw t1[4:*], space=2\n", SWZ_LISTING_FXC, "T1[4:*], space=2\n");
}

static void tokens_without_text(void **state)
{
    expect_listed("ps_5_0\nsamplepos r0.xy, t0.xyxx, r1.x // spare 0x00000007\nret // spare 12\n",
                  SWZ_LISTING_EXACT, "r1.x // spare 0x00000007\nret \n");
    // Custom data of the opaque class, as 3Dmigoto dumps it.
    expect_listed("ps_5_0\nundecipherable custom data 00001035 00000003 deadbeef\n", SWZ_LISTING_EXACT,
                  ".tokens { 0x00001035 0x00000003 0xdeadbeef }\n");
    // `ret` with a reserved bit.
    expect_listed("ps_5_0\n.tokens { 0x0100083e }\n", SWZ_LISTING_EXACT, "// ret \n.tokens { 0x0100083e }\n");
}

static void level9_programs_are_kept(void **state)
{
    const char *source = "// Target Reg Buffer  Start Reg # of Regs Data Conversion\n"
                         "// c1 cb2 3 4 (BOOL, INT, FLT,UINT)\n//\n"
                         "// Target Sampler Source Sampler Source Resource\n// s1 s2 t3\n//\n"
                         "// Level9 shader bytecode:\nps_2_0\nmov oC0, c1\nps_4_0\nret\n";
    expect_listed(source, SWZ_LISTING_EXACT,
                  "// c1         cb2             3         4  (BOOL, INT, FLT,UINT)\n");
    expect_listed(source, SWZ_LISTING_EXACT, "// s1             s2              t3");
    expect_listed(source, SWZ_LISTING_EXACT, "    mov oC0, c1\n");
}

static void stored_listing_assembles(void **state)
{
    size_t size;
    char *original = read_whole_file(WORKLOAD, &size);
    Sm4Load *load = sm4_load_file(FORMAT_1_LISTING);
    Sm4Assembly *assembly = sm4_assemble(sm4_clean_program(load), NULL);
    assert_int_equal(assembly->size, size);
    assert_memory_equal(assembly->data, original, size);
    sm4_assembly_free(assembly);
    sm4_load_free(load);
    free(original);
}

static void edits_win_over_the_original(void **state)
{
    size_t size;
    char *file = read_whole_file(WORKLOAD, &size);
    file[sizeof "DXBC"] ^= 1;
    Sm4Load *load = sm4_load_bytes(file, size);
    char *listing = sm4_list(load->program, SWZ_LISTING_FULL);
    sm4_expect_round_trip(load->program, SWZ_LISTING_FULL);

    strstr(listing, "\nret")[1] = ';';
    char *semantic = strstr(strstr(listing, "Input signature"), "-\n// ") + strlen("-\n// ");
    *semantic = 'Q';
    Sm4Assembly *assembly = sm4_assemble_text(listing, NULL);
    const Program *edited = sm4_clean_program(assembly->reloaded); // so its checksum is right
    assert_int_equal(edited->instructions.count, load->program->instructions.count - 1);
    assert_int_equal(edited->inputs.elements.items[0].semantic[0], 'Q');
    assert_int_equal(edited->chunks.count, load->program->chunks.count);
    sm4_assembly_free(assembly);
    sm4_load_free(load);
    free(listing);
    free(file);
}

// A line break or an escape lands in every name, among much else.
static void damaged_files_come_back(void **state)
{
    size_t size, decoded = 0;
    char *file = read_whole_file(WORKLOAD, &size);
    for (size_t at = 0; at < size; at++) {
        char original = file[at];
        file[at] = at % 3 ? '\n' : '\033';
        Sm4Load *load = sm4_load_bytes(file, size);
        if (load->program) {
            char *listing = sm4_list(load->program, SWZ_LISTING_EXACT);
            assert_null(strchr(listing, '\033'));
            sm4_expect_round_trip(load->program, SWZ_LISTING_FULL);
            free(listing);
            decoded++;
        }
        sm4_load_free(load);
        file[at] = original;
    }
    assert_true(decoded > size / 4);
    free(file);
}

// No listing could name these profiles.
static void tessellation_needs_model_5(void **state)
{
    static const uint32_t hull[] = {0x00030040, 2}, domain[] = {0x00040041, 2};
    Sm4Load *loads[] = {sm4_load_bytes(hull, sizeof hull), sm4_load_bytes(domain, sizeof domain)};
    for (size_t i = 0; i < COUNT_OF(loads); i++) {
        sm4_expect_message(loads[i], 0, "unknown-version");
        sm4_load_free(loads[i]);
    }
}

static void bad_directives_are_explained(void **state)
{
    static const char *const cases[][2] = {
        {"ps_5_0\n.format 2\n", "listing-format"},
        {"ps_5_0\n.comment { }\n", "unknown-directive"},
        {"ps_5_0\n.tokens { 0x0200003e }\n", "bad-tokens"},
        {"ps_5_0\n.tokens { 0x0100003e 0x0100003e }\n", "bad-tokens"},
        {"ps_5_0\n.chunk STAT\n", "bad-chunk"},
        {"ps_5_0\n.chunk STAT { }\n", "bad-chunk"},
        {"ps_5_0\n.restore 4, 2, 0, 0, 0, 0 { 0x00000000 }\n", "bad-restore"},
        {"// Target Sampler Source\n// s0 t0\n//\n// Level9 shader bytecode:\nps_2_0\nps_4_0\n",
         "bad-mapping-row"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Sm4Load *load = sm4_load_text(cases[i][0]);
        assert_null(load->program);
        sm4_expect_message(load, 0, cases[i][1]);
        sm4_load_free(load);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(literals_keep_their_bits),
        cmocka_unit_test(any_bits_read_back),
        cmocka_unit_test(ranges_and_spaces),
        cmocka_unit_test(tokens_without_text),
        cmocka_unit_test(level9_programs_are_kept),
        cmocka_unit_test(stored_listing_assembles),
        cmocka_unit_test(edits_win_over_the_original),
        cmocka_unit_test(damaged_files_come_back),
        cmocka_unit_test(bad_directives_are_explained),
        cmocka_unit_test(tessellation_needs_model_5),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
