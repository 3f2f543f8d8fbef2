// Step 2 of raster.h, and the order of the others. Primitives come a batch at a time, so that memory does not
// grow with the draw. A tile belongs to one thread, which draws its shapes in order.
#include "base/cpu.h"
#include "base/diagnostics.h"
#include "isa/formats.h"
#include "raster/tile.h"
#include "run/traps.h"

enum {
    BATCH_BYTES = 2 << 20, // of shapes and their interpolants
    BATCH_LINKS = 1 << 16, // from tiles to shapes, beyond one for each tile
    PRIMITIVES_PER_SHARE = MAX_SET_UP_AT_ONCE,
    MAX_SHARES = BATCH_BYTES / sizeof(Interpolants) / PRIMITIVES_PER_SHARE,
    LARGE_SHAPE_PIXELS = 4096, // from here on it pays to call the kernel for each shape by itself
};

// Consecutive shapes in one tile.
typedef struct BinLink {
    uint32_t tile, first, end;
} BinLink;

typedef struct Bin {
    uint32_t count; // of shapes
    uint32_t end;   // of their numbers, once those are sorted
    Rectangle bounds;
} Bin;

typedef struct Raster {
    swz_pipeline *pipeline;
    const swz_shader *producer;
    RasterPlan plan;
    TilePlan tiles;
    Kernel *kernels[PIXEL_VARIANT_COUNT]; // found when first needed
    PixelVariant variant;
    uint32_t columns, rows; // of tiles

    // The arrays are all in SCRATCH_SHAPES.
    ShapeSink sink;  // room for a shape for each primitive of the batch, then the pieces of postponed ones
    Corner *corners; // each vertex, projected
    DepthTile *depth_tiles; // one for each thread
    Bin *bins;
    uint32_t *busy_tiles, *numbers;
    BinLink *links;
    uint32_t shape_capacity, link_capacity;
    uint32_t link_count, number_count, busy_count, binned_shapes;
    uint64_t binned_pixels;
    bool binned_perspective;

    const Primitives *primitives;
    uint32_t first_primitive, primitive_count;
    uint32_t share_shapes[MAX_SHARES]; // how many each share of the primitives gave
    atomic_uint next_unit;
} Raster;

static void reset_bin_counts(Raster *r)
{
    r->link_count = r->number_count = r->busy_count = r->binned_shapes = 0;
    r->binned_pixels = 0;
    r->binned_perspective = false;
}

static bool reserve(Raster *r, const Primitives *primitives)
{
    size_t tiles = (size_t)r->columns * r->rows, shape_bytes = sizeof(Shape) + r->plan.record_bytes;
    size_t threads = r->pipeline->context->threads;
    size_t corners = r->plan.sets_up_vectors ? round_up(primitives->vertex_count, WIDEST_VECTOR) : 0;
    uint32_t batch = (uint32_t)MIN(primitives->count, BATCH_BYTES / shape_bytes);
    r->shape_capacity = batch + batch / 4 + MAX(MAX_CLIPPED_CORNERS, (uint32_t)WIDEST_VECTOR);
    r->link_capacity = (uint32_t)(tiles + MIN(r->shape_capacity * tiles, (size_t)BATCH_LINKS));
    size_t bytes = CACHE_LINE_BYTES + threads * sizeof(DepthTile) + r->shape_capacity * shape_bytes +
                   corners * sizeof(Corner) + tiles * sizeof(uint32_t) +
                   r->link_capacity * (sizeof(BinLink) + sizeof(uint32_t));
    uint8_t *memory = reserve_scratch(r->pipeline, SCRATCH_SHAPES, bytes);
    r->bins =
        reserve_scratch(r->pipeline, SCRATCH_BINS, MAX(tiles, 1) * sizeof(Bin)); // left empty by each draw
    if (!memory || !r->bins)
        return false;
    r->depth_tiles = (DepthTile *)(memory + (CACHE_LINE_BYTES - (uintptr_t)memory % CACHE_LINE_BYTES));
    r->sink.records = (uint8_t *)(r->depth_tiles + threads);
    r->sink.shapes = (Shape *)(r->sink.records + (size_t)r->shape_capacity * r->plan.record_bytes);
    r->corners = (Corner *)(r->sink.shapes + r->shape_capacity);
    r->links = (BinLink *)(r->corners + corners);
    r->numbers = (uint32_t *)(r->links + r->link_capacity);
    r->busy_tiles = r->numbers + r->link_capacity;
    reset_bin_counts(r);
    r->primitive_count = batch;
    return true;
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
    warn_of_missing_stencil(pipeline, diagnostics);
    swz_status status = plan_raster(pipeline, producer, corners, &r->plan, diagnostics);
    if (status == SWZ_OK)
        plan_tiles(pipeline, &r->plan, &r->tiles);
    r->columns = (r->plan.width + TILE_WIDTH - 1) / TILE_WIDTH;
    r->rows = (r->plan.height + TILE_HEIGHT - 1) / TILE_HEIGHT;
    return status;
}

