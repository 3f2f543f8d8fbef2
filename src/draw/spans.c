#include "draw/spans.h"

#include "base/cpu.h"
#include "draw/records.h"
#include "run/mixed_job.h"

enum { PRIMITIVES_LIKE_A_SPAN = 16 }; // in the time that they take

// Consecutive primitives of one instance, or several copies of a whole instance.
typedef struct Span {
    struct Span *next; // in its unit
    const DrawRecord *draw;
    InputAssembler assembler;
    uint32_t primitives, instance, copies;
} Span;

typedef struct SpanJob {
    Runner *runner;
    const Spans *spans;
    atomic_flag trap_lock;
    uint32_t trapped_unit; // the least, or UINT32_MAX
    const DrawRecord *trapped;
    Trap trap;
    uint32_t vertex, instance;
} SpanJob;

// A worker's memory holds the word that call_stage needs, these, the projected vertices and a batch.
typedef struct SpanWork {
    uint32_t stage_word;
    StageArray arrays[VERTEX_ARRAY_COUNT];
    uint16_t cache[VERTEX_CACHE_ENTRIES];
    _Alignas(CACHE_LINE_BYTES) Corner corners[];
} SpanWork;

static uint32_t record_bytes_of(const DrawRecord *draw)
{
    return vertex_record_bytes(draw->plan->pixels.producer);
}

static size_t corners_room(const Span *span)
{
    return round_up((size_t)span->primitives * span->copies * span->assembler.corners, WIDEST_VECTOR);
}

// ---- Cutting ----

static void count_span(UnitSource *source, const Span *span)
{
    const DrawPlan *plan = span->draw->plan;
    uint32_t primitives = span->primitives * span->copies;
    size_t bytes = sizeof(SpanWork) + corners_room(span) * sizeof(Corner) +
                   vertex_batch_bytes(primitives, span->assembler.corners, record_bytes_of(span->draw));
    source->worker_bytes = MAX(source->worker_bytes, bytes);
    source->targets = &plan->pixels.raster;
    source->may_hide |= span->draw->painter.is_recorded && is_opaque(&plan->pixels.tiles);
    source->nanoseconds += kernel_nanoseconds(plan->vertex_kernel, (float)primitives);
    count_primitives(source, &plan->pixels, primitives);
}

// Fills in all of the span but its links, and moves the cursor past it.
static void cut_span(Span *span, DrawCursor *cursor, uint32_t room)
{
    span->assembler = cursor->assembler;
    span->instance = cursor->instance;
    span->primitives = skip_primitives(&cursor->assembler, room);
    span->copies = 1;
    if (!is_assembly_done(&cursor->assembler))
        return;
    if (!span->assembler.next_id)
        span->copies = MIN(room / span->primitives, span->draw->instances - cursor->instance);
    cursor->instance += span->copies;
    cursor->assembler = cursor->start;
}

// A draw is cut only in a unit that is mostly empty, since both sides of a cut shade the vertices along it.
static bool needs_new_unit(const Spans *spans, const InputAssembler *assembler)
{
    return spans->room <
           MIN(assembler->strip_primitives - assembler->taken, (uint32_t)UNIT_PRIMITIVES * 3 / 4);
}

bool add_spans(Spans *spans, const DrawRecord *draw, DrawCursor *cursor)
{
    while (cursor->instance < draw->instances) {
        bool is_first = needs_new_unit(spans, &cursor->assembler);
        if (is_first && spans->source.units == MOST_UNITS)
            break;
        Span *span = pile_take(&spans->pile, sizeof *span);
        if (!span)
            return false;
        if (is_first)
            spans->room = UNIT_PRIMITIVES;
        *(is_first ? &spans->units[spans->source.units++] : &spans->last->next) = span;
        spans->last = span;
        span->next = NULL;
        span->draw = draw;
        cut_span(span, cursor, spans->room);
        spans->room -= MIN(spans->room, span->primitives * span->copies + PRIMITIVES_LIKE_A_SPAN);
        count_span(&spans->source, span);
    }
    return true;
}

