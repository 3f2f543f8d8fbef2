// swz_pipeline up to the rasteriser: what it refuses, and draws that span many batches.
#include "support/fixture.h"

#include <math.h>
#include <stdio.h>

#define OPTIONS(type, ...) (&(type){.size = sizeof(type), __VA_ARGS__})
#define POINTS_GS \
    "gs_5_0\ndcl_inputprimitive point\ndcl_outputtopology pointlist\ndcl_output_siv o0, position\n"

// A cell of the mesh is two pixels wide, so that triangle N covers just pixel N.
enum {
    WIDTH = 512,
    HEIGHT = 128,
    PIXELS = WIDTH * HEIGHT,
    COLUMNS = WIDTH / 2 + 1,
    VERTICES = COLUMNS * (HEIGHT + 1)
};

static const char vertex_text[] =
    "vs_4_0\ndcl_input v0\ndcl_input_sgv v1.x, vertex_id\ndcl_input_sgv v2.x, instance_id\n"
    "dcl_output_siv o0, position\ndcl_output o1\n"
    "mov o0, v0\nutof o1.x, v1.x\nutof o1.y, v2.x\nmov o1.zw, l(1.0, 1.0, 1.0, 1.0)\nret\n";
static const char pixel_text[] =
    "ps_4_0\ndcl_input_ps constant v1\ndcl_input_ps_sgv constant v2.x, primitive_id\n"
    "dcl_output o0\nmov o0, v1\nutof o0.z, v2.x\nret\n";
// Passes each triangle on three times.
static const char geometry_text[] =
    "gs_5_0\ndcl_input_siv v[3][0], position\ndcl_input v[3][1]\ndcl_input vPrim\ndcl_gsinstances 3\n"
    "dcl_inputprimitive triangle\ndcl_outputtopology trianglestrip\ndcl_output_siv o0, position\n"
    "dcl_output o1\ndcl_output_sgv o2.x, primitive_id\ndcl_maxout 4\n"
    "mov o0, v[0][0]\nmov o1, v[0][1]\nmov o2.x, vPrim\nemit\nmov o0, v[1][0]\nemit\nmov o0, "
    "v[2][0]\nemit\nret\n";

static swz_pipeline *pipeline;
static swz_shader *shaders[SWZ_STAGE_COMPUTE + 1];
static swz_resource *target;
static float pixels[PIXELS][4], positions[VERTICES][2];
static uint32_t indices[PIXELS][3];

static void load(swz_context *context, const char *text)
{
    swz_shader *shader;
    assert_ok(swz_shader_load(context, text, strlen(text), NULL, &shader, fixture.diagnostics));
    swz_stage stage = swz_shader_get_info(shader)->stage;
    swz_shader_destroy(shaders[stage]);
    shaders[stage] = shader;
    assert_ok(swz_pipeline_shader(pipeline, stage, shader, NULL, fixture.diagnostics));
}

static swz_status set_attribute(const char *name, const void *data, swz_format format)
{
    return swz_pipeline_attribute(pipeline,
                                  OPTIONS(swz_attribute, .name = name, .data = data,
                                          .data_size = sizeof positions, .stride = sizeof *positions,
                                          .format = format),
                                  fixture.diagnostics);
}

// Pixels add up (leading vertex, instance, primitive, 1).
static void begin(swz_context *context, swz_engine engine)
{
    assert_ok(swz_pipeline_create(context, OPTIONS(swz_run_options, .engine = engine, .max_steps = 1000),
                                  &pipeline, NULL));
    assert_ok(swz_resource_create(context,
                                  OPTIONS(swz_resource_options, .dimension = SWZ_DIMENSION_2D,
                                          .format = SWZ_FORMAT_R32G32B32A32_FLOAT, .width = WIDTH,
                                          .height = HEIGHT, .memory = pixels, .data_size = sizeof pixels),
                                  &target, fixture.diagnostics));
    assert_ok(swz_pipeline_target(pipeline, 0, target, NULL, fixture.diagnostics));
    assert_ok(swz_pipeline_blend(pipeline, 0,
                                 OPTIONS(swz_blend, SWZ_BLEND_ADD, SWZ_BLEND_ADD, SWZ_BLEND_ONE,
                                         SWZ_BLEND_ONE, SWZ_BLEND_ONE, SWZ_BLEND_ONE, .reserved = 0),
                                 NULL));
    assert_ok(set_attribute("v0", positions, SWZ_FORMAT_R32G32_FLOAT));
    load(context, vertex_text);
    load(context, pixel_text);
}

