#include "raster/units.h"

#include "raster/visibility.h"
#include "run/mixed_job.h"
#include "run/traps.h"

enum {
    CACHED_SHAPE_BYTES = 4 << 20,  // the most that are held at once,
    HIDDEN_SHAPE_BYTES = 32 << 20, // or when they may hide each other
    FEWEST_SHAPE_BYTES = 32 << 10,
    LARGEST_BLOCK = 256 << 10,
    USUAL_TILES = 48, // that a draw reaches
};

// Rough costs, which only decide whether to wake threads.
static const float nanoseconds_to_set_up = 20, nanoseconds_to_cover_shape = 20,
                   nanoseconds_to_cover_pixel = 0.3f;

typedef struct Unit {
    Part *parts;
    uint32_t shapes; // in those
    enum { UNIT_DONE, UNIT_FULL, UNIT_TRAPPED } end;
} Unit;

// The arrays are in SCRATCH_BINS, which is left all zeros.
typedef struct Drawing {
    Runner *runner;
    const UnitSource *source;
    TileGrid grid;
    Tile *tiles;
    uint32_t *busy_tiles, busy_count;

    // The first job.
    ShapeMemory memory;
    size_t enough_bytes;          // of that, after which no unit starts
    Blocks *blocks;               // for each thread
    uint32_t first_unit, skipped; // of its shapes
    Unit units[MOST_UNITS];       // from first_unit on

    // The second.
    const Painter *painters[MOST_PLANS]; // the first of each plan
    Kernel *kernels[MOST_PLANS];
    uint32_t painter_count;
    TileNeeds needs;
    atomic_uint trapped_draw; // the least number, or UINT32_MAX
    atomic_flag trap_lock;
    uint32_t trapped_tile;
    const Painter *trapped;
} Drawing;

static TileGrid grid_of(const RasterPlan *plan)
{
    uint32_t columns = (plan->width + TILE_WIDTH - 1) / TILE_WIDTH;
    return (TileGrid){columns, columns * ((plan->height + TILE_HEIGHT - 1) / TILE_HEIGHT)};
}

void count_primitives(UnitSource *source, const PixelPlan *plan, uint32_t count)
{
    const size_t most_without_clipping = 4; // a line or a point is itself and two triangles
    size_t shapes = plan->raster.draws_solid_triangles ? count + count / 4 : most_without_clipping * count;
    size_t tiles = MIN(grid_of(&plan->raster).tiles, (uint32_t)USUAL_TILES);
    source->shape_bytes += shapes * (sizeof(Shape) + plan->raster.record_bytes + 2 * sizeof(uint32_t)) +
                           sizeof(Part) + tiles * sizeof(Bin);
    source->nanoseconds += (float)count * nanoseconds_to_set_up;
}

// ---- Making bins ----

static size_t binner_offset(const UnitSource *source)
{
    return round_up(source->worker_bytes, CACHE_LINE_BYTES);
}

static bool bin_unit(void *argument, Worker *worker, uint32_t nth)
{
    Drawing *d = argument;
    const UnitSource *source = d->source;
    Binner binner = {&d->memory, &d->blocks[worker - d->runner->workers], d->grid,
                     .skipped = nth ? 0 : d->skipped};
    begin_binning(&binner, (uint8_t *)worker->memory + binner_offset(source));
    bool ok = source->bin_unit(source->argument, worker, d->first_unit + nth, &binner);
    end_binning(&binner);
    d->units[nth] = (Unit){binner.first_part, binner.sealed,
                           binner.is_full ? UNIT_FULL
                           : ok           ? UNIT_DONE
                                          : UNIT_TRAPPED};
    return d->units[nth].end == UNIT_DONE && d->memory.taken < d->enough_bytes;
}

// `bytes` may be more than `most`, which is only a limit on using what earlier draws have reserved.
static bool reserve_shapes(swz_pipeline *pipeline, Drawing *d, size_t bytes, size_t most)
{
    size_t threads = pipeline->context->threads, headers = threads * sizeof(Blocks);
    d->blocks = reserve_scratch(pipeline, SCRATCH_SHAPES, headers + bytes);
    if (!d->blocks)
        return false;
    memset(d->blocks, 0, headers);
    bytes = MAX(bytes, MIN(pipeline->scratch[SCRATCH_SHAPES].capacity - headers, most));
    d->memory.base = (uint8_t *)(d->blocks + threads);
    d->memory.bytes = bytes;
    d->memory.block_bytes = MIN(bytes / threads / 16, (size_t)LARGEST_BLOCK);
    d->memory.taken = 0;
    d->enough_bytes = bytes - bytes / 8;
    return true;
}

