// Step 2 of raster.h, and the order of the others. Primitives come a batch at a time, so that memory does not
// grow with the draw. A tile belongs to one thread, which draws its shapes in order.
#include "base/cpu.h"
#include "base/diagnostics.h"
#include "bindings/bindings.h"
#include "isa/formats.h"
#include "raster/stamps.h"
#include "run/traps.h"

enum {
    BATCH_BYTES = 2 << 20, // of shapes and their interpolants
    BATCH_LINKS = 1 << 16, // from tiles to shapes, beyond one for each tile
    PRIMITIVES_PER_SHARE = 512,
    LOOK_AHEAD = 8,            // shapes
    LARGE_SHAPE_PIXELS = 4096, // from here on it pays to call the kernel for each shape by itself
};

typedef struct BinLink {
    uint32_t shape, next;
} BinLink;

typedef struct Bin {
    uint32_t first, last; // links; 0 when empty
} Bin;

typedef struct Raster {
    swz_pipeline *pipeline;
    const swz_shader *producer;
    RasterPlan plan;
    SurfaceConstants constants[SURFACE_SLOTS];
    uint32_t pixel_bytes[SURFACE_SLOTS];
    Kernel *kernels[PIXEL_VARIANT_COUNT]; // found when first needed
    PixelVariant variant;
    uint32_t columns, rows; // of tiles

    // The arrays are all in SCRATCH_SHAPES.
    ShapeSink sink; // one shape for each primitive of the batch, then the pieces of postponed ones
    Bin *bins;
    uint32_t *busy_tiles;
    BinLink *links;
    uint32_t shape_capacity, link_capacity;
    uint32_t link_count, busy_count, binned_shapes;
    uint64_t binned_pixels;
    bool binned_perspective;

    const Primitives *primitives;
    uint32_t first_primitive, primitive_count;
    atomic_uint next_primitive;
} Raster;

static void reset_bin_counts(Raster *r)
{
    r->link_count = 1;
    r->busy_count = r->binned_shapes = 0;
    r->binned_pixels = 0;
    r->binned_perspective = false;
}

static bool reserve(Raster *r, uint32_t primitives)
{
    size_t tiles = (size_t)r->columns * r->rows, shape_bytes = sizeof(Shape) + r->plan.record_bytes;
    uint32_t batch = (uint32_t)MIN(primitives, BATCH_BYTES / shape_bytes);
    r->shape_capacity = batch + batch / 4 + MAX_CLIPPED_CORNERS;
    r->link_capacity = (uint32_t)(1 + tiles + MIN(r->shape_capacity * tiles, (size_t)BATCH_LINKS));
    size_t bytes = r->shape_capacity * shape_bytes + tiles * (sizeof(Bin) + sizeof(uint32_t)) +
                   r->link_capacity * sizeof(BinLink);
    r->sink.records = reserve_scratch(r->pipeline, SCRATCH_SHAPES, bytes);
    if (!r->sink.records)
        return false;
    r->sink.shapes = (Shape *)(r->sink.records + (size_t)r->shape_capacity * r->plan.record_bytes);
    r->bins = (Bin *)(r->sink.shapes + r->shape_capacity);
    r->links = (BinLink *)(r->bins + tiles);
    r->busy_tiles = (uint32_t *)(r->links + r->link_capacity);
    r->links[0] = (BinLink){0};
    memset(r->bins, 0, tiles * sizeof(Bin));
    reset_bin_counts(r);
    r->primitive_count = batch;
    return true;
}

static const Surface *surface_in(const swz_pipeline *pipeline, uint32_t slot)
{
    return slot == DEPTH_SLOT ? &pipeline->depth : &pipeline->targets[slot];
}

