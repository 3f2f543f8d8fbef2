// Depth is tested and written in drawing order, so ties end as they always do, and the fragments that pass
// are kept. A walk back through those then takes from each the pixels that a later one replaces.
#include "raster/visibility.h"

#include "base/cpu.h"
#include "run/mixed_job.h"

enum { MOST_KEPT_FRAGMENTS = 1 << 14, MOST_RUNS = 256, FRAGMENTS_AT_ONCE = COUNT_OF((Fragments){0}.items) };

// The fragments kept from one call of `cover`.
typedef struct Run {
    const Bin *bin;
    const uint32_t *numbers;
    uint32_t first, end;
} Run;

// The memory of a Shading follows, and then the kept fragments.
typedef struct TileWork {
    DepthTile depth;
    Runner *runner;
    Worker *worker;
    Rectangle area;
    const Surface *copied_depth; // NULL while the target is up to date and `depth` is not
    bool has_written_depth;

    const Painter *painter; // of `shading`, or NULL
    Shading *shading;
    const Painter *trapped;
    Trap *trap;

    Fragment *kept;
    uint32_t kept_count, kept_capacity, run_count;
    Run runs[MOST_RUNS];
    Fragments covered;
} TileWork;

static uint32_t kept_capacity(TileNeeds needs)
{
    return FRAGMENTS_AT_ONCE + (uint32_t)MIN(needs.shapes * TILE_STAMPS, (uint64_t)MOST_KEPT_FRAGMENTS);
}

static size_t kept_offset(TileNeeds needs)
{
    return sizeof(TileWork) + round_up(needs.shading_bytes, CACHE_LINE_BYTES);
}

size_t tile_work_bytes(TileNeeds needs)
{
    return kept_offset(needs) + (needs.shading_bytes ? kept_capacity(needs) * sizeof(Fragment) : 0);
}

static const PixelPlan *plan_of(const Bin *bin)
{
    return bin->part->painter->plan;
}

static TileShapes shapes_in(const Bin *bin)
{
    return (TileShapes){.area = bin->area,
                        .numbers = bin->numbers,
                        .count = bin->count,
                        .shapes = bin->part->shapes,
                        .records = bin->part->records,
                        .record_bytes = plan_of(bin)->raster.record_bytes,
                        .record_count = bin->part->shape_count};
}

// ---- Taking turns with kernels, and with the depth target ----

static void put_down_painter(TileWork *t)
{
    if (!t->painter)
        return;
    size_t pixel;
    if (!end_shading(t->shading, &pixel)) {
        t->trapped = t->painter;
        *t->trap = (Trap){t->worker->call.trap_code, pixel, t->worker->stop};
    }
    worker_end_kernel(t->worker);
    t->painter = NULL;
}

// False after a trap.
static bool take_up_painter(TileWork *t, const Painter *painter)
{
    if (t->painter && paint_alike(t->painter, painter))
        return true;
    put_down_painter(t);
    if (t->trapped)
        return false;
    const PixelPlan *plan = painter->plan;
    t->painter = painter;
    worker_begin_kernel(t->runner, t->worker, plan->kernels[plan->variant]);
    t->shading = begin_shading(&plan->tiles, painter->bindings, plan->variant, t->worker, t + 1);
    return true;
}

// Stamps that are still queued have yet to test and write the target's depth.
static void finish_stamps(TileWork *t)
{
    if (t->painter && t->painter->plan->variant != VARIANT_QUADS)
        put_down_painter(t);
}

static void copy_depth(TileWork *t, const TilePlan *plan)
{
    t->has_written_depth |= plan->depth.writes;
    if (t->copied_depth || !plan->depth.comparison)
        return;
    finish_stamps(t);
    t->copied_depth = &plan->surfaces[DEPTH_SLOT];
    load_depth_tile(&t->depth, t->copied_depth, t->area);
}

static void return_depth(TileWork *t, bool will_change)
{
    if (t->has_written_depth) {
        finish_stamps(t);
        store_depth_tile(&t->depth, t->copied_depth);
    }
    t->has_written_depth = false;
    if (will_change)
        t->copied_depth = NULL;
}

// ---- Hiding ----

// The pixels that later fragments replace, in at least some targets.
typedef struct Cover {
    uint32_t slots;
    uint16_t pixels[TILE_STAMPS];
} Cover;

// Those that stay move to the end of the run.
static void hide_fragments(Fragment *fragments, Run *run, Cover *cover, bool adds_to_cover)
{
    uint32_t first = run->end;
    uint16_t added = adds_to_cover ? UINT16_MAX : 0;
    for (uint32_t i = run->end; i-- > run->first;) {
        Fragment fragment = fragments[i];
        uint16_t covered = cover->pixels[fragment.stamp];
        cover->pixels[fragment.stamp] = covered | (fragment.pixels & added);
        fragment.pixels &= (uint16_t)~covered;
        fragments[first - 1] = fragment;
        first -= fragment.pixels != 0;
    }
    run->first = first;
}

