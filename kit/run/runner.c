#include "run/runner.h"

#include "job/owned.h"

// The results of a block of rows stay near this size, and so in the cache.
enum { BLOCK_WORDS = 1 << 18 };

static const char instance_register[] = "vGSInstanceID.x";

static uint32_t instance_port(const Runner *runner)
{
    swz_name_info info = SWZ_INIT(swz_name_info);
    bool found = swz_shader_find(runner->shader, instance_register, SWZ_NAME_INPUT, &info, NULL) == SWZ_OK;
    return found ? info.port : SWZ_NO_PORT;
}

void runner_note_input(Runner *runner, const swz_name_info *input)
{
    if (input->kind == SWZ_NAME_INPUT && input->port != SWZ_NO_PORT && input->port == instance_port(runner))
        runner->instances = 1;
}

static bool apply_setting(Runner *runner, const char *text)
{
    Job *job = runner->job;
    Setting setting;
    if (!parse_setting(job, runner->shader, text, NO_PLACE, &setting))
        return false;
    if (setting.info.kind != SWZ_NAME_INPUT)
        return check(job, swz_bindings_set(runner->bindings, setting.name, setting.words, setting.word_count,
                                           job->diagnostics));
    if (!runner->batch)
        return fail(job, "not-settable", "each thread has its own '%s'; choose the threads with `dispatch`",
                    setting.name);
    runner_note_input(runner, &setting.info);
    const void *words = arena_copy(runner->arena, setting.words, setting.word_count * sizeof *setting.words);
    return check(job, swz_batch_input(runner->batch, setting.name, words, 0, job->diagnostics));
}

static swz_status create_handles(Runner *runner)
{
    const Job *job = runner->job;
    swz_bindings **bindings = own_bindings(runner->arena);
    swz_batch **batch = own_batch(runner->arena);
    swz_pipeline **pipeline = own_pipeline(runner->arena);
    swz_status status = swz_bindings_create(runner->shader, bindings);
    if (!status)
        status = runner->info->stage == SWZ_STAGE_COMPUTE
                     ? swz_pipeline_create(job->context, &runner->options.run, pipeline, job->diagnostics)
                     : swz_batch_create(runner->shader, &runner->options.run, batch, job->diagnostics);
    runner->bindings = *bindings;
    runner->batch = *batch;
    runner->pipeline = *pipeline;
    if (status || !*pipeline)
        return status;
    return swz_pipeline_shader(*pipeline, SWZ_STAGE_COMPUTE, runner->shader, *bindings, job->diagnostics);
}

bool runner_open(Runner *runner, Job *job, Arena *arena, const swz_shader *shader,
                 const RunnerOptions *options)
{
    const swz_shader_info *info = swz_shader_get_info(shader);
    *runner = (Runner){.job = job,
                       .arena = arena,
                       .options = *options,
                       .shader = shader,
                       .info = info,
                       .is_geometry = info->stage == SWZ_STAGE_GEOMETRY,
                       .instances = info->instances ? info->instances : 1,
                       .vertices = info->max_output_vertices ? info->max_output_vertices : 1};
    if (!check(job, create_handles(runner)))
        return false;
    Settings settings = options->settings;
    for (size_t i = 0; i < settings.count; i++)
        if (settings.items[i].kind == SWZ_SETTING_VALUE && !apply_setting(runner, settings.items[i].text))
            return false;
    return attach(job, arena, settings, &(Recipient){shader, runner->bindings}, 1, &runner->attachments);
}

swz_status runner_run(const Runner *runner, size_t rows)
{
    const uint32_t *groups = runner->options.groups;
    swz_diagnostics *diagnostics = runner->job->diagnostics;
    return runner->batch
               ? swz_batch_run(runner->batch, runner->bindings, rows * runner->instances, diagnostics)
               : swz_pipeline_dispatch(runner->pipeline, groups[0], groups[1], groups[2], diagnostics);
}

static bool bind_array(Runner *runner, const char *name, size_t elements, uint32_t stride, uint32_t **words)
{
    *words = arena_allocate(runner->arena, elements * stride, sizeof(uint32_t));
    return check(runner->job, swz_batch_output(runner->batch, name, *words, stride * sizeof(uint32_t),
                                               runner->job->diagnostics));
}

