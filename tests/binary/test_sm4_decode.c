// Tokens and containers made by hand from the format's description, and damaged copies of the workloads.
#include "support/random.h"
#include "support/sm4_load.h"

#include "binary/decode.h"
#include "binary/dxbc.h"

#include <glob.h>
#include <stdlib.h>

enum { PS_5_0 = 0x50, PS_5_1 = 0x51, MOST_WORDS = 256 };

#define WORDS(...) (const uint32_t[]){__VA_ARGS__}, COUNT_OF(((const uint32_t[]){__VA_ARGS__}))

static Sm4Load *load_tokens(uint32_t version, const uint32_t *tokens, size_t count)
{
    uint32_t code[MOST_WORDS] = {version, count + 2};
    memcpy(code + 2, tokens, count * sizeof *tokens);
    return sm4_load_bytes(code, (count + 2) * sizeof *code);
}

static void expect_text(uint32_t version, const char *text, const uint32_t *tokens, size_t count)
{
    Sm4Load *compiled = load_tokens(version, tokens, count), *listed = sm4_load_text(text);
    sm4_expect_same(sm4_clean_program(listed), sm4_clean_program(compiled));
    sm4_load_free(compiled);
    sm4_load_free(listed);
}

static void operand_fields(void **state)
{
    // mov_sat r1.xz, -|cb2[r3.y + 7].wzyx|
    Sm4Load *load =
        load_tokens(PS_5_0, WORDS(0x09002036, 0x00100052, 1, 0x862081b6, 0xc1, 2, 7, 0x0010001a, 3));
    const Instruction *mov = sm4_clean_program(load)->instructions.items;
    assert_true(mov->opcode == SM4_MOV && mov->saturate && mov->controls == 0);
    assert_int_equal(mov->where.offset, 8);
    assert_int_equal(mov->operands[0].mask, MASK_X | MASK_Z);
    const Operand *source = &mov->operands[1];
    assert_true(source->file == REG_CONSTANT_BUFFER && source->modifier == MODIFIER_ABS_NEGATE);
    assert_memory_equal(source->swizzle, "\3\2\1\0", 4);
    assert_true(source->index[0].offset == 2 && source->index[1].offset == 7);
    assert_true(source->index[1].relative->index[0].offset == 3 &&
                source->index[1].relative->swizzle[0] == 1);
    sm4_load_free(load);
}

static void ranges_and_spaces(void **state)
{
    expect_text(PS_5_1, "ps_5_1\ndcl_constantbuffer CB1[2:5][9], dynamicIndexed, space=3",
                WORDS(0x07000859, 0x00308e46, 1, 2, 5, 9, 3));
    expect_text(PS_5_1, "ps_5_1\ndcl_sampler S0[4:4], mode_comparison, space=1",
                WORDS(0x0600085a, 0x00306e46, 0, 4, 4, 1));
    expect_text(PS_5_1, "ps_5_1\ndcl_resource_texture2d (float,float,float,float) T2[10:*], space=7",
                WORDS(0x07001858, 0x00307e46, 2, 10, 0xffffffff, 0x5555, 7));
    expect_text(PS_5_1, "ps_5_1\ndcl_uav_structured_rov U0[1:2], 16, space=4",
                WORDS(0x0702009e, 0x0031ee46, 0, 1, 2, 16, 4));
    expect_text(
        PS_5_1, "ps_5_1\nld r0.x, r1.xyzw, T2[r0.y + 10].xyzw { nonuniform }",
        WORDS(0x0b00002d, 0x00100012, 0, 0x00100e46, 1, 0x86207e46, 0x00020001, 2, 10, 0x0010001a, 0));
}

static void rare_forms(void **state)
{
    // A function table whose length is in a token of its own.
    expect_text(PS_5_0, "ps_5_0\ndcl_function_table ft3 = {fb1, fb2}", WORDS(0x80000091, 6, 3, 2, 1, 2));
    expect_text(PS_5_0, "ps_5_0\ndmov r0.xy, d(1.5l)",
                WORDS(0x060000c7, 0x00100032, 0, 0x00005001, 0, 0x3ff80000));
    expect_text(PS_5_0, "ps_5_0\nsync_ugroup_t", WORDS(0x010028be));
    expect_text(PS_5_0, "ps_5_0\nmov [precise(yw)] r0.yw, l(-1)",
                WORDS(0x05500036, 0x001000a2, 0, 0x00004001, 0xffffffff));
}

static void expect_failure(const char *rule, uint32_t offset, const uint32_t *tokens, size_t count)
{
    Sm4Load *load = load_tokens(PS_5_0, tokens, count);
    assert_int_equal(load->status, SWZ_ERROR_SHADER);
    assert_int_equal(sm4_expect_message(load, 0, rule)->offset, offset);
    sm4_load_free(load);
}

static void malformed_tokens(void **state)
{
    expect_failure("unknown-opcode", 12, WORDS(0x0100003e, 0x0100006b));
    expect_failure("bad-instruction-length", 8, WORDS(0x0000003e));
    expect_failure("bad-instruction-length", 8, WORDS(0x0200003e));
    expect_failure("bad-instruction-length", 16, WORDS(0x03000036, 0x001000f2, 0));
    expect_failure("bad-instruction-length", 12, WORDS(0x00001835, 1));
    expect_failure("bad-instruction-length", 20, WORDS(0x04000091, 0, 2, 1));
    expect_failure("unknown-register", 12, WORDS(0x0200001f, 0x000ff001));
    expect_failure("bad-operand-token", 12, WORDS(0x0200001f, 0x00000003));
    expect_failure("bad-opcode-token", 12, WORDS(0x8200003e, 0x3f));
    expect_failure(
        "index-too-deep", 32,
        WORDS(0x0800001f, 0x0090000a, 0x0090000a, 0x0090000a, 0x0090000a, 0x0090000a, 0x0010000a, 0));
}

