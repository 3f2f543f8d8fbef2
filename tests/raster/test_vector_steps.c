// The rasteriser's vector steps against its plain ones, which `unoptimized` selects, on seeded draws.
#include "support/fixture.h"
#include "support/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SEEDS = 400, SEEDS_PER_COMPILE = 50, MOST_VERTICES = 3000, MOST_INDICES = 9000 };
enum { MOST_WIDTH = 300, MOST_HEIGHT = 90, MOST_BYTES = MOST_WIDTH * MOST_HEIGHT * 16 };
enum { DEPTH = 2, SURFACES };

static const char vertex_source[] =
    "vs_4_0\ndcl_input v0\ndcl_input v1\ndcl_output o0\ndcl_output_siv o1, position\ndcl_output o2\n"
    "dcl_output o3\nmov o1, v0\nmov o0, v1\nmul o2, v1.wzyx, v1\nmov o3, v1.yxwz\nret";

// The first draws no colour.
static const char *const pixel_sources[] = {
    NULL,
    "ps_4_0\ndcl_input_ps linear v0\ndcl_output o0\nmov o0, v0\nret",
    "ps_4_0\ndcl_input_ps linear noperspective v2.xyw\ndcl_input_ps constant v3\ndcl_output o0\ndcl_output "
    "o1\n"
    "mov o0, v2.xyww\nmov o1, v3\nret",
    "ps_5_0\ndcl_input_ps linear v0\ndcl_output o0\ndcl_temps 1\nderiv_rtx_fine r0.xy, v0.xyxy\n"
    "deriv_rty_coarse r0.zw, v0.xyxy\nadd o0, |r0|, v0\nret",
    "ps_4_0\ndcl_input_ps linear v0\ndcl_output o0\ndcl_temps 1\nlt r0.x, v0.y, l(0.4)\ndiscard_nz r0.x\n"
    "mov o0, v0\nret",
    "ps_4_0\ndcl_input_ps_siv linear noperspective v1, position\ndcl_input_ps_sgv constant v4.x, "
    "is_front_face\n"
    "dcl_input_ps_sgv constant v4.y, primitive_id\ndcl_output o0\ndcl_output o1\ndcl_temps 1\n"
    "mul o0, v1, l(0.003, 0.01, 1.0, 0.3)\nutof r0, v4.xyyy\nmul o1, r0, l(1.0, 0.001, 0.01, 0.1)\nret",
    "ps_4_0\ndcl_input_ps linear v0\ndcl_output o0\ndcl_temps 1\nmov r0, v0\nloop\nadd r0.xy, r0.xyxy, "
    "l(0.3)\n"
    "lt r0.w, l(0.9), r0.x\nbreakc_nz r0.w\nne r0.w, r0.x, r0.x\nbreakc_nz r0.w\nlt r0.w, r0.x, l(-9.0)\n"
    "breakc_nz r0.w\nendloop\nfrc o0, r0.xyzx\nret",
};

static const swz_format colour_formats[] = {SWZ_FORMAT_R8G8B8A8_UNORM,     SWZ_FORMAT_R8G8B8A8_UNORM,
                                            SWZ_FORMAT_R16G16B16A16_UNORM, SWZ_FORMAT_R32G32B32A32_FLOAT,
                                            SWZ_FORMAT_B5G6R5_UNORM,       SWZ_FORMAT_R8_UNORM,
                                            SWZ_FORMAT_B8G8R8X8_UNORM};
static const swz_format depth_formats[] = {SWZ_FORMAT_D32_FLOAT, SWZ_FORMAT_D24_UNORM_S8_UINT,
                                           SWZ_FORMAT_D16_UNORM, SWZ_FORMAT_D24X8,
                                           SWZ_FORMAT_D32_FLOAT_S8X24_UINT};

typedef struct Vertex {
    float position[4], colour[4];
} Vertex;

typedef struct Machine {
    swz_context *context;
    swz_shader *vertex_shader, *pixel_shaders[COUNT_OF(pixel_sources)];
} Machine;

typedef struct Pictures {
    uint8_t before[SURFACES][MOST_BYTES], after[SURFACES][MOST_BYTES];
    size_t bytes[SURFACES];
} Pictures;

static uint64_t seed;
static Vertex vertices[MOST_VERTICES];
static uint32_t wide_indices[MOST_INDICES];
static uint16_t narrow_indices[MOST_INDICES];

#define ANY_OF(array) (array)[random_below(&seed, COUNT_OF(array))]

static bool one_in(uint32_t chances)
{
    return !random_below(&seed, chances);
}

