// A shader's instructions as data. What each reads is from the Direct3D 9 and 11 instruction references.
#include "support/fixture.h"

#include <stdlib.h>
#include <string.h>

enum { X = 1, Y = 2, Z = 4, W = 8, XYZW = 15, ONE = 0x3f800000 };

static swz_shader *shader;
static swz_instructions *code;

static void unload(void)
{
    swz_instructions_destroy(code);
    swz_shader_destroy(shader);
    code = NULL;
    shader = NULL;
}

static void load(const char *text)
{
    swz_load_options options = SWZ_INIT(swz_load_options);
    options.code_only = true;
    unload();
    assert_ok(swz_shader_load(fixture.context, text, strlen(text), &options, &shader, fixture.diagnostics));
    assert_ok(swz_shader_instructions(shader, &code, fixture.diagnostics));
}

static const swz_instruction *at(size_t index)
{
    assert_non_null(swz_instructions_get(code, index));
    return swz_instructions_get(code, index);
}

static const swz_operand *operand(size_t instruction, size_t index)
{
    assert_non_null(swz_instruction_operand(at(instruction), index));
    return swz_instruction_operand(at(instruction), index);
}

static void operands_tell_what_is_read(void **state)
{
    static const struct {
        const char *text;
        size_t operand;
        const char *name;
        uint32_t components, registers;
        swz_type type;
        bool is_typeless;
    } cases[] = {
        {"vs_1_1\ndp3 r0.x, v0, -c2.wzyx", 2, "c2", Y | Z | W, 1, SWZ_TYPE_FLOAT, false},
        {"vs_1_1\nadd r0.yw, v0, c2.zzxx", 2, "c2", X | Z, 1, SWZ_TYPE_FLOAT, false},
        {"vs_1_1\nm3x2 r0.xy, v0, c8", 2, "c8", X | Y | Z, 2, SWZ_TYPE_FLOAT, false},
        {"vs_1_1\nm4x4 oPos, v0, c8[a0.x]", 2, "c8", XYZW, 4, SWZ_TYPE_FLOAT, false},
        {"vs_1_1\nlit r0, v3", 1, "v3", X | Y | W, 1, SWZ_TYPE_FLOAT, false},
        {"vs_1_1\nmov oFog, v0.y", 0, "oFog", X, 1, SWZ_TYPE_FLOAT, false},
        {"vs_2_0\nloop aL, i3\nendloop", 1, "i3", X | Y | Z, 1, SWZ_TYPE_INT, false},
        {"vs_2_0\nif b2\nendif", 0, "b2", X, 1, SWZ_TYPE_BOOL, false},
        {"ps_3_0\ntexkill r1.xz", 0, "r1", X | Z, 1, SWZ_TYPE_FLOAT, false},
        {"ps_2_0\ntexld r0, t0, s3", 2, "s3", 0, 1, SWZ_TYPE_FLOAT, true},
        {"vs_4_0\nmov r0.x, cb1[3].y", 1, "cb1[3]", Y, 1, SWZ_TYPE_FLOAT, true},
        {"vs_4_0\nmov r0.x, -cb1[3].y", 1, "cb1[3]", Y, 1, SWZ_TYPE_FLOAT, false},
        {"vs_4_0\nitof r0.zw, x2[5].xxxy", 1, "x2[5]", X | Y, 1, SWZ_TYPE_INT, false},
        {"vs_4_0\nudiv null, r0.y, r1.xzxx, r2.x", 2, "r1", Z, 1, SWZ_TYPE_UINT, false},
        {"vs_5_0\ndtof r0.x, icb[2].zwxy", 1, "icb[2]", Z | W, 1, SWZ_TYPE_DOUBLE, false},
        {"gs_4_0\nand r0.x, v[2][1].w, r0.x", 1, "v[2][1]", W, 1, SWZ_TYPE_UINT, true},
        {"gs_5_0\nemit_stream m2", 0, "m2", 0, 1, SWZ_TYPE_FLOAT, true},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        load(cases[i].text);
        const swz_operand *found = operand(0, cases[i].operand);
        assert_string_equal(found->name, cases[i].name);
        assert_int_equal(found->components, cases[i].components);
        assert_int_equal(found->registers, cases[i].registers);
        assert_int_equal(found->type, cases[i].type);
        assert_int_equal(found->is_typeless, cases[i].is_typeless);
    }
    unload();
}

