// Hands a scene's state to the pipeline, and runs its draws and dispatches.
#include "player/state.h"

#include "base/os.h"

#include <math.h>

static bool prepare_stages(Player *player, swz_stage first, swz_stage last)
{
    const PlayOptions *options = &player->options;
    swz_diagnostics *diagnostics = player->job->diagnostics;
    Stage *stages = player->state.stages;
    uint32_t part = first == SWZ_STAGE_COMPUTE ? SENT_COMPUTE_STAGE : SENT_DRAW_STAGES;
    bool is_sent = player->state.sent & part;
    for (swz_stage i = first; i <= last; i++)
        if (stages[i].shader &&
            !((is_sent || bind_entries(player, &stages[i])) && apply_constants(player, &stages[i])))
            return false;
    if (is_sent)
        return true;
    if ((has_attachments(options->settings) && !bind_settings(player, first, last)) ||
        (last == SWZ_STAGE_PIXEL && !prepare_show(player)))
        return false;
    if (options->prepare && !options->prepare(options->user, player, player->step))
        return false;
    for (swz_stage i = first; i <= last; i++) {
        if (stages[i].shader && !stages[i].has_warned)
            swz_bindings_warn_unbound(stages[i].bindings, diagnostics);
        stages[i].has_warned = true;
        if (!player_check(player, swz_pipeline_shader(player->pipeline, i, stages[i].shader,
                                                      stages[i].bindings, diagnostics)))
            return false;
    }
    player->state.sent |= part;
    return true;
}

// Returns one of them, or NULL on failure.
static const Entry *set_targets(const Player *player)
{
    swz_diagnostics *diagnostics = player->job->diagnostics;
    const Entry *target = NULL;
    for (size_t i = 0; i < player->state.entries.count; i++) {
        const Entry *entry = &player->state.entries.items[i];
        if (entry->slot.kind != SLOT_RTV && entry->slot.kind != SLOT_DSV)
            continue;
        target = entry;
        const swz_view *view = entry->step ? &entry->step->resource.view : NULL;
        swz_status status =
            entry->slot.kind == SLOT_RTV
                ? swz_pipeline_target(player->pipeline, entry->slot.index, entry->resource, view, diagnostics)
                : swz_pipeline_depth_target(player->pipeline, entry->resource, view, diagnostics);
        if (!check_at(player->job, (entry->step ? entry->step : player->step)->place, status))
            return NULL;
    }
    return target;
}

static int32_t scale_edge(int32_t edge, float scale)
{
    return (int32_t)fmax(fmin(round((double)edge * scale), INT32_MAX), INT32_MIN);
}

// A viewport keeps its share of a target that was given another size.
static swz_viewport fit_viewport(swz_viewport viewport, const Entry *target)
{
    swz_subresource level = SWZ_INIT(swz_subresource);
    swz_resource_locate(target->resource, 0, target->step ? target->step->resource.view.first_level : 0,
                        &level);
    Size written = target->written_size;
    float across = written.width ? (float)level.width / (float)written.width : 1;
    float down = written.height ? (float)level.height / (float)written.height : 1;
    for (size_t i = 0; i < COUNT_OF(viewport.scissor); i++)
        viewport.scissor[i] = scale_edge(viewport.scissor[i], i % 2 ? down : across);
    viewport.x *= across;
    viewport.y *= down;
    viewport.width = viewport.size ? viewport.width * across : (float)level.width;
    viewport.height = viewport.size ? viewport.height * down : (float)level.height;
    viewport.max_depth = viewport.size ? viewport.max_depth : 1;
    viewport.size = sizeof viewport;
    return viewport;
}

static bool set_target_state(const Player *player, const Entry *target)
{
    const State *state = &player->state;
    swz_diagnostics *diagnostics = player->job->diagnostics;
    swz_raster_state raster = state->fixed.raster;
    if (!find_entry(player, (Slot){.kind = SLOT_DSV}))
        raster.depth_test = SWZ_COMPARE_NONE;
    swz_status status = swz_pipeline_raster_state(player->pipeline, &raster, diagnostics);
    for (uint32_t i = 0; i < SWZ_MAX_VIEWPORTS && status == SWZ_OK; i++) {
        swz_viewport viewport = fit_viewport(state->viewports[i], target);
        status = swz_pipeline_viewport(player->pipeline, i, &viewport, diagnostics);
    }
    for (uint32_t i = 0; i < SWZ_MAX_TARGETS && status == SWZ_OK; i++) {
        swz_blend blend = state->blends[i];
        blend.size = sizeof blend;
        status = swz_pipeline_blend(player->pipeline, i, &blend, diagnostics);
    }
    return player_check(player, status);
}

static void confine_to_quad(int32_t scissor[4], uint32_t x, uint32_t y)
{
    bool is_on = scissor[0] || scissor[1] || scissor[2] || scissor[3];
    const uint32_t corner[] = {x & ~1U, y & ~1U};
    for (size_t axis = 0; axis < COUNT_OF(corner); axis++) {
        double low = corner[axis], high = low + 2;
        low = is_on ? fmax(low, scissor[axis]) : low;
        high = is_on ? fmin(high, scissor[axis + 2]) : high;
        bool is_empty = low >= high || high > INT32_MAX;
        // All 0 would mean no scissor.
        scissor[axis] = is_empty ? 1 : (int32_t)low;
        scissor[axis + 2] = is_empty ? 1 : (int32_t)high;
    }
}

bool player_confine(const Player *player, uint32_t x, uint32_t y)
{
    const Entry *target = set_targets(player);
    bool ok = target;
    for (uint32_t i = 0; ok && i < SWZ_MAX_VIEWPORTS; i++) {
        swz_viewport viewport = fit_viewport(player->state.viewports[i], target);
        confine_to_quad(viewport.scissor, x, y);
        ok = player_check(player,
                          swz_pipeline_viewport(player->pipeline, i, &viewport, player->job->diagnostics));
    }
    return ok;
}

static bool send_targets(Player *player)
{
    if (player->state.sent & SENT_TARGETS)
        return true;
    const Entry *target = make_default_target(player) ? set_targets(player) : NULL;
    if (!target || !set_target_state(player, target))
        return false;
    player->state.sent |= SENT_TARGETS;
    return true;
}

bool play_draw(Player *player)
{
    if (!player_shader(player, SWZ_STAGE_VERTEX) && !player_shader(player, SWZ_STAGE_PIXEL))
        return fail_at(player->job, player->step->place, "missing-shader",
                       "a draw needs a vertex or pixel shader before it");
    player->state.stream_counts = (swz_stream_counts){0};
    swz_pipeline_count_primitives(player->pipeline, &player->state.stream_counts);
    swz_draw_options draw = player->step->draw;
    return send_targets(player) && set_vertices(player, &draw) &&
           prepare_stages(player, SWZ_STAGE_VERTEX, SWZ_STAGE_PIXEL) && submit_draw(player, &draw);
}

bool play_dispatch(Player *player)
{
    if (!player_shader(player, SWZ_STAGE_COMPUTE))
        return fail_at(player->job, player->step->place, "missing-shader",
                       "a dispatch needs a compute shader before it");
    if (!prepare_stages(player, SWZ_STAGE_COMPUTE, SWZ_STAGE_COMPUTE))
        return false;
    const uint32_t *groups = player->step->groups;
    player->state.info.runs++;
    uint64_t start = os_nanoseconds();
    swz_status status =
        swz_pipeline_dispatch(player->pipeline, groups[0], groups[1], groups[2], player->job->diagnostics);
    return finish_timed(player, start, status, player->step);
}
