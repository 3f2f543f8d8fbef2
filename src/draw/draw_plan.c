// The state is compared, not marked by its setters, as callers often set it all again for each draw.
#include "draw/draw_plan.h"

#include "bindings/bindings.h"
#include "draw/slips.h"
#include "draw/vertex_batch.h"

enum { PLANS_COMPARED = 8 };

static bool has_uavs(const swz_shader *shader)
{
    FOR_EACH (const Range, range, &shader->interface->ranges)
        if (range->file == REG_UAV)
            return true;
    return false;
}

bool is_plain_draw(const swz_pipeline *pipeline, swz_topology topology)
{
    const StageState *stages = pipeline->stages;
    return topology < SWZ_TOPOLOGY_LINE_LIST_ADJACENT && stages[SWZ_STAGE_VERTEX].shader &&
           !stages[SWZ_STAGE_HULL].shader && !stages[SWZ_STAGE_GEOMETRY].shader && !pipeline->stream_output &&
           !pipeline->runner.watcher && !pipeline->runner.options.stop_on &&
           !has_uavs(stages[SWZ_STAGE_VERTEX].shader);
}

// ---- Keys ----

// The start of a key, which also gives the lengths of what follows.
typedef struct KeyHead {
    uint64_t vertex_serial, pixel_serial;
    uint64_t vertex_bound_bytes, pixel_bound_bytes;
    uint32_t corners, attribute_count;
    uint64_t warns;
} KeyHead;

typedef struct AttributeKey {
    uint32_t format, instance_step, is_empty;
} AttributeKey;

// The pieces that are joined into DrawPlan.key.
typedef struct Key {
    KeyHead head;
    AttributeKey attributes[MAX_ATTRIBUTES];
    Bytes pieces[5 + MAX_ATTRIBUTES];
    uint32_t count;
    size_t bytes;
} Key;

static void add_piece(Key *key, Bytes piece)
{
    if (piece.size)
        key->pieces[key->count++] = piece;
    key->bytes += piece.size;
}

static void make_key(const swz_pipeline *pipeline, uint32_t corners, bool warns, Key *key)
{
    const StageState *vertex = &pipeline->stages[SWZ_STAGE_VERTEX],
                     *pixel = &pipeline->stages[SWZ_STAGE_PIXEL];
    Bytes vertex_bound = bindings_key(vertex->bindings),
          pixel_bound = pixel->shader ? bindings_key(pixel->bindings) : (Bytes){0};
    key->head = (KeyHead){vertex->shader->serial,
                          pixel->shader ? pixel->shader->serial : 0,
                          vertex_bound.size,
                          pixel_bound.size,
                          corners,
                          pipeline->attribute_count,
                          warns};
    key->count = 0;
    key->bytes = 0;
    add_piece(key, (Bytes){&key->head, sizeof key->head});
    add_piece(key, (Bytes){pipeline, FIXED_STATE_BYTES});
    add_piece(key, vertex_bound);
    add_piece(key, pixel_bound);
    add_piece(key, (Bytes){key->attributes, pipeline->attribute_count * sizeof(AttributeKey)});
    for (uint32_t i = 0; i < pipeline->attribute_count; i++) {
        const Attribute *attribute = &pipeline->attributes[i];
        key->attributes[i] = (AttributeKey){attribute->options.format, attribute->options.instance_step,
                                            !attribute->options.data_size};
        add_piece(key, (Bytes){attribute->name, strlen(attribute->name) + 1});
    }
}

static bool has_key(const DrawPlan *plan, const Key *key)
{
    if (plan->key_bytes != key->bytes)
        return false;
    const uint8_t *kept = plan->key;
    for (const Bytes *piece = key->pieces; piece < key->pieces + key->count; kept += piece++->size)
        if (memcmp(kept, piece->data, piece->size) != 0)
            return false;
    return true;
}

static bool keep_key(const Allocator *allocator, DrawPlan *plan, const Key *key)
{
    if (key->bytes > plan->key_capacity) {
        memory_release(allocator, plan->key);
        plan->key = memory_allocate(allocator, key->bytes);
        plan->key_capacity = plan->key ? key->bytes : 0;
        if (!plan->key)
            return false;
    }
    plan->key_bytes = 0;
    for (const Bytes *piece = key->pieces; piece < key->pieces + key->count; plan->key_bytes += piece++->size)
        memcpy(plan->key + plan->key_bytes, piece->data, piece->size);
    return true;
}

