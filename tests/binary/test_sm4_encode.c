// Containers from text alone, and from text with an original.
#include "support/sm4_assemble.h"
#include "support/sm4_samples.h"

#include "binary/dxbc.h"
#include "binary/sm4_signatures.h"

#include <stdio.h>
#include <stdlib.h>

#define INPUT_TABLE(row) "// Input signature:\n//\n// Name\n// ----\n// " row "\n//\n"

static const Program *reloaded(const Sm4Assembly *assembly)
{
    return sm4_clean_program(assembly->reloaded);
}

// Each element as "NAME index register mask system-value;".
static void expect_signature(const Signature *signature, const char *expected)
{
    char text[512] = "";
    FOR_EACH (const SignatureElement, e, &signature->elements)
        snprintf(text + strlen(text), sizeof text - strlen(text), "%s %u %d %x %u;", e->semantic,
                 e->semantic_index, (int)e->register_number, e->mask, e->system_value);
    assert_string_equal(text, expected);
}

static void expect_chunks(const Sm4Assembly *assembly, const char *tags)
{
    const Program *program = reloaded(assembly);
    assert_int_equal(program->chunks.count * DXBC_WORD_BYTES, strlen(tags));
    for (size_t i = 0; i < program->chunks.count; i++)
        assert_int_equal(program->chunks.items[i].tag,
                         dxbc_word((const uint8_t *)tags + i * DXBC_WORD_BYTES));
}

static void expect_warning(const Sm4Assembly *assembly, const char *rule)
{
    assert_int_equal(swz_diagnostics_count(assembly->diagnostics), 1);
    assert_string_equal(swz_diagnostics_get(assembly->diagnostics, 0)->rule, rule);
}

// Worked out from the fields of the token format.
static void tokens_of_5_1(void **state)
{
    static const uint32_t expected[] = {
        0x00000051, 39,                                      //
        0x07000059, 0x00308e46, 0, 2,          2, 4,      3, // dcl_constantbuffer
        0x0600005a, 0x00306e46, 0, 1,          1, 0,         // dcl_sampler
        0x07001858, 0x00307e46, 0, 5,          5, 0x5555, 7, // dcl_resource
        0x03000065, 0x001020f2, 0,                           // dcl_output
        0x0d000045, 0x001020f2, 0, 0x00308046, 0, 2,      1, 0x00207e46, 0, 5, 0x00206000, 0, 1, // sample
        0x0100003e};
    Sm4Assembly *assembly = sm4_assemble_text(SAMPLE_5_1, NULL);
    const Chunk *code = dxbc_find_chunk(reloaded(assembly), TAG_SHEX);
    assert_int_equal(code->size, sizeof expected);
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        assert_int_equal(dxbc_word(code->data + i * DXBC_WORD_BYTES), expected[i]);
    sm4_assembly_free(assembly);
}

static void vertex_and_pixel_link(void **state)
{
    Sm4Assembly *vertex = sm4_assemble_text(SAMPLE_VERTEX, NULL),
                *pixel = sm4_assemble_text(SAMPLE_PIXEL, NULL);
    expect_chunks(vertex, "ISGNOSGNSHDR");
    expect_signature(&reloaded(vertex)->inputs, "TEXCOORD 0 0 f 0;TEXCOORD 1 1 3 0;SV_VertexID 0 2 1 6;");
    expect_signature(&reloaded(vertex)->outputs,
                     "SV_Position 0 0 f 1;TEXCOORD 1 1 7 0;SV_ClipDistance 0 2 f 2;SV_ClipDistance 1 3 1 2;");
    expect_signature(&reloaded(pixel)->inputs, "TEXCOORD 1 1 7 0;");
    expect_signature(&reloaded(pixel)->outputs, "SV_Target 1 1 f 0;SV_Depth 0 -1 1 0;");
    sm4_assembly_free(vertex);
    sm4_assembly_free(pixel);
}