uint32_t raster_unread_outputs(const swz_pipeline *pipeline)
{
    return pipeline->rasteriser->plan.unread_outputs;
}

// ---- Shading ----

static TileShapes shapes_in(const Raster *r, uint32_t tile)
{
    int32_t left = (int32_t)(tile % r->columns) * TILE_WIDTH,
            top = (int32_t)(tile / r->columns) * TILE_HEIGHT;
    const Bin *bin = &r->bins[tile];
    return (TileShapes){
        .area = intersect(bin->bounds, (Rectangle){left, top, left + TILE_WIDTH, top + TILE_HEIGHT}),
        .numbers = r->numbers + (bin->end - bin->count),
        .count = bin->count,
        .shapes = r->sink.shapes,
        .records = r->sink.records,
        .record_bytes = r->plan.record_bytes,
        .record_count = r->shape_capacity};
}

static bool shade_tiles(void *argument, Worker *worker, size_t first, size_t count, size_t *pixel)
{
    Raster *r = argument;
    Shading *shading = begin_shading(&r->tiles, r->variant, worker);
    DepthTile *depth = &r->depth_tiles[worker - r->pipeline->runner.workers];
    bool copies_depth = r->variant == VARIANT_QUADS && r->tiles.depth.comparison;
    for (size_t i = first; i < first + count; i++) {
        TileShapes shapes = shapes_in(r, r->busy_tiles[i]);
        if (copies_depth)
            load_depth_tile(depth, &r->tiles.surfaces[DEPTH_SLOT], shapes.area);
        shade_tile(shading, &shapes, depth, 0);
        if (copies_depth && r->tiles.depth.writes)
            store_depth_tile(depth, &r->tiles.surfaces[DEPTH_SLOT]);
    }
    return end_shading(shading, pixel);
}

static void draw_depth_share(void *argument, uint32_t share)
{
    Raster *r = argument;
    DepthTile *depth = &r->depth_tiles[share];
    FloatMode callers_mode = float_mode_enter(DENORMALS_FLUSHED);
    for (uint32_t i; (i = atomic_fetch_add(&r->next_unit, 1)) < r->busy_count;) {
        TileShapes shapes = shapes_in(r, r->busy_tiles[i]);
        load_depth_tile(depth, &r->tiles.surfaces[DEPTH_SLOT], shapes.area);
        draw_tile_depth(&r->tiles, &shapes, depth, 0);
        store_depth_tile(depth, &r->tiles.surfaces[DEPTH_SLOT]);
    }
    float_mode_restore(callers_mode);
}

static void draw_depth(Raster *r)
{
    enum { PIXELS_LIKE_A_SHAPE = 64, PIXELS_PER_THREAD = 1 << 16 };
    Pool *pool = &r->pipeline->runner.runtime->pool;
    uint64_t work = r->binned_pixels + (uint64_t)r->binned_shapes * PIXELS_LIKE_A_SHAPE;
    r->next_unit = 0;
    pool_run(pool, (uint32_t)MIN(MIN(pool->threads, r->busy_count), work / PIXELS_PER_THREAD + 1),
             draw_depth_share, r);
}

static swz_status report_pixel_trap(const Raster *r, swz_diagnostics *diagnostics)
{
    const Runner *runner = &r->pipeline->runner;
    return report_trap(r->pipeline->stages[SWZ_STAGE_PIXEL].shader, runner, diagnostics, "pixel %zu,%zu",
                       runner->trap.invocation & UINT16_MAX, runner->trap.invocation >> 16);
}

static PixelVariant variant_for_small_shapes(const Raster *r)
{
    return r->tiles.vector ? VARIANT_QUADS : VARIANT_MANY_SHAPES;
}