static void sm1_instructions_have_their_parts(void **state)
{
    load("vs_3_0\ndcl_position v0\n\ndefi i1, 1, 2, 3, 4\n(!p0.y) mad_sat r0.xz, -c5[a0.w].yxzw, v0, v0\n");
    assert_int_equal(swz_instructions_count(code), 3);
    assert_int_equal(at(0)->kind, SWZ_INSTRUCTION_DECLARATION);
    assert_int_equal(operand(0, 0)->role, SWZ_OPERAND_DECLARED);
    assert_int_equal(at(1)->kind, SWZ_INSTRUCTION_DEFINITION);
    assert_int_equal(operand(1, 1)->type, SWZ_TYPE_INT);
    assert_memory_equal(operand(1, 1)->words, ((uint32_t[]){1, 2, 3, 4}), 16);

    assert_string_equal(at(2)->mnemonic, "mad");
    assert_int_equal(at(2)->line, 5);
    assert_true(at(2)->is_saturated);
    assert_int_equal(at(2)->predicate->modifier, SWZ_MODIFIER_NOT);
    assert_int_equal(at(2)->predicate->components, Y);
    assert_int_equal(operand(2, 0)->role, SWZ_OPERAND_DESTINATION);
    assert_int_equal(operand(2, 0)->mask, X | Z);
    const swz_operand *constant = operand(2, 1);
    assert_int_equal(constant->file, SWZ_REGISTER_CONSTANT);
    assert_int_equal(constant->indices[0], 5);
    assert_int_equal(constant->modifier, SWZ_MODIFIER_NEGATE);
    assert_memory_equal(constant->swizzle, ((uint32_t[]){1, 0, 2, 3}), 16);
    assert_int_equal(constant->relative[0]->file, SWZ_REGISTER_ADDRESS);
    assert_int_equal(constant->relative[0]->components, W);

    load("ps_1_1\ntex t0\nmov r0.rgb, t0_bx2\n+mov r0.a, t0\n");
    assert_string_equal(at(0)->mnemonic, "tex");
    assert_int_equal(operand(1, 1)->modifier, SWZ_MODIFIER_BX2);
    assert_false(at(1)->is_coissued);
    assert_true(at(2)->is_coissued);
    unload();
}

static void sm4_literals_have_the_type_of_their_use(void **state)
{
    load("vs_5_0\ndcl_immediateConstantBuffer { { 1.0, 0, 0, 0 }, { 5, 6, 7, 8 } }\n"
         "iadd r0.x, cb0[r1.z + 3].x, l(-1)\nmul r0.xy, r0.xyxx, l(1.0, 1.0, 0, 0)\n"
         "dadd r0.xy, r0.xyxy, d(1.0l, 2.0l)\n");
    assert_string_equal(at(0)->mnemonic, "dcl_immediateConstantBuffer");
    assert_int_equal(at(0)->operand_count, 2);
    assert_int_equal(operand(0, 1)->words[3], 8);
    assert_null(operand(1, 1)->relative[0]);
    assert_string_equal(operand(1, 1)->relative[1]->name, "r1");
    assert_int_equal(operand(1, 2)->type, SWZ_TYPE_INT);
    assert_int_equal(operand(1, 2)->word_count, 1);
    assert_int_equal(operand(1, 2)->words[0], UINT32_MAX);
    assert_int_equal(operand(2, 2)->components, X | Y);
    assert_int_equal(operand(2, 2)->words[1], ONE);
    assert_int_equal(operand(3, 2)->file, SWZ_REGISTER_DOUBLE_LITERAL);
    assert_memory_equal(operand(3, 2)->words, ((uint32_t[]){0, 0x3ff00000, 0, 0x40000000}), 16);
    unload();
}

