// Makes a scene's resources, and keeps what is in each slot.
#include "player/contents.h"
#include "player/state.h"
#include "scene/cursor.h"
#include "scene/parse.h"

enum { DEFAULT_WIDTH = 640, DEFAULT_HEIGHT = 480, MOST_ENTRIES = 1024, PAGE_BYTES = 4096 };

void remove_entry(Player *player, Slot slot)
{
    Entry *entry = find_entry(player, slot);
    if (!entry)
        return;
    unbind_everywhere(player, slot);
    if (slot.kind == SLOT_RTV)
        swz_pipeline_target(player->pipeline, slot.index, NULL, NULL, NULL);
    else if (slot.kind == SLOT_DSV)
        swz_pipeline_depth_target(player->pipeline, NULL, NULL, NULL);
    else if (slot.kind == SLOT_SO)
        swz_pipeline_stream_buffer(player->pipeline, slot.index, NULL, NULL);
    retire_entry(player, entry);
    *entry = player->state.entries.items[--player->state.entries.count];
}

// An empty one, in place of what the slot held.
static Entry *add_entry(Player *player, Slot slot, const Step *step)
{
    State *state = &player->state;
    remove_entry(player, slot);
    if (state->entries.count == MOST_ENTRIES) {
        report(player->job, SWZ_SEVERITY_ERROR, player->step->place, "too-many-resources",
               "a scene may fill %d slots at once; unbind some", MOST_ENTRIES);
        return NULL;
    }
    LIST_PUSH(&state->arena, &state->entries,
              (Entry){.slot = slot, .arena = job_arena(player->job), .step = step});
    return LIST_LAST(&state->entries);
}

bool play_sampler(Player *player)
{
    return add_entry(player, player->step->sampler.slot, player->step) != NULL;
}

static void touch_pages(const swz_resource *resource)
{
    const swz_resource_options *info = swz_resource_get_info(resource);
    volatile char *bytes = info->memory;
    for (size_t at = 0; at < info->data_size; at += PAGE_BYTES)
        bytes[at] = bytes[at];
}

// A target of another size starts empty.
static void resize_target(const Player *player, Entry *entry, Place place)
{
    Size size = {player->options.width, player->options.height};
    swz_resource_options shape = *swz_resource_get_info(entry->resource);
    if (!size.width || (entry->slot.kind != SLOT_RTV && entry->slot.kind != SLOT_DSV) ||
        shape.dimension != SWZ_DIMENSION_2D || (shape.width == size.width && shape.height == size.height))
        return;
    entry->written_size = (Size){shape.width, shape.height};
    shape.width = size.width;
    shape.height = size.height;
    arena_release(&entry->arena);
    entry->resource = NULL; // in case memory runs out
    entry->resource = create_empty(player->job, &entry->arena, shape, place);
}

static bool fill_entry(const Player *player, Entry *entry, const Step *step)
{
    bool ok;
    if (entry->slot.kind > SLOT_SO) {
        FileData contents;
        ok = read_contents(player->job, step, &contents);
        if (ok)
            entry->data = (Span){span_copy(&entry->arena, contents.content), contents.content.length};
    } else {
        entry->resource = create_resource(player->job, &entry->arena, step);
        if (entry->resource)
            resize_target(player, entry, step->place);
        ok = entry->resource != NULL;
    }
    if (entry->resource && player->options.is_timed)
        touch_pages(entry->resource);
    return ok;
}

bool play_resource(Player *player)
{
    const Step *step = player->step;
    Entry *entry = add_entry(player, step->resource.slot, step);
    if (step->resource.slot.kind == SLOT_CB)
        log_add(&player->state.constants, player->step);
    return entry && fill_entry(player, entry, step) &&
           (entry->slot.kind != SLOT_SO || bind_stream_buffer(player, entry));
}

