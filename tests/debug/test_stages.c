// Watching each stage of a draw, and a dispatch. The values are worked out by hand.
#include "debug/recorder.h"

enum { SIDE = 4 };

static swz_pipeline *pipeline;
static swz_shader *shaders[SWZ_STAGE_COMPUTE + 1];
static swz_resource *target;
static float pixels[SIDE][SIDE];

static swz_resource *make_texture(float *texels)
{
    swz_resource_options options = SWZ_INIT(swz_resource_options);
    options.dimension = SWZ_DIMENSION_2D;
    options.format = SWZ_FORMAT_R32_FLOAT;
    options.width = options.height = SIDE;
    options.memory = texels;
    options.data_size = sizeof pixels;
    swz_resource *texture;
    assert_ok(swz_resource_create(fixture.context, &options, &texture, fixture.diagnostics));
    return texture;
}

static void set_shader(swz_stage stage, const char *text)
{
    assert_ok(
        swz_shader_load(fixture.context, text, strlen(text), NULL, &shaders[stage], fixture.diagnostics));
    assert_ok(swz_pipeline_shader(pipeline, stage, shaders[stage], NULL, fixture.diagnostics));
}

// Its vertices make a triangle over the whole target.
static int set_up(void **state)
{
    assert_ok(swz_pipeline_create(fixture.context, NULL, &pipeline, fixture.diagnostics));
    target = make_texture(&pixels[0][0]);
    assert_ok(swz_pipeline_target(pipeline, 0, target, NULL, fixture.diagnostics));
    set_shader(SWZ_STAGE_VERTEX, "vs_5_0\n"
                                 "dcl_immediateConstantBuffer { {-1.0, -1.0, 0, 1.0}, {-1.0, 3.0, 0, 1.0}, "
                                 "{3.0, -1.0, 0, 1.0} }\n"
                                 "dcl_input_sgv v0.x, vertex_id\n"
                                 "dcl_output_siv o0.xyzw, position\n"
                                 "mov o0.xyzw, icb[v0.x + 0].xyzw\n"
                                 "ret\n");
    return 0;
}

static int tear_down(void **state)
{
    swz_pipeline_destroy(pipeline);
    swz_resource_destroy(target);
    for (size_t i = 0; i < COUNT_OF(shaders); i++) {
        swz_shader_destroy(shaders[i]);
        shaders[i] = NULL;
    }
    return 0;
}

static void watch(swz_stage stage, uint32_t x, uint32_t y, void (*visit)(swz_invocation *, const swz_step *))
{
    swz_watch_options options = recording(stage, x, y);
    recorder.visit = visit;
    assert_ok(swz_pipeline_watch(pipeline, &options, fixture.diagnostics));
}

static void draw(swz_topology topology, uint32_t instances)
{
    swz_draw_options options = {
        .size = sizeof options, .topology = topology, .count = 3, .instances = instances};
    assert_ok(swz_pipeline_draw(pipeline, &options, fixture.diagnostics));
}

static void a_vertex_of_one_instance(void **state)
{
    watch(SWZ_STAGE_VERTEX, 1, 1, NULL);
    draw(SWZ_TOPOLOGY_TRIANGLE_LIST, 3);
    assert_string_equal(recorder.accesses, "5: o0.xyzw=-1,3,0,1 <- v0.x=1 icb[1].xyzw=-1,3,0,1; ");

    recording(SWZ_STAGE_VERTEX, 0, 0);
    assert_ok(swz_pipeline_watch(pipeline, NULL, fixture.diagnostics));
    draw(SWZ_TOPOLOGY_TRIANGLE_LIST, 3);
    assert_string_equal(recorder.lines, "");
}

static void brighten(swz_invocation *invocation, const swz_step *step)
{
    if (step->kind == SWZ_STEP_END)
        poke_float(invocation, "o0.x", 100);
}