static float between(float low, float high)
{
    return low + (high - low) * (float)random_below(&seed, 1 << 20) / (1 << 20);
}

// A random walk, so that neighbours make triangles of about one size, which overlap. A few need clipping.
static void make_vertices(void)
{
    static const float steps[] = {0.01f, 0.04f, 0.1f, 0.4f, 1.5f},
                       odd[] = {NAN, INFINITY, -1, 0, 1e-40f, 400, 2};
    float step = ANY_OF(steps), x = 0, y = 0;
    bool has_perspective = !one_in(4), has_ties = one_in(3), is_on_grid = one_in(3);
    for (Vertex *v = vertices; v < vertices + MOST_VERTICES; v++) {
        x = fabsf(x) > 1.2f ? between(-1, 1) : x + between(-step, step);
        y = fabsf(y) > 1.2f ? between(-1, 1) : y + 2 * between(-step, step);
        if (is_on_grid) { // of half pixels in the largest target, so that edges run through pixel centres
            x = roundf(x * MOST_WIDTH) / MOST_WIDTH;
            y = roundf(y * MOST_HEIGHT) / MOST_HEIGHT;
        }
        float w = has_perspective ? between(0.5f, 3) : 1,
              z = has_ties ? (float)((v - vertices) / 30 % 3) / 2 : between(-0.01f, 1.01f);
        *v = (Vertex){.position = {x * w, y * w, z * w, w}};
        for (int c = 0; c < 4; c++)
            v->colour[c] = between(0, 1);
        if (one_in(200)) {
            float value = ANY_OF(odd);
            ANY_OF(v->position) = value;
        }
    }
}

static swz_draw_options make_draw(void)
{
    static const swz_topology topologies[] = {SWZ_TOPOLOGY_TRIANGLE_LIST, SWZ_TOPOLOGY_TRIANGLE_LIST,
                                              SWZ_TOPOLOGY_TRIANGLE_LIST, SWZ_TOPOLOGY_TRIANGLE_STRIP,
                                              SWZ_TOPOLOGY_POINT_LIST};
    swz_draw_options draw = {.size = sizeof draw, .topology = ANY_OF(topologies)};
    draw.count = 3 + random_below(&seed, one_in(4) ? 60 : MOST_INDICES - 3);
    draw.instances = one_in(10) ? 2 : 1;
    uint32_t first = random_below(&seed, 200), spread = one_in(4) ? 1 + random_below(&seed, 5) : 1;
    uint32_t corners_per_vertex = 3 + random_below(&seed, 4);
    bool has_cuts = one_in(6);
    for (uint32_t i = 0; i < draw.count; i++) {
        uint32_t index = (first + i / corners_per_vertex + random_below(&seed, 4)) * spread;
        wide_indices[i] = has_cuts && one_in(50) ? UINT32_MAX : index;
        narrow_indices[i] = (uint16_t)wide_indices[i];
    }
    draw.index_bytes = one_in(2) ? sizeof *wide_indices : sizeof *narrow_indices;
    if (!one_in(5))
        draw.indices = draw.index_bytes == sizeof *wide_indices ? (void *)wide_indices : narrow_indices;
    return draw;
}

static void set_state(swz_pipeline *pipeline)
{
    swz_raster_state raster = {.size = sizeof raster};
    raster.cull = random_below(&seed, 3);
    raster.front_is_counterclockwise = one_in(2);
    raster.pixel_center = random_below(&seed, 3);
    raster.no_depth_clip = one_in(4);
    raster.depth_test = one_in(3) ? SWZ_COMPARE_LESS : random_below(&seed, SWZ_COMPARE_ALWAYS + 1);
    raster.no_depth_write = one_in(5);
    assert_ok(swz_pipeline_raster_state(pipeline, &raster, fixture.diagnostics));
    swz_viewport viewport = {sizeof viewport, 3.5f, -2, 201, 70.25f, 0.9f, 0.2f, {5, 3, 141, 62}};
    assert_ok(swz_pipeline_viewport(pipeline, 0, one_in(4) ? &viewport : NULL, fixture.diagnostics));
    swz_blend blend = {.size = sizeof blend, .disabled_channels = one_in(8) ? 5 : 0};
    if (one_in(3)) {
        blend.color_operation = blend.alpha_operation = SWZ_BLEND_ADD;
        blend.source_color = blend.source_alpha = SWZ_BLEND_SOURCE_ALPHA;
        blend.target_color = blend.target_alpha = SWZ_BLEND_INVERSE_SOURCE_ALPHA;
    }
    assert_ok(swz_pipeline_blend(pipeline, 0, &blend, fixture.diagnostics));
    if (one_in(6))
        assert_ok(swz_pipeline_depth_bias(
            pipeline, &(swz_depth_bias){.size = sizeof(swz_depth_bias), .constant = 900, .slope_scale = 2},
            fixture.diagnostics));
    if (one_in(8))
        assert_ok(swz_pipeline_alpha_test(
            pipeline,
            &(swz_alpha_test){.size = sizeof(swz_alpha_test), .test = SWZ_COMPARE_LESS, .reference = 0.6f},
            fixture.diagnostics));
    assert_ok(swz_pipeline_points(pipeline, &(swz_points){.size = sizeof(swz_points), .point_size = 3},
                                  fixture.diagnostics));
}

