#include "draw/vertex_batch.h"

#include "run/traps.h"

size_t vertex_batch_bytes(uint32_t primitives, uint32_t corners, uint32_t record_bytes)
{
    return (size_t)primitives * (corners * (record_bytes + 3 * sizeof(uint32_t)) + sizeof(uint32_t));
}

VertexBatch lay_out_vertex_batch(void *memory, uint32_t primitives, uint32_t corners, uint32_t record_bytes,
                                 StageArray *arrays)
{
    size_t vertices = (size_t)primitives * corners;
    VertexBatch batch = {.corners = corners, .records = memory};
    batch.vertex_ids = batch.records + vertices * record_bytes / sizeof(uint32_t);
    batch.instance_ids = batch.vertex_ids + vertices;
    batch.indices = batch.instance_ids + vertices;
    batch.primitive_ids = batch.indices + vertices;
    arrays[VERTEX_IDS] = (StageArray){batch.vertex_ids, sizeof(uint32_t), true};
    arrays[VERTEX_INSTANCES] = (StageArray){batch.instance_ids, sizeof(uint32_t), true};
    arrays[VERTEX_RECORDS] = (StageArray){batch.records, record_bytes, true};
    return batch;
}

void find_vertex_bases(const swz_draw_options *options, uint32_t bases[BASE_COUNT])
{
    bases[BASE_VERTEX] = options->indices ? (uint32_t)options->base_vertex : options->first;
    bases[BASE_INSTANCE] = options->first_instance;
}

void list_attributes(const swz_pipeline *pipeline, StageArray *attributes, uint32_t *strides)
{
    for (uint32_t i = 0; i < pipeline->attribute_count; i++) {
        const swz_attribute *attribute = &pipeline->attributes[i].options;
        strides[i] = attribute->stride;
        attributes[i].base = attribute->data;
        attributes[i].size = (uint32_t)attribute->data_size;
        attributes[i].is_sliced = false;
    }
}

// Lists the distinct vertices, and turns each corner into its place in the list. The cache has, by the low
// bits of an ID, the record that may be that vertex's. An entry that an earlier batch left fails the check,
// so it is never cleared.
static uint32_t share_vertices(uint16_t *cache, uint32_t *corners, uint32_t count, uint32_t *list)
{
    uint32_t listed = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t id = corners[i], record = cache[id % VERTEX_CACHE_ENTRIES];
        if (record >= listed || list[record] != id) {
            record = listed++;
            list[record] = id;
            cache[id % VERTEX_CACHE_ENTRIES] = (uint16_t)record;
        }
        corners[i] = record;
    }
    return listed;
}

const VectorSteps *range_steps_for(const swz_pipeline *pipeline, const Kernel *kernel)
{
    return kernel->key.optimise && only_stores_records(kernel)
               ? vector_steps_for(pipeline->context->vector_unit)
               : NULL;
}

// A mesh has up to six corners for each vertex. Where the IDs lie nearly as densely, it is quicker to
// shade their whole range than to find which are used.
static bool list_whole_range(VertexBatch *batch, uint32_t corners, const VectorSteps *vector)
{
    enum { FEWEST_CORNERS = 256, CORNERS_PER_VERTEX = 4 };
    if (!vector || corners < FEWEST_CORNERS)
        return false;
    uint32_t least = 0;
    batch->vertex_count = vector->rebase_ids(batch->indices, corners, corners / CORNERS_PER_VERTEX, &least);
    count_from(least, batch->vertex_count, batch->vertex_ids);
    return batch->vertex_count;
}

void assemble_batch(VertexBatch *batch, InputAssembler *assembler, uint32_t most, uint16_t *cache,
                    const VectorSteps *range_steps)
{
    batch->primitive_count = assemble_primitives(assembler, most, batch->indices, batch->primitive_ids);
    uint32_t count = batch->primitive_count * batch->corners, *indices = batch->indices;
    if (assembler->indices || assembler->step != assembler->corners) {
        if (!list_whole_range(batch, count, range_steps))
            batch->vertex_count = share_vertices(cache, indices, count, batch->vertex_ids);
        return;
    }
    memcpy(batch->vertex_ids, indices, count * sizeof *indices);
    count_from(0, count, indices);
    batch->vertex_count = count;
}

void repeat_batch(VertexBatch *batch, uint32_t copies)
{
    uint32_t vertices = batch->vertex_count, primitives = batch->primitive_count,
             corners = primitives * batch->corners;
    for (uint32_t i = vertices; i < copies * vertices; i++)
        batch->vertex_ids[i] = batch->vertex_ids[i - vertices];
    for (uint32_t i = primitives; i < copies * primitives; i++)
        batch->primitive_ids[i] = batch->primitive_ids[i - primitives];
    for (uint32_t i = corners; i < copies * corners; i++)
        batch->indices[i] = batch->indices[i - corners] + vertices;
}

Primitives number_instances(VertexBatch *batch, uint32_t first_instance, uint32_t copies)
{
    uint32_t vertices = batch->vertex_count, *instance_id = batch->instance_ids;
    for (uint32_t copy = 0; copy < copies; copy++)
        for (uint32_t i = 0; i < vertices; i++)
            *instance_id++ = first_instance + copy;
    return (Primitives){.vertices = batch->records,
                        .corners = batch->corners,
                        .indices = batch->indices,
                        .ids = batch->primitive_ids,
                        .count = copies * batch->primitive_count,
                        .vertex_count = copies * vertices};
}

swz_status report_vertex_trap(const swz_shader *shader, const Runner *runner, uint32_t vertex,
                              const uint32_t *instance, swz_diagnostics *diagnostics)
{
    return instance ? report_trap(shader, runner, diagnostics, "vertex %u of instance %u", vertex, *instance)
                    : report_trap(shader, runner, diagnostics, "vertex %u", vertex);
}