// The shaders go first, since a pipeline only borrows them.
static int end(void **state)
{
    for (size_t i = 0; i < COUNT_OF(shaders); i++)
        swz_shader_destroy(shaders[i]);
    memset(shaders, 0, sizeof shaders);
    swz_pipeline_destroy(pipeline);
    swz_resource_destroy(target);
    return 0;
}

static int begin_interpreted(void **state)
{
    begin(fixture.context, SWZ_ENGINE_INTERP);
    return 0;
}

// `scatter` has no factor in common with VERTICES.
static void make_mesh(uint32_t scatter)
{
    for (uint32_t i = 0; i < VERTICES; i++) {
        uint32_t column = i % COLUMNS, row = i / COLUMNS;
        positions[i * scatter % VERTICES][0] = (float)column * 4 / WIDTH - 1;
        positions[i * scatter % VERTICES][1] = 1 - (float)row * 2 / HEIGHT;
    }
    static const uint32_t corners[2][3] = {{0, 1, COLUMNS}, {COLUMNS + 1, COLUMNS, 1}};
    for (uint32_t i = 0; i < PIXELS; i++)
        for (uint32_t c = 0; c < 3; c++)
            indices[i][c] = (i / WIDTH * COLUMNS + i % WIDTH / 2 + corners[i % 2][c]) * scatter % VERTICES;
}

static swz_status draw(swz_topology topology, uint32_t count)
{
    return swz_pipeline_draw(pipeline, OPTIONS(swz_draw_options, .topology = topology, .count = count),
                             fixture.diagnostics);
}

// `copies`: how often the geometry shader repeats a triangle.
static void check_mesh(const void *from, uint32_t index_bytes, uint32_t triangles, uint32_t instances,
                       uint32_t copies)
{
    memset(pixels, 0, sizeof pixels);
    assert_ok(swz_pipeline_draw(pipeline,
                                OPTIONS(swz_draw_options, .count = triangles * 3, .instances = instances,
                                        .indices = from, .index_bytes = index_bytes),
                                fixture.diagnostics));
    uint32_t instance_sum = instances * (instances - 1) / 2;
    for (uint32_t i = 0; i < PIXELS; i++) {
        uint32_t drawn = i < triangles ? copies : 0, times = drawn * instances;
        float wanted[] = {(float)(times * indices[i][0]), (float)(drawn * instance_sum), (float)(times * i),
                          (float)times};
        assert_memory_equal(pixels[i], wanted, sizeof wanted);
    }
}

static void meshes_are_exact_on_each_engine_and_thread_count(void **state)
{
    for (uint32_t threads = 1; threads <= 3; threads += 2) {
        swz_context *context;
        assert_ok(swz_context_create(OPTIONS(swz_context_options, .threads = threads), &context));
        for (swz_engine engine = SWZ_ENGINE_INTERP;
             engine <= (have_jit(context) ? SWZ_ENGINE_JIT : SWZ_ENGINE_INTERP); engine++) {
            begin(context, engine);
            make_mesh(1);
            check_mesh(indices, 4, PIXELS, 2, 1);
            check_mesh(indices, 4, 7, 3001, 1);
            make_mesh(7919);
            check_mesh(indices, 4, PIXELS, 1, 1);
            load(context, geometry_text);
            check_mesh(indices, 4, PIXELS, 1, 3);
            assert_int_equal(swz_pipeline_engine(pipeline), engine);
            end(NULL);
        }
        swz_context_destroy(context);
    }
}

