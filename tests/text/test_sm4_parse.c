// SM4/5 text as people and tools write it, and the errors in it.
#include "support/sm4_load.h"

#include <stdio.h>

static void expect_same_text(const char *text, const char *plain)
{
    Sm4Load *first = sm4_load_text(text), *second = sm4_load_text(plain);
    sm4_expect_same(sm4_clean_program(first), sm4_clean_program(second));
    sm4_load_free(first);
    sm4_load_free(second);
}

static void other_spellings(void **state)
{
    expect_same_text(
        "PS_5_0\r\nDCL_INPUT_PS LinearCentroid V0.RG\r\nADD_SAT R0, -|V0|, CB0[2 + R1.X].XY ; note",
        "ps_5_0\ndcl_input_ps linear centroid v0.xy\nadd_sat r0.xyzw, -|v0.xyzw|, cb0[r1.x + 2].xyyy");
    expect_same_text("   0x00000000: cs_5_1\n   0x00000008: dcl_temps 1\n 0  0x00000010: nop\n 1: ret \n",
                     "cs_5_1\ndcl_temps 1\nnop\nret");
    expect_same_text("gs_4_0\ndcl_maxOutputVertexCount 3\nemitThenCut\ncall l2",
                     "gs_4_0\ndcl_maxout 3\nemit_then_cut\ncall label2");
    expect_same_text("vs_4_0\ndcl_constantbuffer CB0[1]",
                     "vs_4_0\ndcl_constantbuffer cb0[1], immediateIndexed");
    expect_same_text("vs_5_1\ndcl_sampler s0[3], space=2",
                     "vs_5_1\ndcl_sampler S0[3:3], mode_default, space=2");
    expect_same_text("vs_5_0\ndcl_function_table ft0 = {\nfb0,\nfb1\n}",
                     "vs_5_0\ndcl_function_table ft0 = {fb0, fb1}");
    expect_same_text("// Level9 shader bytecode:\nps_2_0\nmov oC0, c0\nps_4_0\nret", "ps_4_0\nret");
}

static void expect_literal(const char *statement, const uint32_t words[4])
{
    char text[256];
    snprintf(text, sizeof text, "vs_5_0\n%s", statement);
    Sm4Load *load = sm4_load_text(text);
    assert_memory_equal(sm4_clean_program(load)->instructions.items[0].operands[1].literal, words,
                        4 * sizeof *words);
    sm4_load_free(load);
}

static void literals(void **state)
{
    expect_literal("mov r0, l(1, -1, 1.0, 0x7fc00001)", (uint32_t[]){1, 0xffffffff, 0x3f800000, 0x7fc00001});
    expect_literal("exp r0, l(1, -2, 0x1, -0.000000)", (uint32_t[]){0x3f800000, 0xc0000000, 1, 0x80000000});
    expect_literal("exp r0, l(1.#INF00, -inf, -1.#IND00, 2.50000000e-01)",
                   (uint32_t[]){0x7f800000, 0xff800000, 0xffc00000, 0x3e800000});
    expect_literal("not r0, l(4294967295, -2147483648, +7, 0)", (uint32_t[]){0xffffffff, 0x80000000, 7, 0});
    expect_literal("dmov r0, d(0.100000l, -2)", (uint32_t[]){0x9999999a, 0x3fb99999, 0, 0xc0000000});
    expect_literal("dmov r0, d(0x1, 0x3ff00000, 0x4000000000000002)",
                   (uint32_t[]){1, 0x3ff00000, 2, 0x40000000});
}

static const char *sample_operand(Sm4OperandKind kind)
{
    switch (kind) {
    case SM4_KIND_LABEL: return "label0";
    case SM4_KIND_STREAM: return "m0";
    case SM4_KIND_INTERFACE: return "fp0[0][0]";
    case SM4_KIND_SAMPLER:
    case SM4_KIND_GATHER_SAMPLER: return "s0";
    default: return sm4_kind_is_value(kind) ? "r0.x" : "u0";
    }
}