static void set_attributes(swz_pipeline *pipeline)
{
    for (size_t i = 0; i < 2; i++) {
        swz_attribute attribute = {.size = sizeof attribute,
                                   .name = i ? "v1" : "v0",
                                   .data = i ? vertices->colour : vertices->position,
                                   .data_size = sizeof vertices - i * sizeof(float[4]),
                                   .stride = sizeof(Vertex),
                                   .format = SWZ_FORMAT_R32G32B32A32_FLOAT};
        assert_ok(swz_pipeline_attribute(pipeline, &attribute, fixture.diagnostics));
    }
}

// Each word is a float from 0 to 1 with random low bits, which is something in every format.
static swz_resource *make_surface(const Machine *m, swz_resource_options options, uint32_t which,
                                  Pictures *pictures)
{
    options.format = which == DEPTH ? ANY_OF(depth_formats) : ANY_OF(colour_formats);
    options.data = pictures->before[which];
    options.data_size = pictures->bytes[which] =
        (size_t)options.width * options.height * swz_format_get_info(options.format)->bytes;
    for (size_t at = 0; at < options.data_size; at += sizeof(float))
        memcpy(pictures->before[which] + at, &(float){between(0.3f, 1)}, sizeof(float));
    swz_resource *resource;
    assert_ok(swz_resource_create(m->context, &options, &resource, fixture.diagnostics));
    return resource;
}

static void draw_seeded(const Machine *m, swz_run_options run, uint32_t number, Pictures *pictures)
{
    seed = number + 1;
    swz_pipeline *pipeline;
    const swz_shader *shader = m->pixel_shaders[number % COUNT_OF(pixel_sources)];
    assert_ok(swz_pipeline_create(m->context, &run, &pipeline, fixture.diagnostics));
    assert_ok(swz_pipeline_linking(pipeline, SWZ_LINK_BY_REGISTER, fixture.diagnostics));
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_VERTEX, m->vertex_shader, NULL, fixture.diagnostics));
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_PIXEL, shader, NULL, fixture.diagnostics));
    swz_resource_options options = {.size = sizeof options, .dimension = SWZ_DIMENSION_2D};
    options.width = MOST_WIDTH - (one_in(2) ? random_below(&seed, 200) : 0);
    options.height = MOST_HEIGHT - (one_in(2) ? random_below(&seed, 60) : 0);
    swz_resource *surfaces[SURFACES];
    for (uint32_t i = 0; i < SURFACES; i++)
        surfaces[i] = make_surface(m, options, i, pictures);
    for (uint32_t slot = 0; slot < DEPTH && shader && !one_in(12); slot++)
        assert_ok(swz_pipeline_target(pipeline, slot, surfaces[slot], NULL, fixture.diagnostics));
    assert_ok(swz_pipeline_depth_target(pipeline, surfaces[DEPTH], NULL, fixture.diagnostics));
    set_attributes(pipeline);
    set_state(pipeline);
    make_vertices();
    swz_draw_options draw = make_draw();
    assert_ok(swz_pipeline_draw(pipeline, &draw, fixture.diagnostics));
    swz_pipeline_destroy(pipeline);
    for (uint32_t i = 0; i < SURFACES; i++) {
        memcpy(pictures->after[i], swz_resource_get_info(surfaces[i])->memory, pictures->bytes[i]);
        swz_resource_destroy(surfaces[i]);
    }
}

static bool open_machine(Machine *m, swz_vector_unit unit)
{
    *m = (Machine){0};
    if (swz_context_create(
            &(swz_context_options){.size = sizeof(swz_context_options), .threads = 2, .vector_unit = unit},
            &m->context))
        return false;
    assert_ok(swz_shader_load(m->context, vertex_source, strlen(vertex_source), NULL, &m->vertex_shader,
                              fixture.diagnostics));
    for (size_t i = 1; i < COUNT_OF(pixel_sources); i++)
        assert_ok(swz_shader_load(m->context, pixel_sources[i], strlen(pixel_sources[i]), NULL,
                                  &m->pixel_shaders[i], fixture.diagnostics));
    return true;
}