static void narrow_indices_need_no_alignment(void **state)
{
    static uint8_t bytes[1 + sizeof indices / 2];
    make_mesh(1);
    for (size_t i = 0; i < (size_t)PIXELS * 3; i++)
        memcpy(bytes + 1 + 2 * i, &(uint16_t){indices[i / 3][i % 3]}, 2);
    check_mesh(bytes + 1, 2, PIXELS, 1, 1);
}

// All triangles face the front only if the winding carries on from batch to batch.
static void strips_span_batches(void **state)
{
    static uint32_t strips[HEIGHT][2 * COLUMNS + 1];
    make_mesh(1);
    memset(strips, UINT8_MAX, sizeof strips);
    for (uint32_t row = 0; row < HEIGHT; row++)
        for (uint32_t i = 0; i < 2 * COLUMNS; i++)
            strips[row][i] = (row + 1 - i % 2) * COLUMNS + i / 2;
    memset(pixels, 0, sizeof pixels);
    assert_ok(swz_pipeline_raster_state(pipeline, OPTIONS(swz_raster_state, .cull = SWZ_CULL_BACK), NULL));
    // Without the first two triangles, so that batches do not end with rows.
    assert_ok(swz_pipeline_draw(pipeline,
                                OPTIONS(swz_draw_options, .topology = SWZ_TOPOLOGY_TRIANGLE_STRIP, .first = 2,
                                        .count = sizeof strips / 4 - 2, .indices = strips, .index_bytes = 4),
                                fixture.diagnostics));
    for (uint32_t i = 2; i < PIXELS; i++) {
        uint32_t leading = strips[i / WIDTH][i % WIDTH];
        assert_memory_equal(pixels[i], ((float[]){leading, 0, i - 2, 1}), sizeof *pixels);
    }
}

// Larger draws need no more than the first.
static void memory_stays_flat(void **state)
{
    load(fixture.context, geometry_text);
    assert_ok(set_attribute("NORMAL", positions, SWZ_FORMAT_R32G32_FLOAT));
    make_mesh(1);
    for (int i = 0; i < 2; i++)
        check_mesh(indices, 4, PIXELS / 4, 1, 3);
    long allocations = fixture.allocations;
    check_mesh(indices, 4, PIXELS, 2, 3);
    assert_ok(draw(SWZ_TOPOLOGY_TRIANGLE_LIST, 0));
    assert_ok(swz_pipeline_draw(pipeline, OPTIONS(swz_draw_options, .count = PIXELS * 12, .first = VERTICES),
                                NULL));
    assert_int_equal(fixture.allocations, allocations);
}

static void assert_refused(swz_status status, const char *rule, const char *part)
{
    assert_int_not_equal(status, SWZ_OK);
    assert_message(rule, part);
}