// ---- Plans ----

static swz_status derive(swz_pipeline *pipeline, uint32_t corners, DrawPlan *plan,
                         swz_diagnostics *diagnostics)
{
    const swz_shader *vertex = pipeline->stages[SWZ_STAGE_VERTEX].shader;
    Kernel *kernel;
    swz_status status = plan_pixels(pipeline, vertex, corners, &plan->pixels, diagnostics);
    if (status == SWZ_OK && diagnostics)
        status = warn_of_unlinked_inputs(pipeline, vertex, diagnostics);
    if (status == SWZ_OK)
        status = vertex_kernel(pipeline, plan->pixels.raster.unread_outputs, &kernel, diagnostics);
    if (status != SWZ_OK)
        return status;
    const PixelLayout *layout = &plan->pixels.layout;
    plan->vertex_kernel = kernel_retain(kernel);
    plan->range_steps = range_steps_for(pipeline, kernel);
    plan->can_wait = !plan->pixels.shader || !has_uavs(plan->pixels.shader);
    plan->written_slots = (uint32_t)writes_depth_target(&layout->depth) << DEPTH_SLOT;
    for (uint32_t slot = 0; slot < SWZ_MAX_TARGETS; slot++)
        plan->written_slots |= (uint32_t)(layout->targets[slot].format != SWZ_FORMAT_NONE) << slot;
    return SWZ_OK;
}

swz_status find_plain_kernels(swz_pipeline *pipeline, uint32_t corners, swz_diagnostics *diagnostics)
{
    DrawPlan plan = {0};
    Painter painter = {.plan = &plan.pixels, .bindings = pipeline->stages[SWZ_STAGE_PIXEL].bindings};
    swz_status status = derive(pipeline, corners, &plan, diagnostics);
    kernel_release(plan.vertex_kernel);
    return status == SWZ_OK ? find_pixel_kernels(&pipeline->runner, &painter, diagnostics) : status;
}

static bool use_if_same(DrawPlans *plans, uint32_t index, const Key *key, DrawPlan **plan)
{
    if (!has_key(plans->items[index], key))
        return false;
    *plan = plans->items[index];
    plans->last_used = index;
    return true;
}

swz_status find_draw_plan(swz_pipeline *pipeline, DrawPlans *plans, uint32_t corners, DrawPlan **plan,
                          swz_diagnostics *diagnostics)
{
    Key key;
    make_key(pipeline, corners, diagnostics, &key);
    for (uint32_t i = plans->count; i > 0 && i + PLANS_COMPARED > plans->count; i--)
        if (use_if_same(plans, i - 1, &key, plan))
            return SWZ_OK;

    const Allocator *allocator = &pipeline->context->allocator;
    DrawPlan **spare = &plans->items[plans->count];
    if ((!*spare && !(*spare = memory_allocate(allocator, sizeof **spare))) ||
        !keep_key(allocator, *spare, &key))
        return SWZ_ERROR_MEMORY;
    swz_status status = derive(pipeline, corners, *spare, diagnostics);
    if (status != SWZ_OK)
        return status;
    *plan = *spare;
    plans->vertex_kernels[plans->count] = (*plan)->vertex_kernel;
    plans->last_used = plans->count++;
    return SWZ_OK;
}

static void drop_plans_from(DrawPlans *plans, uint32_t first)
{
    for (; plans->count > first; plans->count--) {
        release_pixel_kernels(&plans->items[plans->count - 1]->pixels);
        kernel_release(plans->items[plans->count - 1]->vertex_kernel);
    }
}

void trim_draw_plans(DrawPlans *plans)
{
    if (!plans->count)
        return;
    DrawPlan *kept = plans->items[plans->last_used];
    plans->items[plans->last_used] = plans->items[0];
    plans->items[0] = kept;
    plans->vertex_kernels[0] = kept->vertex_kernel;
    plans->last_used = 0;
    drop_plans_from(plans, 1);
}

void release_draw_plans(const Allocator *allocator, DrawPlans *plans)
{
    drop_plans_from(plans, 0);
    for (uint32_t i = 0; i < MOST_PLANS && plans->items[i]; i++) {
        memory_release(allocator, plans->items[i]->key);
        memory_release(allocator, plans->items[i]);
    }
}
