// All pending draws have the same targets, and none reads memory that any of them writes. So their vertices
// may be shaded in any order, and each tile drawn by itself.
#include "draw/recording.h"

#include "bindings/frozen.h"
#include "draw/spans.h"

enum { MOST_RECORD_BYTES = 8 << 20 };

typedef struct Recording {
    Attachment attachment;
    DrawPlans plans;
    Pile records; // and all that they copied
    Spans spans;
    const DrawRecord *last;             // NULL when nothing is pending
    uint32_t read_slots, written_slots; // a bit for each surface
} Recording;

static void destroy_recording(Attachment *attachment)
{
    Recording *r = (Recording *)attachment;
    const Allocator *allocator = r->records.allocator;
    release_draw_plans(allocator, &r->plans);
    pile_release(&r->records);
    pile_release(&r->spans.pile);
    memory_release(allocator, r);
}

// NULL when memory runs out.
static Recording *recording_of(swz_pipeline *pipeline)
{
    const Allocator *allocator = &pipeline->context->allocator;
    Recording *r = (Recording *)pipeline->recording;
    if (r || !(r = memory_allocate(allocator, sizeof *r)))
        return r;
    r->attachment.destroy = destroy_recording;
    r->records.allocator = r->spans.pile.allocator = allocator;
    pipeline->recording = &r->attachment;
    return r;
}

void discard_draws(swz_pipeline *pipeline)
{
    Recording *r = (Recording *)pipeline->recording;
    if (!r)
        return;
    empty_spans(&r->spans);
    pile_empty(&r->records);
    trim_draw_plans(&r->plans);
    r->last = NULL;
    r->read_slots = r->written_slots = 0;
}

swz_status flush_draws(swz_pipeline *pipeline, swz_diagnostics *diagnostics)
{
    Recording *r = (Recording *)pipeline->recording;
    if (!r || !r->last)
        return SWZ_OK;
    swz_status status = draw_spans(pipeline, &r->spans, &r->plans, &pipeline->failed_draw, diagnostics);
    discard_draws(pipeline);
    return status;
}

// ---- What a draw must wait for ----

static bool reads_memory(const swz_pipeline *pipeline, const InputAssembler *indices, IrMemory memory)
{
    const swz_bindings *pixel = pipeline->stages[SWZ_STAGE_PIXEL].bindings;
    bool reads = bindings_overlap(pipeline->stages[SWZ_STAGE_VERTEX].bindings, memory) ||
                 (pixel && bindings_overlap(pixel, memory)) ||
                 (indices->indices &&
                  overlaps(indices->indices, (size_t)indices->count * indices->index_bytes, memory));
    for (uint32_t i = 0; i < pipeline->attribute_count; i++)
        reads |=
            overlaps(pipeline->attributes[i].options.data, pipeline->attributes[i].options.data_size, memory);
    return reads;
}

// The draw's own surfaces that its shaders, attributes or indices read.
static uint32_t slots_read(const swz_pipeline *pipeline, const DrawPlan *plan, const InputAssembler *indices)
{
    uint32_t slots = 0;
    for (uint32_t slot = 0; slot < SURFACE_SLOTS; slot++) {
        const Surface *surface = &plan->pixels.tiles.surfaces[slot];
        if (surface->memory && reads_memory(pipeline, indices, (IrMemory){surface->memory, surface->bytes}))
            slots |= 1u << slot;
    }
    return slots;
}

static bool same_surface(const Surface *a, const Surface *b)
{
    return a->memory == b->memory && a->format == b->format && a->width == b->width &&
           a->height == b->height && a->layers == b->layers && a->samples == b->samples &&
           a->row_pitch == b->row_pitch && a->layer_pitch == b->layer_pitch;
}

// With no targets, the viewport gives the size.
static bool same_targets(const PixelPlan *a, const PixelPlan *b)
{
    for (uint32_t slot = 0; slot < SURFACE_SLOTS && a != b; slot++)
        if (!same_surface(&a->tiles.surfaces[slot], &b->tiles.surfaces[slot]))
            return false;
    return a->raster.width == b->raster.width && a->raster.height == b->raster.height;
}

static bool can_join(const Recording *r, const DrawPlan *plan, uint32_t read_slots)
{
    return same_targets(&r->last->plan->pixels, &plan->pixels) &&
           !((r->read_slots | read_slots) & (r->written_slots | plan->written_slots));
}

// ---- Records ----

