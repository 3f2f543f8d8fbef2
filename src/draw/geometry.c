// Takes assembled primitives through the geometry shader, or past it, to stream output and the rasteriser
// (D3D11.3 section 13).
#include "base/diagnostics.h"
#include "draw/geometry_kernel.h"
#include "draw/records.h"
#include "draw/stages.h"
#include "draw/stream_output.h"
#include "draw/topology.h"
#include "isa/sm4.h"
#include "run/traps.h"
#include "state/streams.h"

enum { LINE_WITH_ADJACENCY = 4, TRIANGLE_WITH_ADJACENCY = 6 }; // in corners
enum { STREAM_SERIAL_SHIFT = 62 }; // gives each stream of a shader a serial number that no shader has

typedef struct Geometry {
    const swz_shader *shader; // or NULL
    uint32_t rasterised;      // a stream, or SWZ_NO_STREAM
    const swz_shader *linked; // to the rasteriser, or NULL
    bool has_adjacency;

    Kernel *kernel;
    uint32_t streams; // a bit for each that is rasterised or written
    uint32_t input_record_bytes, output_corners;

    // What the rasteriser links to, if the shader has several streams.
    swz_shader one_stream;
    Interface one_stream_interface;

    // In SCRATCH_GEOMETRY, for `capacity` invocations.
    uint32_t capacity;
    uint32_t *records, *tags, *counts, *indices, *ids;
} Geometry;

// ---- Starting a draw ----

// The corners of each primitive of the stream, or 0 if it declares no topology that can be drawn.
static uint32_t output_corners(const Program *program, uint32_t stream)
{
    static const uint8_t corners[] = {
        [SM4_TOPOLOGY_POINT_LIST] = 1, [SM4_TOPOLOGY_LINE_STRIP] = 2, [SM4_TOPOLOGY_TRIANGLE_STRIP] = 3};
    uint32_t declared = 0;
    FOR_EACH (const Instruction, instruction, &program->instructions) {
        if (instruction->opcode == SM4_DCL_STREAM)
            declared = instruction->operands[0].index[0].offset;
        else if (instruction->opcode == SM4_DCL_OUTPUTTOPOLOGY && declared == stream)
            return sm4_topology(instruction) < COUNT_OF(corners) ? corners[sm4_topology(instruction)] : 0;
    }
    return 0;
}

static swz_status find_output_corners(Geometry *g, swz_diagnostics *diagnostics)
{
    const Program *program = g->shader->program;
    for (uint32_t left = g->streams; left; left &= left - 1) {
        uint32_t stream = lowest_bit(left);
        g->output_corners = output_corners(program, stream);
        if (!g->output_corners)
            return report_failure(
                diagnostics, SWZ_ERROR_SHADER, program->where, "no-output-topology",
                "stream %u is %s, so it needs a dcl_outputtopology of pointlist, linestrip or trianglestrip",
                stream, stream == g->rasterised ? "drawn" : "written");
        if (g->output_corners > 1 && !is_power_of_two(g->streams))
            return report_failure(
                diagnostics, SWZ_ERROR_SHADER, program->where, "no-output-topology",
                "several streams are used, so stream %u needs a dcl_outputtopology of pointlist", stream);
    }
    return SWZ_OK;
}

static swz_status check_shader(Geometry *g, uint32_t corners, swz_diagnostics *diagnostics)
{
    const swz_shader_info *info = &g->shader->interface->info;
    Location where = g->shader->program->where;
    if (info->input_vertices != corners)
        return report_failure(
            diagnostics, SWZ_ERROR_ARGUMENT, where, "topology-mismatch",
            "this shader takes primitives of %u vertices (dcl_inputprimitive), and the draw's have %u",
            info->input_vertices, corners);
    swz_status status = find_output_corners(g, diagnostics);
    if (status == SWZ_OK && !info->max_output_vertices)
        return report_failure(diagnostics, SWZ_ERROR_SHADER, where, "geometry-output-limit",
                              "a geometry shader needs a dcl_maxout of at least 1");
    return status;
}

static swz_status prepare_shader(swz_pipeline *pipeline, const swz_shader *producer, uint32_t corners,
                                 swz_diagnostics *diagnostics)
{
    Geometry *g = pipeline->geometry;
    g->input_record_bytes = vertex_record_bytes(producer);
    g->output_corners = 1;
    g->streams = (pipeline->stream_output ? pipeline->stream_output->written_streams : 0) |
                 (g->rasterised == SWZ_NO_STREAM ? 0 : 1u << g->rasterised);
    swz_status status = check_shader(g, corners, diagnostics);
    return status == SWZ_OK ? geometry_kernel(pipeline, producer, g->streams, &g->kernel, diagnostics)
                            : status;
}

