#include "support/sm1_load.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

static const char skinning[] = "bench/workloads/skinning.vs_1_1.bin";

static void every_cut_workload_fails_at_the_cut(void **state)
{
    glob_t found;
    assert_int_equal(glob("bench/workloads/*.?s_[123]_?.bin", 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        size_t size;
        char *data = read_whole_file(found.gl_pathv[i], &size), wanted[32];
        for (size_t cut = 0; cut <= size; cut++) {
            Sm1Load load = sm1_load_bytes(data, cut);
            snprintf(wanted, sizeof wanted, "@%zu truncated", cut / 4 * 4);
            assert_string_equal(sm1_messages(&load), cut < size ? wanted : "");
            sm1_load_free(&load);
        }
        free(data);
    }
    globfree(&found);
}

static void malformed_tokens_are_located(void **state)
{
    static const struct {
        uint32_t tokens[6];
        const char *messages;
    } cases[] = {
        {{0xfffe0102}, "@0 unknown-profile"},
        {{0xfffe0200, 0x0000004b}, "@4 unknown-opcode"},
        {{0xfffe0200, 0x03000001, 0x800f0000, 0xa0e40000}, "@4 instruction-length"},
        {{0xfffe0101, 0x00000001, 0x800f0000, 0x0000ffff}, "@12 missing-operand"},
        {{0xfffe0101, 0x00000001, 0xc00f0003}, "@8 unknown-register"},
        {{0xfffe0101, 0x00000001, 0x800f0000, 0xaee40000}, "@12 bad-modifier"},
        {{0xfffe0200, 0x03000001, 0x800f0000, 0xa0e42000, 0x80000000}, "@16 bad-index"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Sm1Load load = sm1_load_bytes(cases[i].tokens, sizeof cases[i].tokens);
        assert_string_equal(sm1_messages(&load), cases[i].messages);
        sm1_load_free(&load);
    }
}

// skinning.hlsl has `float4x3 bones[24]`, which its listing puts at c8.
static void the_constant_table_gives_names(void **state)
{
    size_t size;
    char *data = read_whole_file(skinning, &size);
    Sm1Load load = sm1_load_bytes(data, size);
    assert_int_equal(load.program->names.count, 3);
    const NamedRegister *bones = load.program->names.items;
    assert_string_equal(bones->name, "bones");
    assert_int_equal(bones->file, REG_CONSTANT);
    assert_int_equal(bones->number, 8);
    assert_int_equal(bones->registers, 72);
    assert_int_equal(bones->array_elements, 24);
    assert_int_equal(bones->words_per_register, 4);
    sm1_load_free(&load);
    free(data);
}

static void a_damaged_constant_table_is_only_a_warning(void **state)
{
    enum { TABLE_START = 12, LENGTH_BYTE = 6 };
    size_t size, warnings = 0;
    uint8_t *data = (uint8_t *)read_whole_file(skinning, &size);
    for (size_t at = TABLE_START; at < TABLE_START + (data[LENGTH_BYTE] - 1u) * 4; at++) {
        data[at] ^= UINT8_MAX;
        Sm1Load load = sm1_load_bytes(data, size);
        assert_non_null(load.program);
        warnings += !strcmp(sm1_messages(&load), "@4 constant-table");
        sm1_load_free(&load);
        data[at] ^= UINT8_MAX;
    }
    assert_true(warnings);
    free(data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_cut_workload_fails_at_the_cut),
        cmocka_unit_test(malformed_tokens_are_located),
        cmocka_unit_test(the_constant_table_gives_names),
        cmocka_unit_test(a_damaged_constant_table_is_only_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
