// Registers, semantics and reflected constants by name.
#include "shader/names.h"
#include "support/fixture.h"

#include <stdio.h>
#include <stdlib.h>

static Name find(const char *text, swz_name_kind prefer)
{
    Name name;
    long allocations = fixture.allocations;
    assert_ok(resolve_name(fixture.shader, text, prefer, &name, fixture.diagnostics));
    assert_int_equal(fixture.allocations, allocations);
    return name;
}

// `port` is the name of the port, or NULL when there should be none.
static void assert_name(const char *text, swz_name_kind kind, const char *port, uint32_t mask, swz_type type)
{
    swz_name_info info = SWZ_INIT(swz_name_info);
    assert_ok(swz_shader_find(fixture.shader, text, kind, &info, fixture.diagnostics));
    const swz_port *found =
        (kind == SWZ_NAME_INPUT ? swz_shader_input : swz_shader_output)(fixture.shader, info.port);
    if (info.kind != kind || info.mask != mask || info.type != type || info.words != bit_count(mask))
        fail_msg("%s has kind %d, mask %x, type %d and %u words", text, info.kind, info.mask, info.type,
                 info.words);
    assert_string_equal(found ? found->name : "none", port ? port : "none");
}

static void assert_unknown(const char *text, const char *rule, const char *part)
{
    swz_name_info info = SWZ_INIT(swz_name_info);
    if (swz_shader_find(fixture.shader, text, SWZ_NAME_INPUT, &info, fixture.diagnostics) !=
        SWZ_ERROR_ARGUMENT)
        fail_msg("'%s' was found", text);
    assert_message(rule, part);
}

static void sm1_registers(void **state)
{
    fixture_load("vs_2_x\ndcl_position v0\nmov oPos, v0\nmov oFog, v0.x");
    assert_name("V0", SWZ_NAME_INPUT, "v0", MASK_ALL, SWZ_TYPE_FLOAT);
    assert_name("v15.rb", SWZ_NAME_INPUT, NULL, MASK_X | MASK_Z, SWZ_TYPE_FLOAT);
    assert_name("c[255]", SWZ_NAME_CONSTANT, NULL, MASK_ALL, SWZ_TYPE_FLOAT);
    assert_name("i0", SWZ_NAME_CONSTANT, NULL, MASK_ALL, SWZ_TYPE_INT);
    assert_name("b2", SWZ_NAME_CONSTANT, NULL, MASK_X, SWZ_TYPE_BOOL);
    assert_name("opos.W", SWZ_NAME_OUTPUT, "oPos", MASK_W, SWZ_TYPE_FLOAT);
    assert_name("oFog", SWZ_NAME_OUTPUT, "oFog", MASK_X, SWZ_TYPE_FLOAT);
    assert_name("oT7", SWZ_NAME_OUTPUT, NULL, MASK_ALL, SWZ_TYPE_FLOAT);
    assert_name("a0", SWZ_NAME_TEMPORARY, NULL, MASK_ALL, SWZ_TYPE_INT);
    assert_name("aL", SWZ_NAME_TEMPORARY, NULL, MASK_X, SWZ_TYPE_INT);
    assert_name("p0", SWZ_NAME_TEMPORARY, NULL, MASK_ALL, SWZ_TYPE_BOOL);

    static const char *const missing[] = {"",    ".x",     "v",     "v16", "c256",           "c4294967296",
                                          "t0",  "cb0[0]", "oPos0", "o0",  "v[0][0]",        "v0[",
                                          "v0]", "v0.q",   "vPos",  "s0",  "c1[2][3][4][5]", "NORMAL"};
    for (size_t i = 0; i < COUNT_OF(missing); i++)
        assert_unknown(missing[i], "unknown-name",
                       "inputs: v0 (POSITION0); constants: c0-c255, i0-i15, b0-b15");
    assert_unknown("v0.yx", "bad-mask", "'xyzw'");
    assert_unknown("v0.xx", "bad-mask", "'xyzw'");
    assert_unknown("v0.", "bad-mask", "'xyzw'");
    assert_unknown("oFog.y", "bad-mask", "'x'");

    fixture_load("ps_1_1\nmov r0, v0");
    assert_name("r0", SWZ_NAME_OUTPUT, "r0", MASK_ALL, SWZ_TYPE_FLOAT);
    assert_name("r1", SWZ_NAME_TEMPORARY, NULL, MASK_ALL, SWZ_TYPE_FLOAT);
    assert_name("t1", SWZ_NAME_INPUT, NULL, MASK_ALL, SWZ_TYPE_FLOAT);
    assert_unknown("i0", "unknown-name", "c0-c7");
}