bool make_default_target(Player *player)
{
    Slot slot = {.kind = SLOT_RTV};
    if (find_entry(player, slot) || find_entry(player, (Slot){.kind = SLOT_DSV}))
        return true;
    Step step = {.kind = STEP_RESOURCE, .place = player->step->place, .resource = default_resource(slot)};
    step.resource.has_size = true;
    step.resource.shape.dimension = SWZ_DIMENSION_2D;
    step.resource.shape.width = DEFAULT_WIDTH;
    step.resource.shape.height = DEFAULT_HEIGHT;
    Entry *entry = add_entry(player, slot, NULL);
    if (entry && fill_entry(player, entry, &step))
        return true;
    remove_entry(player, slot);
    return false;
}

const swz_format_info *stencil_format(const Entry *entry)
{
    swz_format viewed = entry->step ? entry->step->resource.view.format : SWZ_FORMAT_NONE;
    const swz_format_info *format =
        swz_format_get_info(viewed ? viewed : swz_resource_get_info(entry->resource)->format);
    return format && format->is_depth && format->channels == 2 ? format : NULL;
}

// Like any clear in a scene, it takes all levels and layers, whichever the view has.
static bool clear_depth_stencil(Player *player, const Entry *entry)
{
    Cursor values = {player->job, player->step->place};
    float depth = 0;
    uint8_t stencil = 0;
    bool clears_depth = player->step->kind == STEP_CLEAR;
    if (clears_depth && !expect_words(&values, SWZ_TYPE_FLOAT, &depth, 1))
        return false;
    bool clears_stencil = !at_end(&values);
    if (clears_stencil && !expect_stencil(&values, &stencil))
        return false;
    swz_view whole = {.size = sizeof whole, .format = entry->step->resource.view.format};
    return player_check(
        player, swz_resource_clear_depth_stencil(entry->resource, &whole, clears_depth ? &depth : NULL,
                                                 clears_stencil ? &stencil : NULL, player->job->diagnostics));
}

bool play_clear(Player *player)
{
    Slot slot = player->step->slots[0];
    if (slot.kind == SLOT_RTV && !slot.index && !make_default_target(player))
        return false;
    const Entry *entry = require_entry(player, slot);
    if (!entry)
        return false;
    if (player->step->kind == STEP_CLEAR_STENCIL || stencil_format(entry))
        return clear_depth_stencil(player, entry);
    const swz_format_info *format = swz_format_get_info(swz_resource_get_info(entry->resource)->format);
    swz_type type = (format ? format : entry->step->resource.format)->type;
    uint32_t words[COMPONENTS] = {0};
    Cursor values = {player->job, player->step->place};
    for (size_t i = 0; i < COMPONENTS && !at_end(&values); i++)
        if (!expect_words(&values, type, &words[i], 1))
            return false;
    return player_check(player, swz_resource_clear(entry->resource, words));
}

static swz_resource_options memory_of(const Entry *entry)
{
    return entry->resource
               ? *swz_resource_get_info(entry->resource)
               : (swz_resource_options){.memory = (char *)entry->data.data, .data_size = entry->data.length};
}

bool play_copy(const Player *player)
{
    const Entry *source = require_entry(player, player->step->slots[0]);
    Entry *destination = source ? require_entry(player, player->step->slots[1]) : NULL;
    if (!destination)
        return false;
    if (source->slot.kind == SLOT_SO && destination->slot.kind == SLOT_VB) {
        copy_streamed_vertices(player, source, destination);
        return true;
    }
    swz_resource_options from = memory_of(source), to = memory_of(destination);
    if (from.samples > 1 && to.samples == 1)
        return player_check(
            player, swz_resource_resolve(destination->resource, source->resource, player->job->diagnostics));
    // A picture fits the first level of a texture that has more.
    swz_subresource first = SWZ_INIT(swz_subresource);
    first.bytes = to.data_size;
    if (destination->resource)
        swz_resource_locate(destination->resource, 0, 0, &first);
    if (from.data_size != to.data_size && from.data_size != first.bytes)
        return fail_at(player->job, player->step->place, "size-mismatch", "%s has %zu bytes, but %s has %zu",
                       slot_name(source->slot).text, from.data_size, slot_name(destination->slot).text,
                       to.data_size);
    memmove(to.memory, from.memory, from.data_size);
    return true;
}
