#include "debugger/target.h"

#include "job/load.h"
#include "run/runner.h"

// Watched steps are slow, and an endless loop should not keep the user waiting for long.
enum { DEFAULT_MAX_STEPS = 1000000 };

// What the id of each stage's invocations is. Of the allowed stages, the first that the scene has is watched.
typedef struct Selector {
    swz_stage stage;
    const char *noun;
    const char *absence;
} Selector;

static const Selector selectors[] = {
    {SWZ_STAGE_PIXEL, "pixel", "no primitive covers it, or an early depth or stencil test rejects it"},
    {SWZ_STAGE_COMPUTE, "thread", "it is outside the dispatch"},
    {SWZ_STAGE_VERTEX, "vertex", "no draw has that vertex"},
    {SWZ_STAGE_GEOMETRY, "primitive", "no draw has that primitive"},
    {SWZ_STAGE_HULL, "primitive", "no draw has that patch"},
    {SWZ_STAGE_DOMAIN, "primitive", "no draw has that patch, or its factors cull it"},
};

// ---- Choosing ----

// `stages` is not 0.
static const Selector *first_selector(uint32_t stages)
{
    const Selector *selector = selectors;
    while (!(stages >> selector->stage & 1))
        selector++;
    return selector;
}

static bool fail_for_lack_of(const Target *target, swz_stage stage)
{
    return fail_in(target->job, target->file, "wrong-stage", "no %s shader runs here", stage_name(stage));
}

// The stages that the chosen runs may use. Returns how many runs there are in all.
static uint32_t find_stages(const Target *target, uint32_t *stages)
{
    const uint32_t compute = 1 << SWZ_STAGE_COMPUTE;
    uint32_t loaded = 0, runs = 0;
    FOR_EACH (const Step, step, &target->scene.steps) {
        if (step->kind == STEP_SHADER)
            loaded |= 1U << step->shader.stage;
        if (step_is_run(step) && (++runs == target->chosen_run || !target->chosen_run))
            *stages |= loaded & (step->kind == STEP_DISPATCH ? compute : ~compute);
    }
    return runs;
}

static bool choose_stage(Target *target, uint32_t allowed)
{
    uint32_t stages = 0, runs = find_stages(target, &stages);
    if (!runs)
        return fail_in(target->job, target->file, "nothing-to-debug", "this scene has no draw or dispatch");
    if (target->chosen_run > runs)
        return fail_in(target->job, target->file, "nothing-to-debug", "there is no `draw` %u; the last is %u",
                       target->chosen_run, runs);
    if (!(stages & allowed))
        return fail_for_lack_of(target, first_selector(allowed)->stage);
    target->watch.stage = first_selector(stages & allowed)->stage;
    target->last_run = target->chosen_run ? target->chosen_run : runs;
    return true;
}

// ---- Running ----

static bool run_once(const Target *target)
{
    Job *job = target->job;
    Runner runner;
    RunnerOptions options = {.run = target->run, .settings = target->settings};
    return runner_open(&runner, job, job->scratch, target->shader, &options) && runner_prepare(&runner, 1) &&
           check(job, swz_batch_watch(runner.batch, &target->watch, job->diagnostics)) &&
           check(job, runner_run(&runner, 1));
}

static bool may_write_memory(const swz_shader *shader)
{
    swz_reflection *reflection = NULL;
    bool may = swz_shader_reflect(shader, &reflection, NULL) != SWZ_OK;
    const swz_declared_resource *resource;
    for (size_t i = 0; !may && (resource = swz_reflection_resource(reflection, i)); i++)
        may = resource->kind == SWZ_RESOURCE_UAV;
    swz_reflection_destroy(reflection);
    return may;
}

// Other quads cannot reach the watched pixel, except through a UAV or a later draw.
static bool spare_other_quads(const Target *target, const Player *player)
{
    return target->watch.stage != SWZ_STAGE_PIXEL || target->runs != target->last_run ||
           may_write_memory(player_shader(player, SWZ_STAGE_PIXEL)) ||
           player_confine(player, target->watch.id[0], target->watch.id[1]);
}

static bool prepare_run(void *user, Player *player, const Step *step)
{
    Target *target = user;
    if (++target->runs > target->last_run)
        return false;
    swz_stage stage = target->watch.stage;
    bool is_watched = (!target->chosen_run || target->runs == target->chosen_run) &&
                      (stage == SWZ_STAGE_COMPUTE) == (step->kind == STEP_DISPATCH) &&
                      player_shader(player, stage);
    target->has_stage |= is_watched;
    return (!is_watched || spare_other_quads(target, player)) &&
           check(target->job, swz_pipeline_watch(player_pipeline(player), is_watched ? &target->watch : NULL,
                                                 target->job->diagnostics));
}