static void sm4_registers(void **state)
{
    fixture_load(
        "gs_4_0\ndcl_constantbuffer cb2[4], immediateIndexed\ndcl_input_siv v[3][0].xyzw, position\n"
        "dcl_input vPrim\ndcl_indexableTemp x1[2], 4\ndcl_inputprimitive triangle\ndcl_maxout 1\nret");
    assert_name("v[2][0]", SWZ_NAME_INPUT, "v[2][0]", MASK_ALL, SWZ_TYPE_FLOAT);
    assert_name("v[1][5]", SWZ_NAME_INPUT, NULL, MASK_ALL, SWZ_TYPE_FLOAT);
    assert_name("sv_position[1].xy", SWZ_NAME_INPUT, "v[1][0]", MASK_X | MASK_Y, SWZ_TYPE_FLOAT);
    assert_name("vprim", SWZ_NAME_INPUT, "vPrim", MASK_X, SWZ_TYPE_UINT);
    assert_name("x1[1]", SWZ_NAME_TEMPORARY, NULL, MASK_ALL, SWZ_TYPE_FLOAT);
    assert_int_equal(find("CB2[3]", SWZ_NAME_INPUT).first_register, 3);
    assert_int_equal(find("cb2[3]", SWZ_NAME_INPUT).constant_buffer, 0);
    assert_int_equal(find("cb0[3]", SWZ_NAME_INPUT).constant_buffer, SWZ_NO_PORT);
    assert_int_equal(find("cb2", SWZ_NAME_INPUT).info.words, 16);

    static const char *const missing[] = {"v0", "v[3][0]", "SV_Position", "x1[2]", "x0[0]",
                                          "c0", "cb",      "cb99[0]",     "t0"};
    for (size_t i = 0; i < COUNT_OF(missing); i++)
        assert_unknown(missing[i], "unknown-name", "v[2][0] (SV_Position[2])");
}

static void semantics(void **state)
{
    fixture_load(
        "vs_3_0\ndcl_position v3\ndcl_position o0\ndcl_texcoord o1.xy\ndcl_texcoord12 o1.zw\nmov o1, v3");
    assert_name("position", SWZ_NAME_INPUT, "v3", MASK_ALL, SWZ_TYPE_FLOAT);
    assert_name("Position0", SWZ_NAME_OUTPUT, "o0", MASK_ALL, SWZ_TYPE_FLOAT);
    assert_name("TEXCOORD", SWZ_NAME_OUTPUT, "o1", MASK_X | MASK_Y, SWZ_TYPE_FLOAT);
    assert_name("TEXCOORD12", SWZ_NAME_OUTPUT, "o1", MASK_Z | MASK_W, SWZ_TYPE_FLOAT);
    assert_name("TEXCOORD12.y", SWZ_NAME_OUTPUT, "o1", MASK_W, SWZ_TYPE_FLOAT);
    assert_int_equal(find("TEXCOORD", SWZ_NAME_INPUT).info.kind, SWZ_NAME_OUTPUT);
    assert_unknown("TEXCOORD1", "unknown-name", "o1 (TEXCOORD0 TEXCOORD12)");

    // Its signature has SV_Position, which the code does not read.
    fixture_load_file("bench/workloads/lighting.ps_5_0.bin");
    assert_name("SV_POSITION", SWZ_NAME_INPUT, NULL, MASK_ALL, SWZ_TYPE_FLOAT);
    assert_name("texcoord0", SWZ_NAME_INPUT, "v1", MASK_X | MASK_Y, SWZ_TYPE_FLOAT);
    assert_name("SV_Target0", SWZ_NAME_OUTPUT, "o0", MASK_ALL, SWZ_TYPE_FLOAT);
}