// ---- Drawing tiles ----

static void add_to_tile(Drawing *d, Bin *bin)
{
    Tile *tile = &d->tiles[bin->tile];
    if (tile->first) {
        tile->last->next = bin;
        tile->last = bin;
        tile->area = unite(tile->area, bin->area);
    } else {
        *tile = (Tile){bin, bin, bin->area};
        d->busy_tiles[d->busy_count++] = bin->tile;
    }
}

static void add_part(Drawing *d, Part *part)
{
    PixelPlan *plan = part->painter->plan;
    if (plan->tiles.is_depth_only && !plan->tiles.depth.writes)
        return;
    if (!plan->binned.shapes)
        d->painters[d->painter_count++] = part->painter;
    plan->binned.shapes += part->totals.shapes;
    plan->binned.pixels += part->totals.pixels;
    plan->binned.has_perspective |= part->totals.has_perspective;
    for (uint32_t i = 0; i < part->bin_count; i++)
        add_to_tile(d, &part->bins[i]);
}

// After a trap, tiles go on with the draws before it, so that the first draw to trap is found.
static bool draw_busy_tile(void *argument, Worker *worker, uint32_t nth)
{
    Drawing *d = argument;
    Trap trap;
    const Painter *trapped =
        draw_tile(d->runner, worker, d->needs, &d->tiles[d->busy_tiles[nth]], d->trapped_draw, &trap);
    if (!trapped)
        return true;
    while (atomic_flag_test_and_set(&d->trap_lock))
        continue;
    if (trapped->number < d->trapped_draw || (trapped->number == d->trapped_draw && nth < d->trapped_tile)) {
        d->trapped = trapped;
        d->trapped_draw = trapped->number;
        d->trapped_tile = nth;
        d->runner->trap = trap;
    }
    atomic_flag_clear(&d->trap_lock);
    return true;
}

static swz_status add_kernel(Drawing *d, const Painter *painter, MixedJob *job, swz_diagnostics *diagnostics)
{
    const PixelPlan *plan = painter->plan;
    float pixels = (float)plan->binned.pixels;
    job->nanoseconds +=
        pixels * nanoseconds_to_cover_pixel + (float)plan->binned.shapes * nanoseconds_to_cover_shape;
    if (plan->tiles.is_depth_only)
        return SWZ_OK;
    swz_status status = choose_pixel_kernel(d->runner, painter, diagnostics);
    if (status != SWZ_OK)
        return status;
    d->kernels[job->kernel_count++] = plan->kernels[plan->variant];
    d->needs.shading_bytes = MAX(d->needs.shading_bytes, shading_bytes(&plan->tiles, plan->variant));
    d->needs.shapes += plan->variant == VARIANT_QUADS ? plan->binned.shapes : 0;
    job->nanoseconds += kernel_nanoseconds(plan->kernels[plan->variant], pixels);
    return SWZ_OK;
}

static swz_status draw_busy_tiles(Drawing *d, UnitFailure *failure, swz_diagnostics *diagnostics)
{
    MixedJob job = {.kernels = d->kernels, .units = d->busy_count, .run = draw_busy_tile, .argument = d};
    d->needs = (TileNeeds){0};
    for (uint32_t i = 0; i < d->painter_count; i++) {
        swz_status status = add_kernel(d, d->painters[i], &job, diagnostics);
        if (status != SWZ_OK) {
            failure->painter = status == SWZ_ERROR_CANCELLED ? NULL : d->painters[i];
            return status;
        }
    }
    job.worker_bytes = tile_work_bytes(d->needs);
    uint32_t done;
    swz_status status = runner_run_mixed(d->runner, &job, &done, diagnostics);
    if (status != SWZ_OK || !d->trapped)
        return status;
    failure->painter = d->trapped;
    size_t pixel = d->runner->trap.invocation;
    return report_trap(d->trapped->plan->shader, d->runner, diagnostics, "pixel %zu,%zu", pixel & UINT16_MAX,
                       pixel >> 16);
}

