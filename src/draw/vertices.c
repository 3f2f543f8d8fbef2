#include "draw/vertices.h"

#include "draw/records.h"
#include "draw/vertex_batch.h"

enum { MAX_BATCH_CORNERS = 3 << 13 };

typedef struct VertexDraw {
    swz_pipeline *pipeline;
    NextStage *next;
    Kernel *kernel;
    uint32_t instances;
    uint32_t bases[BASE_COUNT], strides[MAX_ATTRIBUTES];
    StageArray arrays[VERTEX_ARRAY_COUNT];
    uint16_t *cache;
    uint32_t primitive_capacity;
    VertexBatch batch;
} VertexDraw;

static bool reserve_batch(VertexDraw *d, uint32_t corners, uint64_t most_primitives)
{
    swz_pipeline *pipeline = d->pipeline;
    uint32_t record_bytes = vertex_record_bytes(pipeline->stages[SWZ_STAGE_VERTEX].shader);
    uint32_t most_corners = MIN(MAX_BATCH_CORNERS, BATCH_RECORD_BYTES / MAX(record_bytes, 1));
    d->primitive_capacity = (uint32_t)MIN(most_primitives, MAX(most_corners / corners, 1));
    d->cache = reserve_scratch(pipeline, SCRATCH_VERTEX_CACHE, VERTEX_CACHE_ENTRIES * sizeof *d->cache);
    void *memory = reserve_scratch(pipeline, SCRATCH_VERTICES,
                                   vertex_batch_bytes(d->primitive_capacity, corners, record_bytes));
    if (!d->cache || !memory)
        return false;
    d->batch = lay_out_vertex_batch(memory, d->primitive_capacity, corners, record_bytes, d->arrays);
    d->arrays[VERTEX_BASES] = (StageArray){d->bases, sizeof d->bases, false};
    d->arrays[VERTEX_STRIDES] = (StageArray){d->strides, sizeof d->strides, false};
    list_attributes(pipeline, d->arrays + VERTEX_FIRST_ATTRIBUTE, d->strides);
    return true;
}

static swz_status draw_batch(VertexDraw *d, uint32_t first_instance, uint32_t copies,
                             swz_diagnostics *diagnostics)
{
    swz_pipeline *pipeline = d->pipeline;
    Primitives primitives = number_instances(&d->batch, first_instance, copies);
    swz_status status =
        run_stage(pipeline, SWZ_STAGE_VERTEX, d->kernel, d->arrays, primitives.vertex_count, diagnostics);
    if (status != SWZ_ERROR_STEPS)
        return status == SWZ_OK ? d->next(pipeline, &primitives, diagnostics) : status;
    size_t at = pipeline->runner.trap.invocation;
    return report_vertex_trap(pipeline->stages[SWZ_STAGE_VERTEX].shader, &pipeline->runner,
                              d->batch.vertex_ids[at], d->instances > 1 ? &d->batch.instance_ids[at] : NULL,
                              diagnostics);
}

// The batch holds one whole instance, so it is assembled once and reused for all of them.
static swz_status draw_small_instances(VertexDraw *d, swz_diagnostics *diagnostics)
{
    uint32_t copies = MIN(d->instances, d->primitive_capacity / d->batch.primitive_count);
    repeat_batch(&d->batch, copies);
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
            assemble_batch(&d->batch, &assembler, d->primitive_capacity, d->cache,
                           range_steps_for(d->pipeline, d->kernel));
            if (is_assembly_done(&assembler) && assembler.next_id == d->batch.primitive_count)
                return draw_small_instances(d, diagnostics);
            status = draw_batch(d, instance, 1, diagnostics);
        }
    }
    return status;
}

swz_status vertices_draw(swz_pipeline *pipeline, const swz_draw_options *options, const InputAssembler *start,
                         NextStage *next, swz_diagnostics *diagnostics)
{
    VertexDraw d = {.pipeline = pipeline, .next = next, .instances = options->instances};
    find_vertex_bases(options, d.bases);
    swz_status status = vertex_kernel(pipeline, 0, &d.kernel, diagnostics);
    if (status != SWZ_OK || is_assembly_done(start))
        return status;
    if (!reserve_batch(&d, start->corners, (uint64_t)(options->count / start->step) * options->instances))
        return SWZ_ERROR_MEMORY;
    return draw_instances(&d, start, diagnostics);
}