// At x = 2.5 and 3.5 the squares differ by 6. Texel 3,1 is the eighth.
static void a_pixel_has_its_quad_and_texture(void **state)
{
    float texels[SIDE * SIDE] = {[7] = 0.25f};
    swz_resource *texture = make_texture(texels);
    fixture_load("ps_5_0\n"
                 "dcl_sampler s0, mode_default\n"
                 "dcl_resource_texture2d (float,float,float,float) t0\n"
                 "dcl_input_ps_siv linear noperspective v0.xy, position\n"
                 "dcl_output o0.x\n"
                 "dcl_temps 2\n"
                 "mul r0.x, v0.x, v0.x\n"
                 "deriv_rtx_fine r0.x, r0.x\n"
                 "mul r1.xy, v0.xyxx, l(0.25, 0.25, 0, 0)\n"
                 "sample r0.y, r1.xyxx, t0.xxxx, s0\n"
                 "add o0.x, r0.x, r0.y\n");
    assert_ok(swz_bindings_resource(fixture.bindings, "t0", texture, NULL, fixture.diagnostics));
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_PIXEL, fixture.shader, fixture.bindings,
                                  fixture.diagnostics));
    watch(SWZ_STAGE_PIXEL, 3, 1, NULL);
    draw(SWZ_TOPOLOGY_TRIANGLE_LIST, 1);
    assert_string_equal(recorder.accesses,
                        "7: r0.x=12.25 <- v0.x=3.5 v0.x=3.5; 8: r0.x=6 <- r0.x=12.25; "
                        "9: r1.xy=0.875,0.375 <- v0.xy=3.5,1.5; "
                        "10: r0.y=0.25 <- r1.xy=0.875,0.375; 11: o0.x=6.25 <- r0.x=6 r0.y=0.25; ");
    assert_true(pixels[1][3] == 6.25f);

    watch(SWZ_STAGE_PIXEL, 3, 1, brighten);
    draw(SWZ_TOPOLOGY_TRIANGLE_LIST, 2);
    assert_string_equal(recorder.lines, "7 8 9 10 11 end 7 8 9 10 11 end ");
    assert_true(pixels[1][3] == 100 && pixels[1][2] == 6);

    // Its neighbours then run only as helpers.
    swz_viewport corner = {.size = sizeof corner, .width = 1, .height = 1, .max_depth = 1};
    assert_ok(swz_pipeline_viewport(pipeline, 0, &corner, fixture.diagnostics));
    watch(SWZ_STAGE_PIXEL, 1, 0, NULL);
    draw(SWZ_TOPOLOGY_TRIANGLE_LIST, 1);
    assert_string_equal(recorder.lines, "");
    swz_resource_destroy(texture);
}

static void check_emitted(swz_invocation *invocation, const swz_step *step)
{
    uint32_t line = step->kind == SWZ_STEP_END ? UINT32_MAX : step->line + (step->kind == SWZ_STEP_AFTER);
    assert_int_equal(step->emitted, (line > 8) + (line > 10));
    assert_true(peek_float(invocation, "v[0][0].x") == 3);
}

static void a_geometry_shader_reads_its_outputs_to_emit(void **state)
{
    set_shader(SWZ_STAGE_GEOMETRY, "gs_4_0\n"
                                   "dcl_input_siv v[1][0].xyzw, position\n"
                                   "dcl_inputprimitive point\n"
                                   "dcl_outputtopology pointlist\n"
                                   "dcl_output_siv o0.xyzw, position\n"
                                   "dcl_maxout 2\n"
                                   "mov o0.xyzw, v[0][0].xyzw\n"
                                   "emit\n"
                                   "mov o0.x, l(0.5)\n"
                                   "emit\n");
    watch(SWZ_STAGE_GEOMETRY, 2, 0, check_emitted);
    draw(SWZ_TOPOLOGY_POINT_LIST, 1);
    assert_string_equal(recorder.accesses,
                        "7: o0.xyzw=3,-1,0,1 <- v[0][0].xyzw=3,-1,0,1; 8: <- o0.xyzw=3,-1,0,1; "
                        "9: o0.x=0.5 <-; 10: <- o0.xyzw=0.5,-1,0,1; ");
}

static void check_factors(swz_invocation *invocation, const swz_step *step)
{
    if (step->kind == SWZ_STEP_END)
        assert_true(peek_float(invocation, "vpc0") == 1 && peek_float(invocation, "vpc1") == 2);
    else if (step->line == 17 && step->kind == SWZ_STEP_AFTER)
        assert_true(peek_float(invocation, "o0.x") == 1);
}