// Draws the parts of that many units, and leaves the tiles empty.
static swz_status draw_parts(Drawing *d, uint32_t units, UnitFailure *failure, swz_diagnostics *diagnostics)
{
    for (uint32_t i = 0; i < units; i++)
        for (Part *part = d->units[i].parts; part; part = part->next)
            add_part(d, part);
    swz_status status = d->busy_count ? draw_busy_tiles(d, failure, diagnostics) : SWZ_OK;
    while (d->painter_count)
        d->painters[--d->painter_count]->plan->binned = (ShapeTotals){0};
    while (d->busy_count) {
        uint32_t *busy = &d->busy_tiles[--d->busy_count];
        d->tiles[*busy] = (Tile){0};
        *busy = 0;
    }
    return status;
}

// ---- Both jobs ----

// Advances over what it draws, which is nothing if the memory is too small for the first unit.
static swz_status draw_some(Drawing *d, uint32_t most_units, UnitFailure *failure,
                            swz_diagnostics *diagnostics)
{
    const UnitSource *source = d->source;
    MixedJob job = {.kernels = source->kernels,
                    .kernel_count = source->kernel_count,
                    .units = MIN(source->units - d->first_unit, most_units),
                    .nanoseconds = source->nanoseconds,
                    .worker_bytes = binner_offset(source) + binner_bytes(d->grid),
                    .run = bin_unit,
                    .argument = d};
    uint32_t started, whole = 0;
    *failure = (UnitFailure){.unit = d->first_unit};
    swz_status status = runner_run_mixed(d->runner, &job, &started, diagnostics);
    if (status != SWZ_OK)
        return status;
    while (whole < started && d->units[whole].end == UNIT_DONE)
        whole++;
    status = draw_parts(d, MIN(whole + 1, started), failure, diagnostics);
    if (status != SWZ_OK)
        return status;
    d->first_unit += whole;
    d->skipped = (whole ? 0 : d->skipped) + (whole < started ? d->units[whole].shapes : 0);
    failure->unit = d->first_unit;
    return whole < started && d->units[whole].end == UNIT_TRAPPED ? SWZ_ERROR_STEPS : SWZ_OK;
}

static bool begin_drawing(swz_pipeline *pipeline, const UnitSource *source, Drawing *d)
{
    d->runner = &pipeline->runner;
    d->source = source;
    d->grid = grid_of(source->targets);
    d->tiles = reserve_scratch(pipeline, SCRATCH_BINS, d->grid.tiles * (sizeof(Tile) + sizeof(uint32_t)));
    if (!d->tiles)
        return false;
    d->busy_tiles = (uint32_t *)(d->tiles + d->grid.tiles);
    d->busy_count = d->painter_count = d->first_unit = d->skipped = 0;
    d->trapped = NULL;
    d->trapped_draw = UINT32_MAX;
    atomic_flag_clear(&d->trap_lock);
    return true;
}

swz_status draw_units(swz_pipeline *pipeline, const UnitSource *source, UnitFailure *failure,
                      swz_diagnostics *diagnostics)
{
    *failure = (UnitFailure){0};
    Drawing *d = reserve_scratch(pipeline, SCRATCH_UNITS, sizeof *d);
    if (!d || !begin_drawing(pipeline, source, d))
        return SWZ_ERROR_MEMORY;
    size_t most = MAX(source->may_hide ? HIDDEN_SHAPE_BYTES : CACHED_SHAPE_BYTES,
                      (size_t)pipeline->context->threads * 4 * LARGEST_BLOCK);
    size_t bytes =
        MIN(source->shape_bytes * 3 / 2 + FEWEST_SHAPE_BYTES, most) + 2 * d->grid.tiles * sizeof(Bin);
    swz_status status = SWZ_OK;
    for (bool is_stuck = false; d->first_unit < source->units && status == SWZ_OK;) {
        if (!reserve_shapes(pipeline, d, bytes, most))
            return SWZ_ERROR_MEMORY;
        uint32_t unit = d->first_unit, skipped = d->skipped;
        // Other threads may have taken the memory, so a unit is tried alone before it gets more.
        bool is_alone = is_stuck;
        status = draw_some(d, is_alone ? 1 : MOST_UNITS, failure, diagnostics);
        is_stuck = d->first_unit == unit && d->skipped == skipped;
        if (is_stuck && is_alone)
            bytes = 2 * d->memory.bytes;
    }
    return status;
}