static void bad_state_is_refused(void **state)
{
    swz_diagnostics *log = fixture.diagnostics;
    assert_refused(swz_pipeline_shader(pipeline, SWZ_STAGE_HULL, shaders[SWZ_STAGE_PIXEL], NULL, log),
                   "wrong-stage", "hull");
    fixture_load(pixel_text);
    assert_refused(
        swz_pipeline_shader(pipeline, SWZ_STAGE_PIXEL, shaders[SWZ_STAGE_PIXEL], fixture.bindings, log),
        "wrong-bindings", "another");
    assert_refused(swz_pipeline_depth_target(pipeline, target, NULL, log), "target-format",
                   "r32g32b32a32_float");
    assert_refused(set_attribute("v1", positions, SWZ_FORMAT_NONE), "attribute-format", "v1");
    assert_refused(set_attribute("v1", positions, SWZ_FORMAT_BC1_UNORM), "attribute-format", "bc1");
    assert_refused(set_attribute("", positions, SWZ_FORMAT_R32_FLOAT), "attribute-name", "name");
    assert_refused(
        swz_pipeline_blend(pipeline, 1, OPTIONS(swz_blend, .target_alpha = SWZ_BLEND_SECOND_ALPHA), log),
        "second-color", "target 1");
    const swz_viewport viewports[] = {
        {.x = NAN}, {.width = -1}, {.y = 1, .height = 32768}, {.x = -INFINITY}, {.max_depth = 2}};
    for (size_t i = 0; i < COUNT_OF(viewports); i++) {
        swz_viewport viewport = viewports[i];
        viewport.size = sizeof viewport;
        assert_refused(swz_pipeline_viewport(pipeline, 3, &viewport, log), "viewport-range", "viewport 3");
    }
    const swz_status statuses[] = {
        swz_pipeline_viewport(pipeline, SWZ_MAX_VIEWPORTS, NULL, NULL),
        swz_pipeline_target(pipeline, SWZ_MAX_TARGETS, NULL, NULL, NULL),
        swz_pipeline_blend(pipeline, 0, OPTIONS(swz_blend, .source_color = 99), NULL),
        swz_pipeline_raster_state(pipeline, OPTIONS(swz_raster_state, .depth_test = 9), NULL),
        swz_pipeline_raster_state(pipeline, &(swz_raster_state){0}, NULL),
        swz_pipeline_draw(pipeline, OPTIONS(swz_draw_options, .topology = SWZ_TOPOLOGY_PATCH_LIST + 1), NULL),
        swz_pipeline_draw(NULL, NULL, NULL)};
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        assert_int_equal(statuses[i], SWZ_ERROR_ARGUMENT);
}

static void draws_that_do_not_fit_are_refused(void **state)
{
    assert_refused(swz_pipeline_draw(pipeline,
                                     OPTIONS(swz_draw_options, .indices = indices, .index_bytes = 1),
                                     fixture.diagnostics),
                   "index-size", "not 1");
    assert_refused(draw(SWZ_TOPOLOGY_PATCH_LIST, 3), "topology-mismatch", "hull");
    load(fixture.context, geometry_text);
    assert_refused(draw(SWZ_TOPOLOGY_LINE_STRIP, 3), "topology-mismatch", "have 2");
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_VERTEX, NULL, NULL, NULL));
    assert_refused(draw(SWZ_TOPOLOGY_POINT_LIST, 3), "missing-stage", "vertex shader");
}

static void endless_loops_are_named(void **state)
{
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_PIXEL, NULL, NULL, NULL));
    load(fixture.context,
         POINTS_GS "dcl_maxout 1\ndcl_input vPrim\ndcl_temps 1\n"
                   "ine r0.x, vPrim, l(30000)\nloop\nbreakc_nz r0.x\nendloop\nmov o0, l(0, 0, 0, 0)\nret\n");
    assert_refused(draw(SWZ_TOPOLOGY_POINT_LIST, 40000), "max-steps", "primitive 30000 ");
    load(fixture.context,
         "vs_4_0\ndcl_input_sgv v0.x, vertex_id\ndcl_output_siv o0, position\ndcl_temps 1\n"
         "ine r0.x, v0.x, l(25000)\nloop\nbreakc_nz r0.x\nendloop\nmov o0, l(0, 0, 0, 0)\nret\n");
    assert_refused(draw(SWZ_TOPOLOGY_POINT_LIST, 40000), "max-steps", "vertex 25000 ");
    // A vertex that no index names does not run.
    assert_ok(
        swz_pipeline_draw(pipeline,
                          OPTIONS(swz_draw_options, .topology = SWZ_TOPOLOGY_POINT_LIST, .count = 4,
                                  .indices = (uint32_t[]){24999, 25001, 24999, 25001}, .index_bytes = 4),
                          fixture.diagnostics));
}

