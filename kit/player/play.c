// Makes a player, and takes it through a scene's steps.
#include "player/state.h"

static void release_state(Player *player)
{
    State *state = &player->state;
    drop_pending(player);
    for (swz_stage stage = 0; stage <= SWZ_STAGE_COMPUTE; stage++)
        remove_shader(player, stage);
    while (state->entries.count)
        remove_entry(player, LIST_LAST(&state->entries)->slot);
    if (state->is_shown_attached)
        swz_pipeline_target(player->pipeline, player->options.show.target, NULL, NULL, NULL);
    swz_pipeline_stream_output(player->pipeline, NULL, NULL);
    arena_release(&state->of_draw.arena);
    arena_release(&state->of_dispatch.arena);
    arena_release(&state->arena);
}

static void destroy_player(void *item)
{
    Player *player = item;
    release_state(player);
    swz_pipeline_destroy(player->pipeline);
    arena_release(&player->arena);
}

Player *player_create(Job *job, Arena *owner, const Scene *scene, const PlayOptions *options)
{
    Player *player = arena_allocate_with_cleanup(owner, sizeof *player, destroy_player);
    *player = (Player){.job = job, .arena = job_arena(job), .scene = scene, .options = *options};
    player->shaders = NEW_ARRAY(&player->arena, swz_shader *, scene->steps.count);
    player->overrides.arena = &player->arena;
    for (size_t i = 0; i < options->settings.count; i++) {
        if (options->settings.items[i].kind != SWZ_SETTING_VALUE)
            continue;
        Step *step = scene_add(&player->overrides, STEP_SET, NO_PLACE);
        step->stages = ALL_STAGES;
        text_add(&step->data, options->settings.items[i].text);
    }
    player->is_overridden = NEW_ARRAY(&player->arena, bool, player->overrides.steps.count);
    swz_status status = swz_pipeline_create(job->context, &options->run, &player->pipeline, job->diagnostics);
    return check(job, status) ? player : NULL;
}

void player_cancel(const Player *player)
{
    swz_pipeline_cancel(player->pipeline);
}

static void change_viewport(swz_viewport *viewport, const Step *step)
{
    const swz_viewport before = *viewport, *given = &step->viewport.state;
    *viewport = step->kind == STEP_SCISSOR ? before : *given;
    memcpy(viewport->scissor, step->kind == STEP_SCISSOR ? given->scissor : before.scissor,
           sizeof viewport->scissor);
}

static void change_blend(swz_blend blends[SWZ_MAX_TARGETS], const Step *step)
{
    swz_blend *blend = &blends[step->blend.slot], given = step->blend.state;
    if (step->kind == STEP_WRITE_MASK) {
        blend->disabled_channels = given.disabled_channels;
    } else if (step->kind == STEP_BLEND_CONSTANT) {
        for (size_t slot = 0; slot < SWZ_MAX_TARGETS; slot++)
            memcpy(blends[slot].constant, given.constant, sizeof given.constant);
    } else {
        memcpy(given.constant, blend->constant, sizeof given.constant);
        given.disabled_channels = blend->disabled_channels;
        *blend = given;
    }
}

static bool play_generate_mips(const Player *player)
{
    const Entry *entry = require_entry(player, player->step->slots[0]);
    return entry &&
           player_check(player, swz_resource_generate_mips(entry->resource, player->job->diagnostics));
}

static bool play_unbind(Player *player)
{
    const Step *step = player->step;
    if (step->kind == STEP_UNBIND_SHADER) {
        for (swz_stage stage = 0; stage <= SWZ_STAGE_COMPUTE; stage++)
            if (step->stages >> stage & 1)
                remove_shader(player, stage);
        return true;
    }
    if (step->slots[0].kind == SLOT_CB)
        log_add(&player->state.constants, player->step);
    remove_entry(player, step->slots[0]);
    return true;
}

static bool play_run(Player *player)
{
    add_overrides(player);
    bool ok = player->step->kind == STEP_DISPATCH ? play_dispatch(player) : play_draw(player);
    player->state.progress = ok ? RUNNING : AFTER_FAILED_DRAW;
    return ok || excuse(player);
}

static void play_skip(Player *player)
{
    Span line = span_trim(player->step->place.text);
    char *message =
        arena_format(player->job->scratch,
                     "'%.*s' is not met, so the sections up to the next [require] are skipped", QUOTED(line));
    player_judge(player, SWZ_VERDICT_SKIPPED, message);
}