static void warn_of_missing_stencil(swz_pipeline *pipeline, swz_diagnostics *diagnostics)
{
    const Surface *depth = &pipeline->depth;
    if (!is_stencil_on(pipeline) || pipeline->has_warned_of_stencil || !diagnostics || !depth->memory ||
        format_has_stencil(depth->format))
        return;
    pipeline->has_warned_of_stencil = true;
    report_warning(
        diagnostics, NOWHERE, "no-stencil",
        "the stencil test is on, but the depth target is %s, which has no stencil, so every sample passes",
        swz_format_get_info(depth->format)->name);
}

swz_status raster_begin(swz_pipeline *pipeline, const swz_shader *producer, uint32_t corners,
                        swz_diagnostics *diagnostics)
{
    if (!pipeline->rasteriser &&
        !(pipeline->rasteriser = memory_allocate(&pipeline->context->allocator, sizeof(Raster))))
        return SWZ_ERROR_MEMORY;
    Raster *r = pipeline->rasteriser;
    r->pipeline = pipeline;
    r->producer = producer;
    memset(r->kernels, 0, sizeof r->kernels);
    for (uint32_t slot = 0; slot < SURFACE_SLOTS; slot++) {
        const Surface *surface = surface_in(pipeline, slot);
        r->constants[slot] =
            (SurfaceConstants){.row_pitch = surface->row_pitch, .layer_pitch = surface->layer_pitch};
        r->pixel_bytes[slot] =
            surface->memory ? swz_format_get_info(surface->format)->bytes * surface->samples : 0;
        if (slot != DEPTH_SLOT)
            memcpy(r->constants[slot].blend_constant, pipeline->blends[slot].constant, sizeof(float[4]));
    }
    warn_of_missing_stencil(pipeline, diagnostics);
    swz_status status = plan_raster(pipeline, producer, corners, &r->plan, diagnostics);
    r->columns = (r->plan.width + TILE_WIDTH - 1) / TILE_WIDTH;
    r->rows = (r->plan.height + TILE_HEIGHT - 1) / TILE_HEIGHT;
    return status;
}

// ---- Shading ----

static IrMemory memory_for(Raster *r, StampQueue *queue, IrBuffer buffer)
{
    switch (buffer.kind) {
    case BUFFER_STAMPS: return (IrMemory){(uint8_t *)queue->stamps, sizeof queue->stamps};
    case BUFFER_LANE_SAMPLES: return (IrMemory){(uint8_t *)queue->lane_samples, sizeof queue->lane_samples};
    case BUFFER_INTERPOLANTS: return (IrMemory){r->sink.records, r->shape_capacity * r->plan.record_bytes};
    case BUFFER_SURFACE_CONSTANTS: return (IrMemory){(uint8_t *)r->constants, sizeof r->constants};
    case BUFFER_LANE_COUNTS: return (IrMemory){(uint8_t *)queue->lane_counts, sizeof queue->lane_counts};
    case BUFFER_STATE: return (IrMemory){(uint8_t *)r->pipeline, sizeof *r->pipeline};
    case BUFFER_SURFACE:
        return (IrMemory){surface_in(r->pipeline, buffer.index)->memory,
                          surface_in(r->pipeline, buffer.index)->bytes};
    default: return bindings_memory(r->pipeline->stages[SWZ_STAGE_PIXEL].bindings, buffer);
    }
}

static StampQueue *begin_queue(Raster *r, Worker *worker)
{
    StampQueue *queue = worker->memory;
    queue->plan = &r->plan;
    queue->worker = worker;
    queue->records = NULL;
    queue->one_shape = r->variant != VARIANT_MANY_SHAPES;
    queue->count = 0;
    queue->trapped = false;
    queue->counts_samples = r->pipeline->sample_counter;
    queue->passed_samples = 0;
    const IrFunction *function = worker->kernel->function;
    for (uint32_t i = 0; i < function->buffers.count; i++) {
        worker->buffers[i] = memory_for(r, queue, function->buffers.items[i]);
        if (function->buffers.items[i].kind == BUFFER_INTERPOLANTS)
            queue->records = &worker->buffers[i];
    }
    return queue;
}