static void hull_and_domain_link(void **state)
{
    static const char patch[] = "SV_TessFactor 0 0 1 16;SV_TessFactor 1 1 1 15;TEXCOORD 2 2 3 0;";
    Sm4Assembly *hull = sm4_assemble_text(SAMPLE_HULL, NULL),
                *domain = sm4_assemble_text(SAMPLE_DOMAIN, NULL);
    expect_chunks(hull, "ISGNOSGNPCSGSHEX");
    expect_signature(&reloaded(hull)->patch_constants, patch);
    expect_signature(&reloaded(domain)->patch_constants, patch);
    expect_signature(&reloaded(hull)->outputs, "TEXCOORD 0 0 f 0;");
    expect_signature(&reloaded(domain)->inputs, "TEXCOORD 0 0 f 0;");
    sm4_assembly_free(hull);
    sm4_assembly_free(domain);
}

static void streams_and_precision_choose_the_chunks(void **state)
{
    Sm4Assembly *geometry = sm4_assemble_text(SAMPLE_GEOMETRY, NULL);
    expect_chunks(geometry, "ISGNOSG5SHEX");
    assert_int_equal(reloaded(geometry)->outputs.elements.items[1].stream, 1);
    Sm4Assembly *pixel = sm4_assemble_text(
        "ps_4_0\ndcl_globalFlags enableMinimumPrecision\ndcl_output o0.xyzw {min16u}\nret\n", NULL);
    expect_chunks(pixel, "ISG1OSG1SHEXSFI0");
    assert_int_equal(reloaded(pixel)->outputs.elements.items[0].component_type, COMPONENT_UINT);
    sm4_assembly_free(geometry);
    sm4_assembly_free(pixel);
}

static void a_long_table_has_a_length_token(void **state)
{
    enum { BODIES = 200 };
    char text[2048] = "ps_5_0\ndcl_function_table ft0 = {fb0";
    for (int i = 1; i < BODIES; i++)
        snprintf(text + strlen(text), sizeof text - strlen(text), ", fb%d%s", i,
                 i + 1 < BODIES ? "" : "}\nret\n");
    Sm4Assembly *assembly = sm4_assemble_text(text, NULL);
    const Instruction *table = reloaded(assembly)->instructions.items;
    assert_int_equal(table->word_count, 2 + BODIES);
    assert_int_equal(table->words[1 + BODIES], BODIES - 1);
    sm4_assembly_free(assembly);
}

static void interfaces_without_classes_are_a_warning(void **state)
{
    Sm4Assembly *assembly = sm4_assemble_text("ps_5_0\ndcl_interface fp0[1][1] = {ft0}\nret\n", NULL);
    expect_warning(assembly, "no-class-tables");
    sm4_assembly_free(assembly);
}

static void the_original_gives_signatures_that_fit(void **state)
{
    Sm4Assembly *original = sm4_assemble_text(
        INPUT_TABLE("COLOR 3 xyz 1 NONE float x") "ps_4_0\ndcl_input_ps linear v1.x\nret\n", NULL);
    Sm4Assembly *fits = sm4_assemble_text("ps_4_0\ndcl_input_ps linear v1.xz\nret\n", reloaded(original));
    assert_int_equal(swz_diagnostics_count(fits->diagnostics), 0);
    expect_signature(&reloaded(fits)->inputs, "COLOR 3 1 7 0;");
    assert_int_equal(reloaded(fits)->inputs.elements.items[0].used_mask, MASK_X | MASK_Z);

    Sm4Assembly *wider = sm4_assemble_text("ps_4_0\ndcl_input_ps linear v1.xyzw\nret\n", reloaded(original));
    expect_warning(wider, "signature-replaced");
    expect_signature(&reloaded(wider)->inputs, "TEXCOORD 1 1 f 0;");

    Sm4Assembly *listed = sm4_assemble_text(
        INPUT_TABLE("NORMAL 0 xy 1 NONE float xy") "ps_4_0\ndcl_input_ps linear v1.xyz\nret\n",
        reloaded(original));
    expect_warning(listed, "signature-mismatch");
    expect_signature(&reloaded(listed)->inputs, "NORMAL 0 1 3 0;");
    Sm4Assembly *all[] = {original, fits, wider, listed};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        sm4_assembly_free(all[i]);
}

