// Each rule of ps_1_x, broken and just kept.
#include "validate/findings.h"

#include "support/sm1_load.h"
#include "validate/ps1.h"

#define FOUR_MOVES "mov r0, c0|mov r0, c0|mov r0, c0|mov r0, c0|"

static void operands(void **state)
{
    static const RuleCase cases[] = {
        {"ps_1_1|tex t0|mad_x4_sat t0, -t0_bx2, 1-v0.a, c7|mov r0, t0", ""},
        {"ps_1_1|mov v0, c0|mov r0, c0", "2 destination-register"},
        {"ps_1_4|mov t0, c0|mov r0, t0", "2 destination-register, 3 source-register"},
        {"ps_1_1|mov r0, c0|mov r0.rg, c0|dp3 r0.a, c0, c1", "3 write-mask, 4 write-mask"},
        {"ps_1_4|mov_d8 r0.ga, c0.g|mov_x8 r0.rb, v0_x2", ""},
        {"ps_1_3|mov_x8 r0, c0|mov_d4 r0, c0", "2 bad-modifier, 3 bad-modifier"},
        {"ps_1_3|mov r0, v0_x2|mov r0, -c0", "2 source-modifier, 3 constant-modifier"},
        {"ps_1_1|mov r0, v0.b|mov r0.a, v0.b|mov r0.a, v0.g", "2 source-swizzle, 4 source-swizzle"},
        {"ps_1_4|mov r0, v0.bgra", "2 source-swizzle"},
        {"ps_1_1|mad r0, c0, c1, c2|mad r0, c0, c1, c0.a", "2 read-ports"},
        {"ps_1_1|tex t0|tex t1|tex t2|mad r0, t0, t1, t2", "5 read-ports"},
        {"ps_1_2|tex t0|tex t1|tex t2|mad r0, t0, t1, t2", ""},
        {"ps_1_1|mov r0, c0|cnd r0, r0.a, c0, c1|cnd r0, r0, c0, c1", "4 cnd-condition"},
        {"ps_1_2|mov r0, c0|cmp r0, r0, c0, c1|dp4 r0, c0, r0",
         "3 source-is-destination, 4 source-is-destination"},
        {"ps_1_1|mov r0, c0|mov_sat r0, 1-r0|mov r0, 1-r0", "3 (unclamped-source)"},
    };
    expect_cases(validate_ps1, cases, COUNT_OF(cases));
}

static void values(void **state)
{
    static const RuleCase cases[] = {
        {"ps_1_1|mov r0, t0|mov r0, r1", "2 unwritten-read, 3 unwritten-read"},
        {"ps_1_1|mov r1.rgb, c0|dp3 r0, r1, c0|mov r0, r1", "4 unwritten-read"},
        {"ps_1_1|mov r0.rgb, c0", "2 missing-output"},
        {"ps_1_1|texkill t0|mov r0, t0", "3 unwritten-read"},
        {"ps_1_1|tex t0|texbem t1, t0|texbeml t2, t0|add r0, t1, t0", "5 bump-source"},
        {"ps_1_4|texld r1, t0|phase|mov r0.rgb, r1|mov r0.a, r1", "5 unwritten-read"},
        {"ps_1_4|mov r0, c0|phase", "3 missing-output"},
        {"ps_1_4|texcrd r1.rg, t0_dw.xyw|mov r0, r1.b", "3 unwritten-read"},
    };
    expect_cases(validate_ps1, cases, COUNT_OF(cases));
}

static void pairs_and_slots(void **state)
{
    static const RuleCase cases[] = {
        {"ps_1_1|dp3 r0.rgb, c0, c1|+mov r0.a, c2", ""},
        {"ps_1_1|mov r1.a, c0|+mov r0.rgb, r1.a|mov r0.a, c0", "3 unwritten-read"},
        {"ps_1_1|+mov r0, c0|+mov r0.a, c0", "2 co-issue, 3 co-issue"},
        {"ps_1_1|mov r0.rgb, c0|+mov r0.a, c0|+mov r1.rgb, c0", "4 co-issue"},
        {"ps_1_4|dp4 r0.rgb, c0, c1|+mov r0.a, c0", "3 co-issue"},
        {"ps_1_4|mov r0.rgb, c0|+dp3 r0.a, c0, c1", "3 co-issue"},
        {"ps_1_1|add r0.rgb, c0, c1|+add r0.a, c2, c3", "3 read-ports"},
        {"ps_1_1|" FOUR_MOVES FOUR_MOVES "nop|mov r0, c0", "11 slot-limit"},
        {"ps_1_1|tex t0|texbeml t1, t0|" FOUR_MOVES FOUR_MOVES "nop", "11 slot-limit"},
        {"ps_1_4|" FOUR_MOVES FOUR_MOVES "phase|" FOUR_MOVES FOUR_MOVES "nop", ""},
        {"ps_1_2|" FOUR_MOVES "dp4 r1, c0, c1|dp4 r1, c0, c1|mov r0, c0", "8 slot-limit"},
        {"ps_1_0|tex t0|texbem t1, t0|texbem t2, t0|mov r0, t1", "4 slot-limit"},
    };
    expect_cases(validate_ps1, cases, COUNT_OF(cases));
}