// What one core has just written is slow to reach another, unless it is asked for ahead of time.
static inline void prefetch_shape(const Raster *r, uint32_t shape)
{
    __builtin_prefetch(&r->sink.shapes[shape]);
    for (uint32_t at = 0; at < r->plan.record_bytes + CACHE_LINE_BYTES - 1; at += CACHE_LINE_BYTES)
        __builtin_prefetch(r->sink.records + (size_t)shape * r->plan.record_bytes + at);
}

// Prefetches only the area's last column. A neighbouring shape has most likely fetched the others.
static inline void prefetch_pixels(const Raster *r, const Shape *shape, Rectangle area)
{
    for (uint32_t slot = 0; slot < SURFACE_SLOTS; slot += DEPTH_SLOT) {
        const Surface *surface = surface_in(r->pipeline, slot);
        size_t column =
            (size_t)shape->layer * surface->layer_pitch + (size_t)(area.right - 1) * r->pixel_bytes[slot];
        for (int32_t y = area.top; surface->memory && y < area.bottom; y++)
            prefetch_to_write(surface->memory + column + (size_t)y * surface->row_pitch);
    }
}

static void shade_tile(Raster *r, StampQueue *queue, uint32_t tile)
{
    int32_t left = (int32_t)(tile % r->columns) * TILE_WIDTH,
            top = (int32_t)(tile / r->columns) * TILE_HEIGHT;
    Rectangle bounds = {left, top, left + TILE_WIDTH, top + TILE_HEIGHT};
    queue_begin_tile(queue);
    uint32_t ahead = r->bins[tile].first;
    for (uint32_t i = 0; i < LOOK_AHEAD; i++, ahead = r->links[ahead].next)
        prefetch_shape(r, r->links[ahead].shape);
    for (uint32_t link = r->bins[tile].first; link && !queue->trapped; link = r->links[link].next) {
        prefetch_shape(r, r->links[ahead].shape);
        ahead = r->links[ahead].next;
        const Shape *shape = &r->sink.shapes[r->links[link].shape];
        queue->record = r->links[link].shape * r->plan.record_bytes;
        queue->layer = shape->layer;
        if (queue->one_shape && queue->records)
            *queue->records = (IrMemory){r->sink.records + queue->record, r->plan.record_bytes};
        Rectangle area = intersect(shape->bounds, bounds);
        if (!queue->one_shape)
            prefetch_pixels(r, shape, area);
        cover_shape(shape, area, queue);
        if (queue->one_shape)
            queue_flush(queue);
    }
}

static bool shade_tiles(void *argument, Worker *worker, size_t first, size_t count, size_t *pixel)
{
    Raster *r = argument;
    StampQueue *queue = begin_queue(r, worker);
    for (size_t i = first; i < first + count; i++)
        shade_tile(r, queue, r->busy_tiles[i]);
    queue_flush(queue);
    if (queue->passed_samples)
        __atomic_fetch_add(r->pipeline->sample_counter, queue->passed_samples, __ATOMIC_RELAXED);
    *pixel = queue->trap_pixel;
    return !queue->trapped;
}

static swz_status report_pixel_trap(const Raster *r, swz_diagnostics *diagnostics)
{
    const Runner *runner = &r->pipeline->runner;
    return report_trap(r->pipeline->stages[SWZ_STAGE_PIXEL].shader, runner, diagnostics, "pixel %zu,%zu",
                       runner->trap.invocation & UINT16_MAX, runner->trap.invocation >> 16);
}

