// Each rule of Shader Models 4 to 5.1, broken and just kept.
#include "validate/findings.h"

#include "support/sm4_load.h"
#include "validate/validate.h"

// Each of these is the first two lines.
#define PIXEL "ps_5_0|dcl_temps 2|"
#define COMPUTE "cs_5_0|dcl_thread_group 1, 1, 1|"
// The first seven.
#define HULL                                                                               \
    "hs_5_0|hs_decls|dcl_input_control_point_count 3|dcl_output_control_point_count 3|"    \
    "dcl_tessellator_domain domain_tri|dcl_tessellator_partitioning partitioning_integer|" \
    "dcl_tessellator_output_primitive output_triangle_cw|"
#define FLOATS " (float,float,float,float) "
#define TIMES_8(text) text text text text text text text text
#define LOOPS_64 TIMES_8(TIMES_8("loop|"))
#define ENDS_64 TIMES_8(TIMES_8("endloop|"))

static void instructions(void **state)
{
    static const RuleCase cases[] = {
        {"vs_4_0|dcl_temps 1|deriv_rtx r0, r0|rcp r0, r0", "3 wrong-stage, 4 wrong-model"},
        {PIXEL "iadd_sat r0, r0, r1|itof_sat r0, r0|mul_sat r0, r0, r1",
         "3 bad-saturate, 4 (undefined-saturate)"},
        {PIXEL "sync_g_t|sync_uglobal", "3 bad-sync"},
    };
    expect_cases(validate_sm4, cases, COUNT_OF(cases));
}

static void declarations(void **state)
{
    static const RuleCase cases[] = {
        {PIXEL "mov o0, r0|dcl_output o0.xyzw", "4 late-declaration"},
        {PIXEL "dcl_temps 1|dcl_sampler s0, mode_default|dcl_sampler s0, mode_default",
         "3 duplicate-declaration, 5 duplicate-declaration"},
        {"vs_4_0|dcl_input v0.xy|dcl_input v0.zw|dcl_input v0.y", "4 duplicate-declaration"},
        {PIXEL "dcl_output oDepth|dcl_output oDepthGE", "4 duplicate-declaration"},
        {"cs_5_0|ret", "1 missing-declaration"},
        {"gs_4_0|dcl_output o0.x", "1 missing-declaration, 1 missing-declaration, 1 missing-declaration"},
        {"cs_5_0|dcl_thread_group 32, 32, 2", "2 declaration-range"},
        {"cs_4_0|dcl_thread_group 1, 1, 2", "2 declaration-range"},
        {COMPUTE "dcl_tgsm_raw g0, 32768|dcl_tgsm_structured g1, 4, 1|dcl_uav_structured u0, 6",
         "4 declaration-range, 5 declaration-range"},
        {PIXEL "dcl_indexableTemp x0[4095], 4", "3 declaration-range"},
        {COMPUTE "dcl_uav_typed_texturecube" FLOATS "u0", "3 bad-declaration"},
        {"vs_4_0|dcl_input v16.x|dcl_output oDepth|dcl_sampler s16, mode_default",
         "2 register-range, 3 unavailable-register, 4 register-range"},
        {"vs_4_0|dcl_input o0.x", "2 operand-kind"},
    };
    expect_cases(validate_sm4, cases, COUNT_OF(cases));
}

static void hull_phases(void **state)
{
    static const RuleCase cases[] = {
        {HULL "hs_fork_phase|dcl_temps 1|mov r0, r0|hs_fork_phase|mov r0, l(0)", "12 undeclared-register"},
        {HULL "hs_fork_phase|hs_control_point_phase", "9 hull-phase"},
        {HULL "ret|hs_join_phase|dcl_hs_fork_phase_instance_count 2", "8 hull-phase, 10 hull-phase"},
        {HULL "hs_join_phase|dcl_input vForkInstanceID", "9 unavailable-register"},
        {HULL "hs_fork_phase|dcl_input vicp[3][0].x|dcl_output o0.x|mov o0.x, vicp[3][0].x",
         "11 register-range"},
    };
    expect_cases(validate_sm4, cases, COUNT_OF(cases));
}

