#include "raster/tile.h"

#include "base/cpu.h"
#include "bindings/bindings.h"
#include "isa/formats.h"
#include "raster/quads.h"
#include "raster/stamps.h"

enum { LOOK_AHEAD = 8 }; // shapes

struct Shading {
    const TilePlan *plan;
    PixelVariant variant;
    union {
        StampQueue stamps;
        QuadQueue quads; // its rows follow
    };
};

// ---- The plan ----

static bool reads_target(const TargetLayout *target)
{
    return target->format &&
           (target->colour.operation || target->alpha.operation || target->disabled_channels);
}

static DepthTest plan_depth_test(const DepthLayout *layout)
{
    if (!layout->format)
        return (DepthTest){.comparison = SWZ_COMPARE_NONE};
    Channel channel = format_layout(layout->format).channels[CHANNEL_DEPTH];
    return (DepthTest){.comparison = layout->test,
                       .writes = layout->writes,
                       .largest_code = channel.encoding == ENCODING_FLOAT ? 0 : (1u << channel.bits) - 1,
                       .kept_bits = kept_bits(layout->format, 1u << CHANNEL_STENCIL).words[0]};
}

static void plan_quads(const PixelLayout *layout, QuadTraits traits, TilePlan *plan)
{
    plan->vector = plan->raster->vector;
    plan->depth = plan_depth_test(&layout->depth);
    plan->may_drop = traits.may_drop;
    plan->is_depth_only = !traits.may_drop && !traits.may_trap;
    for (uint32_t slot = 0; slot < SWZ_MAX_TARGETS; slot++) {
        plan->reads_targets |= reads_target(&layout->targets[slot]);
        plan->is_depth_only &= !layout->targets[slot].format;
    }
}

void plan_tiles(const swz_pipeline *pipeline, const RasterPlan *raster, const PixelLayout *layout,
                TilePlan *plan)
{
    QuadTraits traits = quad_traits(&pipeline->stages[SWZ_STAGE_PIXEL], layout);
    *plan =
        (TilePlan){.raster = raster, .may_trap = traits.may_trap, .sample_counter = pipeline->sample_counter};
    for (uint32_t slot = 0; slot < SURFACE_SLOTS; slot++) {
        const Surface *surface = slot == DEPTH_SLOT ? &pipeline->depth : &pipeline->targets[slot];
        plan->surfaces[slot] = *surface;
        plan->constants[slot] =
            (SurfaceConstants){.row_pitch = surface->row_pitch, .layer_pitch = surface->layer_pitch};
        if (slot != DEPTH_SLOT)
            memcpy(plan->constants[slot].blend_constant, pipeline->blends[slot].constant, sizeof(float[4]));
    }
    if (raster->vector && !raster->draws_lines && traits.suit)
        plan_quads(layout, traits, plan);
}

// ---- Depth alone ----

void draw_tile_depth(const TilePlan *plan, const TileShapes *shapes, DepthTile *depth)
{
    Fragments fragments;
    for (uint32_t done = 0; done < shapes->count;) {
        done = plan->vector->cover(shapes, done, &fragments);
        plan->vector->test_depth(&plan->depth, shapes, &fragments, 0, fragments.count, depth);
    }
}

// ---- Shading ----

size_t shading_bytes(const TilePlan *plan, PixelVariant variant)
{
    return sizeof(Shading) + (variant == VARIANT_QUADS ? quad_rows_bytes(plan) : 0);
}

static IrMemory memory_for(const TilePlan *plan, const swz_bindings *bindings, IrBuffer buffer)
{
    switch (buffer.kind) {
    case BUFFER_SURFACE_CONSTANTS: return (IrMemory){(uint8_t *)plan->constants, sizeof plan->constants};
    case BUFFER_STATE: return plan->state;
    case BUFFER_SURFACE:
        return (IrMemory){plan->surfaces[buffer.index].memory, plan->surfaces[buffer.index].bytes};
    default: // the queue binds the rest of ours
        return buffer.kind < BUFFER_FIRST_CALLERS ? bindings_memory(bindings, buffer) : (IrMemory){0};
    }
}