// Draws all that is binned, and empties the bins.
static swz_status shade_bins(Raster *r, swz_diagnostics *diagnostics)
{
    if (!r->busy_count)
        return SWZ_OK;
    bool are_large = r->binned_pixels / r->binned_shapes >= LARGE_SHAPE_PIXELS;
    r->variant = !are_large              ? VARIANT_MANY_SHAPES
                 : r->binned_perspective ? VARIANT_ONE_SHAPE
                                         : VARIANT_ONE_AFFINE_SHAPE;
    Kernel **kernel = &r->kernels[r->variant];
    swz_status status =
        *kernel ? SWZ_OK : pixel_kernel(r->pipeline, r->producer, &r->plan, r->variant, kernel, diagnostics);
    Job job = {.kernel = *kernel,
               .units = r->busy_count,
               .invocations_per_unit = (float)r->binned_pixels / (float)r->busy_count,
               .worker_bytes = sizeof(StampQueue),
               .run = shade_tiles,
               .argument = r};
    if (status == SWZ_OK)
        status = runner_run_job(&r->pipeline->runner, &job, diagnostics);
    while (r->busy_count)
        r->bins[r->busy_tiles[--r->busy_count]].first = 0;
    reset_bin_counts(r);
    return status == SWZ_ERROR_STEPS ? report_pixel_trap(r, diagnostics) : status;
}

// ---- Binning ----

static void add_to_bin(Raster *r, uint32_t tile, uint32_t shape)
{
    Bin *bin = &r->bins[tile];
    uint32_t link = r->link_count++;
    r->links[link] = (BinLink){.shape = shape};
    if (bin->first) {
        r->links[bin->last].next = link;
    } else {
        bin->first = link;
        r->busy_tiles[r->busy_count++] = tile;
    }
    bin->last = link;
}

static inline swz_status bin_shape(Raster *r, uint32_t shape, swz_diagnostics *diagnostics)
{
    Rectangle bounds = r->sink.shapes[shape].bounds;
    uint32_t left = (uint32_t)bounds.left / TILE_WIDTH, right = (uint32_t)(bounds.right - 1) / TILE_WIDTH + 1;
    uint32_t top = (uint32_t)bounds.top / TILE_HEIGHT,
             bottom = (uint32_t)(bounds.bottom - 1) / TILE_HEIGHT + 1;
    bool is_full = r->link_count + (right - left) * (bottom - top) > r->link_capacity;
    swz_status status = is_full ? shade_bins(r, diagnostics) : SWZ_OK;
    for (uint32_t row = top; row < bottom; row++)
        for (uint32_t column = left; column < right; column++)
            add_to_bin(r, row * r->columns + column, shape);
    r->binned_shapes++;
    r->binned_perspective |= r->sink.shapes[shape].has_perspective;
    r->binned_pixels += (uint64_t)(bounds.right - bounds.left) * (uint64_t)(bounds.bottom - bounds.top);
    return status;
}

static swz_status bin_postponed(Raster *r, uint32_t index, swz_diagnostics *diagnostics)
{
    swz_status status = SWZ_OK;
    if (r->sink.count + MAX_CLIPPED_CORNERS > r->shape_capacity) {
        status = shade_bins(r, diagnostics);
        r->sink.count = r->primitive_count;
    }
    uint32_t first = r->sink.count;
    set_up_postponed(&r->plan, r->primitives, r->first_primitive + index, &r->sink);
    for (uint32_t shape = first; shape < r->sink.count && status == SWZ_OK; shape++)
        status = bin_shape(r, shape, diagnostics);
    return status;
}

static inline void prefetch_primitive(const Raster *r, uint32_t index)
{
    const Primitives *all = r->primitives;
    const uint32_t *corners = all->indices + (size_t)(r->first_primitive + index) * all->corners;
    __builtin_prefetch(all->vertices + (size_t)corners[all->corners / 2] * r->plan.vertex_words);
    prefetch_to_write(&r->sink.shapes[index]);
    for (uint32_t at = 0; at < r->plan.record_bytes; at += CACHE_LINE_BYTES)
        prefetch_to_write(r->sink.records + (size_t)index * r->plan.record_bytes + at);
}

