// Binding resources, samplers and class instances, and what dispatching refuses.
#include "support/fixture.h"

#include <stdio.h>
#include <swizzle/swizzle.h>

static swz_status bind(const char *name, swz_resource_options options)
{
    swz_resource *resource;
    options.size = sizeof options;
    options.width = 4;
    assert_ok(swz_resource_create(fixture.context, &options, &resource, fixture.diagnostics));
    swz_status status = swz_bindings_resource(fixture.bindings, name, resource, NULL, fixture.diagnostics);
    swz_resource_destroy(resource);
    return status;
}

static void mismatches_are_named(void **state)
{
    fixture_load("cs_5_0\ndcl_resource_texture2d (uint,uint,uint,uint) t1\ndcl_uav_structured u0, 8\n"
                 "dcl_thread_group 1, 1, 1\nstore_structured u0.x, l(0), l(0), l(1)\nret");
    swz_resource_options floats = {.dimension = SWZ_DIMENSION_2D, .format = SWZ_FORMAT_R32_FLOAT};
    assert_int_equal(bind("t1", floats), SWZ_ERROR_ARGUMENT);
    assert_message("resource-format", "t1 needs a format of integers");
    assert_int_equal(bind("u0", floats), SWZ_ERROR_ARGUMENT);
    assert_message("resource-dimension", "u0 needs a structured_buffer");
    assert_int_equal(bind("u0", (swz_resource_options){.stride = 12}), SWZ_ERROR_ARGUMENT);
    assert_message("resource-stride", "stride is 12");
    assert_int_equal(bind("s0", floats), SWZ_ERROR_ARGUMENT);
    assert_message("unknown-name", "it has t1, u0");
    assert_ok(bind("t9", floats));

    swz_sampler sampler = {.size = sizeof sampler, .max_anisotropy = 17};
    assert_int_equal(swz_bindings_sampler(fixture.bindings, "s0", &sampler, fixture.diagnostics),
                     SWZ_ERROR_ARGUMENT);
    assert_message("bad-sampler", "anisotropy");
    swz_bindings_warn_unbound(fixture.bindings, fixture.diagnostics);
    assert_message("unbound-resource", "u0");
}

static void wrong_sampler_states_are_named(void **state)
{
    static const struct {
        swz_sampler sampler;
        const char *name;
    } cases[] = {{{sizeof(swz_sampler), .mag_filter = SWZ_FILTER_NONE}, "magnifying"},
                 {{sizeof(swz_sampler), .mip_filter = SWZ_FILTER_NONE + 1}, "mip filter"},
                 {{sizeof(swz_sampler), .srgb = 2}, "srgb"},
                 {{sizeof(swz_sampler), .fetch4 = 2}, "fetch4"}};
    fixture_load("ps_1_1\ntex t0\nmov r0, t0");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(swz_bindings_sampler(fixture.bindings, "s0", &cases[i].sampler, fixture.diagnostics),
                         SWZ_ERROR_ARGUMENT);
        assert_message("bad-sampler", cases[i].name);
    }
}

static void another_dimension_warns_once_before_model_4(void **state)
{
    swz_resource_options plane = {.dimension = SWZ_DIMENSION_2D, .format = SWZ_FORMAT_R32_FLOAT};
    fixture_load("ps_2_0\ndcl t0\ndcl_cube s0\ndcl_2d s1\ntexld r0, t0, s0\ntexld r1, t0, s1\nadd r0, r0, "
                 "r1\nmov oC0, r0");
    assert_ok(bind("s1", plane));
    assert_ok(bind("s0", plane));
    assert_message("sampler-dimension", "s0 is declared as a texturecube, but has a texture2d");
    assert_ok(bind("s0", plane));
    assert_int_equal(swz_diagnostics_count(fixture.diagnostics), 0);
    plane.layers = 2;
    assert_int_equal(bind("s1", plane), SWZ_ERROR_ARGUMENT);
    assert_message("resource-dimension", "texture2darray");
}

static void dispatches_have_limits(void **state)
{
    fixture_load("cs_5_0\ndcl_thread_group 1, 1, 1\nloop\nendloop\nret");
    swz_run_options options = {.size = sizeof options, .max_steps = 100};
    swz_pipeline *pipeline;
    assert_ok(swz_pipeline_create(fixture.context, &options, &pipeline, fixture.diagnostics));
    assert_int_equal(swz_pipeline_dispatch(pipeline, 1, 1, 1, fixture.diagnostics), SWZ_ERROR_ARGUMENT);
    assert_message("no-compute-shader", "");
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_COMPUTE, fixture.shader, NULL, fixture.diagnostics));
    assert_ok(swz_pipeline_dispatch(pipeline, 1, 0, 1, fixture.diagnostics));
    assert_int_equal(swz_pipeline_dispatch(pipeline, 1, 65536, 1, fixture.diagnostics), SWZ_ERROR_LIMIT);
    assert_message("dispatch-limit", "65536");
    assert_int_equal(swz_pipeline_dispatch(pipeline, 2, 2, 1, fixture.diagnostics), SWZ_ERROR_STEPS);
    assert_message("max-steps", "thread 0,0,0");
    swz_pipeline_destroy(pipeline);
}