Shading *begin_shading(const TilePlan *plan, const swz_bindings *bindings, PixelVariant variant,
                       Worker *worker, void *memory)
{
    Shading *shading = memory;
    shading->plan = plan;
    shading->variant = variant;
    const IrFunction *function = worker->kernel->function;
    for (uint32_t i = 0; i < function->buffers.count; i++)
        worker->buffers[i] = memory_for(plan, bindings, function->buffers.items[i]);
    if (variant == VARIANT_QUADS)
        begin_quads(&shading->quads, plan, worker, shading + 1);
    else
        queue_begin(&shading->stamps, plan->raster, worker, variant != VARIANT_MANY_SHAPES,
                    plan->sample_counter);
    return shading;
}

// What one core has just written is slow to reach another, unless it is asked for ahead of time.
static inline void prefetch_shape(const TileShapes *shapes, uint32_t nth)
{
    uint32_t shape = shapes->numbers[MIN(nth, shapes->count - 1)];
    __builtin_prefetch(&shapes->shapes[shape]);
    for (uint32_t at = 0; at < shapes->record_bytes + CACHE_LINE_BYTES - 1; at += CACHE_LINE_BYTES)
        __builtin_prefetch(shapes->records + (size_t)shape * shapes->record_bytes + at);
}

// Prefetches only the area's last column. A neighbouring shape has most likely fetched the others.
static inline void prefetch_pixels(const Surface *surface, uint32_t pixel_bytes, uint32_t layer,
                                   Rectangle area)
{
    size_t column = (size_t)layer * surface->layer_pitch + (size_t)(area.right - 1) * pixel_bytes;
    for (int32_t y = area.top; surface->memory && y < area.bottom; y++)
        prefetch_to_write(surface->memory + column + (size_t)y * surface->row_pitch);
}

static uint32_t pixel_bytes_of(const Surface *surface)
{
    return surface->memory ? swz_format_get_info(surface->format)->bytes * surface->samples : 0;
}

static void shade_stamps(const TilePlan *plan, StampQueue *queue, const TileShapes *shapes)
{
    const Surface *colour = &plan->surfaces[0], *depth = &plan->surfaces[DEPTH_SLOT];
    uint32_t colour_bytes = pixel_bytes_of(colour), depth_bytes = pixel_bytes_of(depth);
    queue_begin_tile(queue);
    queue_use_records(queue, shapes->records, shapes->record_count * shapes->record_bytes);
    for (uint32_t i = 0; i < LOOK_AHEAD; i++)
        prefetch_shape(shapes, i);
    for (uint32_t i = 0; i < shapes->count && !queue->trapped; i++) {
        prefetch_shape(shapes, i + LOOK_AHEAD);
        const Shape *shape = &shapes->shapes[shapes->numbers[i]];
        Rectangle area = intersect(shape->bounds, shapes->area);
        queue->record = shapes->numbers[i] * shapes->record_bytes;
        queue->layer = shape->layer;
        if (queue->one_shape) {
            queue_use_records(queue, shapes->records + queue->record, shapes->record_bytes);
        } else {
            prefetch_pixels(colour, colour_bytes, shape->layer, area);
            prefetch_pixels(depth, depth_bytes, shape->layer, area);
        }
        cover_shape(shape, area, queue);
        if (queue->one_shape)
            queue_flush(queue);
    }
}

void shade_tile(Shading *shading, const TileShapes *shapes, DepthTile *depth)
{
    if (shading->variant == VARIANT_QUADS)
        shade_quads(&shading->quads, shapes, depth);
    else
        shade_stamps(shading->plan, &shading->stamps, shapes);
}

void shade_fragments(Shading *shading, const TileShapes *shapes, const uint32_t *numbers,
                     const Fragment *fragments, uint32_t count)
{
    shade_passing_quads(&shading->quads, shapes, numbers, fragments, count);
}

bool end_shading(Shading *shading, size_t *pixel)
{
    if (shading->variant == VARIANT_QUADS) {
        flush_quads(&shading->quads);
        *pixel = shading->quads.trap_pixel;
        return !shading->quads.trapped;
    }
    StampQueue *queue = &shading->stamps;
    queue_flush(queue);
    if (queue->passed_samples)
        __atomic_fetch_add(shading->plan->sample_counter, queue->passed_samples, __ATOMIC_RELAXED);
    *pixel = queue->trap_pixel;
    return !queue->trapped;
}