static void close_machine(Machine *m)
{
    for (size_t i = 0; i < COUNT_OF(pixel_sources); i++)
        swz_shader_destroy(m->pixel_shaders[i]);
    swz_shader_destroy(m->vertex_shader);
    swz_context_destroy(m->context);
}

// The sign and payload of a NaN are open.
static bool is_same_surface(const uint8_t *a, const uint8_t *b, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += sizeof(float)) {
        float x = 0, y = 0;
        memcpy(&x, a + at, MIN(sizeof x, bytes - at));
        memcpy(&y, b + at, MIN(sizeof y, bytes - at));
        bool are_quiet_nans = (float_bits(x) | FLOAT_SIGN) == (FLOAT_NAN | FLOAT_SIGN) && isnan(y);
        if (float_bits(x) != float_bits(y) && !are_quiet_nans)
            return false;
    }
    return true;
}

static void check_unit(swz_vector_unit unit)
{
    static Pictures plain, fast;
    Machine m;
    if (!open_machine(&m, unit))
        skip();
    uint32_t changed[SURFACES] = {0};
    for (uint32_t number = 0; number < SEEDS; number++) {
        swz_run_options run = {.size = sizeof run, .engine = SWZ_ENGINE_INTERP, .unoptimized = 1};
        draw_seeded(&m, run, number, &plain);
        run.unoptimized = 0;
        if (number % SEEDS_PER_COMPILE == 1 && have_jit(m.context))
            run.engine = SWZ_ENGINE_JIT;
        draw_seeded(&m, run, number, &fast);
        for (uint32_t i = 0; i < SURFACES; i++) {
            if (!is_same_surface(plain.after[i], fast.after[i], plain.bytes[i]))
                fail_msg("seed %u: surface %u differs", number, i);
            changed[i] += memcmp(plain.before[i], plain.after[i], plain.bytes[i]) != 0;
        }
    }
    close_machine(&m);
    for (uint32_t i = 0; i < SURFACES; i++)
        assert_true(changed[i] > SEEDS / 10);
}

static void avx2_draws_what_the_plain_steps_do(void **state)
{
    check_unit(SWZ_VECTOR_AVX2);
}

static void avx512_draws_what_the_plain_steps_do(void **state)
{
    check_unit(SWZ_VECTOR_AVX512);
}

// A dense range of indices may be shaded whole, but not by a shader that would never end for one of them.
static void a_vertex_that_no_index_names_cannot_trap(void **state)
{
    enum { CORNERS = 900, USED = 100, UNUSED = 7 };
    fixture_load("vs_4_0\ndcl_input_sgv v0.x, vertex_id\ndcl_output_siv o0, position\ndcl_temps 1\n"
                 "ine r0.x, v0.x, l(7)\nloop\nbreakc_nz r0.x\nendloop\nmov o0, l(0, 0, 0, 1.0)\nret");
    swz_pipeline *pipeline;
    swz_run_options run = {.size = sizeof run, .max_steps = 1000};
    swz_viewport viewport = {.size = sizeof viewport, .width = 1, .height = 1};
    assert_ok(swz_pipeline_create(fixture.context, &run, &pipeline, fixture.diagnostics));
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_VERTEX, fixture.shader, NULL, fixture.diagnostics));
    assert_ok(swz_pipeline_viewport(pipeline, 0, &viewport, fixture.diagnostics));
    for (uint32_t i = 0; i < CORNERS; i++)
        wide_indices[i] = i % USED == UNUSED ? 0 : i % USED;
    swz_draw_options draw = {
        .size = sizeof draw, .count = CORNERS, .indices = wide_indices, .index_bytes = 4};
    assert_ok(swz_pipeline_draw(pipeline, &draw, fixture.diagnostics));
    wide_indices[CORNERS - 1] = UNUSED;
    assert_int_equal(swz_pipeline_draw(pipeline, &draw, NULL), SWZ_ERROR_STEPS);
    swz_pipeline_destroy(pipeline);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(avx2_draws_what_the_plain_steps_do),
                                       cmocka_unit_test(avx512_draws_what_the_plain_steps_do),
                                       cmocka_unit_test(a_vertex_that_no_index_names_cannot_trap)};
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