#define TRIANGLE_HS(output)                                                                              \
    "hs_5_0\nhs_decls\ndcl_input_control_point_count 3\ndcl_output_control_point_count 3\n"              \
    "dcl_tessellator_domain domain_tri\ndcl_tessellator_partitioning partitioning_integer\n"             \
    "dcl_tessellator_output_primitive output_" output "\nhs_fork_phase\ndcl_input vPrim\n"               \
    "dcl_output_siv o0.x, finalTriUeq0EdgeTessFactor\ndcl_output_siv o1.x, finalTriVeq0EdgeTessFactor\n" \
    "dcl_output_siv o2.x, finalTriWeq0EdgeTessFactor\n"
#define WITH_FACTOR(factor)                                                           \
    "dcl_output_siv o3.x, finalTriInsideTessFactor\ndcl_temps 1\nmov o0.x, l(" factor \
    ")\nmov o1.x, l(" factor ")\nmov o2.x, l(" factor ")\nmov o3.x, l(" factor ")\n"
#define PATCH_DS(points, domain)                                                                   \
    "ds_5_0\ndcl_input_control_point_count " points "\ndcl_tessellator_domain domain_" domain "\n" \
    "dcl_input vPrim\ndcl_output_siv o0, position\ndcl_output o1\ndcl_temps 1\n"
#define ENDLESS_IN_PATCH(id) "ine r0.x, vPrim, l(" id ")\nloop\nbreakc_nz r0.x\nendloop\n"

static void check_patches(uint32_t patches)
{
    memset(pixels, 0, sizeof pixels);
    assert_ok(swz_pipeline_draw(pipeline,
                                OPTIONS(swz_draw_options, .topology = SWZ_TOPOLOGY_PATCH_LIST,
                                        .count = patches * 3, .indices = indices, .index_bytes = 4),
                                fixture.diagnostics));
    for (uint32_t i = 0; i < PIXELS; i++) {
        float times = (float)(i < patches);
        float wanted[] = {times * (float)indices[i][0], 0, times * (float)i, times};
        assert_memory_equal(pixels[i], wanted, sizeof wanted);
    }
}

// Just one of a patch's triangles covers its pixel.
static void patches_span_batches_in_flat_memory(void **state)
{
    load(fixture.context,
         PATCH_DS("3", "tri") "dcl_input vDomain.xyz\ndcl_input vicp[3][0]\ndcl_input vicp[3][1]\n"
                              "mul r0, vicp[0][0], vDomain.x\nmad r0, vicp[1][0], vDomain.y, r0\n"
                              "mad o0, vicp[2][0], vDomain.z, r0\nmov o1, vicp[0][1]\nret\n");
    make_mesh(1);
    load(fixture.context, TRIANGLE_HS("triangle_cw") WITH_FACTOR("2.0") "ret\n");
    check_patches(PIXELS);
    load(fixture.context, TRIANGLE_HS("triangle_cw") WITH_FACTOR("64.0") "ret\n");
    check_patches(8);
    long allocations = fixture.allocations;
    check_patches(200);
    assert_int_equal(fixture.allocations, allocations);
}

