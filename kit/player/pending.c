// Records a scene's draws, keeps what they borrow, and flushes them before a step that needs them done.
#include "player/state.h"

#include "base/os.h"

enum { MOST_KEPT_BYTES = 64 << 20 };

bool finish_timed(Player *player, uint64_t start, swz_status status, const Step *cause)
{
    swz_play_info *info = &player->state.info;
    info->seconds += (double)(os_nanoseconds() - start) * 1e-9;
    info->engine = swz_pipeline_engine(player->pipeline);
    return check_at(player->job, cause->place, status);
}

// The step of the draw that a record or a flush failed at, or else the current one.
static const Step *step_at_fault(const Player *player, swz_status status)
{
    return status == SWZ_OK ? player->step
                            : &player->scene->steps.items[swz_pipeline_failed_draw(player->pipeline)];
}

void drop_pending(Player *player)
{
    Pending *pending = &player->state.pending;
    swz_pipeline_discard(player->pipeline);
    while (pending->retired_count)
        arena_release(&pending->retired[--pending->retired_count]);
    arena_release(&pending->inputs);
    pending->kept_bytes = 0;
    pending->has_draws = false;
}

bool flush_pending(Player *player)
{
    if (!player->state.pending.has_draws)
        return true;
    uint64_t start = os_nanoseconds();
    swz_status status = swz_pipeline_flush(player->pipeline, player->job->diagnostics);
    bool ok = finish_timed(player, start, status, step_at_fault(player, status));
    drop_pending(player);
    return ok;
}

// The others are judged, looked at or counted as they end, or read memory that the next draw replaces.
static bool can_record(const Player *player)
{
    const PlayOptions *options = &player->options;
    return !options->prepare && !options->show.name && !has_attachments(options->settings) &&
           !player->state.fixed.counts_samples;
}

// Whether the step gives no verdict, and neither reads nor writes the content of a resource.
static bool can_overtake_draws(const Player *player)
{
    if (player_holds(player, player->step->todo))
        return false;
    switch (player->step->kind) {
    case STEP_SHADER: return !player->step->shader.must_fail && !player->step->todo;
    case STEP_DRAW_QUAD:
    case STEP_DRAW:
    case STEP_DRAW_AUTO: return can_record(player);
    case STEP_RESOURCE:
    case STEP_SAMPLER:
    case STEP_LAYOUT:
    case STEP_UNIFORM:
    case STEP_SET:
    case STEP_INSTANCE:
    case STEP_STATE:
    case STEP_VIEWPORT:
    case STEP_SCISSOR:
    case STEP_BLEND:
    case STEP_BLEND_CONSTANT:
    case STEP_WRITE_MASK:
    case STEP_UNBIND:
    case STEP_UNBIND_SHADER:
    case STEP_TITLE: return true;
    default: return false;
    }
}

// A step retires one entry at most.
bool flush_for_step(Player *player)
{
    const Pending *pending = &player->state.pending;
    bool has_room = pending->retired_count < MOST_RETIRED && pending->kept_bytes < MOST_KEPT_BYTES;
    return (has_room && can_overtake_draws(player)) || flush_pending(player);
}

bool submit_draw(Player *player, const swz_draw_options *draw)
{
    swz_diagnostics *diagnostics = player->job->diagnostics;
    bool records = can_overtake_draws(player);
    player->state.info.runs++;
    player->state.pending.has_draws = records;
    uint64_t start = os_nanoseconds();
    if (!records)
        return finish_timed(player, start, swz_pipeline_draw(player->pipeline, draw, diagnostics),
                            player->step);
    uint64_t label = (uint64_t)(player->step - player->scene->steps.items);
    swz_status status = swz_pipeline_record(player->pipeline, draw, label, diagnostics);
    return finish_timed(player, start, status, step_at_fault(player, status));
}

void retire_entry(Player *player, Entry *entry)
{
    Pending *pending = &player->state.pending;
    if (!pending->has_draws) {
        arena_release(&entry->arena);
        return;
    }
    pending->kept_bytes +=
        entry->resource ? swz_resource_get_info(entry->resource)->data_size : entry->data.length;
    pending->retired[pending->retired_count++] = entry->arena;
}

const void *keep_input(Player *player, const void *data, size_t bytes)
{
    Pending *pending = &player->state.pending;
    if (!can_overtake_draws(player))
        return data;
    pending->kept_bytes += bytes;
    return arena_copy(&pending->inputs, data, bytes);
}
