// swizzle info.
#include "cli/shaders.h"
#include "support/command.h"

#include <stdlib.h>
#include <string.h>

static void expect_member(Outcome outcome, const char *key, const char *expected)
{
    json_t *all = json_loads(outcome.out, JSON_REJECT_DUPLICATES, NULL);
    assert_non_null(json_object_get(all, key));
    char *member = json_dumps(json_object_get(all, key), JSON_ENCODE_ANY);
    expect_json((Outcome){outcome.status, member, outcome.err}, expected);
    free(member);
    json_decref(all);
}

static void a_listing_gives_all_but_chunks(void **state)
{
    const char *shader = "// Parameters:\n//   row_major float2x3 turn[2];\n//   sampler2D skin;\n"
                         "// Registers:\n//   turn c4 4\n//   skin s1 1\n"
                         "ps_2_0\ndef c0, 0.5, -2, 0, 1\ndcl t0.xy\ndcl_2d s1\n"
                         "texld r1, t0, s1\nmul r0, r1, c0\nmov oC0, r0\n";
    expect_json(SWIZZLE_WITH_INPUT(shader, "info", "-", "--json"),
                "{'profile': 'ps_2_0', 'stage': 'pixel', 'creator': null, 'instructions': 3, 'slots': 3,"
                " 'texture_slots': 1, 'temps': 2, 'input_vertices': 0, 'max_output_vertices': 0,"
                " 'thread_group': null, 'chunks': [],"
                " 'inputs': [{'register': 't0', 'mask': 'xy', 'semantic': 'TEXCOORD0', 'type': 'float'}],"
                " 'outputs': [{'register': 'oC0', 'mask': 'xyzw', 'semantic': 'COLOR0', 'type': 'float'}],"
                " 'constants': [{'name': 'turn', 'type': 'row_major float2x3[2]', 'register': 'c4',"
                "   'buffer': null, 'offset': 64, 'size': 64, 'used': true, 'default': null}],"
                " 'definitions': [{'register': 'c0', 'value': [0.5, -2, 0, 1],"
                "   'bits': ['0x3f000000', '0xc0000000', '0x00000000', '0x3f800000']}],"
                " 'resources': [{'name': 'skin', 'register': 's1', 'kind': 'sampler', 'type': '2d',"
                "   'format': null, 'size': 0, 'space': 0, 'count': 1}]}");
}

static void declarations_give_the_resources(void **state)
{
    const char *shader = "cs_5_0\ndcl_constantbuffer cb2[3], immediateIndexed\n"
                         "dcl_resource_texture2d (uint,uint,uint,uint) t5\ndcl_uav_structured u1, 12\n"
                         "dcl_thread_group 8, 4, 1\nret\n";
    Outcome outcome = SWIZZLE_WITH_INPUT(shader, "info", "-", "--json");
    expect_member(outcome, "thread_group", "[8, 4, 1]");
    expect_member(
        outcome, "resources",
        "[{'name': null, 'register': 'cb2', 'kind': 'cbuffer', 'type': null, 'format': null,"
        "  'size': 48, 'space': 0, 'count': 1},"
        " {'name': null, 'register': 't5', 'kind': 'texture', 'type': 'texture2d', 'format': 'uint',"
        "  'size': 0, 'space': 0, 'count': 1},"
        " {'name': null, 'register': 'u1', 'kind': 'uav', 'type': 'structured_buffer',"
        "  'format': null, 'size': 12, 'space': 0, 'count': 1}]");
}

// `float3 NAME : register(c2) = {1, 2, 3}`, where the name is `"`, escape, `\`, 0xe9, `[2J`.
static void names_stay_text_and_defaults_are_read(void **state)
{
    // clang-format off
    static const uint32_t tokens[] = {
        0xfffe0101, 0x0017fffe, 0x42415443,
        28, 0, 0xfffe0101, 1, 28, 0, 0,        // header
        80, 2 | 2 << 16, 1, 48, 64,            // the constant
        1 | 3 << 16, 1 | 3 << 16, 1, 0,        // its type
        0x3f800000, 0x40000000, 0x40400000, 0, // its default
        0xe95c1b22, 0x004a325b,                // its name
        0x00000001, 0xc00f0000, 0xa0e40002, 0x0000ffff};
    // clang-format on
    write_file("a.bin", tokens, sizeof tokens);
    Outcome outcome = SWIZZLE("info", "a.bin", "--json");
    expect_member(outcome, "chunks", "[{'tag': 'CTAB', 'size': 88}]");
    expect_member(outcome, "constants",
                  "[{'name': '\\'\\u001b\\\\\\u00e9[2J', 'type': 'float3', 'register': 'c2', 'buffer': null,"
                  " 'offset': 32, 'size': 16, 'used': true, 'default':"
                  " {'value': [1, 2, 3], 'bits': ['0x3f800000', '0x40000000', '0x40400000']}}]");
    outcome = SWIZZLE("info", "a.bin");
    expect_text(outcome.out, "\"?\\?[2J");
    expect_text(outcome.out, "= 1, 2, 3\n");
    outcome = SWIZZLE("dis", "a.bin");
    expect_text(outcome.out, "[2J");
    assert_null(strchr(outcome.out, '\033'));
}

// The listing is Microsoft's, so each is a check on the other.
static void bytecode_agrees_with_its_listing(void **state)
{
    static const char *const keys[] = {"inputs", "outputs", "constants", "resources", "definitions"};
    const char *pairs[][2] = {{WORKLOAD("skinning.vs_3_0.asm"), WORKLOAD("skinning.vs_3_0.bin")},
                              {WORKLOAD("skinning.vs_4_0.asm"), WORKLOAD("skinning.vs_4_0.bin")}};
    for (size_t i = 0; i < 2; i++) {
        json_t *listed = json_loads(SWIZZLE("info", "--json", pairs[i][0]).out, 0, NULL);
        assert_int_not_equal(json_array_size(json_object_get(listed, "constants")), 0);
        Outcome decoded = SWIZZLE("info", "--json", pairs[i][1]);
        for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
            char *expected = json_dumps(json_object_get(listed, keys[k]), 0);
            expect_member(decoded, keys[k], expected);
            free(expected);
        }
        json_decref(listed);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(a_listing_gives_all_but_chunks),
        COMMAND_TEST(declarations_give_the_resources),
        COMMAND_TEST(names_stay_text_and_defaults_are_read),
        COMMAND_TEST(bytecode_agrees_with_its_listing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