static void assert_constant(const char *text, uint32_t first, uint32_t registers, uint32_t mask)
{
    Name name = find(text, SWZ_NAME_INPUT);
    if (name.info.kind != SWZ_NAME_CONSTANT || name.constant_buffer != 0 ||
        name.info.first_register != first || name.info.registers != registers || name.info.mask != mask)
        fail_msg("%s is %u registers from %u, with mask %x", text, name.info.registers,
                 name.info.first_register, name.info.mask);
}

// The places are those in the comments of the compiler's listings.
static void reflected_constants(void **state)
{
    static const char *const paths[] = {"bench/workloads/skinning.vs_1_1.bin",
                                        "bench/workloads/skinning.vs_4_0.bin"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        fixture_load_file(paths[i]);
        assert_constant("view_projection", 0, 4, MASK_ALL);
        assert_constant("light.zw", 4, 1, MASK_Z | MASK_W);
        assert_constant("bones", 8, 72, MASK_ALL);
        assert_constant("bones[23]", 77, 3, MASK_ALL);
        assert_unknown("bones[24]", "unknown-name", "bones[0-23]");
        assert_unknown("light[0]", "unknown-name", "light");
    }
    assert_constant("$Globals", 0, 80, MASK_ALL);
}

static void packed_members(void **state)
{
    fixture_load("vs_5_0\ndcl_constantbuffer cb0[9], immediateIndexed\nret");
    NamedRegister members[] = {
        {"lights[1].uv", REG_CONSTANT_BUFFER, .registers = 1, .first_word = 6, .words_per_register = 2},
        {"lights[1].x", REG_CONSTANT_BUFFER, .registers = 1, .first_word = 9, .words_per_register = 1},
        {"wide", REG_CONSTANT_BUFFER, .registers = 1, .first_word = 12, .words_per_register = 4,
         .type = SWZ_TYPE_DOUBLE},
    };
    Program *program = (Program *)fixture.shader->program;
    program->names.items = members;
    program->names.count = COUNT_OF(members);
    fixture.shader->name_index = index_names(&fixture.shader->arena, program);
    assert_constant("lights[1].uv", 1, 1, MASK_Z | MASK_W);
    assert_constant("lights[1].uv.x", 1, 1, MASK_Z);
    assert_constant("lights[1].x", 2, 1, MASK_Y);
    assert_constant("wide.y", 3, 1, MASK_Z | MASK_W);
    assert_unknown("lights[1].uv.z", "bad-mask", "'xy'");
}

// Every name is there twice, and the first counts.
static void many_constants(void **state)
{
    enum { COUNT = 1000 };
    char *source, name[16];
    size_t size;
    FILE *text = open_memstream(&source, &size);
    fputs("// Registers:\n", text);
    for (uint32_t i = 0; i < 2 * COUNT; i++)
        fprintf(text, "// %sk%u c%u 1\n", i % 2 ? "$" : "", i % COUNT, i);
    fputs("vs_3_sw\n", text);
    fclose(text);
    fixture_load(source);
    free(source);
    for (uint32_t i = 0; i < COUNT; i++) {
        snprintf(name, sizeof name, "k%u", i);
        assert_constant(name, i, 1, MASK_ALL);
    }
    assert_constant("$k1", 1, 1, MASK_ALL);
    assert_unknown("$k2", "unknown-name", "and more");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sm1_registers),  cmocka_unit_test(sm4_registers),
        cmocka_unit_test(semantics),      cmocka_unit_test(reflected_constants),
        cmocka_unit_test(packed_members), cmocka_unit_test(many_constants),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