void empty_spans(Spans *spans)
{
    pile_empty(&spans->pile);
    spans->room = 0;
    spans->source = (UnitSource){0};
}

// ---- Running ----

static void keep_trap(SpanJob *job, uint32_t unit, const Worker *worker, const DrawRecord *draw,
                      const VertexBatch *batch, size_t invocation)
{
    while (atomic_flag_test_and_set(&job->trap_lock))
        continue;
    if (unit < job->trapped_unit) {
        job->trapped_unit = unit;
        job->trapped = draw;
        job->trap = (Trap){.code = worker->call.trap_code};
        job->vertex = batch->vertex_ids[invocation];
        job->instance = batch->instance_ids[invocation];
    }
    atomic_flag_clear(&job->trap_lock);
}

static bool bin_span(SpanJob *job, Worker *worker, uint32_t unit, const Span *span, Binner *binner)
{
    const DrawRecord *draw = span->draw;
    SpanWork *work = worker->memory;
    InputAssembler assembler = span->assembler;
    VertexBatch batch =
        lay_out_vertex_batch(work->corners + corners_room(span), span->primitives * span->copies,
                             assembler.corners, record_bytes_of(draw), work->arrays);
    work->arrays[VERTEX_BASES] = (StageArray){draw->bases, sizeof draw->bases, false};
    work->arrays[VERTEX_STRIDES] =
        (StageArray){draw->strides, draw->attribute_count * sizeof(uint32_t), false};
    memcpy(work->arrays + VERTEX_FIRST_ATTRIBUTE, draw->attributes,
           draw->attribute_count * sizeof(StageArray));
    assemble_batch(&batch, &assembler, span->primitives, work->cache, draw->plan->range_steps);
    repeat_batch(&batch, span->copies);
    Primitives primitives = number_instances(&batch, span->instance, span->copies);

    size_t invocation;
    worker_begin_kernel(job->runner, worker, draw->plan->vertex_kernel);
    bool ended = call_stage(worker, draw->bindings, work->arrays, 0, primitives.vertex_count, &invocation);
    worker_end_kernel(worker);
    float_mode_enter(DENORMALS_KEPT);
    if (!ended) {
        keep_trap(job, unit, worker, draw, &batch, invocation);
        return false;
    }
    const RasterPlan *plan = &draw->plan->pixels.raster;
    if (plan->sets_up_vectors)
        plan->vector->project(plan, primitives.vertices, primitives.vertex_count, work->corners);
    return !plan->sample_mask ||
           bin_primitives(binner, &draw->painter, &primitives, work->corners, 0, primitives.count);
}

static bool bin_unit(void *argument, Worker *worker, uint32_t unit, Binner *binner)
{
    SpanJob *job = argument;
    for (const Span *span = job->spans->units[unit]; span; span = span->next)
        if (!bin_span(job, worker, unit, span, binner))
            return false;
    return true;
}

swz_status draw_spans(swz_pipeline *pipeline, Spans *spans, const DrawPlans *plans, uint64_t *label,
                      swz_diagnostics *diagnostics)
{
    if (!spans->source.units)
        return SWZ_OK;
    SpanJob job = {&pipeline->runner, spans, ATOMIC_FLAG_INIT, .trapped_unit = UINT32_MAX};
    UnitSource source = spans->source;
    source.kernels = plans->vertex_kernels;
    source.kernel_count = plans->count;
    source.bin_unit = bin_unit;
    source.argument = &job;
    UnitFailure failure;
    swz_status status = draw_units(pipeline, &source, &failure, diagnostics);
    if (status == SWZ_OK)
        return status;
    if (failure.painter || status != SWZ_ERROR_STEPS) {
        *label = (failure.painter ? failure.painter : &spans->units[failure.unit]->draw->painter)->label;
        return status;
    }
    *label = job.trapped->painter.label;
    pipeline->runner.trap = job.trap;
    return report_vertex_trap(job.trapped->plan->pixels.producer, &pipeline->runner, job.vertex,
                              job.trapped->instances > 1 ? &job.instance : NULL, diagnostics);
}
