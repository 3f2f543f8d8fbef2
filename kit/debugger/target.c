#include "debugger/target.h"

#include "input.h"
#include "run/compute.h"

#include <stdatomic.h>

const Option pixel_option = {"pixel", .value = "X,Y", .help = "debug this pixel; X,Y,N for its sample N"};
const Option vertex_option = {"vertex", .value = "N", .help = "debug this vertex of a draw"};
const Option thread_option = {"thread", .value = "X,Y,Z", .help = "debug this thread of a dispatch"};
const Option primitive_option = {"primitive", .value = "N", .help = "debug this primitive or patch"};
const Option stage_option = {"stage", .value = "vertex|hull|domain|geometry|pixel|compute",
                             .help = "which of a scene's shaders to debug"};
const Option draw_option = {"draw", .value = "N", .least = 1, .most = UINT32_MAX,
                            .help = "only this draw or dispatch of a scene, from 1"};

// How an invocation of each stage is chosen. Of those that fit the options, the first that the scene has
// wins.
typedef struct Selector {
    swz_stage stage;
    const Option *option;
    size_t least, most; // numbers
    const char *absence;
} Selector;

static const Selector selectors[] = {
    {SWZ_STAGE_PIXEL, &pixel_option, 2, AXES,
     "no primitive covers it, or an early depth or stencil test rejects it"},
    {SWZ_STAGE_COMPUTE, &thread_option, 1, AXES, "it is outside the dispatch"},
    {SWZ_STAGE_VERTEX, &vertex_option, 1, 1, "no draw has that vertex"},
    {SWZ_STAGE_GEOMETRY, &primitive_option, 1, 1, "no draw has that primitive"},
    {SWZ_STAGE_HULL, &primitive_option, 1, 1, "no draw has that patch"},
    {SWZ_STAGE_DOMAIN, &primitive_option, 1, 1, "no draw has that patch, or its factors cull it"},
};

static swz_pipeline *_Atomic running_pipeline;

// ---- Choosing ----

static const Selector *selector_of(swz_stage stage)
{
    const Selector *selector = selectors;
    while (selector->stage != stage)
        selector++;
    return selector;
}

static bool fits(const Selector *selector, const Arguments *arguments)
{
    for (size_t i = 0; i < COUNT_OF(selectors); i++)
        if (selectors[i].option != selector->option && option_count(arguments, selectors[i].option))
            return false;
    return !option_count(arguments, &stage_option) ||
           option_number(arguments, &stage_option) == selector->stage;
}

static const Selector *first_fit(const Arguments *arguments, uint32_t stages)
{
    for (size_t i = 0; i < COUNT_OF(selectors); i++)
        if (stages >> selectors[i].stage & 1 && fits(&selectors[i], arguments))
            return &selectors[i];
    return NULL;
}

static bool parse_id(const Arguments *arguments, const Selector *selector, uint32_t id[AXES])
{
    const char *text = option_text(arguments, selector->option, 0);
    if (!text)
        return true;
    Span rest = span_of(text);
    size_t count = 0;
    bool ok = true;
    while (ok && rest.length && count < selector->most) {
        Value value = {0};
        ok = is_digit(*rest.data) && !parse_value(span_take(&rest, ','), SWZ_TYPE_UINT, '.', &value);
        id[count++] = value.words[0];
        rest = span_trim(rest);
    }
    return (ok && !rest.length && count >= selector->least) ||
           fail("bad-value", "--%s takes %s, in whole numbers from 0, not '%s'", selector->option->name,
                selector->option->value, text);
}

bool check_target_options(const Arguments *arguments)
{
    if (is_standard_stream(option_text(arguments, OPERANDS, 0)))
        return fail("conflicting-options", "standard input is for the commands; give the shader as a file");
    const Selector *selector = first_fit(arguments, ALL_STAGES);
    if (!selector)
        return fail("conflicting-options",
                    "give one of --pixel, --vertex, --thread and --primitive, and a --stage that has those");
    return parse_id(arguments, selector, (uint32_t[AXES]){0});
}

