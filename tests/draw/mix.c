#include "draw/mix.h"

#include "base/bits.h"
#include "support/random.h"

#include <stdlib.h>

enum { WIDTH = 300, HEIGHT = 75, VERTICES = 600, INDICES = 9000, STREAMED_BYTES = 4096 };

#define VS_4 "vs_4_0\ndcl_constantbuffer cb0[2], immediateIndexed\ndcl_input v0\ndcl_input v1\n"
#define PS_INPUT "dcl_constantbuffer cb0[1], immediateIndexed\ndcl_input_ps linear v1\ndcl_output o0\n"

typedef enum ShaderName {
    VS_MOVED,
    VS_INSTANCED,
    VS_FILE,
    PS_TINT,
    PS_TEXTURE,
    PS_TWO_TARGETS,
    PS_DISCARD,
    PS_DEPTH,
    PS_FILE,
    PS_UAV,
    GS_COPY,
    SHADER_COUNT
} ShaderName;

static const char *const sources[SHADER_COUNT] = {
    [VS_MOVED] = VS_4 "dcl_output_siv o0, position\ndcl_output o1\n"
                      "mad o0, v0, cb0[0], cb0[1]\nmov o1, v1\nret",
    [VS_INSTANCED] = VS_4 "dcl_input_sgv v2.x, instance_id\ndcl_output_siv o0, position\ndcl_output o1\n"
                          "dcl_temps 2\nutof r0, v2.xxxx\nmad r1, v0, cb0[0], cb0[1]\n"
                          "mad o0, r0, l(0.02, 0.03, 0.0, 0.0), r1\nmov o1, v1.yzwx\nret",
    [VS_FILE] = "vs_2_0\ndcl_position v0\ndcl_color v1\nmul r0, v0, c0\nadd oPos, r0, c1\nmov oD0, v1",
    [PS_TINT] = "ps_4_0\n" PS_INPUT "mul o0, v1, cb0[0]\nret",
    [PS_TEXTURE] = "ps_4_0\n" PS_INPUT "dcl_sampler s0, mode_default\n"
                   "dcl_resource_texture2d (float,float,float,float) t0\ndcl_temps 2\n"
                   "sample r0, v1.xyxx, t0, s0\nderiv_rtx r1, r0\nmad_sat o0, r0, cb0[0], r1\nret",
    [PS_TWO_TARGETS] = "ps_4_0\n" PS_INPUT "dcl_output o1\nmov o0, v1\nmul o1, v1.wzyx, cb0[0]\nret",
    [PS_DISCARD] =
        "ps_4_0\n" PS_INPUT "dcl_temps 1\nlt r0.x, v1.x, v1.y\ndiscard_nz r0.x\nmov o0, cb0[0]\nret",
    [PS_DEPTH] = "ps_4_0\n" PS_INPUT "dcl_output oDepth\nmov oDepth, v1.z\nmov o0, v1\nret",
    [PS_FILE] = "ps_2_0\ndcl v0\nmul r0, v0, c0\nmov oC0, r0",
    [PS_UAV] = "ps_5_0\n" PS_INPUT "dcl_uav_raw u2\natomic_iadd u2, l(0), l(1)\nmov o0, v1\nret",
    [GS_COPY] = "gs_4_0\ndcl_input_siv v[3][0], position\ndcl_input v[3][1]\ndcl_inputprimitive triangle\n"
                "dcl_outputtopology trianglestrip\ndcl_output_siv o0, position\ndcl_output o1\ndcl_maxout 3\n"
                "mov o0, v[0][0]\nmov o1, v[1][1]\nemit\nmov o0, v[1][0]\nmov o1, v[2][1]\nemit\n"
                "mov o0, v[2][0]\nmov o1, v[0][1]\nemit\nret"};

// The targets come first. The last is a texture that nothing writes.
enum { BYTES_A, BYTES_B, FLOATS, DEPTH, COUNTER, TEXTURE, RESOURCE_COUNT };