static void operands(void **state)
{
    static const RuleCase cases[] = {
        {PIXEL "mov r2, v0|mov o0, cb0[0]|mov r0, icb[0]",
         "3 undeclared-register, 3 undeclared-register, 4 undeclared-register, 4 undeclared-register, 5 "
         "undeclared-register"},
        {PIXEL "dcl_output o0.xy|mov o0.xyz, r0|mov r0, o0|mov l(0), r0",
         "4 (undeclared-component), 5 operand-kind, 6 operand-kind"},
        {PIXEL "dcl_constantbuffer cb0[2], dynamicIndexed|add r0, cb0[1], cb0[r0.x + 9]|mov r0, cb0[2]",
         "5 register-range"},
        {PIXEL "dcl_indexableTemp x0[2], 4|mov x0[2], x0[r5.x + 0]",
         "4 register-range, 4 undeclared-register"},
        {PIXEL "dcl_input_ps linear v0.x|mov r0, v[r0.x + 0].x", "4 (missing-index-range)"},
        {PIXEL "mov r0, cb[r0.x + 0][0]", "3 relative-address"},
        {PIXEL "dcl_input_ps linear v[1][0].x", "3 index-count"},
        {PIXEL "iadd r0, r0, -r1|and r0, r0, -r1", "4 (undefined-modifier)"},
        {PIXEL "dmov r0.zw, r1.xyxy|dmov r0.x, r1.xyxy|dmov r0.xy, r1.yzyz|dtof r0.xyz, r1.xyzw",
         "4 bad-write-mask, 5 bad-swizzle, 6 bad-write-mask"},
        {PIXEL "discard_nz r0.xyzw", "3 bad-swizzle"},
        {COMPUTE "dcl_uav_raw u0|store_raw u0.xy, l(0), l(0)|store_raw u0.y, l(0), l(0)", "5 bad-write-mask"},
    };
    expect_cases(validate_sm4, cases, COUNT_OF(cases));
}

static void resources(void **state)
{
    static const RuleCase cases[] = {
        {PIXEL "dcl_resource_buffer" FLOATS
               "t0|dcl_sampler s0, mode_comparison|sample r0, r0, t0.xyzw, s0|ld r0, r0, t0.xyzw",
         "5 resource-kind, 5 sampler-mode"},
        {PIXEL "dcl_resource_texturecube" FLOATS
               "t0|dcl_sampler s0, mode_default|sample_aoffimmi(1,0,0) r0, r0, t0.xyzw, s0",
         "5 bad-offset"},
        {PIXEL "dcl_resource_texture2d" FLOATS
               "t0|ld_indexable(texture3d)(float,float,float,float) r0, r0, t0.xyzw",
         "4 (dimension-mismatch)"},
        {COMPUTE "dcl_uav_typed_buffer" FLOATS "u0|atomic_iadd u0, l(0), l(1)", "4 resource-kind"},
        {"ps_5_1|dcl_resource_raw T0[200:*], space=0|dcl_resource_raw T1[300:301], space=1|dcl_resource_raw "
         "T2[300:301], space=0",
         "4 overlapping-ranges"},
        {"ps_5_1|dcl_constantbuffer CB7[2:3][4], immediateIndexed, space=0|dcl_temps 1|add r0, CB7[3][3], "
         "CB7[r0.x + 2][0]|add r0, CB7[4][0], CB7[2][4]",
         "5 register-range, 5 register-range"},
    };
    expect_cases(validate_sm4, cases, COUNT_OF(cases));
}

static void blocks_and_calls(void **state)
{
    static const RuleCase cases[] = {
        {PIXEL "loop|switch r0.x|case l(1)|continue|default|break|endswitch|endloop", ""},
        {PIXEL "endif|if_z r0.x|else|else|endloop",
         "3 unmatched-block, 6 unmatched-block, 7 unmatched-block, 4 unclosed-block"},
        {PIXEL "break|switch r0.x|mov r0, r1|case l(1)|case l(1)|continue|endswitch",
         "3 misplaced-break, 5 code-before-case, 7 duplicate-case, 8 misplaced-break"},
        {PIXEL LOOPS_64 ENDS_64 "ret", ""},
        {PIXEL LOOPS_64 "loop|endloop|" ENDS_64 "ret", "67 nesting-limit"},
        {PIXEL "call l0|call l1|ret|label l0|call l1|ret|label l1|ret", ""},
        {PIXEL "call l0|ret|label l0|call l1|ret|label l1|callc_z r0.x, l0|ret", "9 recursive-call"},
        {PIXEL "call l1|label l0|ret|label l0|ret", "4 missing-ret, 6 duplicate-label, 3 undefined-label"},
    };
    expect_cases(validate_sm4, cases, COUNT_OF(cases));
}

static void modifiers_and_names_that_only_bytecode_holds(void **state)
{
    Sm4Load *load = sm4_load_text("vs_4_0\ndcl_output_siv o0.xyzw, position\niadd o0, l(0), l(0)\n");
    const Program *program = sm4_clean_program(load);
    program->instructions.items[0].words[0] = UINT16_MAX;
    program->instructions.items[1].operands[0].modifier = MODIFIER_NEGATE;
    program->instructions.items[1].operands[1].modifier = MODIFIER_ABS;
    expect_findings(validate_sm4, program, "edited",
                    "2 (unknown-system-value), 3 bad-modifier, 3 bad-modifier");
    sm4_load_free(load);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(instructions),
        cmocka_unit_test(declarations),
        cmocka_unit_test(hull_phases),
        cmocka_unit_test(operands),
        cmocka_unit_test(resources),
        cmocka_unit_test(blocks_and_calls),
        cmocka_unit_test(modifiers_and_names_that_only_bytecode_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
