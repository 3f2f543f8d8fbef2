// Programs built against older and newer headers give option structs of other sizes.
#include "support/test.h"

#include <stdlib.h>
#include <string.h>
#include <swizzle/swizzle.h>

enum { NEW_BYTES = 8, UNTOUCHED = 0xa5 };

static const char source[] = "ps_2_0\ndcl_2d s0\ndcl t0\ntexld r0, t0, s0\nmov oC0, r0\n";

static swz_context *context;
static swz_shader *shader;
static swz_bindings *bindings;
static swz_resource *texture;
static swz_pipeline *pipeline;

static swz_status create_context(const void *options)
{
    swz_context *made;
    swz_status status = swz_context_create(options, &made);
    swz_context_destroy(made);
    return status;
}

static swz_status load(const void *options)
{
    swz_shader *made;
    swz_status status = swz_shader_load(context, source, strlen(source), options, &made, NULL);
    swz_shader_destroy(made);
    return status;
}

static swz_status check(const void *options)
{
    return swz_shader_check(shader, options, NULL);
}

static swz_status assemble(const void *options)
{
    swz_blob *made;
    swz_status status = swz_shader_assemble(shader, options, &made, NULL);
    swz_blob_destroy(made);
    return status;
}

static swz_status disassemble(const void *options)
{
    swz_blob *made;
    swz_status status = swz_shader_disassemble(shader, options, &made, NULL);
    swz_blob_destroy(made);
    return status;
}

static swz_status create_batch(const void *options)
{
    swz_batch *made;
    swz_status status = swz_batch_create(shader, options, &made, NULL);
    swz_batch_destroy(made);
    return status;
}

static swz_status bind_view(const void *view)
{
    return swz_bindings_resource(bindings, "s0", texture, view, NULL);
}

static swz_status bind_sampler(const void *sampler)
{
    return swz_bindings_sampler(bindings, "s0", sampler, NULL);
}

static swz_status set_raster_state(const void *state)
{
    return swz_pipeline_raster_state(pipeline, state, NULL);
}

static swz_status set_viewport(const void *viewport)
{
    return swz_pipeline_viewport(pipeline, 0, viewport, NULL);
}

static swz_status set_blend(const void *blend)
{
    return swz_pipeline_blend(pipeline, 0, blend, NULL);
}

static const struct {
    swz_status (*call)(const void *options);
    size_t size;
} takers[] = {{create_context, sizeof(swz_context_options)},
              {load, sizeof(swz_load_options)},
              {check, sizeof(swz_check_options)},
              {assemble, sizeof(swz_assemble_options)},
              {disassemble, sizeof(swz_listing_options)},
              {create_batch, sizeof(swz_run_options)},
              {bind_view, sizeof(swz_view)},
              {bind_sampler, sizeof(swz_sampler)},
              {set_raster_state, sizeof(swz_raster_state)},
              {set_viewport, sizeof(swz_viewport)},
              {set_blend, sizeof(swz_blend)}};

// All defaults for `size` bytes, and litter after them.
static void *make_struct(size_t size)
{
    enum { ROOM = 256 };
    static size_t words[ROOM / sizeof(size_t)];
    memset(words, UNTOUCHED, sizeof words);
    memset(words, 0, size);
    words[0] = size;
    return words;
}

static void fields_that_an_older_program_lacks_are_defaults(void **state)
{
    for (size_t i = 0; i < sizeof takers / sizeof *takers; i++)
        assert_int_equal(takers[i].call(make_struct(sizeof(size_t))), SWZ_OK);
}

static void a_newer_program_may_not_set_what_we_lack(void **state)
{
    for (size_t i = 0; i < sizeof takers / sizeof *takers; i++) {
        char *options = make_struct(takers[i].size + NEW_BYTES);
        assert_int_equal(takers[i].call(options), SWZ_OK);
        options[takers[i].size] = 1;
        assert_int_equal(takers[i].call(options), SWZ_ERROR_ARGUMENT);
    }
}

static void a_size_must_be_given(void **state)
{
    for (size_t i = 0; i < sizeof takers / sizeof *takers; i++)
        assert_int_equal(takers[i].call(make_struct(0)), SWZ_ERROR_ARGUMENT);
}

static void results_stop_at_the_size_of_an_older_struct(void **state)
{
    swz_name_info *info = make_struct(offsetof(swz_name_info, port));
    assert_int_equal(swz_shader_find(shader, "c3", SWZ_NAME_INPUT, info, NULL), SWZ_OK);
    assert_int_equal(info->size, offsetof(swz_name_info, port));
    assert_int_equal(info->kind, SWZ_NAME_CONSTANT);
    assert_int_equal(*(uint8_t *)&info->port, UNTOUCHED);

    swz_subresource *part = make_struct(offsetof(swz_subresource, row_pitch));
    assert_int_equal(swz_resource_locate(texture, 0, 0, part), SWZ_OK);
    assert_int_equal(part->size, offsetof(swz_subresource, row_pitch));
    assert_int_equal(part->bytes, 4);
    assert_int_equal(*(uint8_t *)&part->row_pitch, UNTOUCHED);
}

static int set_up(void **state)
{
    swz_resource_options shape = {
        .size = sizeof shape, .dimension = SWZ_DIMENSION_2D, .format = SWZ_FORMAT_R8G8B8A8_UNORM, .width = 1};
    return swz_context_create(NULL, &context) ||
           swz_shader_load(context, source, strlen(source), NULL, &shader, NULL) ||
           swz_bindings_create(shader, &bindings) || swz_resource_create(context, &shape, &texture, NULL) ||
           swz_pipeline_create(context, NULL, &pipeline, NULL);
}

static int tear_down(void **state)
{
    swz_pipeline_destroy(pipeline);
    swz_bindings_destroy(bindings);
    swz_resource_destroy(texture);
    swz_shader_destroy(shader);
    swz_context_destroy(context);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(fields_that_an_older_program_lacks_are_defaults),
                                       cmocka_unit_test(a_newer_program_may_not_set_what_we_lack),
                                       cmocka_unit_test(a_size_must_be_given),
                                       cmocka_unit_test(results_stop_at_the_size_of_an_older_struct)};
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