typedef struct Mix {
    MixOptions options;
    MixResult result;
    uint64_t random;
    swz_shader *shaders[SHADER_COUNT];
    swz_bindings *bindings[SHADER_COUNT];
    swz_resource *resources[RESOURCE_COUNT];
    swz_pipeline *pipeline;
    uint32_t target; // in slot 0
    bool has_second_target, writes_depth;

    float positions[VERTICES][4], colours[VERTICES][4], placement[2][4], tint[4];
    uint16_t indices[INDICES];
    uint8_t streamed[STREAMED_BYTES];
    size_t stream_offset;
} Mix;

// Calls go on after a failure, which the objects that are missing then refuse.
static void note(Mix *m, swz_status status)
{
    m->result.status = m->result.status ? m->result.status : status;
}

static uint32_t below(Mix *m, uint32_t bound)
{
    return random_below(&m->random, bound);
}

static bool one_in(Mix *m, uint32_t count)
{
    return !below(m, count);
}

static float between(Mix *m, float low, float high)
{
    return low + (high - low) * (float)below(m, 1024) / 1024;
}

// ---- Setting up ----

// Neighbours are near each other. Most depths are one of a few, so that there are ties.
static void make_vertices(Mix *m)
{
    float x = 0, y = 0, z = 0;
    for (uint32_t i = 0; i < VERTICES; i++) {
        if (i % 6 == 0) {
            x = between(m, -1, 1);
            y = between(m, -1, 1);
            z = (float)below(m, 4) / 4;
        }
        float w = i < VERTICES / 2 ? 1 : between(m, 0.5f, 2), reach = i % 60 < 6 ? 1.5f : 0.2f;
        m->positions[i][0] = (x + between(m, -reach, reach)) * w;
        m->positions[i][1] = (y + between(m, -reach, reach)) * w;
        m->positions[i][2] = (one_in(m, 8) ? between(m, -0.2f, 1.1f) : z) * w;
        m->positions[i][3] = w;
        for (int c = 0; c < 4; c++)
            m->colours[i][c] = between(m, 0, 1);
    }
    for (uint32_t i = 0; i < INDICES; i++)
        m->indices[i] = one_in(m, 200) ? UINT16_MAX : (uint16_t)((i / 9 * 6 + below(m, 6)) % VERTICES);
}

static void make_resources(Mix *m, swz_context *context)
{
    static const swz_format formats[] = {SWZ_FORMAT_R8G8B8A8_UNORM, SWZ_FORMAT_R8G8B8A8_UNORM,
                                         SWZ_FORMAT_R32G32B32A32_FLOAT};
    for (uint32_t i = 0; i < RESOURCE_COUNT; i++) {
        swz_resource_options shape = {.size = sizeof shape, .width = 1};
        if (i <= DEPTH)
            shape = (swz_resource_options){.size = sizeof shape,
                                           .dimension = SWZ_DIMENSION_2D,
                                           .format = i < DEPTH             ? formats[i]
                                                     : m->options.seed % 2 ? SWZ_FORMAT_D24_UNORM_S8_UINT
                                                                           : SWZ_FORMAT_D32_FLOAT,
                                           .width = WIDTH,
                                           .height = HEIGHT,
                                           .samples = m->options.samples};
        if (i == TEXTURE)
            shape = (swz_resource_options){.size = sizeof shape,
                                           .dimension = SWZ_DIMENSION_2D,
                                           .format = SWZ_FORMAT_R32G32B32A32_FLOAT,
                                           .width = VERTICES / 20,
                                           .height = 20,
                                           .data = m->colours,
                                           .data_size = sizeof m->colours};
        note(m, swz_resource_create(context, &shape, &m->resources[i], NULL));
    }
    note(m, swz_resource_clear(m->resources[DEPTH], (float[4]){0.9f}));
}

static void *memory_of(const Mix *m, uint32_t resource)
{
    return swz_resource_get_info(m->resources[resource])->memory;
}

static void set_attribute(Mix *m, const char *name, const void *data, swz_format format)
{
    uint32_t stride = swz_format_get_info(format)->bytes;
    swz_attribute attribute = {sizeof attribute, name, data, (size_t)VERTICES * stride, stride, format, 0, 0};
    note(m, swz_pipeline_attribute(m->pipeline, &attribute, NULL));
}