// Finds the name without its mask, and returns the components that it has.
static uint32_t find_stem(const Runner *runner, Result *result, uint32_t mask)
{
    const char *dot = strrchr(result->name, '.');
    result->stem = span_of(result->name);
    if (!dot)
        return mask;
    Span stem = {result->name, (size_t)(dot - result->name)};
    char *text = span_copy(runner->job->scratch, stem);
    swz_name_info info = SWZ_INIT(swz_name_info);
    if (swz_shader_find(runner->shader, text, SWZ_NAME_OUTPUT, &info, NULL) == SWZ_OK) {
        result->stem = stem;
        mask = info.mask;
    }
    return mask;
}

// A semantic may begin anywhere in its register, and its components count from there.
static void describe_result(const Runner *runner, const swz_name_info *info, Result *result)
{
    const swz_port *port = port_of_name(runner->shader, info);
    uint32_t written = info->kind != SWZ_NAME_OUTPUT ? info->mask : port ? port->mask : 0;
    uint32_t whole = find_stem(runner, result, info->mask);
    result->streams = port ? port->streams : 0;
    for (uint32_t in_register = 0, component = 0; in_register < COMPONENTS; in_register++) {
        if (info->mask >> in_register & 1) {
            result->mask |= (written >> in_register & 1) << component;
            result->types[component] = type_of_word(runner->shader, info, result->stride);
            result->semantics[component] = port ? port->semantics[in_register] : NULL;
            result->word_of[component] = result->stride++;
        }
        component += whole >> in_register & 1;
    }
}

static bool add_result(Runner *runner, const char *name, bool is_shown)
{
    swz_name_info info = SWZ_INIT(swz_name_info);
    if (!check(runner->job,
               swz_shader_find(runner->shader, name, SWZ_NAME_OUTPUT, &info, runner->job->diagnostics)))
        return false;
    if (info.registers > 1)
        return fail(runner->job, "not-one-register", "'%s' is %u registers; `show` takes one at a time", name,
                    info.registers);
    if (is_shown && runner->is_geometry && info.kind == SWZ_NAME_OUTPUT)
        return fail(runner->job, "not-one-register",
                    "'%s' is given with each emitted vertex; leave out this `show`", name);

    Result *result = &runner->results[runner->result_count++];
    result->name = name;
    describe_result(runner, &info, result);
    size_t elements = runner->capacity * runner->instances * (is_shown ? 1 : runner->vertices);
    return bind_array(runner, name, elements, result->stride, &result->words);
}

static bool prepare_geometry(Runner *runner, size_t invocations)
{
    if (runner->instances > 1 && instance_port(runner) != SWZ_NO_PORT) {
        runner->instance_ids = arena_allocate(runner->arena, invocations, sizeof(uint32_t));
        for (size_t i = 0; i < invocations; i++)
            runner->instance_ids[i] = (uint32_t)(i % runner->instances);
        swz_status status = swz_batch_input(runner->batch, instance_register, runner->instance_ids,
                                            sizeof(uint32_t), runner->job->diagnostics);
        if (!check(runner->job, status))
            return false;
    }
    return bind_array(runner, SWZ_OUTPUT_EMITTED, invocations, 1, &runner->emitted) &&
           bind_array(runner, SWZ_OUTPUT_STREAM, invocations * runner->vertices, 1, &runner->streams) &&
           bind_array(runner, SWZ_OUTPUT_STRIP, invocations * runner->vertices, 1, &runner->strips);
}

static bool is_shown_already(const Runner *runner, const char *name)
{
    for (size_t i = runner->output_count; i < runner->result_count; i++)
        if (strcmp(runner->results[i].name, name) == 0)
            return true;
    return false;
}

bool runner_prepare(Runner *runner, size_t most_rows)
{
    swz_bindings_warn_unbound(runner->bindings, runner->job->diagnostics);
    if (!runner->batch)
        return true;
    size_t most_results = runner->info->output_count + runner->options.shown_count;
    size_t rows = BLOCK_WORDS / ((most_results + 1) * COMPONENTS * runner->instances * runner->vertices);
    runner->capacity = rows > most_rows ? most_rows : rows ? rows : 1;
    runner->results = arena_allocate(runner->arena, most_results, sizeof(Result));

    for (; runner->output_count < runner->info->output_count; runner->output_count++)
        if (!add_result(runner, swz_shader_output(runner->shader, runner->output_count)->name, false))
            return false;
    for (size_t i = 0; i < runner->options.shown_count; i++) {
        const char *name = runner->options.shown[i];
        if (!is_shown_already(runner, name) && !add_result(runner, name, true))
            return false;
    }

    size_t invocations = runner->capacity * runner->instances;
    if (runner->is_geometry)
        return prepare_geometry(runner, invocations);
    return !runner->info->can_discard ||
           bind_array(runner, SWZ_OUTPUT_DISCARDED, invocations, 1, &runner->discarded);
}