static bool copy_attributes(Recording *r, const swz_pipeline *pipeline, DrawRecord *draw)
{
    StageArray arrays[MAX_ATTRIBUTES];
    uint32_t strides[MAX_ATTRIBUTES], count = draw->attribute_count = pipeline->attribute_count;
    memset(arrays, 0, count * sizeof *arrays); // the padding is compared
    list_attributes(pipeline, arrays, strides);
    const DrawRecord *last = r->last && r->last->attribute_count == count ? r->last : NULL;
    draw->attributes =
        pile_copy_if_changed(&r->records, arrays, count * sizeof *arrays, last ? last->attributes : NULL);
    draw->strides =
        pile_copy_if_changed(&r->records, strides, count * sizeof *strides, last ? last->strides : NULL);
    return draw->attributes && draw->strides;
}

static bool copy_bindings(Recording *r, DrawRecord *draw)
{
    const DrawRecord *last = r->last;
    const swz_bindings **pixel = &draw->painter.bindings;
    draw->bindings = freeze_bindings(&r->records, draw->bindings, last ? last->bindings : NULL);
    return draw->bindings &&
           (!*pixel || (*pixel = freeze_bindings(&r->records, *pixel, last ? last->painter.bindings : NULL)));
}

// NULL when memory runs out. Only a draw that will wait needs its own bindings.
static const DrawRecord *make_record(Recording *r, const swz_pipeline *pipeline,
                                     const swz_draw_options *options, DrawPlan *plan, bool waits)
{
    DrawRecord *draw = pile_take(&r->records, sizeof *draw);
    if (!draw)
        return NULL;
    *draw = (DrawRecord){.plan = plan,
                         .painter = {&plan->pixels, pipeline->stages[SWZ_STAGE_PIXEL].bindings,
                                     r->last ? r->last->painter.number + 1 : 0, waits, pipeline->failed_draw},
                         .bindings = pipeline->stages[SWZ_STAGE_VERTEX].bindings,
                         .instances = options->instances};
    find_vertex_bases(options, draw->bases);
    return copy_attributes(r, pipeline, draw) && (!waits || copy_bindings(r, draw)) ? draw : NULL;
}

// A draw that has more units than there is room for is run piece by piece.
static swz_status add_record(swz_pipeline *pipeline, Recording *r, const DrawRecord *draw,
                             const InputAssembler *start, swz_diagnostics *diagnostics)
{
    r->last = draw;
    for (DrawCursor cursor = {*start, *start, 0}; add_spans(&r->spans, draw, &cursor);) {
        if (cursor.instance == draw->instances)
            return SWZ_OK;
        swz_status status = draw_spans(pipeline, &r->spans, &r->plans, &pipeline->failed_draw, diagnostics);
        if (status != SWZ_OK)
            return status;
        empty_spans(&r->spans);
    }
    return SWZ_ERROR_MEMORY;
}

static bool is_full(const Recording *r)
{
    return r->records.used > MOST_RECORD_BYTES || r->plans.count == MOST_PLANS;
}

static swz_status add_planned(swz_pipeline *pipeline, const swz_draw_options *options, DrawPlan *plan,
                              const InputAssembler *start, bool may_wait, swz_diagnostics *diagnostics)
{
    Recording *r = (Recording *)pipeline->recording;
    uint32_t read_slots = may_wait ? slots_read(pipeline, plan, start) : 0;
    bool waits = may_wait && plan->can_wait && !(read_slots & plan->written_slots);
    if (r->last && !(waits && can_join(r, plan, read_slots))) {
        swz_status status = flush_draws(pipeline, diagnostics);
        if (status != SWZ_OK)
            return status;
    }
    const DrawRecord *draw = make_record(r, pipeline, options, plan, waits);
    r->read_slots |= read_slots;
    r->written_slots |= plan->written_slots;
    swz_status status = draw ? add_record(pipeline, r, draw, start, diagnostics) : SWZ_ERROR_MEMORY;
    return status != SWZ_OK || (waits && !is_full(r)) ? status : flush_draws(pipeline, diagnostics);
}

swz_status add_plain_draw(swz_pipeline *pipeline, const swz_draw_options *options, bool may_wait,
                          swz_diagnostics *diagnostics)
{
    Recording *r = recording_of(pipeline);
    if (!r)
        return SWZ_ERROR_MEMORY;
    InputAssembler start =
        start_assembly(options, is_sm4(pipeline->stages[SWZ_STAGE_VERTEX].shader->program->version));
    DrawPlan *plan;
    swz_status status = find_draw_plan(pipeline, &r->plans, start.corners, &plan, diagnostics);
    if (status != SWZ_OK && status != SWZ_ERROR_MEMORY && status != SWZ_ERROR_CANCELLED)
        return status;
    if (status == SWZ_OK && !is_assembly_done(&start))
        status = add_planned(pipeline, options, plan, &start, may_wait, diagnostics);
    else if (status == SWZ_OK && is_full(r))
        status = flush_draws(pipeline, diagnostics);
    if (status != SWZ_OK || !r->last)
        discard_draws(pipeline);
    return status;
}