static void set_up(Mix *m, swz_context *context)
{
    make_vertices(m);
    make_resources(m, context);
    for (uint32_t i = 0; i < SHADER_COUNT; i++) {
        note(m, swz_shader_load(context, sources[i], strlen(sources[i]), NULL, &m->shaders[i], NULL));
        note(m, swz_bindings_create(m->shaders[i], &m->bindings[i]));
    }
    swz_run_options run = {
        .size = sizeof run, .engine = m->options.engine, .unoptimized = m->options.is_unoptimized};
    swz_constant_file placement = {.size = sizeof placement, .floats = m->placement[0], .float_count = 2},
                      tint = {.size = sizeof tint, .floats = m->tint, .float_count = 1};
    note(m, swz_pipeline_create(context, &run, &m->pipeline, NULL));
    note(m, swz_bindings_constant_file(m->bindings[VS_FILE], &placement, NULL));
    note(m, swz_bindings_constant_file(m->bindings[PS_FILE], &tint, NULL));
    note(m,
         swz_bindings_constant_buffer(m->bindings[VS_MOVED], "cb0", m->placement, sizeof m->placement, NULL));
    note(m, swz_bindings_resource(m->bindings[PS_UAV], "u2", m->resources[COUNTER], NULL, NULL));
    note(m, swz_pipeline_target(m->pipeline, 0, m->resources[BYTES_A], NULL, NULL));
    note(m, swz_pipeline_depth_target(m->pipeline, m->resources[DEPTH], NULL, NULL));
    swz_stream_buffer buffer = {sizeof buffer, m->streamed, sizeof m->streamed, &m->stream_offset};
    note(m, swz_pipeline_stream_buffer(m->pipeline, 0, &buffer, NULL));
    set_attribute(m, "v0", m->positions, SWZ_FORMAT_R32G32B32A32_FLOAT);
}

// ---- Changes of state ----

static void change_tests(Mix *m)
{
    swz_raster_state raster = {.size = sizeof raster,
                               .cull = below(m, 3),
                               .depth_test = one_in(m, 2) ? SWZ_COMPARE_LESS_EQUAL : below(m, 9),
                               .no_depth_write = one_in(m, 4),
                               .alpha_to_coverage = one_in(m, 16)};
    swz_stencil stencil = {.size = sizeof stencil, .reference = below(m, 4)};
    stencil.front = (swz_stencil_face){1 + below(m, 8), below(m, 8), .pass = SWZ_STENCIL_INCREMENT};
    swz_alpha_test alpha = {sizeof alpha, SWZ_COMPARE_GREATER, between(m, 0, 0.5f)};
    bool has_stencil = one_in(m, 6);
    m->writes_depth = has_stencil || !raster.no_depth_write;
    note(m, swz_pipeline_raster_state(m->pipeline, &raster, NULL));
    note(m, swz_pipeline_stencil(m->pipeline, has_stencil ? &stencil : NULL, NULL));
    note(m, swz_pipeline_alpha_test(m->pipeline, one_in(m, 8) ? &alpha : NULL, NULL));
    note(m, swz_pipeline_count_samples(m->pipeline, one_in(m, 4) ? &m->result.samples : NULL));
}

static void change_blending(Mix *m)
{
    swz_blend blend = {.size = sizeof blend, .disabled_channels = one_in(m, 5) ? below(m, 16) : 0};
    if (one_in(m, 3)) {
        blend.color_operation = SWZ_BLEND_ADD;
        blend.source_color = SWZ_BLEND_CONSTANT;
        blend.target_color = SWZ_BLEND_INVERSE_SOURCE_ALPHA;
        blend.constant[below(m, 3)] = between(m, 0, 1);
    }
    note(m, swz_pipeline_blend(m->pipeline, 0, &blend, NULL));
}