static bool play_step(Player *player)
{
    const Step *step = player->step;
    State *state = &player->state;
    switch (step->kind) {
    case STEP_SHADER: return play_shader(player);
    case STEP_RESOURCE: return play_resource(player);
    case STEP_SAMPLER: return play_sampler(player);
    case STEP_LAYOUT: state->layout = step; break;
    case STEP_HLSL:
        return fail_at(player->job, step->place, "hlsl-source",
                       "this section tests an HLSL compiler, which Swizzle is not");
    case STEP_STREAM_OUTPUT: return play_stream_output(player);
    case STEP_SKIP: play_skip(player); break;
    case STEP_UNIFORM: log_add(&player->state.constants, player->step); break;
    case STEP_INSTANCE: return play_instance(player);
    case STEP_SET: return play_set(player);
    case STEP_CLEAR:
    case STEP_CLEAR_STENCIL: return play_clear(player);
    case STEP_STATE: return play_state(player);
    case STEP_VIEWPORT:
    case STEP_SCISSOR: change_viewport(&state->viewports[step->viewport.index], step); break;
    case STEP_BLEND:
    case STEP_BLEND_CONSTANT:
    case STEP_WRITE_MASK: change_blend(state->blends, step); break;
    case STEP_COPY: return play_copy(player) || excuse(player);
    case STEP_STREAM_OFFSET: return play_stream_offset(player);
    case STEP_STREAM_PROBE: return play_stream_probe(player);
    case STEP_GENERATE_MIPS: return play_generate_mips(player);
    case STEP_UNBIND:
    case STEP_UNBIND_SHADER: return play_unbind(player);
    case STEP_DRAW_QUAD:
    case STEP_DRAW:
    case STEP_DRAW_AUTO:
    case STEP_DISPATCH: return play_run(player);
    case STEP_TITLE: state->title = step->data.data; break;
    case STEP_TABLE: return play_table(player) || excuse(player);
    case STEP_PROBE: return play_probe(player);
    }
    return true;
}

static bool is_passed_over(Player *player)
{
    const Step *step = player->step;
    const State *state = &player->state;
    if (step->kind < STEP_UNIFORM)
        return false;
    if (!player_holds(player, step->when) || state->progress == AFTER_REFUSED_SHADER)
        return true;
    if ((step->kind != STEP_PROBE && step->kind != STEP_STREAM_PROBE) || state->progress == RUNNING)
        return state->progress == AFTER_FAILED_SHADER;
    player_judge(player, SWZ_VERDICT_SKIPPED, "this probe follows a known failure");
    return true;
}

// The parts of State.sent that are still true after the step.
static uint32_t parts_left_alone(const Player *player)
{
    const PlayOptions *options = &player->options;
    if (options->prepare || options->show.name || has_attachments(options->settings))
        return 0;
    switch (player->step->kind) {
    case STEP_UNIFORM:
    case STEP_SET:
    case STEP_DRAW_QUAD:
    case STEP_DRAW:
    case STEP_DRAW_AUTO:
    case STEP_DISPATCH: return UINT32_MAX;
    case STEP_STATE:
    case STEP_VIEWPORT:
    case STEP_SCISSOR:
    case STEP_BLEND:
    case STEP_BLEND_CONSTANT:
    case STEP_WRITE_MASK: return ~(uint32_t)SENT_TARGETS;
    case STEP_SHADER: return SENT_TARGETS;
    default: return 0;
    }
}

static bool take_step(Job *job, void *argument)
{
    (void)job;
    Player *player = argument;
    if (!flush_for_step(player) || (!is_passed_over(player) && !play_step(player)))
        return false;
    player->state.sent &= parts_left_alone(player);
    if (step_is_run(player->step) || player->step->kind == STEP_TABLE)
        log_prune(&player->state.constants, player->job->scratch);
    return true;
}

static bool take_last_flush(Job *job, void *player)
{
    (void)job;
    return flush_pending(player);
}

bool player_play(Player *player)
{
    State *state = &player->state;
    Arena empty = job_arena(player->job);
    release_state(player);
    *state = (State){.arena = empty,
                     .of_draw.arena = empty,
                     .of_dispatch.arena = empty,
                     .pending.inputs = empty,
                     .constants.latest.arena = &state->arena,
                     .fixed.raster = {sizeof(swz_raster_state), .depth_test = SWZ_COMPARE_LESS},
                     .fixed.points = {.point_size = 1, .min_size = 1},
                     .model = MODEL_NUMBER(4, 0)};
    if (!set_fixed_state(player))
        return false;
    bool ok = true;
    for (size_t i = 0; ok && i < player->scene->steps.count; i++) {
        player->step = &player->scene->steps.items[i];
        ok = job_attempt(player->job, take_step, player);
    }
    // The draws before a step that failed leave their results too.
    return job_attempt(player->job, take_last_flush, player) && ok && check_overrides(player) &&
           check_shown(player);
}