// A stand-in for the shader, whose outputs are those of the rasterised stream. It shares the shader's cache
// of kernels, which prepare_shader has made.
static const swz_shader *rasterised_view(Geometry *g)
{
    g->one_stream_interface = *g->shader->interface;
    g->one_stream_interface.outputs = outputs_of_stream(g->shader->interface, g->rasterised);
    g->one_stream.context = g->shader->context;
    g->one_stream.serial = g->shader->serial ^ (uint64_t)g->rasterised << STREAM_SERIAL_SHIFT;
    g->one_stream.program = g->shader->program;
    g->one_stream.interface = &g->one_stream_interface;
    atomic_store(&g->one_stream.kernels, atomic_load(&g->shader->kernels));
    return &g->one_stream;
}

swz_status geometry_begin(swz_pipeline *pipeline, const swz_shader *producer, uint32_t corners,
                          bool are_patches, swz_diagnostics *diagnostics)
{
    if (!pipeline->geometry &&
        !(pipeline->geometry = memory_allocate(&pipeline->context->allocator, sizeof(Geometry))))
        return SWZ_ERROR_MEMORY;
    Geometry *g = pipeline->geometry;
    g->shader = pipeline->stages[SWZ_STAGE_GEOMETRY].shader;
    g->rasterised = rasterised_stream(pipeline);
    g->linked = NULL;
    g->has_adjacency = !are_patches && (corners == LINE_WITH_ADJACENCY || corners == TRIANGLE_WITH_ADJACENCY);
    const swz_shader *last = g->shader ? g->shader : producer;
    swz_status status = g->shader ? prepare_shader(pipeline, producer, corners, diagnostics) : SWZ_OK;
    if (status == SWZ_OK && pipeline->stream_output)
        status = stream_output_begin(pipeline, last, diagnostics);
    if (status != SWZ_OK || g->rasterised == SWZ_NO_STREAM)
        return status;
    if (g->rasterised && !g->shader)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "missing-stage",
                              "stream %u is drawn, and only a geometry shader has it", g->rasterised);
    g->linked = last->interface->has_streams || g->rasterised ? rasterised_view(g) : last;
    corners = g->shader ? g->output_corners : g->has_adjacency ? corners / 2 : corners;
    return raster_begin(pipeline, g->linked, corners, diagnostics);
}

const swz_shader *rasterised_shader(const swz_pipeline *pipeline)
{
    return pipeline->geometry->linked;
}

// ---- After the last shader ----

static swz_status pass_on(swz_pipeline *pipeline, uint32_t stream, const Primitives *primitives,
                          swz_diagnostics *diagnostics)
{
    if (pipeline->stream_output)
        stream_output_write(pipeline, stream, primitives);
    return stream == pipeline->geometry->rasterised ? raster_draw(pipeline, primitives, diagnostics) : SWZ_OK;
}

// ---- Without a geometry shader ----

static swz_status draw_without_adjacency(swz_pipeline *pipeline, Primitives primitives,
                                         swz_diagnostics *diagnostics)
{
    uint32_t given = primitives.corners, corners = given / 2;
    uint32_t first = given == LINE_WITH_ADJACENCY, step = given == LINE_WITH_ADJACENCY ? 1 : 2;
    uint32_t *kept =
        reserve_scratch(pipeline, SCRATCH_GEOMETRY, (size_t)primitives.count * corners * sizeof *kept);
    if (!kept)
        return SWZ_ERROR_MEMORY;
    for (uint32_t i = 0; i < primitives.count; i++)
        for (uint32_t corner = 0; corner < corners; corner++)
            kept[i * corners + corner] = primitives.indices[i * given + first + corner * step];
    primitives.corners = corners;
    primitives.indices = kept;
    return pass_on(pipeline, 0, &primitives, diagnostics);
}

// ---- With a geometry shader ----

static bool reserve_output(swz_pipeline *pipeline, Geometry *g, uint32_t invocations)
{
    size_t most = g->shader->interface->info.max_output_vertices,
           record_words = vertex_record_words(g->shader);
    // A vertex has a record and a tag, and may end a primitive, which has an ID.
    size_t bytes_each = (most * (record_words + 1 + g->output_corners + 1) + 1) * sizeof(uint32_t);
    g->capacity = (uint32_t)MIN(invocations, MAX(BATCH_RECORD_BYTES / bytes_each, 1));
    g->records = reserve_scratch(pipeline, SCRATCH_GEOMETRY, g->capacity * bytes_each);
    if (!g->records)
        return false;
    size_t vertices = g->capacity * most;
    g->tags = g->records + vertices * record_words;
    g->ids = g->tags + vertices;
    g->indices = g->ids + vertices;
    g->counts = g->indices + vertices * g->output_corners;
    return true;
}