bool target_run(Target *target)
{
    target->runs = 0;
    return target->shader ? run_once(target) : player_play(target->player) || target->runs > target->last_run;
}

// A shader that runs once has no invocation that is not watched.
void target_cancel(const Target *target)
{
    if (target->player)
        player_cancel(target->player);
}

// ---- Opening ----

// A compute shader needs its group, and a chosen pixel or vertex needs a quad.
static bool open_shader(Target *target, FileData file, const swz_debugger_options *options)
{
    Job *job = target->job;
    swz_stage stage;
    if (!scene_add_shader(job, &target->scene, file, &stage))
        return false;
    target->watch.stage = stage;
    if (!(options->stages >> stage & 1))
        return fail_in(job, file.name, "wrong-stage",
                       "this is a %s shader, and the options choose a %s shader", stage_name(stage),
                       stage_name(first_selector(options->stages)->stage));
    if (stage == SWZ_STAGE_COMPUTE) {
        uint32_t *groups = scene_add(&target->scene, STEP_DISPATCH, NO_PLACE)->groups;
        for (size_t axis = 0; axis < AXES; axis++)
            groups[axis] = options->dispatch ? options->dispatch[axis] : 1;
        return true;
    }
    if (options->id && (stage == SWZ_STAGE_PIXEL || stage == SWZ_STAGE_VERTEX)) {
        scene_add_quad(&target->scene);
        return true;
    }
    if (options->id || options->draw || options->width)
        return fail(
            job, "conflicting-options",
            "this shader runs once, with the inputs of `set`; `primitive`, `draw` and `size` need a scene");
    target->watch.every = true;
    target->shader = load_shader(job, &job->arena, file, SWZ_LOAD_TO_RUN, SWZ_DIALECT_AUTO);
    return target->shader;
}

static bool create_player(Target *target, const swz_debugger_options *options)
{
    PlayOptions play = {.run = target->run,
                        .settings = target->settings,
                        .width = options->width,
                        .height = options->height,
                        .user = target,
                        .prepare = prepare_run};
    target->player = player_create(target->job, &target->job->arena, &target->scene, &play);
    return target->player;
}

bool target_open(Target *target, Job *job, swz_source source, const swz_debugger_options *options,
                 swz_step_handler *handler, void *user)
{
    FileData file;
    if (!read_given_file(job, source, LARGEST_SCENE, &file))
        return false;
    *target = (Target){.job = job,
                       .file = span_copy(&job->arena, span_of(file.name)),
                       .settings = copy_settings(&job->arena, options->settings, options->setting_count),
                       .run = job->kit->run,
                       .watch = {.size = sizeof target->watch, .handler = handler, .user = user},
                       .scene = {.arena = &job->arena},
                       .chosen_run = options->draw};
    target->run.max_steps = target->run.max_steps ? target->run.max_steps : DEFAULT_MAX_STEPS;
    target->run.stop_on = 0;
    if (options->id)
        memcpy(target->watch.id, options->id, sizeof target->watch.id);

    bool is_scene = swz_is_scene(file.content.data, file.content.length);
    if (is_scene ? !scene_parse(job, &job->arena, file, &target->scene) : !open_shader(target, file, options))
        return false;
    if (options->dispatch && (is_scene || target->watch.stage != SWZ_STAGE_COMPUTE))
        return fail(job, "conflicting-options",
                    "`dispatch` applies only to a compute shader outside a scene");
    return target->shader || (choose_stage(target, options->stages) && create_player(target, options));
}

// ---- Naming ----

const char *name_invocation(const Target *target, Arena *arena, const uint32_t id[AXES])
{
    if (target->shader)
        return swz_shader_get_info(target->shader)->instances > 1 ? arena_format(arena, "instance %u", id[0])
                                                                  : NULL;
    swz_stage stage = target->watch.stage;
    const char *noun = first_selector(1U << stage)->noun;
    if (stage == SWZ_STAGE_COMPUTE || (stage == SWZ_STAGE_PIXEL && id[2]))
        return arena_format(arena, "%s %u,%u,%u", noun, id[0], id[1], id[2]);
    if (stage == SWZ_STAGE_PIXEL)
        return arena_format(arena, "%s %u,%u", noun, id[0], id[1]);
    return arena_format(arena, "%s %u", noun, id[0]);
}

bool target_explain_absence(const Target *target)
{
    const Selector *selector = first_selector(1U << target->watch.stage);
    if (!target->has_stage)
        return fail_for_lack_of(target, selector->stage);
    return fail_in(target->job, target->file, "not-invoked", "%s never runs: %s; choose another with `%s`",
                   name_invocation(target, target->job->scratch, target->watch.id), selector->absence,
                   selector->noun);
}
