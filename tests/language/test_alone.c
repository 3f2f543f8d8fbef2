// A program that links only swizzle_language. The tokens are those of Direct3D 9's shader code format.
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include <swizzle/swizzle.h>

#include <cmocka.h>

static const char source[] = "vs_1_1\nmov oPos, c3\n";
static const uint32_t tokens[] = {0xfffe0101, 1, 0xc00f0000, 0xa0e40003, 0xffff};

static swz_context *context;

static swz_shader *load(const void *data, size_t size)
{
    swz_shader *shader;
    assert_int_equal(swz_shader_load(context, data, size, NULL, &shader, NULL), SWZ_OK);
    return shader;
}

static void it_assembles_and_lists(void **state)
{
    swz_shader *text = load(source, strlen(source)), *compiled = load(tokens, sizeof tokens);
    swz_blob *bytecode, *listing;
    assert_int_equal(swz_shader_assemble(text, NULL, &bytecode, NULL), SWZ_OK);
    assert_int_equal(swz_blob_size(bytecode), sizeof tokens);
    assert_memory_equal(swz_blob_data(bytecode), tokens, sizeof tokens);
    assert_int_equal(swz_shader_disassemble(compiled, NULL, &listing, NULL), SWZ_OK);
    assert_non_null(strstr(swz_blob_data(listing), "mov oPos, c3"));
    swz_blob_destroy(listing);
    swz_blob_destroy(bytecode);
    swz_shader_destroy(compiled);
    swz_shader_destroy(text);
}

static void it_checks(void **state)
{
    static const char two_constants[] = "vs_1_1\nadd oPos, c0, c1\n";
    swz_shader *shader = load(two_constants, strlen(two_constants));
    swz_diagnostics *diagnostics;
    assert_int_equal(swz_diagnostics_create(context, &diagnostics), SWZ_OK);
    assert_int_equal(swz_shader_check(shader, NULL, diagnostics), SWZ_ERROR_SHADER);
    assert_int_equal(swz_diagnostics_get(diagnostics, 0)->line, 2);
    swz_diagnostics_destroy(diagnostics);
    swz_shader_destroy(shader);
}

static void it_reflects(void **state)
{
    swz_shader *shader = load(tokens, sizeof tokens);
    swz_reflection *reflection;
    swz_instructions *code;
    assert_string_equal(swz_shader_output(shader, 0)->name, "oPos");
    assert_int_equal(swz_shader_reflect(shader, &reflection, NULL), SWZ_OK);
    assert_int_equal(swz_reflection_get_info(reflection)->instructions, 1);
    assert_int_equal(swz_shader_instructions(shader, &code, NULL), SWZ_OK);
    assert_string_equal(swz_instruction_operand(swz_instructions_get(code, 0), 1)->name, "c3");
    swz_instructions_destroy(code);
    swz_reflection_destroy(reflection);
    swz_shader_destroy(shader);
}

static bool note_offset(void *user, const swz_found_shader *shader)
{
    *(size_t *)user = shader->offset;
    return true;
}

static void it_extracts(void **state)
{
    char file[64] = {0};
    size_t offset = 0;
    memcpy(file + 7, tokens, sizeof tokens);
    assert_int_equal(swz_extract(context, file, sizeof file, note_offset, &offset, NULL), SWZ_OK);
    assert_int_equal(offset, 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_assembles_and_lists),
        cmocka_unit_test(it_checks),
        cmocka_unit_test(it_reflects),
        cmocka_unit_test(it_extracts),
    };
    swz_context_create(NULL, &context);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    swz_context_destroy(context);
    return failures;
}