// Runs `count` of the batch's invocations.
static swz_status shade(swz_pipeline *pipeline, const Primitives *in, uint32_t first, uint32_t count,
                        swz_diagnostics *diagnostics)
{
    const Geometry *g = pipeline->geometry;
    const swz_shader_info *info = &g->shader->interface->info;
    uint32_t skipped = first / info->instances, first_instance = first % info->instances;
    uint32_t word = sizeof(uint32_t), left = in->count - skipped;
    const StageArray arrays[GEOMETRY_ARRAY_COUNT] = {
        [GEOMETRY_INPUT_RECORDS] = {in->vertices, in->vertex_count * g->input_record_bytes, false},
        [GEOMETRY_INDICES] = {in->indices + (size_t)skipped * in->corners, left * in->corners * word, false},
        [GEOMETRY_PRIMITIVE_IDS] = {in->ids + skipped, left * word, false},
        [GEOMETRY_FIRST_INSTANCE] = {&first_instance, word, false},
        [GEOMETRY_RECORDS] = {g->records, info->max_output_vertices * vertex_record_bytes(g->shader), true},
        [GEOMETRY_TAGS] = {g->tags, info->max_output_vertices * word, true},
        [GEOMETRY_COUNTS] = {g->counts, word, true}};
    swz_status status = run_stage(pipeline, SWZ_STAGE_GEOMETRY, g->kernel, arrays, count, diagnostics);
    if (status != SWZ_ERROR_STEPS)
        return status;
    uint32_t trapped = first + (uint32_t)pipeline->runner.trap.invocation,
             id = in->ids[trapped / info->instances];
    return info->instances == 1 ? report_trap(g->shader, &pipeline->runner, diagnostics, "primitive %u", id)
                                : report_trap(g->shader, &pipeline->runner, diagnostics,
                                              "instance %u of primitive %u", trapped % info->instances, id);
}

// Each vertex that is far enough along its strip ends a primitive. Several streams are all of points.
static Primitives join_strips(const Geometry *g, uint32_t stream, const uint32_t *input_ids, uint32_t first,
                              uint32_t count)
{
    const swz_shader_info *info = &g->shader->interface->info;
    uint32_t corners = g->output_corners, behind = corners - 1, made = 0;
    bool is_only_stream = is_power_of_two(g->streams);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t start = i * info->max_output_vertices, end = start + g->counts[i];
        uint32_t id = input_ids[(first + i) / info->instances];
        for (uint32_t last = start + behind; last < end; last++) {
            if (is_only_stream ? g->tags[last] < behind : g->tags[last] != stream)
                continue;
            uint32_t *out = g->indices + (size_t)made * corners;
            if (corners == 3) {
                strip_triangle(last - behind, g->tags[last] - behind, out);
            } else {
                out[0] = last - behind;
                out[behind] = last;
            }
            g->ids[made++] = id;
        }
    }
    return (Primitives){.vertices = g->records,
                        .corners = corners,
                        .indices = g->indices,
                        .ids = g->ids,
                        .count = made,
                        .vertex_count = count * info->max_output_vertices};
}

static swz_status draw_through_shader(swz_pipeline *pipeline, const Primitives *batch,
                                      swz_diagnostics *diagnostics)
{
    Geometry *g = pipeline->geometry;
    uint32_t invocations = batch->count * g->shader->interface->info.instances;
    swz_status status = reserve_output(pipeline, g, invocations) ? SWZ_OK : SWZ_ERROR_MEMORY;
    for (uint32_t first = 0; first < invocations && status == SWZ_OK; first += g->capacity) {
        uint32_t count = MIN(g->capacity, invocations - first);
        status = shade(pipeline, batch, first, count, diagnostics);
        for (uint32_t left = g->streams; left && status == SWZ_OK; left &= left - 1) {
            Primitives made = join_strips(g, lowest_bit(left), batch->ids, first, count);
            status = pass_on(pipeline, lowest_bit(left), &made, diagnostics);
        }
    }
    return status;
}

swz_status geometry_draw(swz_pipeline *pipeline, const Primitives *batch, swz_diagnostics *diagnostics)
{
    if (!batch->count)
        return SWZ_OK;
    if (pipeline->geometry->shader)
        return draw_through_shader(pipeline, batch, diagnostics);
    if (pipeline->geometry->has_adjacency)
        return draw_without_adjacency(pipeline, *batch, diagnostics);
    return pass_on(pipeline, 0, batch, diagnostics);
}
