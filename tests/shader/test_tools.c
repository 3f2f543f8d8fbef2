// What only a caller of the API sees of checking, listing and extracting.
#include "support/test.h"

#include <string.h>
#include <swizzle/swizzle.h>

// vs_1_1, `add oPos, c0, c1`, end.
static const uint32_t two_constants[] = {0xfffe0101, 2, 0xc00f0000, 0xa0e40000, 0xa0e40001, 0xffff};

static swz_context *context;

static void a_shader_loaded_as_code_cannot_run(void **state)
{
    swz_load_options options = SWZ_INIT(swz_load_options);
    options.code_only = true;
    swz_shader *shader;
    assert_int_equal(swz_shader_load(context, two_constants, sizeof two_constants, &options, &shader, NULL),
                     SWZ_OK);
    assert_string_equal(swz_shader_get_info(shader)->profile, "vs_1_1");

    swz_batch *batch;
    swz_bindings *bindings;
    swz_reflection *reflection;
    assert_int_equal(swz_batch_create(shader, NULL, &batch, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_bindings_create(shader, &bindings), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_shader_reflect(shader, &reflection, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_shader_find(shader, "c0", SWZ_NAME_CONSTANT, &SWZ_INIT(swz_name_info), NULL),
                     SWZ_ERROR_ARGUMENT);

    swz_blob *bytecode;
    assert_int_equal(swz_shader_check(shader, NULL, NULL), SWZ_ERROR_SHADER);
    assert_int_equal(swz_shader_assemble(shader, NULL, &bytecode, NULL), SWZ_OK);
    swz_shader_destroy(shader);
    assert_int_equal(swz_blob_size(bytecode), sizeof two_constants);
    assert_memory_equal(swz_blob_data(bytecode), two_constants, sizeof two_constants);
    swz_blob_destroy(bytecode);
}

static bool take_one(void *user, const swz_found_shader *shader)
{
    ++*(int *)user;
    assert_int_equal(shader->size, sizeof two_constants);
    return false;
}

static void a_handler_can_end_the_search(void **state)
{
    char twice[2 * sizeof two_constants];
    memcpy(twice, two_constants, sizeof two_constants);
    memcpy(twice + sizeof two_constants, two_constants, sizeof two_constants);
    int calls = 0;
    assert_int_equal(swz_extract(context, twice, sizeof twice, take_one, &calls, NULL), SWZ_OK);
    assert_int_equal(calls, 1);
    assert_int_equal(swz_extract(context, twice, sizeof twice, NULL, NULL, NULL), SWZ_ERROR_ARGUMENT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shader_loaded_as_code_cannot_run),
        cmocka_unit_test(a_handler_can_end_the_search),
    };
    swz_context_create(NULL, &context);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    swz_context_destroy(context);
    return failures;
}