static PixelVariant choose_variant(const Raster *r)
{
    if (r->binned_pixels / r->binned_shapes < LARGE_SHAPE_PIXELS || r->tiles.depth.comparison)
        return variant_for_small_shapes(r);
    return r->binned_perspective ? VARIANT_ONE_SHAPE : VARIANT_ONE_AFFINE_SHAPE;
}

static swz_status run_pixel_kernel(Raster *r, swz_diagnostics *diagnostics)
{
    r->variant = choose_variant(r);
    Kernel **kernel = &r->kernels[r->variant];
    swz_status status =
        *kernel ? SWZ_OK : pixel_kernel(r->pipeline, r->producer, &r->plan, r->variant, kernel, diagnostics);
    Job job = {.kernel = *kernel,
               .units = r->busy_count,
               .invocations_per_unit = (float)r->binned_pixels / (float)r->busy_count,
               .worker_bytes = shading_bytes(&r->tiles, r->variant),
               .run = shade_tiles,
               .argument = r};
    if (status == SWZ_OK)
        status = runner_run_job(&r->pipeline->runner, &job, diagnostics);
    return status == SWZ_ERROR_STEPS ? report_pixel_trap(r, diagnostics) : status;
}

// Lists each tile's shapes together.
static void sort_links(Raster *r)
{
    for (uint32_t i = 0, start = 0; i < r->busy_count; i++) {
        Bin *bin = &r->bins[r->busy_tiles[i]];
        bin->end = start;
        start += bin->count;
    }
    for (const BinLink *link = r->links; link < r->links + r->link_count; link++) {
        uint32_t *numbers = r->numbers + r->bins[link->tile].end;
        r->bins[link->tile].end += link->end - link->first;
        for (uint32_t shape = link->first, end = link->end; shape < end; shape++)
            *numbers++ = shape;
    }
}

// Draws all that is binned, and empties the bins.
static swz_status shade_bins(Raster *r, swz_diagnostics *diagnostics)
{
    if (!r->busy_count)
        return SWZ_OK;
    swz_status status = SWZ_OK;
    sort_links(r);
    if (!r->tiles.is_depth_only)
        status = run_pixel_kernel(r, diagnostics);
    else if (r->tiles.depth.writes)
        draw_depth(r);
    while (r->busy_count)
        r->bins[r->busy_tiles[--r->busy_count]].count = 0;
    reset_bin_counts(r);
    return status;
}

// ---- Binning ----

static inline void add_to_bin(Raster *r, uint32_t tile, uint32_t shape, Rectangle bounds)
{
    Bin *bin = &r->bins[tile];
    r->links[r->link_count++] = (BinLink){tile, shape, shape + 1};
    r->number_count++;
    if (!bin->count++) {
        r->busy_tiles[r->busy_count++] = tile;
        bin->bounds = bounds;
    }
    bin->bounds = unite(bin->bounds, bounds);
}

static inline swz_status bin_shape(Raster *r, uint32_t shape, swz_diagnostics *diagnostics)
{
    Rectangle bounds = r->sink.shapes[shape].bounds;
    uint32_t left = (uint32_t)bounds.left / TILE_WIDTH, right = (uint32_t)(bounds.right - 1) / TILE_WIDTH + 1;
    uint32_t top = (uint32_t)bounds.top / TILE_HEIGHT,
             bottom = (uint32_t)(bounds.bottom - 1) / TILE_HEIGHT + 1;
    bool is_full = r->number_count + (right - left) * (bottom - top) > r->link_capacity;
    swz_status status = is_full ? shade_bins(r, diagnostics) : SWZ_OK;
    if (status != SWZ_OK)
        return status;
    for (uint32_t row = top; row < bottom; row++)
        for (uint32_t column = left; column < right; column++)
            add_to_bin(r, row * r->columns + column, shape, bounds);
    r->binned_shapes++;
    r->binned_perspective |= r->sink.shapes[shape].has_perspective;
    r->binned_pixels += (uint64_t)(bounds.right - bounds.left) * (uint64_t)(bounds.bottom - bounds.top);
    return SWZ_OK;
}