static void texture_stages(void **state)
{
    static const RuleCase cases[] = {
        {"ps_1_1|mov r0, c0|tex t0|def c0, 0, 0, 0, 0", "3 instruction-order, 4 instruction-order"},
        {"ps_1_1|tex t1|tex t1|tex t0|mov r0, c0", "3 stage-reused, 4 stage-order"},
        {"ps_1_1|tex t0|texreg2ar t1, t0_bx2|texreg2gb t2, t3|mov r0, c0",
         "3 source-modifier, 4 unwritten-read"},
        {"ps_1_1|tex t0|texm3x3pad t1, t0|texm3x3pad t2, t0|texm3x3spec t3, t0_bx2, c0|mov r0, t3", ""},
        {"ps_1_1|tex t0|texm3x2pad t1, t0|mov r0, t0", "3 matrix-sequence"},
        {"ps_1_1|tex t0|texm3x2pad t1, t0|texm3x2tex t3, t0|mov r0, t0", "4 matrix-sequence"},
        {"ps_1_1|tex t0|texm3x3pad t1, t0|texm3x3tex t2, t0|mov r0, t0", "4 matrix-sequence"},
    };
    expect_cases(validate_ps1, cases, COUNT_OF(cases));
}

static void phases(void **state)
{
    static const RuleCase cases[] = {
        {"ps_1_4|texcrd r1.rgb, t0|phase|texld r1, r1_dz|texld r0, t0.xyz|add r0, r0, v0", ""},
        {"ps_1_4|texld r1, t0|texld r0, r1", "3 dependent-read"},
        {"ps_1_4|texld r0, t0|texld r1, t0.xyw|texld r1, t1", "3 coordinate-swizzle, 4 stage-reused"},
        {"ps_1_4|texcrd r0, t0|texld r1.rgb, t0", "2 write-mask, 3 write-mask"},
        {"ps_1_4|mov r1, v0|phase|bem r1.rg, c0, r1|phase|mov r0, v0",
         "2 wrong-phase, 4 wrong-phase, 5 instruction-count"},
        {"ps_1_4|mov r1, c0|phase|texld r0, r1_dz|texld r2, r1_dz|texld r3, r1_dz", "6 instruction-count"},
        {"ps_1_4|mov r4, c0|phase|texdepth r4|mov r0, c0", "4 texdepth-register"},
        {"ps_1_4|mov r5.rg, c0|phase|texdepth r5|mov r0, r5.r", "5 unwritten-read"},
    };
    expect_cases(validate_ps1, cases, COUNT_OF(cases));
}

static void bytecode_with_what_text_cannot_say(void **state)
{
    // ps_1_1; mov r0, c8; mov r0, c0[a0.x]; rcp r0, c0
    static const uint32_t words[] = {0xffff0101, 1, 0x800f0000, 0xa0e40008, 1,     0x800f0000,
                                     0xa0e42000, 6, 0x800f0000, 0xa0e40000, 0xffff};
    Sm1Load load = sm1_load_bytes(words, sizeof words);
    assert_non_null(load.program);
    expect_findings(validate_ps1, load.program, "bytecode",
                    "0 register-range, 0 bad-index, 0 instruction-not-in-profile");
    sm1_load_free(&load);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operands),        cmocka_unit_test(values),
        cmocka_unit_test(pairs_and_slots), cmocka_unit_test(texture_stages),
        cmocka_unit_test(phases),          cmocka_unit_test(bytecode_with_what_text_cannot_say),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