static void change_primitives(Mix *m)
{
    swz_viewport viewport = {
        sizeof viewport, between(m, 0, 50), between(m, 0, 20), 250, 60, 0.25f, 0.75f, {0}};
    if (one_in(m, 2))
        memcpy(viewport.scissor, (int32_t[]){33, 7, 201, 66}, sizeof viewport.scissor);
    swz_clip_planes planes = {
        .size = sizeof planes, .planes = {{between(m, -1, 1), 1, 0, 0.5f}}, .enabled = 1};
    swz_shading shading = {sizeof shading, below(m, 3), below(m, 2)};
    swz_points points = {.size = sizeof points, .point_size = between(m, 1, 9)};
    swz_depth_bias bias = {.size = sizeof bias, .constant = between(m, -9, 9)};
    swz_fog fog = {.size = sizeof fog, .mode = SWZ_FOG_EXP, .color = {1}, .density = between(m, 0, 1)};
    note(m, swz_pipeline_viewport(m->pipeline, 0, one_in(m, 3) ? &viewport : NULL, NULL));
    note(m, swz_pipeline_clip_planes(m->pipeline, one_in(m, 6) ? &planes : NULL, NULL));
    note(m, swz_pipeline_shading(m->pipeline, one_in(m, 6) ? &shading : NULL, NULL));
    note(m, swz_pipeline_points(m->pipeline, &points, NULL));
    note(m, swz_pipeline_depth_bias(m->pipeline, one_in(m, 6) ? &bias : NULL, NULL));
    note(m, swz_pipeline_fog(m->pipeline, one_in(m, 6) ? &fog : NULL, NULL));
}

static void change_targets(Mix *m)
{
    m->target = below(m, FLOATS);
    m->has_second_target = one_in(m, 2);
    note(m, swz_pipeline_target(m->pipeline, 0, m->resources[m->target], NULL, NULL));
    note(m,
         swz_pipeline_target(m->pipeline, 1, m->has_second_target ? m->resources[FLOATS] : NULL, NULL, NULL));
}

// The draw may read what earlier ones wrote, but nothing that it writes itself.
static void choose_sources(Mix *m, ShaderName pixel)
{
    bool reads_results = !m->options.is_plain && one_in(m, 4);
    uint32_t other = BYTES_B - m->target;
    if (reads_results && one_in(m, 2))
        set_attribute(m, "v1", (uint32_t *)memory_of(m, other) + WIDTH * HEIGHT / 2,
                      SWZ_FORMAT_R8G8B8A8_UNORM);
    else
        set_attribute(m, "v1", m->colours, SWZ_FORMAT_R32G32B32A32_FLOAT);
    if (pixel == PS_FILE || pixel == SHADER_COUNT)
        return;
    swz_bindings *bindings = m->bindings[pixel];
    const float *drawn = (float *)memory_of(m, FLOATS) + 4 * below(m, WIDTH * HEIGHT);
    bool reads_floats = reads_results && !m->has_second_target;
    note(m,
         swz_bindings_constant_buffer(bindings, "cb0", reads_floats ? drawn : m->tint, sizeof m->tint, NULL));
    if (pixel != PS_TEXTURE)
        return;
    uint32_t texture = !reads_results || m->options.samples > 1 ? TEXTURE : m->writes_depth ? other : DEPTH;
    swz_sampler sampler = {
        .size = sizeof sampler, .address = {SWZ_ADDRESS_BORDER}, .border = {between(m, 0, 1)}};
    note(m, swz_bindings_resource(bindings, "t0", m->resources[texture], NULL, NULL));
    note(m, swz_bindings_sampler(bindings, "s0", one_in(m, 2) ? &sampler : NULL, NULL));
}

static void set_shader(Mix *m, swz_stage stage, ShaderName name)
{
    bool is_set = name != SHADER_COUNT;
    note(m, swz_pipeline_shader(m->pipeline, stage, is_set ? m->shaders[name] : NULL,
                                is_set ? m->bindings[name] : NULL, NULL));
}

static void change_constants(Mix *m)
{
    float scale = one_in(m, 3) ? 1 : 0.4f;
    const float placement[2][4] = {{scale, scale, 1, 1}, {between(m, -0.5f, 0.5f), between(m, -0.5f, 0.5f)}};
    if (!one_in(m, 4))
        memcpy(m->placement, placement, sizeof placement);
    if (one_in(m, 2))
        m->tint[below(m, 4)] = between(m, 0.2f, 1);
    note(m, swz_bindings_set(m->bindings[VS_INSTANCED], "cb0[0]", m->placement, 8, NULL));
}

// ---- Drawing ----