static void tessellation_faults_are_named(void **state)
{
    static const char hull[] = TRIANGLE_HS("point") WITH_FACTOR("1.0") "ret\n";
    static const char domain[] = PATCH_DS("3", "tri") "ret\n";
    static const struct {
        const char *hull, *domain, *rule, *part;
    } faults[] = {
        {TRIANGLE_HS("line") WITH_FACTOR("1.0") "ret\n", domain, "tessellator-settings", "output primitive"},
        {TRIANGLE_HS("point") "ret\n", domain, "missing-tess-factor", "finalTriInsideTessFactor"},
        {hull, PATCH_DS("3", "quad") "ret\n", "domain-mismatch", "domain_quad"},
        {hull, PATCH_DS("4", "tri") "dcl_input vicp[4][0]\nret\n", "patch-size-mismatch", "gives 3"},
        {TRIANGLE_HS("point") WITH_FACTOR("1.0") ENDLESS_IN_PATCH("4000") "ret\n", domain, "max-steps",
         "patch 4000 "},
        {hull, PATCH_DS("3", "tri") ENDLESS_IN_PATCH("3000") "ret\n", "max-steps", "patch 3000 "}};
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_PIXEL, NULL, NULL, NULL));
    load(fixture.context, hull);
    assert_refused(draw(SWZ_TOPOLOGY_PATCH_LIST, 3), "missing-stage", "domain shader");
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        load(fixture.context, faults[i].hull);
        load(fixture.context, faults[i].domain);
        assert_refused(draw(SWZ_TOPOLOGY_PATCH_LIST, 3 * 5000), faults[i].rule, faults[i].part);
    }
}

// Draws twice. Only the first draw warns, and with a NULL rule neither does.
static void assert_warns_once(swz_topology topology, const char *rule, const char *part)
{
    assert_ok(draw(topology, 3));
    assert_int_equal(swz_diagnostics_count(fixture.diagnostics), rule != NULL);
    if (rule) {
        assert_int_equal(swz_diagnostics_get(fixture.diagnostics, 0)->severity, SWZ_SEVERITY_WARNING);
        assert_message(rule, part);
    }
    assert_ok(draw(topology, 3));
    assert_int_equal(swz_diagnostics_count(fixture.diagnostics), 0);
}

static void unfed_attributes_are_warned_of_once(void **state)
{
    assert_ok(set_attribute("V0", NULL, SWZ_FORMAT_NONE));
    // A draw with no list of messages does not use the warning up.
    assert_ok(swz_pipeline_draw(pipeline, OPTIONS(swz_draw_options, .count = 3), NULL));
    assert_warns_once(SWZ_TOPOLOGY_TRIANGLE_LIST, "missing-attribute", "v0, which no attribute");
    assert_ok(swz_pipeline_attribute(
        pipeline, OPTIONS(swz_attribute, .name = "v0", .data = "", .format = SWZ_FORMAT_R32_FLOAT), NULL));
    load(fixture.context, vertex_text);
    assert_warns_once(SWZ_TOPOLOGY_TRIANGLE_LIST, "missing-attribute", "has no data");
}

static void unlinked_inputs_are_warned_of_once(void **state)
{
    static const struct {
        const char *shader, *part;
    } pixels_after_sm1[] = {
        {"ps_1_1\nmov r0, v0\n",
         "COLOR0 in v0, which the vs_1_1 shader before it does not write, so it is white"},
        {"ps_1_1\ntex t1\nmov r0, t1\n", "TEXCOORD1"},
        {"ps_1_1\ntexkill t2\nmov r0, c0\n", "TEXCOORD2"},
        {"ps_1_4\ntexld r0, t3\n", "TEXCOORD3"},
        {"ps_1_1\ntex t0\nmov t1, t0\nmov r0, t1\n", NULL},
        {"ps_1_1\ntex t0\ntexreg2ar t1, t0\nmov r0, t1\n", NULL},
        {"ps_2_0\ndcl t0\ndcl t1\nmov oC0, t0\n", NULL}};
    load(fixture.context, "vs_1_1\nmov oPos, v0\nmov oT0.xy, v0\n");
    for (size_t i = 0; i < 4 * COUNT_OF(pixels_after_sm1); i++) {
        const char *part = pixels_after_sm1[i / 4].part;
        load(fixture.context, pixels_after_sm1[i / 4].shader); // perhaps where an earlier shader lay
        assert_warns_once(SWZ_TOPOLOGY_TRIANGLE_LIST, part ? "unlinked-input" : NULL, part);
    }
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_PIXEL, NULL, NULL, NULL));
    load(fixture.context, vertex_text);
    load(fixture.context, POINTS_GS "dcl_maxout 1\ndcl_input v[1][5]\nmov o0, v[0][5]\nemit\nret\n");
    assert_warns_once(SWZ_TOPOLOGY_POINT_LIST, "unlinked-input", "v[0][5]");
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_GEOMETRY, NULL, NULL, NULL));
    load(fixture.context, TRIANGLE_HS("point") WITH_FACTOR("1.0") "ret\n");
    load(fixture.context, PATCH_DS("3", "tri") "dcl_input vpc9.x\nmov o0, vpc9.x\nret\n");
    assert_warns_once(SWZ_TOPOLOGY_PATCH_LIST, "unlinked-input", "vpc9");
    load(fixture.context, PATCH_DS("3", "tri") "dcl_input vicp[3][7].x\nmov o0, vicp[2][7].x\nret\n");
    assert_warns_once(SWZ_TOPOLOGY_PATCH_LIST, "unlinked-input", "vicp[0][7], which the vs_4_0");
}