// A container of one chunk, and of an empty pixel shader if `has_code`.
static Sm4Load *load_container(uint32_t tag, bool has_code, const uint32_t *body, size_t count)
{
    const uint32_t code[] = {TAG_SHEX, 8, PS_5_1, 2};
    uint32_t size = (16 + count) * 4;
    uint32_t file[MOST_WORDS] = {TAG_DXBC, [5] = 1, size, 1 + has_code, 56, 40, [14] = tag, count * 4};
    memcpy(file + 10, code, sizeof code);
    memcpy(file + 16, body, count * sizeof *body);
    dxbc_checksum((const uint8_t *)file, size, file + 1);
    return sm4_load_bytes(file, size);
}

static void dxil_is_explained(void **state)
{
    Sm4Load *load = load_container(TAG_DXIL, false, WORDS(0x60));
    assert_int_equal(load->status, SWZ_ERROR_UNSUPPORTED);
    assert_non_null(strstr(sm4_expect_message(load, 0, "dxil-input")->message, "Shader Model 6"));
    sm4_load_free(load);
}

static void reflection_of_5_1(void **state)
{
    Sm4Load *load = load_container(
        TAG_RDEF, true,
        WORDS(0, 0, 1, 60, 0xffff0501, 0, 0, 0x25441313, 60, 24, 40, 40, 36, 12, 0, // header
              100, BINDING_TEXTURE, 5, 4, 0xffffffff, 10, 8, 12, 3, 1, FOURCC('t', 'e', 'x', 0)));
    const Program *program = sm4_clean_program(load);
    const NamedRegister *name = program->names.items;
    assert_string_equal(name->name, "tex");
    assert_true(name->file == REG_RESOURCE && name->number == 10 && name->array_elements == 8 &&
                name->space == 3);
    assert_int_equal(program->reflection->bindings.items[0].id, 1);
    sm4_load_free(load);
}

static void a_type_that_contains_itself(void **state)
{
    Sm4Load *load = load_container(TAG_RDEF, true,
                                   WORDS(1, 28, 0, 0, 0xffff0400, 0, 0, // header
                                         8, 1, 52, 16, 0, 0,            // buffer
                                         8, 0, 16, 2, 76, 0,            // variable
                                         5, 0x10001, 0x10000, 92,       // struct
                                         8, 76, 0));                    // its member
    assert_int_equal(sm4_expect_message(load, 0, "bad-reflection")->severity, SWZ_SEVERITY_WARNING);
    assert_null(load->program->reflection);
    sm4_load_free(load);
}

static void for_each_workload(void (*visit)(const char *path, uint8_t *data, size_t size))
{
    glob_t found;
    assert_int_equal(glob(SOURCE_DIR "/bench/workloads/*s_[45]_?.bin", 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        size_t size;
        char *data = read_whole_file(found.gl_pathv[i], &size);
        visit(found.gl_pathv[i], (uint8_t *)data, size);
        free(data);
    }
    globfree(&found);
}

static void check_listing(const char *path, uint8_t *data, size_t size)
{
    sm4_expect_listing_agrees(path, NULL);
}

static void check_cuts(const char *path, uint8_t *data, size_t size)
{
    for (size_t cut = 0; cut < size; cut++) {
        Sm4Load *load = sm4_load_bytes(data, cut);
        assert_int_equal(load->status, SWZ_ERROR_SHADER);
        assert_int_equal(sm4_expect_message(load, 0, "truncated-bytecode")->offset, cut);
        sm4_load_free(load);
    }
}

// Any change is noticed, if only by the checksum, and is located in the file.
static void check_damage(const char *path, uint8_t *data, size_t size)
{
    uint64_t seed = size;
    for (size_t at = 0; at < size; at++) {
        uint8_t flip = 1 + random_below(&seed, UINT8_MAX);
        data[at] ^= flip;
        Sm4Load *load = sm4_load_bytes(data, size);
        data[at] ^= flip;
        assert_non_null(swz_diagnostics_get(load->diagnostics, 0));
        assert_true(swz_diagnostics_get(load->diagnostics, 0)->offset <= size);
        if (load->status == SWZ_OK || (at >= DXBC_CHECKSUM_AT && at < DXBC_VERSION_AT)) {
            assert_int_equal(sm4_expect_message(load, 0, "bad-checksum")->severity, SWZ_SEVERITY_WARNING);
            assert_non_null(load->program);
        }
        sm4_load_free(load);
    }
}

static void workloads_agree_with_their_listings(void **state)
{
    for_each_workload(check_listing);
}

static void every_truncation_is_located(void **state)
{
    for_each_workload(check_cuts);
}

static void every_damaged_byte_is_reported(void **state)
{
    for_each_workload(check_damage);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operand_fields),
        cmocka_unit_test(ranges_and_spaces),
        cmocka_unit_test(rare_forms),
        cmocka_unit_test(malformed_tokens),
        cmocka_unit_test(dxil_is_explained),
        cmocka_unit_test(reflection_of_5_1),
        cmocka_unit_test(a_type_that_contains_itself),
        cmocka_unit_test(workloads_agree_with_their_listings),
        cmocka_unit_test(every_truncation_is_located),
        cmocka_unit_test(every_damaged_byte_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
