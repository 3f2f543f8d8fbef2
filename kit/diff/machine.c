// Looks up the names of inputs and resources once, so that a trial only copies words and runs.
#include "diff/machine.h"

// The textures, samplers and buffers. The seeded ones start as zeros.
static Settings resource_settings(Arena *arena, const DiffSide *side)
{
    LIST(swz_setting) settings = {0};
    FOR_EACH (const swz_setting, fixed, &side->fixed)
        LIST_PUSH(arena, &settings, *fixed);
    FOR_EACH (const SeededSetting, seeded, &side->seeded)
        if (seeded->kind == SEEDED_RESOURCE)
            LIST_PUSH(
                arena, &settings,
                (swz_setting){SWZ_SETTING_BUFFER, arena_format(arena, "%s=%s", seeded->name, seeded->shape)});
    return (Settings){settings.items, settings.count};
}

static bool bind_inputs(const Runner *runner, const DiffSide *side)
{
    Job *job = runner->job;
    FOR_EACH (const SeededSetting, seeded, &side->seeded)
        if (seeded->kind == SEEDED_INPUT && seeded->count &&
            !check(job, swz_batch_input(runner->batch, seeded->name, seeded->words, 0, job->diagnostics)))
            return false;
    return true;
}

// `seeded` is NULL for a resource of the caller's, which only needs restoring if it is a UAV.
static void note_content(DiffMachine *machine, const Attachment *attachment, const SeededSetting *seeded)
{
    if (!seeded && !attachment->is_uav)
        return;
    Arena *arena = machine->runner.arena;
    const swz_resource_options *info = swz_resource_get_info(attachment->resource);
    StartingContent content = {
        attachment->resource, seeded ? seeded->words : arena_copy(arena, info->memory, info->data_size),
        seeded ? MIN(seeded->count * sizeof *seeded->words, info->data_size) : info->data_size,
        swz_resource_counter(attachment->resource)};
    LIST_PUSH(arena, &machine->contents, content);
}

static void find_resources(DiffMachine *machine, const DiffPlan *plan)
{
    const DiffSide *side = machine->side;
    const Attachments *attachments = &machine->runner.attachments;
    Map seeded_numbers = {.arena = plan->arena}, attachment_numbers = {.arena = plan->arena};
    for (size_t i = 0; i < side->seeded.count; i++)
        if (side->seeded.items[i].kind == SEEDED_RESOURCE)
            *map_at(&seeded_numbers, span_of(side->seeded.items[i].name)) = i + 1;
    for (size_t i = 0; i < attachments->count; i++) {
        Span name = span_of(attachments->items[i].name);
        size_t seeded = map_get(&seeded_numbers, name);
        note_content(machine, &attachments->items[i], seeded ? &side->seeded.items[seeded - 1] : NULL);
        *map_at(&attachment_numbers, name) = i + 1;
    }
    machine->uavs = NEW_ARRAY(plan->arena, const Attachment *, plan->uavs.count);
    for (size_t i = 0; i < plan->uavs.count; i++) {
        const char *name = plan->uavs.items[i].name[side_number(plan, side)];
        size_t number = name ? map_get(&attachment_numbers, span_of(name)) : 0;
        machine->uavs[i] = number ? &attachments->items[number - 1] : NULL;
    }
}

static swz_status set_constants(const DiffMachine *machine)
{
    const Runner *runner = &machine->runner;
    swz_status status = SWZ_OK;
    FOR_EACH (const ConstantBank, bank, &machine->side->banks)
        if (!status && bank->value_count)
            status = swz_bindings_set(runner->bindings, bank->start, bank->values, bank->value_count,
                                      runner->job->diagnostics);
    return status;
}

bool diff_machine_open(DiffMachine *machine, const DiffPlan *plan, const DiffSide *side, uint64_t max_steps)
{
    RunnerOptions options = {
        .run = plan->job->kit->run, .settings = resource_settings(plan->arena, side), .groups = {1, 1, 1}};
    options.run.precision = side->precision;
    options.run.max_steps = max_steps;
    options.run.stop_on = 0;
    if (plan->options->groups)
        memcpy(options.groups, plan->options->groups, sizeof options.groups);
    *machine = (DiffMachine){.side = side};
    Runner *runner = &machine->runner;
    if (!runner_open(runner, plan->job, plan->arena, side->shader, &options) ||
        !check(plan->job, set_constants(machine)) || !runner_prepare(runner, 1))
        return false;
    find_resources(machine, plan);
    return bind_inputs(runner, side);
}

bool diff_machine_run(DiffMachine *machine)
{
    const Runner *runner = &machine->runner;
    Job *job = runner->job;
    FOR_EACH (const StartingContent, content, &machine->contents) {
        memcpy(swz_resource_get_info(content->resource)->memory, content->data, content->bytes);
        swz_resource_set_counter(content->resource, content->counter);
    }
    swz_status status = set_constants(machine);
    if (!status)
        status = runner_run(runner, 1);
    machine->has_ended = status == SWZ_OK;
    if (status != SWZ_OK && status != SWZ_ERROR_STEPS)
        return check(job, status);
    swz_diagnostics_clear(job->diagnostics);
    return true;
}
