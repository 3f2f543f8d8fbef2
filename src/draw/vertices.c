#include "draw/vertices.h"

#include "draw/records.h"
#include "draw/vertex_kernel.h"
#include "raster/vector/steps.h"
#include "run/traps.h"

// A batch shades a vertex once if its indices lie within CACHE_ENTRIES of one another, and otherwise nearly
// always.
enum { MAX_BATCH_CORNERS = 3 << 13, CACHE_ENTRIES = 1 << 15 };

typedef struct VertexDraw {
    swz_pipeline *pipeline;
    NextStage *next;
    Kernel *kernel;
    uint32_t instances;
    uint32_t bases[BASE_COUNT], strides[MAX_ATTRIBUTES];
    StageArray arrays[VERTEX_ARRAY_COUNT];
    uint16_t *cache; // by the low bits of an ID: the record that may be that vertex's

    // The batch.
    uint32_t corners, primitive_capacity;
    uint32_t *records, *vertex_ids, *instance_ids; // for each vertex
    uint32_t *indices, *primitive_ids;
    uint32_t vertex_count, primitive_count;
} VertexDraw;

static bool reserve_batch(VertexDraw *d, uint64_t most_primitives)
{
    swz_pipeline *pipeline = d->pipeline;
    uint32_t record_bytes = vertex_record_bytes(pipeline->stages[SWZ_STAGE_VERTEX].shader);
    uint32_t most_corners = MIN(MAX_BATCH_CORNERS, BATCH_RECORD_BYTES / MAX(record_bytes, 1));
    d->primitive_capacity = (uint32_t)MIN(most_primitives, MAX(most_corners / d->corners, 1));
    size_t corners = (size_t)d->primitive_capacity * d->corners;
    d->cache = reserve_scratch(pipeline, SCRATCH_VERTEX_CACHE, CACHE_ENTRIES * sizeof *d->cache);
    d->records =
        reserve_scratch(pipeline, SCRATCH_VERTICES,
                        corners * record_bytes + (3 * corners + d->primitive_capacity) * sizeof(uint32_t));
    if (!d->cache || !d->records)
        return false;
    d->vertex_ids = d->records + corners * record_bytes / sizeof(uint32_t);
    d->instance_ids = d->vertex_ids + corners;
    d->indices = d->instance_ids + corners;
    d->primitive_ids = d->indices + corners;

    d->arrays[VERTEX_IDS] = (StageArray){d->vertex_ids, sizeof(uint32_t), true};
    d->arrays[VERTEX_INSTANCES] = (StageArray){d->instance_ids, sizeof(uint32_t), true};
    d->arrays[VERTEX_RECORDS] = (StageArray){d->records, record_bytes, true};
    d->arrays[VERTEX_BASES] = (StageArray){d->bases, sizeof d->bases, false};
    d->arrays[VERTEX_STRIDES] = (StageArray){d->strides, sizeof d->strides, false};
    for (uint32_t i = 0; i < pipeline->attribute_count; i++) {
        const swz_attribute *attribute = &pipeline->attributes[i].options;
        d->strides[i] = attribute->stride;
        d->arrays[VERTEX_FIRST_ATTRIBUTE + i] =
            (StageArray){attribute->data, (uint32_t)attribute->data_size, false};
    }
    return true;
}

// Lists the distinct vertices, and turns each corner into its place in the list. An entry that an earlier
// batch left fails the check, so the cache is never cleared.
static uint32_t share_vertices(uint16_t *cache, uint32_t *corners, uint32_t count, uint32_t *list)
{
    uint32_t listed = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t id = corners[i], record = cache[id % CACHE_ENTRIES];
        if (record >= listed || list[record] != id) {
            record = listed++;
            list[record] = id;
            cache[id % CACHE_ENTRIES] = (uint16_t)record;
        }
        corners[i] = record;
    }
    return listed;
}

// A mesh has up to six corners for each vertex. Where the IDs lie nearly as densely, it is quicker to shade
// their whole range than to find which are used.
static bool list_whole_range(VertexDraw *d, uint32_t corners)
{
    enum { FEWEST_CORNERS = 256, CORNERS_PER_VERTEX = 4 };
    const VectorSteps *vector = vector_steps_for(d->pipeline->context->vector_unit);
    if (!vector || corners < FEWEST_CORNERS || !d->kernel->key.optimise || !only_stores_records(d->kernel))
        return false;
    uint32_t least = 0;
    d->vertex_count = vector->rebase_ids(d->indices, corners, corners / CORNERS_PER_VERTEX, &least);
    count_from(least, d->vertex_count, d->vertex_ids);
    return d->vertex_count;
}