static swz_status bin_postponed(Raster *r, uint32_t primitive, swz_diagnostics *diagnostics)
{
    swz_status status = SWZ_OK;
    if (r->sink.count + MAX_CLIPPED_CORNERS > r->shape_capacity) {
        status = shade_bins(r, diagnostics);
        r->sink.count = r->primitive_count;
    }
    uint32_t first = r->sink.count;
    set_up_postponed(&r->plan, r->primitives, primitive, &r->sink);
    for (uint32_t shape = first; shape < r->sink.count && status == SWZ_OK; shape++)
        status = bin_shape(r, shape, diagnostics);
    return status;
}

static swz_status bin_shapes(Raster *r, uint32_t first, uint32_t end, swz_diagnostics *diagnostics)
{
    swz_status status = SWZ_OK;
    for (uint32_t i = first; i < end && status == SWZ_OK; i++) {
        if (r->sink.shapes[i].kind == SHAPE_TRIANGLE)
            status = bin_shape(r, i, diagnostics);
        else if (r->sink.shapes[i].kind == SHAPE_POSTPONED)
            status = bin_postponed(r, r->sink.shapes[i].primitive, diagnostics);
    }
    return status;
}

// ---- Setting up ----

// Returns how many shapes it made, from shape `first` on.
static uint32_t set_up_some(const Raster *r, uint32_t first, uint32_t count)
{
    ShapeSink sink = {.shapes = r->sink.shapes + first,
                      .records = (uint8_t *)record_at(&r->plan, r->sink, first)};
    first += r->first_primitive;
    if (r->plan.sets_up_vectors)
        return r->plan.vector->set_up(&r->plan, r->primitives, r->corners, first, count, sink);
    for (uint32_t i = 0; i < count; i++) {
        Shape *shape = &sink.shapes[sink.count];
        set_up_simple(&r->plan, r->primitives, first + i, shape, record_at(&r->plan, sink, sink.count));
        sink.count += shape->kind != SHAPE_NOTHING;
    }
    return sink.count;
}

static void set_up_share(void *argument, uint32_t share)
{
    Raster *r = argument;
    (void)share;
    FloatMode callers_mode = float_mode_enter(DENORMALS_KEPT);
    for (uint32_t first;
         (first = atomic_fetch_add(&r->next_unit, PRIMITIVES_PER_SHARE)) < r->primitive_count;)
        r->share_shapes[first / PRIMITIVES_PER_SHARE] =
            set_up_some(r, first, MIN(r->primitive_count - first, (uint32_t)PRIMITIVES_PER_SHARE));
    float_mode_restore(callers_mode);
}

static swz_status draw_batch(Raster *r, swz_diagnostics *diagnostics)
{
    Pool *pool = &r->pipeline->runner.runtime->pool;
    r->next_unit = 0;
    pool_run(pool, MIN(pool->threads, r->primitive_count / PRIMITIVES_PER_SHARE / 4 + 1), set_up_share, r);
    r->sink.count = r->primitive_count;
    swz_status status = SWZ_OK;
    for (uint32_t first = 0; first < r->primitive_count && status == SWZ_OK; first += PRIMITIVES_PER_SHARE)
        status = bin_shapes(r, first, first + r->share_shapes[first / PRIMITIVES_PER_SHARE], diagnostics);
    return status == SWZ_OK ? shade_bins(r, diagnostics) : status;
}

swz_status raster_draw(swz_pipeline *pipeline, const Primitives *primitives, swz_diagnostics *diagnostics)
{
    Raster *r = pipeline->rasteriser;
    if (!primitives->count || !r->plan.sample_mask)
        return SWZ_OK;
    if (!reserve(r, primitives))
        return SWZ_ERROR_MEMORY;
    r->primitives = primitives;
    if (r->plan.sets_up_vectors)
        r->plan.vector->project(&r->plan, primitives->vertices, primitives->vertex_count, r->corners);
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
    // A fill has no perspective.
    const PixelVariant variants[] = {variant_for_small_shapes(r), VARIANT_ONE_AFFINE_SHAPE,
                                     VARIANT_ONE_SHAPE};
    size_t count = r->tiles.is_depth_only ? 0 : COUNT_OF(variants) - !r->producer;
    for (size_t i = 0; i < count && status == SWZ_OK; i++)
        status =
            pixel_kernel(pipeline, r->producer, &r->plan, variants[i], &r->kernels[variants[i]], diagnostics);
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
    Primitives triangle = {
        .vertices = words, .corners = 3, .indices = indices, .ids = &id, .count = 1, .vertex_count = 3};
    return status == SWZ_OK ? raster_draw(pipeline, &triangle, diagnostics) : status;
}