// No mnemonic hides another, and no two rows share a token.
static void every_instruction(void **state)
{
    for (Opcode opcode = SM1_OPCODE_COUNT; opcode < OPCODE_COUNT; opcode++) {
        const Sm4Info *info = sm4_info(opcode);
        assert_int_equal(sm4_opcode_of_token(info->token), opcode);
        assert_true(info->operand_count <= SM4_MAX_OPERANDS);
        if (sm4_is_declaration(opcode))
            continue;
        char text[256];
        int length =
            sprintf(text, "ps_5_0\n%s%s", info->mnemonic, info->control == SM4_CONTROL_TEST ? "_nz" : "");
        for (unsigned i = 0; i < info->operand_count; i++)
            length += sprintf(text + length, "%s %s", i ? "," : "", sample_operand(info->operands[i]));
        Sm4Load *load = sm4_load_text(text);
        assert_int_equal(sm4_clean_program(load)->instructions.items[0].opcode, opcode);
        sm4_load_free(load);
    }
}

static void every_error_is_located(void **state)
{
    static const struct {
        const char *line, *rule;
        uint32_t column;
    } errors[] = {
        {"  frobnicate r0", "unknown-mnemonic", 3},
        {"add r0, r1", "missing-operand", 11},
        {"add r0, r1,", "missing-operand", 12},
        {"mov r0, r1, r2", "too-many-operands", 11},
        {"ret r0", "too-many-operands", 5},
        {"mov r0 r1", "syntax", 8},
        {"mov r0, 1.0", "syntax", 9},
        {"mov_x2 r0, r1", "unknown-suffix", 1},
        {"if r0.x", "missing-suffix", 1},
        {"dcl_resource (float,float,float,float) t0", "missing-suffix", 1},
        {"mov r0, c0", "unknown-register", 9},
        {"mov r0.yx, r1", "bad-write-mask", 8},
        {"mov r0, r1.xq", "bad-swizzle", 12},
        {"mov -r0, r1", "destination-modifier", 5},
        {"mov r0, cb0", "index-count", 9},
        {"mov r0, r1[2]", "index-count", 9},
        {"mov r0, cb0[r1.xy]", "bad-index", 13},
        {"mov r0, l(1, 2)", "literal-size", 9},
        {"mov r0, l(1, 2, 3, 4, 5, 6, 7)", "literal-size", 9},
        {"mov r0, l(1.2.3)", "bad-number", 11},
        {"mov r0, l(4294967296)", "number-out-of-range", 11},
        {"mov r4294967296, r0", "number-out-of-range", 5},
        {"ld_aoffimmi(8,0,0) r0, r0, t0", "number-out-of-range", 13},
        {"dcl_input_siv v0, place", "unknown-keyword", 19},
        {"dcl_input_ps v0", "unknown-keyword", 14},
        {"dcl_temps", "missing-operand", 10},
        {"dcl_indexableTemp r0[4], 4", "wrong-register", 19},
        {"dcl_immediateConstantBuffer { {1, 2},\n {1, 2, 3, 4} }", "literal-size", 31},
    };
    char text[2048] = "ps_5_0\n";
    for (size_t i = 0; i < COUNT_OF(errors); i++)
        sprintf(text + strlen(text), "%s\n", errors[i].line);
    Sm4Load *load = sm4_load_text(text);
    assert_int_equal(load->status, SWZ_ERROR_SHADER);
    for (size_t i = 0; i < COUNT_OF(errors); i++) {
        const swz_diagnostic *message = sm4_expect_message(load, i, errors[i].rule);
        assert_int_equal(message->line, i + 2);
        assert_int_equal(message->column, errors[i].column);
    }
    assert_int_equal(swz_diagnostics_count(load->diagnostics), COUNT_OF(errors));
    sm4_load_free(load);
}