static void assemble_batch(VertexDraw *d, InputAssembler *assembler)
{
    d->primitive_count = assemble_primitives(assembler, d->primitive_capacity, d->indices, d->primitive_ids);
    uint32_t count = d->primitive_count * d->corners, *indices = d->indices;
    if (assembler->indices || assembler->step != assembler->corners) {
        if (!list_whole_range(d, count))
            d->vertex_count = share_vertices(d->cache, indices, count, d->vertex_ids);
        return;
    }
    memcpy(d->vertex_ids, indices, count * sizeof *indices);
    count_from(0, count, indices);
    d->vertex_count = count;
}

// Appends copies of the assembled instance, so that several instances share one batch.
static void repeat_batch(VertexDraw *d, uint32_t copies)
{
    uint32_t vertices = d->vertex_count, primitives = d->primitive_count, corners = primitives * d->corners;
    for (uint32_t i = vertices; i < copies * vertices; i++)
        d->vertex_ids[i] = d->vertex_ids[i - vertices];
    for (uint32_t i = primitives; i < copies * primitives; i++)
        d->primitive_ids[i] = d->primitive_ids[i - primitives];
    for (uint32_t i = corners; i < copies * corners; i++)
        d->indices[i] = d->indices[i - corners] + vertices;
}

static swz_status draw_batch(VertexDraw *d, uint32_t first_instance, uint32_t copies,
                             swz_diagnostics *diagnostics)
{
    swz_pipeline *pipeline = d->pipeline;
    uint32_t vertices = d->vertex_count, *instance_id = d->instance_ids;
    for (uint32_t copy = 0; copy < copies; copy++)
        for (uint32_t i = 0; i < vertices; i++)
            *instance_id++ = first_instance + copy;
    Primitives batch = {.vertices = d->records,
                        .corners = d->corners,
                        .indices = d->indices,
                        .ids = d->primitive_ids,
                        .count = copies * d->primitive_count,
                        .vertex_count = copies * vertices};
    swz_status status =
        run_stage(pipeline, SWZ_STAGE_VERTEX, d->kernel, d->arrays, batch.vertex_count, diagnostics);
    if (status != SWZ_ERROR_STEPS)
        return status == SWZ_OK ? d->next(pipeline, &batch, diagnostics) : status;
    const swz_shader *shader = pipeline->stages[SWZ_STAGE_VERTEX].shader;
    size_t at = pipeline->runner.trap.invocation;
    return d->instances == 1
               ? report_trap(shader, &pipeline->runner, diagnostics, "vertex %u", d->vertex_ids[at])
               : report_trap(shader, &pipeline->runner, diagnostics, "vertex %u of instance %u",
                             d->vertex_ids[at], d->instance_ids[at]);
}

// The batch holds one whole instance, so it is assembled once and reused for all of them.
static swz_status draw_small_instances(VertexDraw *d, swz_diagnostics *diagnostics)
{
    uint32_t copies = MIN(d->instances, d->primitive_capacity / d->primitive_count);
    repeat_batch(d, copies);
    swz_status status = SWZ_OK;
    for (uint32_t done = 0; done < d->instances && status == SWZ_OK; done += copies) {
        copies = MIN(copies, d->instances - done);
        status = draw_batch(d, done, copies, diagnostics);
    }
    return status;
}

static swz_status draw_instances(VertexDraw *d, const InputAssembler *start, swz_diagnostics *diagnostics)
{
    swz_status status = SWZ_OK;
    for (uint32_t instance = 0; instance < d->instances && status == SWZ_OK; instance++) {
        for (InputAssembler assembler = *start; !is_assembly_done(&assembler) && status == SWZ_OK;) {
            assemble_batch(d, &assembler);
            if (is_assembly_done(&assembler) && assembler.next_id == d->primitive_count)
                return draw_small_instances(d, diagnostics);
            status = draw_batch(d, instance, 1, diagnostics);
        }
    }
    return status;
}

swz_status vertices_draw(swz_pipeline *pipeline, const swz_draw_options *options, const InputAssembler *start,
                         NextStage *next, swz_diagnostics *diagnostics)
{
    VertexDraw d = {.pipeline = pipeline,
                    .next = next,
                    .instances = options->instances,
                    .bases = {options->indices ? (uint32_t)options->base_vertex : options->first,
                              options->first_instance},
                    .corners = start->corners};
    swz_status status = vertex_kernel(pipeline, &d.kernel, diagnostics);
    if (status != SWZ_OK || is_assembly_done(start))
        return status;
    if (!reserve_batch(&d, (uint64_t)(options->count / start->step) * options->instances))
        return SWZ_ERROR_MEMORY;
    return draw_instances(&d, start, diagnostics);
}
