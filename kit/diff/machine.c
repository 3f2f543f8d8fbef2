#include "diff/machine.h"

// A UAV as it is before a run.
typedef struct Snapshot {
    void *memory;
    uint32_t counter;
} Snapshot;

static void gather_arguments(Machine *machine)
{
    const Side *side = machine->side;
    Arguments *arguments = &machine->arguments;
    arguments->items = allocate(side->fixture_count + side->target_count, sizeof(Argument));
    for (size_t i = 0; i < side->fixture_count; i++)
        arguments->items[arguments->count++] =
            (Argument){side->fixtures[i].option, span_copy(span_of(side->fixtures[i].text)), 0};
    for (size_t i = 0; i < side->target_count; i++) {
        const Target *target = &side->targets[i];
        if (target->kind == TARGET_RESOURCE)
            arguments->items[arguments->count++] =
                (Argument){&buffer_option, format_string("%s=%s", target->name, target->shape), 0};
    }
    arguments_index(arguments);
}

static bool open_compute(Machine *machine, const Plan *plan)
{
    const Host *host = &machine->host;
    const swz_shader *shader = machine->side->shader;
    Runner *runner = &machine->runner;
    return parse_axes(plan->host, &dispatch_option, 1, machine->groups) &&
           host_check(host, swz_bindings_create(shader, &runner->bindings)) &&
           attach(host, &(Recipient){shader, runner->bindings}, 1, &runner->attachments) &&
           host_check(host, swz_pipeline_create(host->context, &host->run_options, &machine->pipeline,
                                                host->diagnostics)) &&
           host_check(host, swz_pipeline_shader(machine->pipeline, SWZ_STAGE_COMPUTE, shader,
                                                runner->bindings, host->diagnostics));
}

static void take_snapshots(Machine *machine)
{
    const Attachments *attachments = &machine->runner.attachments;
    machine->snapshots = allocate(attachments->count, sizeof(Snapshot));
    for (size_t i = 0; i < attachments->count; i++) {
        *map_at(&machine->attachment_numbers, span_of(attachments->items[i].name)) = i + 1;
        const swz_resource *resource = attachments->items[i].resource;
        const swz_resource_options *info = swz_resource_get_info(resource);
        if (attachments->items[i].is_uav)
            machine->snapshots[i] =
                (Snapshot){memcpy(allocate(info->data_size, 1), info->memory, info->data_size),
                           swz_resource_counter(resource)};
    }
}

bool machine_open(Machine *machine, const Plan *plan, const Side *side, uint64_t max_steps)
{
    *machine = (Machine){.side = side, .host = *plan->host, .is_open = true};
    machine->host.arguments = &machine->arguments;
    machine->host.run_options.precision = side->precision;
    machine->host.run_options.max_steps = max_steps;
    gather_arguments(machine);
    bool ok = side->info->stage == SWZ_STAGE_COMPUTE
                  ? open_compute(machine, plan)
                  : runner_open(&machine->runner, &machine->host, side->shader) &&
                        runner_prepare(&machine->runner, 1);
    if (ok)
        take_snapshots(machine);
    return ok;
}

const Attachment *machine_attachment(const Machine *machine, const char *name)
{
    size_t number = name ? map_get(&machine->attachment_numbers, span_of(name)) : 0;
    return number ? &machine->runner.attachments.items[number - 1] : NULL;
}

static void restore_uavs(const Machine *machine)
{
    const Attachments *attachments = &machine->runner.attachments;
    for (size_t i = 0; i < attachments->count; i++) {
        const Snapshot *snapshot = &machine->snapshots[i];
        if (!snapshot->memory)
            continue;
        const swz_resource_options *info = swz_resource_get_info(attachments->items[i].resource);
        memcpy(info->memory, snapshot->memory, info->data_size);
        swz_resource_set_counter(attachments->items[i].resource, snapshot->counter);
    }
}

static swz_status give(const Machine *machine, const Target *target)
{
    swz_diagnostics *diagnostics = machine->host.diagnostics;
    if (target->kind == TARGET_INPUT)
        return target->count
                   ? swz_batch_input(machine->runner.batch, target->name, target->words, 0, diagnostics)
                   : SWZ_OK;
    if (target->kind == TARGET_CONSTANT)
        return swz_bindings_set(machine->runner.bindings, target->name, target->words, target->count,
                                diagnostics);
    const swz_resource_options *info =
        swz_resource_get_info(machine_attachment(machine, target->name)->resource);
    size_t bytes = target->count * sizeof *target->words;
    memcpy(info->memory, target->words, bytes < info->data_size ? bytes : info->data_size);
    return SWZ_OK;
}

bool machine_run(Machine *machine)
{
    const Runner *runner = &machine->runner;
    const uint32_t *groups = machine->groups;
    swz_diagnostics *diagnostics = machine->host.diagnostics;
    restore_uavs(machine);
    swz_status status = SWZ_OK;
    for (size_t i = 0; !status && i < machine->side->target_count; i++)
        status = give(machine, &machine->side->targets[i]);
    if (!status)
        status = machine->pipeline
                     ? swz_pipeline_dispatch(machine->pipeline, groups[0], groups[1], groups[2], diagnostics)
                     : swz_batch_run(runner->batch, runner->bindings, runner->instances, diagnostics);
    machine->has_ended = status == SWZ_OK;
    if (status != SWZ_OK && status != SWZ_ERROR_STEPS)
        return host_check(&machine->host, status);
    swz_diagnostics_clear(diagnostics);
    return true;
}

void machine_close(Machine *machine)
{
    if (!machine->is_open)
        return;
    for (size_t i = 0; machine->snapshots && i < machine->runner.attachments.count; i++)
        free(machine->snapshots[i].memory);
    free(machine->snapshots);
    swz_pipeline_destroy(machine->pipeline);
    runner_close(&machine->runner);
    for (size_t i = 0; i < machine->arguments.count; i++)
        free((char *)machine->arguments.items[i].text);
    arguments_release(&machine->arguments);
    map_release(&machine->attachment_numbers);
}