static const char header_listing[] =
    "// cbuffer Scene\n"
    "// {\n"
    "//   row_major float2x3 turn;  // Offset:    0 Size:    28 [unused]\n"
    "//   struct Light\n"
    "//   {\n"
    "//       float3 colour;        // Offset:   32\n"
    "//       uint2 flags;          // Offset:   48\n"
    "//   } lights[2];              // Offset:   32 Size:    56\n"
    "//   float gain;               // Offset:   88 Size:     4\n"
    "//      = 0x3f800000\n"
    "// }\n"
    "// Resource Bindings:\n"
    "//\n"
    "// Name        Type  Format  Dim   ID   HLSL Bind     Count\n"
    "// ------- -------- ------- ---- ---- ----------- ---------\n"
    "// maps     texture  float4   2d   T0  t10,space2 unbounded\n"
    "// Scene    cbuffer      NA   NA  CB0  cb3,space1         1\n"
    "//\n"
    "// Output signature:\n"
    "//\n"
    "// Name       Index   Mask Register SysValue  Format   Used\n"
    "// ---------- ----- ------ -------- -------- ------- ------\n"
    "// m1:LAYER       2    yzw        5     NONE  min16u    y w\n"
    "//\n"
    "gs_5_1\n"
    "dcl_constantbuffer CB0[3:3][6], immediateIndexed, space=1\n"
    "dcl_immediateConstantBuffer { { 1, 2.0, 0x3, -4} }\n"
    "dcl_interface fp0[1][2] = {ft0, ft1}\n"
    "printf \"%0\\n\", r0.x\n"
    "ld_aoffimmi_indexable(-1,2,0)(texture2d)(float,float,float,float) r0, -|r1| {min16f}, T0[r0.x + 10]\n";

static void header_comments(void **state)
{
    Sm4Load *load = sm4_load_text(header_listing);
    const Program *program = sm4_clean_program(load);
    const NamedRegister *names = program->names.items;
    assert_int_equal(program->names.count, 8);
    assert_true(names[0].file == REG_RESOURCE && names[0].number == 10 && names[0].space == 2);
    assert_true(names[2].registers == 2 && names[2].words_per_register == 3);
    assert_string_equal(names[6].name, "lights[1].flags");
    assert_true(names[6].first_word == 20 && names[6].type == SWZ_TYPE_UINT);
    assert_true(names[6].number == 3 && names[6].space == 1);
    assert_memory_equal(program->reflection->buffers.items[0].variables.items[2].default_value,
                        "\0\0\x80\x3f", 4);

    const SignatureElement *layer = program->outputs.elements.items;
    assert_false(program->inputs.present);
    assert_string_equal(layer->semantic, "LAYER");
    assert_true(layer->stream == 1 && layer->semantic_index == 2 && layer->register_number == 5);
    assert_true(layer->mask == 14 && layer->used_mask == 10 && layer->min_precision == SM4_PRECISION_UINT_16);

    Sm4Binding binding = sm4_binding(program->instructions.items, program->version);
    assert_true(binding.id == 0 && binding.first == 3 && binding.registers == 6 && binding.space == 1);
    sm4_load_free(load);
}

static void a_bad_signature_row(void **state)
{
    Sm4Load *load =
        sm4_load_text("// Input signature:\n// Name\n// ----\n// A 0 xy 0 NONE real xy\nvs_4_0\n");
    const swz_diagnostic *message = sm4_expect_message(load, 0, "bad-signature-row");
    assert_int_equal(message->line, 4);
    assert_non_null(strstr(message->message, "Format"));
    sm4_load_free(load);
}

// Whatever is cut or replaced, parsing ends, with a message if it fails.
static void damaged_text(void **state)
{
    static const char replacements[] = {'\0', '\n', ' ', '}', '[', '9', '_', ','};
    char text[sizeof header_listing];
    for (size_t at = 0; at + 1 < sizeof text; at++) {
        for (size_t i = 0; i < sizeof replacements; i++) {
            memcpy(text, header_listing, sizeof text);
            text[at] = replacements[i];
            Sm4Load *load = sm4_load_text(text);
            assert_true(load->program || swz_diagnostics_count(load->diagnostics));
            sm4_load_free(load);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(other_spellings),   cmocka_unit_test(literals),
        cmocka_unit_test(every_instruction), cmocka_unit_test(every_error_is_located),
        cmocka_unit_test(header_comments),   cmocka_unit_test(a_bad_signature_row),
        cmocka_unit_test(damaged_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