static bool check_step(void *user, swz_invocation *invocation, const swz_step *step)
{
    if (step->kind == SWZ_STEP_END)
        assert_int_equal(step->instruction, SWZ_NO_INSTRUCTION);
    else
        *(uint32_t *)user |= 1u << step->instruction;
    return true;
}

static void a_step_has_its_index(void **state)
{
    fixture_load("vs_2_0\ndef c0, 1, 1, 1, 1\nmov r0, c0\ncall l0\nret\nlabel l0\nmov oPos, r0\nret\n");
    uint32_t seen = 0;
    swz_watch_options watch = {.size = sizeof watch, .handler = check_step, .user = &seen};
    swz_batch *batch;
    assert_ok(swz_batch_create(fixture.shader, NULL, &batch, NULL));
    assert_ok(swz_batch_watch(batch, &watch, NULL));
    assert_ok(swz_batch_run(batch, NULL, 1, NULL));
    swz_batch_destroy(batch);
    assert_int_equal(seen, 0x6e); // all but the def and the label
}

static void failures_are_reported(void **state)
{
    static const uint32_t bytecode[] = {0xfffe0101, 1, 0xc00f0000, 0xa0e40000, 0xffff}; // mov oPos, c0
    assert_int_equal(swz_shader_instructions(NULL, &code, NULL), SWZ_ERROR_ARGUMENT);
    assert_null(swz_instructions_get(NULL, 0));
    assert_null(swz_instruction_operand(NULL, 0));
    swz_status status = SWZ_ERROR_MEMORY;
    for (long n = 1; status == SWZ_ERROR_MEMORY; n++) {
        assert_ok(fixture_try_load(bytecode, sizeof bytecode, NULL));
        fixture.failing_allocation = fixture.allocations + n;
        status = swz_shader_instructions(fixture.shader, &code, NULL);
        fixture.failing_allocation = 0;
    }
    assert_ok(status);
    assert_string_equal(at(0)->text, "mov oPos, c0");
    assert_int_not_equal(at(0)->line, 0);
    assert_null(swz_instructions_get(code, 1));
    assert_null(swz_instruction_operand(at(0), 2));
    unload();
}

static void check_corpus_file(const char *path, void *user)
{
    size_t size;
    char *data = read_whole_file(path, &size);
    swz_status status = fixture_try_load(data, size, NULL);
    free(data);
    if (status != SWZ_OK)
        return;
    assert_ok(swz_shader_instructions(fixture.shader, &code, NULL));
    const char *text = swz_shader_text(fixture.shader);
    uint32_t line = 1;
    for (size_t i = 0; i < swz_instructions_count(code); i++) {
        if (at(i)->kind != SWZ_INSTRUCTION_CODE)
            continue;
        for (; line < at(i)->line; line++)
            text = strchr(text, '\n') + 1;
        const char *found = strstr(text, at(i)->text);
        if (!found || (found > strchr(text, '\n') && !strstr(text, ".tokens")))
            fail_msg("%s: line %u is not '%s'", path, line, at(i)->text);
    }
    unload();
}

static void the_lines_of_bytecode_are_those_of_its_listing(void **state)
{
    assert_true(for_each_corpus_file(".bin", check_corpus_file, NULL) > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operands_tell_what_is_read),
        cmocka_unit_test(sm1_instructions_have_their_parts),
        cmocka_unit_test(sm4_literals_have_the_type_of_their_use),
        cmocka_unit_test(a_step_has_its_index),
        cmocka_unit_test(failures_are_reported),
        cmocka_unit_test(the_lines_of_bytecode_are_those_of_its_listing),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