static swz_status draw_patch(uint32_t size)
{
    return swz_pipeline_draw(
        pipeline,
        OPTIONS(swz_draw_options, .topology = SWZ_TOPOLOGY_PATCH_LIST, .patch_size = size, .count = size),
        fixture.diagnostics);
}

static void patches_have_any_size_until_they_are_read(void **state)
{
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_PIXEL, NULL, NULL, NULL));
    load(fixture.context, TRIANGLE_HS("point") WITH_FACTOR("1.0") "ret\n");
    load(fixture.context, PATCH_DS("1", "tri") "ret\n");
    assert_ok(draw_patch(1));
    assert_ok(draw_patch(32));
    assert_refused(draw_patch(33), "topology-mismatch", "have 33");
    load(fixture.context, PATCH_DS("3", "tri") "dcl_input vicp[3][0]\nmov o0, vicp[2][0]\nret\n");
    assert_refused(draw_patch(4), "topology-mismatch", "have 4");
}

static void cancelling_stops_one_draw(void **state)
{
    swz_pipeline_cancel(pipeline);
    assert_refused(draw(SWZ_TOPOLOGY_POINT_LIST, UINT32_MAX), "cancelled", "cancelled");
    assert_ok(draw(SWZ_TOPOLOGY_POINT_LIST, 1));
}

static void the_example_draws_a_triangle(void **state)
{
    char picture[1024] = "";
    FILE *example = popen(BUILD_DIR "/examples/triangle", "r"); // NOLINT(cert-env33-c)
    assert_true(fread(picture, 1, sizeof picture - 1, example) > 0);
    assert_int_equal(pclose(example), 0);
    // Both slanting edges pass through the centres of pixels, which only the left one takes.
    assert_non_null(strstr(picture, "...............R................\n"));
    assert_non_null(strstr(picture, "BBBBBBBBBBBBBBBBGGGGGGGGGGGGGGG.\n"));
}

#define WITH_PIPELINE(test) cmocka_unit_test_setup_teardown(test, begin_interpreted, end)

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(meshes_are_exact_on_each_engine_and_thread_count),
        WITH_PIPELINE(narrow_indices_need_no_alignment),
        WITH_PIPELINE(strips_span_batches),
        WITH_PIPELINE(memory_stays_flat),
        WITH_PIPELINE(bad_state_is_refused),
        WITH_PIPELINE(draws_that_do_not_fit_are_refused),
        WITH_PIPELINE(endless_loops_are_named),
        WITH_PIPELINE(patches_span_batches_in_flat_memory),
        WITH_PIPELINE(tessellation_faults_are_named),
        WITH_PIPELINE(unfed_attributes_are_warned_of_once),
        WITH_PIPELINE(unlinked_inputs_are_warned_of_once),
        WITH_PIPELINE(patches_have_any_size_until_they_are_read),
        WITH_PIPELINE(cancelling_stops_one_draw),
        cmocka_unit_test(the_example_draws_a_triangle),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