static bool is_run(const Step *step)
{
    return step->kind == STEP_DRAW || step->kind == STEP_DRAW_QUAD || step->kind == STEP_DISPATCH;
}

// The stages that the chosen runs may use. Returns how many runs there are in all.
static size_t find_stages(const Target *target, uint32_t *stages)
{
    const uint32_t compute = 1 << SWZ_STAGE_COMPUTE;
    uint32_t loaded = 0;
    size_t runs = 0;
    for (size_t i = 0; i < target->scene.step_count; i++) {
        const Step *step = &target->scene.steps[i];
        if (step->kind == STEP_SHADER)
            loaded |= 1U << step->shader.stage;
        if (is_run(step) && (++runs == target->chosen_run || !target->chosen_run))
            *stages |= loaded & (step->kind == STEP_DISPATCH ? compute : ~compute);
    }
    return runs;
}

static const char *path_of(const Target *target)
{
    return option_text(target->host->arguments, OPERANDS, 0);
}

static bool choose_invocation(Target *target)
{
    const Arguments *arguments = target->host->arguments;
    uint32_t stages = 0;
    size_t runs = find_stages(target, &stages);
    if (!runs)
        return fail_in(path_of(target), "nothing-to-debug", "this scene has no draw or dispatch");
    if (target->chosen_run > runs)
        return fail_in(path_of(target), "nothing-to-debug", "there is no --draw %zu; the last is %zu",
                       target->chosen_run, runs);
    const Selector *selector = first_fit(arguments, stages);
    if (!selector)
        return fail_in(path_of(target), "wrong-stage", "no %s shader runs here",
                       stage_name(first_fit(arguments, ALL_STAGES)->stage));
    target->watch.stage = selector->stage;
    target->last_run = target->chosen_run ? target->chosen_run : runs;
    return parse_id(arguments, selector, target->watch.id);
}

// ---- Loading ----

// A compute shader needs its group, and a chosen pixel or vertex needs the quad that `draw` gives it.
static bool load_shader(Target *target, const FileData *file)
{
    const Arguments *arguments = target->host->arguments;
    Span content = {file->data, file->size};
    swz_shader *shader = host_load(target->host, file->name, content, LOAD_CODE);
    if (!shader)
        return false;
    swz_stage stage = target->watch.stage = swz_shader_get_info(shader)->stage;
    swz_shader_destroy(shader);
    if (!first_fit(arguments, 1U << stage))
        return fail_in(file->name, "wrong-stage", "this is a %s shader, and the options choose a %s shader",
                       stage_name(stage), stage_name(first_fit(arguments, ALL_STAGES)->stage));
    if (stage == SWZ_STAGE_COMPUTE) {
        Step *step = scene_add(&target->scene, STEP_SHADER, (Place){.file = file->name});
        step->shader.stage = stage;
        bytes_append(&step->data, content.data, content.length);
        return parse_axes(target->host, &dispatch_option, 1,
                          scene_add(&target->scene, STEP_DISPATCH, (Place){0})->groups);
    }
    if (option_count(arguments, &pixel_option) + option_count(arguments, &vertex_option))
        return gather_scene(target->host, &target->scene);
    if (option_count(arguments, &primitive_option) + option_count(arguments, &draw_option) +
        option_count(arguments, &size_option))
        return fail("conflicting-options", "this shader runs once, with the inputs of --set; --primitive, "
                                           "--draw and --size need a scene");
    target->watch.every = true;
    target->shader = host_load(target->host, file->name, content, LOAD_TO_RUN);
    return target->shader;
}