static void debug_information_is_kept_and_goes_stale(void **state)
{
    Sm4Assembly *plain = sm4_assemble_text("ps_4_0\nret\n", NULL);
    Program original = *reloaded(plain);
    const Chunk *had = original.chunks.items;
    Chunk chunks[] = {had[0], had[1], had[2], {TAG_SPDB, 4, (const uint8_t *)"data"}};
    original.chunks.items = chunks;
    original.chunks.count = COUNT_OF(chunks);
    Sm4Assembly *same = sm4_assemble_text("ps_4_0\nret\n", &original);
    Sm4Assembly *edited = sm4_assemble_text("ps_4_0\nnop\nret\n", &original);
    assert_int_equal(swz_diagnostics_count(same->diagnostics), 0);
    expect_warning(edited, "stale-chunk");
    expect_chunks(edited, "ISGNOSGNSHDRSPDB");
    sm4_assembly_free(plain);
    sm4_assembly_free(same);
    sm4_assembly_free(edited);
}

static void a_wrong_checksum_comes_back_only_without_edits(void **state)
{
    Sm4Assembly *right = sm4_assemble_text("ps_4_0\nnop\nret\n", NULL);
    Restoration restoration = {
        .file_size = right->size, .offset = DXBC_CHECKSUM_AT, .size = 4, .data = (const uint8_t *)"oops"};
    for (size_t i = 0; i < DXBC_CHECKSUM_WORDS; i++)
        restoration.checksum[i] = dxbc_word(right->data + DXBC_CHECKSUM_AT + i * DXBC_WORD_BYTES);
    Program program = *reloaded(right);
    program.restoration = &restoration;
    Sm4Assembly *same = sm4_assemble(&program, NULL);
    assert_memory_equal(same->data, "DXBCoops", 8);
    program.instructions.count--;
    Sm4Assembly *edited = sm4_assemble(&program, NULL);
    assert_int_equal(reloaded(edited)->instructions.count, 1);
    sm4_assembly_free(right);
    sm4_assembly_free(same);
    sm4_assembly_free(edited);
}

static void level_9_tables_survive_and_damage_is_a_warning(void **state)
{
    Sm4Load *sm2 = sm4_load_text("vs_2_0\nmov oPos, c1\n"), *sm4 = sm4_load_text("vs_4_0\nret\n");
    Level9Loop loop = {1, 2, 3, 4};
    Level9 level9 = {.tag = TAG_AON9, .program = sm4_clean_program(sm2), .loops = {&loop, 1, 1}};
    Program program = *sm4_clean_program(sm4);
    program.level9.items = &level9;
    program.level9.count = 1;
    Sm4Assembly *assembly = sm4_assemble(&program, NULL);
    expect_chunks(assembly, "Aon9ISGNOSGNSHDR");
    const Program *again = reloaded(assembly);
    assert_memory_equal(again->level9.items->loops.items, &loop, sizeof loop);
    assert_int_equal(again->level9.items->program->instructions.count, 1);

    program = *again;
    program.level9.count = 0;
    program.chunks.items[0].size -= DXBC_WORD_BYTES;
    Sm4Assembly *damaged = sm4_assemble(&program, NULL);
    sm4_expect_message(damaged->reloaded, 0, "bad-level9-chunk");
    sm4_assembly_free(assembly);
    sm4_assembly_free(damaged);
    sm4_load_free(sm2);
    sm4_load_free(sm4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tokens_of_5_1),
        cmocka_unit_test(vertex_and_pixel_link),
        cmocka_unit_test(hull_and_domain_link),
        cmocka_unit_test(streams_and_precision_choose_the_chunks),
        cmocka_unit_test(a_long_table_has_a_length_token),
        cmocka_unit_test(interfaces_without_classes_are_a_warning),
        cmocka_unit_test(the_original_gives_signatures_that_fit),
        cmocka_unit_test(debug_information_is_kept_and_goes_stale),
        cmocka_unit_test(a_wrong_checksum_comes_back_only_without_edits),
        cmocka_unit_test(level_9_tables_survive_and_damage_is_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