// One line of two segments has three points.
static void a_patch_and_its_points(void **state)
{
    set_shader(SWZ_STAGE_HULL,
               "hs_5_0\nhs_decls\ndcl_input_control_point_count 1\n"
               "dcl_output_control_point_count 1\ndcl_tessellator_domain domain_isoline\n"
               "dcl_tessellator_partitioning partitioning_integer\n"
               "dcl_tessellator_output_primitive output_line\n"
               "dcl_immediateConstantBuffer { {1.0, 0, 0, 0}, {2.0, 0, 0, 0} }\n"
               "hs_fork_phase\ndcl_hs_fork_phase_instance_count 2\ndcl_input vForkInstanceID\n"
               "dcl_output_siv o0.x, finalLineDensityTessFactor\n"
               "dcl_output_siv o1.x, finalLineDetailTessFactor\ndcl_temps 1\ndcl_indexrange o0.x 2\n"
               "mov r0.x, vForkInstanceID.x\n"
               "mov o[r0.x + 0].x, icb[r0.x + 0].x\n"
               "ret\n");
    set_shader(SWZ_STAGE_DOMAIN,
               "ds_5_0\ndcl_input_control_point_count 1\ndcl_tessellator_domain domain_isoline\n"
               "dcl_input vDomain.x\ndcl_output_siv o0.xyzw, position\n"
               "mov o0.x, vDomain.x\n");
    watch(SWZ_STAGE_HULL, 1, 0, check_factors);
    draw(SWZ_TOPOLOGY_PATCH_LIST, 1);
    assert_string_equal(recorder.lines, "16 17 18 16 17 18 end ");
    watch(SWZ_STAGE_DOMAIN, 1, 0, NULL);
    draw(SWZ_TOPOLOGY_PATCH_LIST, 1);
    assert_string_equal(recorder.lines, "6 end 6 end 6 end ");
    assert_non_null(strstr(recorder.accesses, "6: o0.x=0.5 <- vDomain.x=0.5; "));
}

static void check_shared(swz_invocation *invocation, const swz_step *step)
{
    if (step->line != 11 || step->kind != SWZ_STEP_BEFORE)
        return;
    assert_true(peek_float(invocation, "g0[3]") == 7);
    poke_float(invocation, "g0[0]", 20);
    assert_int_equal(swz_invocation_read(invocation, "g0[4]", NULL, 0, NULL, fixture.diagnostics),
                     SWZ_ERROR_ARGUMENT);
    assert_message("unknown-name", "4 elements");
}

// Thread 5 is the second of the second group, and reads what thread 6 wrote.
static void a_thread_has_its_group(void **state)
{
    set_shader(SWZ_STAGE_COMPUTE, "cs_5_0\n"
                                  "dcl_input vThreadID.x\n"
                                  "dcl_input vThreadIDInGroup.x\n"
                                  "dcl_temps 1\n"
                                  "dcl_tgsm_structured g0, 4, 4\n"
                                  "dcl_thread_group 4, 1, 1\n"
                                  "utof r0.x, vThreadID.x\n"
                                  "store_structured g0.x, vThreadIDInGroup.x, l(0), r0.x\n"
                                  "sync_g_t\n"
                                  "iadd r0.y, vThreadIDInGroup.x, l(1)\n"
                                  "ld_structured r0.z, r0.y, l(0), g0.xxxx\n"
                                  "ld_structured r0.w, l(0), l(0), g0.xxxx\n");
    watch(SWZ_STAGE_COMPUTE, 5, 0, check_shared);
    assert_ok(swz_pipeline_dispatch(pipeline, 3, 1, 1, fixture.diagnostics));
    assert_string_equal(recorder.accesses,
                        "7: r0.x=5 <- vThreadID.x=5; 8: <- vThreadIDInGroup.x=1 r0.x=5; "
                        "10: r0.y=2 <- vThreadIDInGroup.x=1; 11: r0.z=6 <- r0.y=2; 12: r0.w=20 <-; ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_vertex_of_one_instance, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_pixel_has_its_quad_and_texture, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_geometry_shader_reads_its_outputs_to_emit, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_patch_and_its_points, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_thread_has_its_group, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