bool target_open(Target *target, const Host *host, swz_step_handler *handler, void *user)
{
    *target = (Target){.host = host,
                       .watch = SWZ_INIT(swz_watch_options),
                       .chosen_run = option_number(host->arguments, &draw_option)};
    target->watch.handler = handler;
    target->watch.user = user;
    FileData file;
    if (!read_file(path_of(target), LARGEST_SCENE, &file))
        return false;
    Span content = {file.data, file.size};
    bool ok = looks_like_scene(content) ? scene_parse(file.name, content, &target->scene)
                                        : load_shader(target, &file);
    free(file.data);
    if (ok && option_count(host->arguments, &dispatch_option) &&
        (target->scene.name || target->watch.stage != SWZ_STAGE_COMPUTE))
        return fail("conflicting-options", "--dispatch applies only to a compute shader outside a scene");
    return ok && (target->shader || choose_invocation(target));
}

void target_close(Target *target)
{
    swz_shader_destroy(target->shader);
    scene_release(&target->scene);
}

// ---- Running ----

static bool run_alone(const Target *target)
{
    const Host *host = target->host;
    Runner runner;
    bool ok =
        runner_open(&runner, host, target->shader) && runner_prepare(&runner, 1) &&
        host_check(host, swz_batch_watch(runner.batch, &target->watch, host->diagnostics)) &&
        host_check(host, swz_batch_run(runner.batch, runner.bindings, runner.instances, host->diagnostics));
    runner_close(&runner);
    return ok;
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
    const Host *host = target->host;
    if (++target->runs > target->last_run)
        return false;
    swz_stage stage = target->watch.stage;
    bool is_watched = (!target->chosen_run || target->runs == target->chosen_run) &&
                      (stage == SWZ_STAGE_COMPUTE) == (step->kind == STEP_DISPATCH) &&
                      player_shader(player, stage);
    target->has_stage |= is_watched;
    running_pipeline = player_pipeline(player);
    return (!is_watched || spare_other_quads(target, player)) &&
           (!has_attachments(host->arguments) || attach_options(&target->bound, player, step)) &&
           host_check(host, swz_pipeline_watch(player_pipeline(player), is_watched ? &target->watch : NULL,
                                               host->diagnostics));
}

static bool run_scene(Target *target)
{
    const Arguments *arguments = target->host->arguments;
    PlayOptions options = {.size = size_from_option(arguments),
                           .takes_settings = true,
                           .ignores_unbound = has_attachments(arguments),
                           .user = target,
                           .prepare = prepare_run};
    target->bound = (Bound){.host = target->host};
    target->runs = 0;
    Player *player = player_create(target->host, &target->scene, &options);
    bool ok = player_play(player) || target->runs > target->last_run;
    running_pipeline = NULL;
    player_destroy(player);
    bound_release(&target->bound);
    return ok;
}

bool target_run(Target *target)
{
    return target->shader ? run_alone(target) : run_scene(target);
}

void target_cancel(void)
{
    swz_pipeline *pipeline = running_pipeline;
    if (pipeline)
        swz_pipeline_cancel(pipeline);
}

char *name_invocation(const Target *target, const uint32_t id[AXES])
{
    const Selector *selector = selector_of(target->watch.stage);
    const char *noun = target->shader ? "instance" : selector->option->name;
    if (target->shader || selector->most == 1)
        return format_string("%s %u", noun, id[0]);
    if (selector->stage == SWZ_STAGE_PIXEL && !id[2])
        return format_string("%s %u,%u", noun, id[0], id[1]);
    return format_string("%s %u,%u,%u", noun, id[0], id[1], id[2]);
}

void target_explain_absence(const Target *target)
{
    const Selector *selector = selector_of(target->watch.stage);
    char *name = name_invocation(target, target->watch.id);
    if (target->has_stage)
        (void)fail_in(path_of(target), "not-invoked", "%s never runs: %s; choose another with --%s", name,
                      selector->absence, selector->option->name);
    else
        (void)fail_in(path_of(target), "wrong-stage", "no %s shader runs here", stage_name(selector->stage));
    free(name);
}