// The cover begins afresh at an opaque draw that writes other targets than the later ones.
static void hide_runs(TileWork *t)
{
    Cover cover;
    cover.slots = 0;
    for (uint32_t i = t->run_count; i-- > 0;) {
        const Painter *painter = t->runs[i].bin->part->painter;
        const PixelPlan *plan = painter->plan;
        if (plan->tiles.may_trap && !painter->is_recorded)
            return;
        bool replaces = is_opaque(&plan->tiles) && plan->written_slots;
        if (replaces && plan->written_slots & ~cover.slots)
            cover = (Cover){.slots = plan->written_slots};
        if (cover.slots && !(plan->written_slots & ~cover.slots))
            hide_fragments(t->kept, &t->runs[i], &cover, replaces && plan->written_slots == cover.slots);
    }
}

static void shade_kept(TileWork *t)
{
    hide_runs(t);
    for (const Run *run = t->runs; run < t->runs + t->run_count; run++) {
        TileShapes shapes = shapes_in(run->bin);
        if (run->first < run->end && take_up_painter(t, run->bin->part->painter))
            shade_fragments(t->shading, &shapes, run->numbers, t->kept + run->first, run->end - run->first);
    }
    t->run_count = t->kept_count = 0;
}

// ---- Bins ----

// Returns the first shape that is left.
static uint32_t keep_passing(TileWork *t, const Bin *bin, const TileShapes *shapes, uint32_t first)
{
    const TilePlan *plan = &plan_of(bin)->tiles;
    Fragments *covered = &t->covered;
    FloatMode mode = float_mode_enter(DENORMALS_FLUSHED);
    first = plan->vector->cover(shapes, first, covered);
    if (plan->depth.comparison)
        plan->vector->test_depth(&plan->depth, shapes, covered, 0, covered->count, &t->depth);
    float_mode_restore(mode);
    uint32_t count = t->kept_count + plan->vector->keep_covering(covered, t->kept + t->kept_count);
    if (count > t->kept_count)
        t->runs[t->run_count++] = (Run){bin, covered->numbers, t->kept_count, count};
    t->kept_count = count;
    return first;
}

static void keep_bin(TileWork *t, const Bin *bin, const TileShapes *shapes)
{
    for (uint32_t done = 0; done < shapes->count && !t->trapped;) {
        if (t->run_count == MOST_RUNS || t->kept_count + FRAGMENTS_AT_ONCE > t->kept_capacity)
            shade_kept(t);
        done = keep_passing(t, bin, shapes, done);
    }
}

static void draw_bin(TileWork *t, const Bin *bin)
{
    const PixelPlan *plan = plan_of(bin);
    const TilePlan *tiles = &plan->tiles;
    TileShapes shapes = shapes_in(bin);
    if (tiles->is_depth_only || plan->variant == VARIANT_QUADS)
        copy_depth(t, tiles);
    else if (plan->layout.depth.format)
        return_depth(t, writes_depth_target(&plan->layout.depth));

    if (tiles->is_depth_only) {
        FloatMode mode = float_mode_enter(DENORMALS_FLUSHED);
        draw_tile_depth(tiles, &shapes, &t->depth);
        float_mode_restore(mode);
    } else if (plan->variant == VARIANT_QUADS && !writes_depth_late(tiles)) {
        keep_bin(t, bin, &shapes);
    } else {
        shade_kept(t);
        if (take_up_painter(t, bin->part->painter))
            shade_tile(t->shading, &shapes, &t->depth);
    }
}

const Painter *draw_tile(Runner *runner, Worker *worker, TileNeeds needs, const Tile *tile, uint32_t end,
                         Trap *trap)
{
    TileWork *t = worker->memory;
    t->runner = runner;
    t->worker = worker;
    t->area = tile->area;
    t->copied_depth = NULL;
    t->has_written_depth = false;
    t->painter = t->trapped = NULL;
    t->trap = trap;
    t->kept = (Fragment *)((uint8_t *)t + kept_offset(needs));
    t->kept_capacity = kept_capacity(needs);
    t->kept_count = t->run_count = 0;
    for (const Bin *bin = tile->first; bin && bin->part->painter->number < end && !t->trapped;
         bin = bin->next)
        draw_bin(t, bin);
    shade_kept(t);
    put_down_painter(t);
    return_depth(t, true);
    return t->trapped;
}
