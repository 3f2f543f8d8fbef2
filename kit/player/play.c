#include "player/player.h"
#include "settings/setting.h"

Player *player_create(const Host *host, const Scene *scene, const PlayOptions *options)
{
    Player *player = allocate(1, sizeof *player);
    *player = (Player){.host = host, .scene = scene, .options = *options};
    player->shaders = allocate(scene->step_count + 1, sizeof(swz_shader *));
    for (size_t i = 0; options->takes_settings && i < option_count(host->arguments, &set_option); i++) {
        const char *text = option_text(host->arguments, &set_option, i);
        Step *step = scene_add(&player->overrides, STEP_SET, (Place){0});
        step->stages = ALL_STAGES;
        bytes_append(&step->data, text, strlen(text));
    }
    player->is_overridden = allocate(player->overrides.step_count + 1, sizeof(bool));
    return player;
}

static void release_state(Player *player)
{
    State *state = &player->state;
    for (swz_stage stage = 0; stage <= SWZ_STAGE_COMPUTE; stage++)
        remove_shader(player, stage);
    while (state->entry_count)
        remove_entry(player, state->entries[0].slot);
    free(state->entries);
    log_release(&state->constants);
}

void player_destroy(Player *player)
{
    release_state(player);
    swz_pipeline_destroy(player->pipeline);
    for (size_t i = 0; i < player->scene->step_count; i++)
        swz_shader_destroy(player->shaders[i]);
    free(player->shaders);
    scene_release(&player->overrides);
    free(player->is_overridden);
    free(player);
}

double player_seconds(const Player *player)
{
    return player->state.seconds;
}

size_t player_runs(const Player *player)
{
    return player->state.runs;
}

swz_resource *player_resource(const Player *player, Slot slot)
{
    const Entry *entry = find_entry(player, slot);
    return entry ? entry->resource : NULL;
}

const swz_shader *player_shader(const Player *player, swz_stage stage)
{
    return player->state.stages[stage].shader;
}

swz_bindings *player_bindings(const Player *player, swz_stage stage)
{
    return player->state.stages[stage].bindings;
}

swz_pipeline *player_pipeline(const Player *player)
{
    return player->pipeline;
}

bool player_check(const Player *player, swz_status status)
{
    return report_result_at(player->step->place, status, player->host->diagnostics);
}

bool player_holds(const Player *player, Condition condition)
{
    return condition >> player->state.model & 1;
}

void player_judge_at(const Player *player, Place place, Verdict verdict, const char *message)
{
    if (verdict == VERDICT_FAILED && player_holds(player, player->step->todo))
        verdict = VERDICT_TODO;
    const char *title = player->state.title;
    char *titled = title && *message ? format_string("%s: %s", title, message) : NULL;
    if (player->options.judge)
        player->options.judge(player->options.user, verdict, place, titled ? titled : message);
    free(titled);
}

void player_judge(const Player *player, Verdict verdict, const char *message)
{
    player_judge_at(player, player->step->place, verdict, message);
}

void show_verdict(Verdict verdict, swz_severity failure, Place place, const char *message)
{
    if (verdict == VERDICT_FAILED)
        report(failure, place, "probe-failed", "%s", message);
    else if (verdict != VERDICT_PASSED)
        report(SWZ_SEVERITY_NOTE, (Place){place.file, place.line, {0}, place.offset},
               verdict == VERDICT_TODO ? "todo" : "skipped", "%s", message);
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
           player_check(player, swz_resource_generate_mips(entry->resource, player->host->diagnostics));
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

// Returns whether the failure of this step is a known one.
static bool excuse(const Player *player)
{
    if (!player_holds(player, player->step->todo))
        return false;
    player_judge(player, VERDICT_TODO, "this failure is known");
    return true;
}

static bool play_run(Player *player)
{
    add_overrides(player);
    bool ok = player->step->kind == STEP_DISPATCH ? play_dispatch(player) : play_draw(player);
    player->state.progress = ok ? RUNNING : AFTER_FAILED_DRAW;
    return ok || excuse(player);
}

static void play_skip(const Player *player)
{
    Span line = span_trim(player->step->place.text);
    char *message = format_string("'%.*s' is not met, so the sections up to the next [require] are skipped",
                                  QUOTED(line));
    player_judge(player, VERDICT_SKIPPED, message);
    free(message);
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
    case STEP_SKIP: play_skip(player); break;
    case STEP_UNIFORM: log_add(&player->state.constants, player->step); break;
    case STEP_INSTANCE: return play_instance(player);
    case STEP_SET: return play_set(player);
    case STEP_CLEAR: return play_clear(player);
    case STEP_RASTER:
        memcpy((char *)&state->raster + step->raster.offset, &step->raster.value, sizeof step->raster.value);
        break;
    case STEP_VIEWPORT:
    case STEP_SCISSOR: change_viewport(&state->viewports[step->viewport.index], step); break;
    case STEP_BLEND:
    case STEP_BLEND_CONSTANT:
    case STEP_WRITE_MASK: change_blend(state->blends, step); break;
    case STEP_COPY: return play_copy(player);
    case STEP_GENERATE_MIPS: return play_generate_mips(player);
    case STEP_UNBIND:
    case STEP_UNBIND_SHADER: return play_unbind(player);
    case STEP_DRAW_QUAD:
    case STEP_DRAW:
    case STEP_DISPATCH: return play_run(player);
    case STEP_TITLE: state->title = step->data.data; break;
    case STEP_TABLE: return play_table(player) || excuse(player);
    case STEP_PROBE: return play_probe(player);
    }
    return true;
}

static bool is_passed_over(const Player *player)
{
    const Step *step = player->step;
    const State *state = &player->state;
    if (step->kind < STEP_UNIFORM)
        return false;
    if (!player_holds(player, step->when) || state->progress == AFTER_REFUSED_SHADER)
        return true;
    if (step->kind != STEP_PROBE || state->progress == RUNNING)
        return state->progress == AFTER_FAILED_SHADER;
    player_judge(player, VERDICT_SKIPPED, "this probe follows a known failure");
    return true;
}

bool player_play(Player *player)
{
    const Host *host = player->host;
    if (!player->pipeline && !host_check(host, swz_pipeline_create(host->context, &host->run_options,
                                                                   &player->pipeline, host->diagnostics)))
        return false;
    release_state(player);
    player->state = (State){.raster = SWZ_INIT(swz_raster_state), .model = MODEL_NUMBER(4, 0)};
    player->state.raster.depth_test = SWZ_COMPARE_LESS;
    for (size_t i = 0; i < player->scene->step_count; i++) {
        player->step = &player->scene->steps[i];
        if (!is_passed_over(player) && !play_step(player))
            return false;
        StepKind kind = player->step->kind;
        if (kind == STEP_DRAW_QUAD || kind == STEP_DRAW || kind == STEP_DISPATCH || kind == STEP_TABLE)
            log_prune(&player->state.constants);
    }
    return check_overrides(player);
}