static swz_draw_options choose_draw(Mix *m, bool has_triangles)
{
    swz_draw_options draw = {.size = sizeof draw, .count = below(m, 60), .first = 3 * below(m, 180)};
    if (!has_triangles && one_in(m, 4))
        draw.topology = below(m, SWZ_TOPOLOGY_PATCH_LIST);
    if (one_in(m, 2)) {
        draw.indices = m->indices;
        draw.index_bytes = sizeof *m->indices;
        draw.count = one_in(m, 20) ? INDICES - draw.first : draw.count;
        draw.base_vertex = (int32_t)below(m, 3) * 6;
    }
    draw.instances = draw.count < 60 && one_in(m, 8) ? below(m, 70) : 1;
    return draw;
}

static void draw_once(Mix *m, ShaderName vertex, ShaderName pixel)
{
    bool is_special = !m->options.is_plain && vertex != VS_FILE && one_in(m, 8);
    bool has_geometry = is_special && one_in(m, 3), streams = is_special && one_in(m, 3);
    pixel = is_special && one_in(m, 3) ? PS_UAV : pixel;
    swz_stream_entry entry = {.name = "o0"};
    swz_stream_output output = {.size = sizeof output, .entries = &entry, .entry_count = 1};
    set_shader(m, SWZ_STAGE_VERTEX, vertex);
    set_shader(m, SWZ_STAGE_GEOMETRY, has_geometry ? GS_COPY : SHADER_COUNT);
    set_shader(m, SWZ_STAGE_PIXEL, pixel);
    note(m, swz_pipeline_stream_output(m->pipeline, streams ? &output : NULL, NULL));
    choose_sources(m, pixel);
    change_constants(m);
    swz_draw_options draw = choose_draw(m, has_geometry);
    bool is_immediate = !m->options.is_plain && one_in(m, 30);
    if (m->result.status == SWZ_OK)
        note(m, m->options.records && !is_immediate ? swz_pipeline_record(m->pipeline, &draw, 0, NULL)
                                                    : swz_pipeline_draw(m->pipeline, &draw, NULL));
}

static void draw_all(Mix *m)
{
    static const ShaderName pixel_shaders[] = {PS_TINT,        PS_TINT,    PS_TEXTURE, PS_TEXTURE,
                                               PS_TWO_TARGETS, PS_DISCARD, PS_DEPTH,   SHADER_COUNT};
    ShaderName vertex = VS_MOVED, pixel = PS_TINT;
    change_tests(m);
    change_targets(m);
    for (uint32_t i = 0; i < m->options.draws && m->result.status == SWZ_OK; i++) {
        if (one_in(m, 4)) {
            vertex = below(m, VS_FILE + 1);
            pixel = vertex == VS_FILE ? PS_FILE : pixel_shaders[below(m, COUNT_OF(pixel_shaders))];
        }
        if (one_in(m, 6))
            change_tests(m);
        if (one_in(m, 6))
            change_blending(m);
        if (one_in(m, 8))
            change_primitives(m);
        if (!m->options.is_plain && one_in(m, 10))
            change_targets(m);
        draw_once(m, vertex, pixel);
    }
    // The recorded draws have their own copies.
    for (uint32_t i = 0; i < SHADER_COUNT; i++)
        swz_bindings_destroy(m->bindings[i]);
    memset(m->bindings, 0, sizeof m->bindings);
    memset(m->placement, 0, sizeof m->placement);
    note(m, swz_pipeline_flush(m->pipeline, NULL));
}

static void add_to_hash(Mix *m, const void *data, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        m->result.hash = (m->result.hash ^ ((const uint8_t *)data)[i]) * 0x100000001b3;
}

MixResult play_mix(swz_context *context, MixOptions options)
{
    Mix *m = calloc(1, sizeof *m);
    if (!m)
        abort();
    m->options = options;
    m->random = options.seed;
    set_up(m, context);
    if (m->result.status == SWZ_OK)
        draw_all(m);
    swz_pipeline_destroy(m->pipeline);
    for (uint32_t i = 0; i < RESOURCE_COUNT; i++) {
        if (m->resources[i])
            add_to_hash(m, memory_of(m, i), swz_resource_get_info(m->resources[i])->data_size);
        swz_resource_destroy(m->resources[i]);
    }
    add_to_hash(m, m->streamed, sizeof m->streamed);
    for (uint32_t i = 0; i < SHADER_COUNT; i++) {
        swz_bindings_destroy(m->bindings[i]);
        swz_shader_destroy(m->shaders[i]);
    }
    MixResult result = m->result;
    free(m);
    return result;
}