static void set_up_share(void *argument, uint32_t share)
{
    Raster *r = argument;
    (void)share;
    FloatMode callers_mode = float_mode_enter(DENORMALS_KEPT);
    for (uint32_t first;
         (first = atomic_fetch_add(&r->next_primitive, PRIMITIVES_PER_SHARE)) < r->primitive_count;)
        for (uint32_t i = first; i < MIN(first + PRIMITIVES_PER_SHARE, r->primitive_count); i++) {
            prefetch_primitive(r, MIN(i + 2 * LOOK_AHEAD, r->primitive_count - 1));
            set_up_simple(&r->plan, r->primitives, r->first_primitive + i,
                          (ShapeSink){.shapes = &r->sink.shapes[i],
                                      .records = r->sink.records + (size_t)i * r->plan.record_bytes});
        }
    float_mode_restore(callers_mode);
}

static swz_status draw_batch(Raster *r, swz_diagnostics *diagnostics)
{
    Pool *pool = &r->pipeline->runner.runtime->pool;
    r->next_primitive = 0;
    pool_run(pool, MIN(pool->threads, r->primitive_count / PRIMITIVES_PER_SHARE / 2 + 1), set_up_share, r);
    r->sink.count = r->primitive_count;
    swz_status status = SWZ_OK;
    for (uint32_t i = 0; i < r->primitive_count && status == SWZ_OK; i++) {
        __builtin_prefetch(&r->sink.shapes[MIN(i + 8 * LOOK_AHEAD, r->primitive_count)]);
        if (r->sink.shapes[i].kind == SHAPE_TRIANGLE)
            status = bin_shape(r, i, diagnostics);
        else if (r->sink.shapes[i].kind == SHAPE_POSTPONED)
            status = bin_postponed(r, i, diagnostics);
    }
    return status == SWZ_OK ? shade_bins(r, diagnostics) : status;
}

swz_status raster_draw(swz_pipeline *pipeline, const Primitives *primitives, swz_diagnostics *diagnostics)
{
    Raster *r = pipeline->rasteriser;
    if (!primitives->count || !r->plan.sample_mask)
        return SWZ_OK;
    if (!reserve(r, primitives->count))
        return SWZ_ERROR_MEMORY;
    r->primitives = primitives;
    swz_status status = SWZ_OK;
    for (r->first_primitive = 0; r->first_primitive < primitives->count && status == SWZ_OK;
         r->first_primitive += r->primitive_count) {
        r->primitive_count = MIN(r->primitive_count, primitives->count - r->first_primitive);
        status = draw_batch(r, diagnostics);
    }
    return status;
}

swz_status raster_find_kernels(swz_pipeline *pipeline, swz_diagnostics *diagnostics)
{
    Raster *r = pipeline->rasteriser;
    swz_status status = SWZ_OK;
    for (PixelVariant variant = 0; variant < PIXEL_VARIANT_COUNT && status == SWZ_OK; variant++)
        if (r->producer || variant != VARIANT_ONE_SHAPE) // a fill has no perspective
            status =
                pixel_kernel(pipeline, r->producer, &r->plan, variant, &r->kernels[variant], diagnostics);
    return status;
}

// A fill is one triangle, so that no edge runs through a quad.
swz_status raster_fill(swz_pipeline *pipeline, swz_diagnostics *diagnostics)
{
    static const FillVertex vertices[] = {{{-1, 1, 0, 1}, {0, 0, 0, 1}, {1, 1, 1, 1}},
                                          {{3, 1, 0, 1}, {2, 0, 0, 1}, {1, 1, 1, 1}},
                                          {{-1, -3, 0, 1}, {0, 2, 0, 1}, {1, 1, 1, 1}}};
    static const uint32_t indices[] = {0, 1, 2}, id = 0;
    uint32_t words[sizeof vertices / (sizeof(uint32_t))];
    memcpy(words, vertices, sizeof words);
    swz_status status = raster_begin(pipeline, NULL, 3, diagnostics);
    Primitives triangle = {.vertices = words, .corners = 3, .indices = indices, .ids = &id, .count = 1};
    return status == SWZ_OK ? raster_draw(pipeline, &triangle, diagnostics) : status;
}