// Nine whole turns of five instructions, and 64 / 8 more for the barrier, make 117 steps.
static void a_barrier_counts_for_its_group(void **state)
{
    fixture_load("cs_5_0\ndcl_temps 1\ndcl_thread_group 64, 1, 1\nloop\niadd r0.x, r0.x, l(1)\nsync_g_t\n"
                 "uge r0.y, r0.x, l(10)\nbreakc_nz r0.y\nendloop\nret");
    for (uint64_t steps = 116; steps <= 117; steps++) {
        swz_run_options options = {.size = sizeof options, .max_steps = steps};
        swz_pipeline *pipeline;
        assert_ok(swz_pipeline_create(fixture.context, &options, &pipeline, NULL));
        assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_COMPUTE, fixture.shader, NULL, NULL));
        assert_int_equal(swz_pipeline_dispatch(pipeline, 1, 1, 1, NULL),
                         steps < 117 ? SWZ_ERROR_STEPS : SWZ_OK);
        swz_pipeline_destroy(pipeline);
    }
}

static swz_status bind_instance(const char *slot, swz_instance instance)
{
    instance.size = sizeof instance;
    return swz_bindings_instance(fixture.bindings, slot, &instance, fixture.diagnostics);
}

// Three invocations call fp0[0], fp0[1] and fp0[2].
static void assert_calls_give(swz_batch *batch, uint32_t first, uint32_t second, uint32_t third)
{
    uint32_t indices[] = {0, 1, 2}, results[3], expected[] = {first, second, third};
    assert_ok(swz_batch_input(batch, "v0.x", indices, sizeof *indices, fixture.diagnostics));
    assert_ok(swz_batch_output(batch, "o0.x", results, sizeof *results, fixture.diagnostics));
    assert_ok(swz_batch_run(batch, fixture.bindings, COUNT_OF(indices), fixture.diagnostics));
    assert_memory_equal(results, expected, sizeof results);
}

static void calls_follow_the_instances(void **state)
{
    fixture_load("vs_5_0\ndcl_function_body fb0\ndcl_function_body fb1\ndcl_function_table ft0 = {fb0}\n"
                 "dcl_function_table ft1 = {fb1}\ndcl_interface_dynamicindexed fp0[3][1] = {ft0, ft1}\n"
                 "dcl_input v0.x\ndcl_output o0.x\ndcl_temps 2\n"
                 "mov r0.x, v0.x\nmov r1.x, l(5)\nfcall fp0[r0.x + 0][0]\nmov o0.x, r1.x\nret\n"
                 "label fb0\nmov r1.x, l(6)\nret\n"
                 "label fb1\nmov r0.yz, this[r0.x + 0].xxyx\nmov r1.x, cb[r0.y + 0][r0.z + 0].x\nret");
    swz_batch *batch;
    assert_ok(swz_batch_create(fixture.shader, NULL, &batch, fixture.diagnostics));
    assert_calls_give(batch, 5, 5, 5);

    assert_ok(swz_bindings_set(fixture.bindings, "cb2[3]", &(uint32_t){77}, 1, fixture.diagnostics));
    assert_ok(bind_instance("fp0[2]",
                            (swz_instance){.function_table = 1, .constant_buffer = 2, .constant_offset = 3}));
    assert_ok(bind_instance("fp0", (swz_instance){.function_table = 0}));
    assert_calls_give(batch, 6, 5, 77);
    long allocations = fixture.allocations;
    assert_calls_give(batch, 6, 5, 77);
    assert_int_equal(fixture.allocations, allocations);

    assert_ok(swz_bindings_instance(fixture.bindings, "fp0", NULL, fixture.diagnostics));
    assert_calls_give(batch, 5, 5, 77);
    assert_int_equal(bind_instance("fp1", (swz_instance){.function_table = 2}), SWZ_ERROR_ARGUMENT);
    assert_message("unknown-class", "it takes ft0, ft1");
    swz_batch_destroy(batch);
}

static void classes_have_reflected_names(void **state)
{
    if (!corpus_folder())
        skip();
    char path[4096];
    snprintf(path, sizeof path, "%s/bytecode/slimshader/DynamicShaderLinkage11-DynamicShaderLinkage11_PS.bin",
             corpus_folder());
    fixture_load_file(path);
    assert_ok(bind_instance("g_abstractMaterial", (swz_instance){.name = "g_plasticMaterial"}));
    assert_ok(bind_instance("g_abstractAmbientLighting", (swz_instance){.name = "cAmbientLight"}));
    assert_int_equal(bind_instance("g_abstractMaterial", (swz_instance){.name = "g_ambientLight"}),
                     SWZ_ERROR_ARGUMENT);
    assert_message("unknown-class", "(cPlasticMaterial)");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(mismatches_are_named),
                                       cmocka_unit_test(wrong_sampler_states_are_named),
                                       cmocka_unit_test(another_dimension_warns_once_before_model_4),
                                       cmocka_unit_test(dispatches_have_limits),
                                       cmocka_unit_test(a_barrier_counts_for_its_group),
                                       cmocka_unit_test(calls_follow_the_instances),
                                       cmocka_unit_test(classes_have_reflected_names)};
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
