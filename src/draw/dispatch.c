// swz_pipeline_dispatch (D3D11.3 section 18.6). A call of the kernel runs a row of groups along x, or one
// group if it has shared memory or barriers.
#include "base/diagnostics.h"
#include "base/limits.h"
#include "bindings/bindings.h"
#include "lower/lower.h"
#include "run/traps.h"
#include "state/pipeline.h"

enum { AXES = 3 };

// The ID of the call's first group.
enum { BUFFER_FIRST_GROUP = BUFFER_FIRST_CALLERS };

typedef struct Dispatch {
    const swz_shader *shader;
    const swz_bindings *bindings;
    LowerMode mode;
    uint32_t groups[AXES];
    uint32_t group_threads;
} Dispatch;

// ---- The kernel ----

typedef struct ThreadIds {
    Value group[AXES], in_group[AXES], in_dispatch[AXES], flattened;
} ThreadIds;

// These two prefer shifts and masks, through which the passes can follow a stride across lanes (ir.h).
static Value quotient(Builder *b, Value x, uint32_t divisor)
{
    return is_power_of_two(divisor) ? IR(b, SHR, x, ir_word(b, lowest_bit(divisor)))
                                    : IR(b, UDIV, x, ir_word(b, divisor));
}

static Value modulo(Builder *b, Value x, uint32_t divisor)
{
    return is_power_of_two(divisor) ? IR(b, AND, x, ir_word(b, divisor - 1))
                                    : IR(b, UREM, x, ir_word(b, divisor));
}

static ThreadIds thread_ids(Builder *b, const Dispatch *dispatch)
{
    const uint32_t *size = dispatch->shader->interface->group_size;
    bool one_group = needs_whole_groups(dispatch->shader->interface);
    uint32_t threads = dispatch->group_threads;
    Value lane = IR(b, LANE, 0), always = ir_bool(b, true);
    ThreadIds ids = {.flattened = one_group ? lane : modulo(b, lane, threads)};
    uint32_t buffer = ir_buffer(b, (IrBuffer){.kind = BUFFER_FIRST_GROUP, .constant = true});
    ir_load(b, buffer, always, ir_word(b, 0), sizeof dispatch->groups, ids.group);

    Value first_group = ids.group[0];
    if (!one_group)
        ids.group[0] = IR(b, ADD, first_group, quotient(b, lane, threads));
    for (uint32_t axis = 0, below = 1; axis < AXES; below *= size[axis++]) {
        ids.in_group[axis] = size[axis] == threads && below == 1
                                 ? ids.flattened
                                 : modulo(b, quotient(b, lane, below), size[axis]);
        Value first_thread = IR(b, MUL, ids.group[axis], ir_word(b, size[axis]));
        ids.in_dispatch[axis] = IR(b, ADD, first_thread, ids.in_group[axis]);
    }
    if (size[0] == threads)
        ids.in_dispatch[0] = IR(b, ADD, IR(b, MUL, first_group, ir_word(b, threads)), lane);
    return ids;
}

static void set_inputs(Lowering *lowering, const PortList *inputs, const ThreadIds *ids)
{
    for (uint32_t port = 0; port < inputs->count; port++) {
        RegisterFile file = inputs->items[port].reg.file;
        const Value *vector = file == REG_THREAD_ID         ? ids->in_dispatch
                              : file == REG_GROUP_ID        ? ids->group
                              : file == REG_THREAD_IN_GROUP ? ids->in_group
                                                            : NULL;
        for (uint32_t axis = 0; vector && axis < AXES; axis++)
            lower_set_input(lowering, port, axis, vector[axis]);
        for (uint32_t c = 0; file == REG_FLAT_THREAD_IN_GROUP && c < 4; c++)
            lower_set_input(lowering, port, c, ids->flattened);
    }
}

static void build(Builder *b, void *argument)
{
    const Dispatch *dispatch = argument;
    const swz_shader *shader = dispatch->shader;
    LowerOptions options = {.mode = dispatch->mode, .bound = bindings_state(dispatch->bindings)};
    Lowering *lowering = lower_begin(b, shader->program, shader->interface, &options);
    ThreadIds ids = thread_ids(b, dispatch);
    set_inputs(lowering, &shader->interface->inputs, &ids);
    lower_set_id(lowering, ids.in_dispatch[0], ids.in_dispatch[1], ids.in_dispatch[2]);
    lower_body(lowering);
}

// ---- Running it ----

// Numbers count along x first.
static void coordinates_of(size_t number, const uint32_t sizes[AXES], uint32_t coordinates[AXES])
{
    for (uint32_t axis = 0; axis < AXES; number /= sizes[axis++])
        coordinates[axis] = (uint32_t)(number % sizes[axis]);
}

static void give_buffers(const Dispatch *dispatch, Worker *worker, IrMemory first_group)
{
    const IrFunction *function = worker->kernel->function;
    for (uint32_t i = 0; i < function->buffers.count; i++) {
        IrBuffer buffer = function->buffers.items[i];
        if (buffer.kind == BUFFER_SHARED) {
            const Range *block = &dispatch->shader->interface->ranges.items[buffer.index];
            worker->buffers[i] = (IrMemory){(uint8_t *)worker->memory + block->offset, block->bytes};
        } else {
            worker->buffers[i] =
                buffer.kind == BUFFER_FIRST_GROUP ? first_group : bindings_memory(dispatch->bindings, buffer);
        }
    }
}

static bool run_groups(void *argument, Worker *worker, size_t first, size_t count, size_t *invocation)
{
    const Dispatch *dispatch = argument;
    const Interface *interface = dispatch->shader->interface;
    uint32_t group[AXES];
    give_buffers(dispatch, worker, (IrMemory){(uint8_t *)group, sizeof group});
    for (size_t next = first, end = first + count; next < end;) {
        coordinates_of(next, dispatch->groups, group);
        uint32_t at_once =
            needs_whole_groups(interface) ? 1 : (uint32_t)MIN(end - next, dispatch->groups[0] - group[0]);
        memset(worker->memory, 0, interface->shared_bytes);
        if (!worker_call(worker, at_once * dispatch->group_threads)) {
            *invocation = next * dispatch->group_threads + worker->call.trap_lane;
            return false;
        }
        next += at_once;
    }
    return true;
}

static swz_status report_thread(const Dispatch *dispatch, const Runner *runner, swz_diagnostics *diagnostics)
{
    const uint32_t *size = dispatch->shader->interface->group_size;
    uint32_t group[AXES], thread[AXES];
    coordinates_of(runner->trap.invocation / dispatch->group_threads, dispatch->groups, group);
    coordinates_of(runner->trap.invocation % dispatch->group_threads, size, thread);
    for (uint32_t axis = 0; axis < AXES; axis++)
        thread[axis] += group[axis] * size[axis];
    return report_trap(dispatch->shader, runner, diagnostics, "thread %u,%u,%u", thread[0], thread[1],
                       thread[2]);
}

// Sets group_threads.
static swz_status check_sizes(Dispatch *dispatch, swz_diagnostics *diagnostics)
{
    const uint32_t *size = dispatch->shader->interface->group_size, *groups = dispatch->groups;
    uint64_t threads = 1, all_groups = 1;
    for (uint32_t axis = 0; axis < AXES; axis++) {
        threads *= size[axis];
        all_groups *= groups[axis];
        if (groups[axis] > LIMIT_GROUPS)
            return report_failure(diagnostics, SWZ_ERROR_LIMIT, NOWHERE, "dispatch-limit",
                                  "a dispatch may have %d groups along each axis, not %u", LIMIT_GROUPS,
                                  groups[axis]);
    }
    if (!threads)
        return report_failure(
            diagnostics, SWZ_ERROR_SHADER, dispatch->shader->program->where, "thread-group-size",
            "a group has from 1 to %d threads, not %u x %u x %u; set it with dcl_thread_group",
            LIMIT_GROUP_THREADS, size[0], size[1], size[2]);
    if (all_groups * threads > SIZE_MAX / 2)
        return report_failure(diagnostics, SWZ_ERROR_LIMIT, NOWHERE, "dispatch-limit",
                              "the dispatch has more threads than this platform can count; split it");
    dispatch->group_threads = (uint32_t)threads;
    return SWZ_OK;
}

// Fills in all of `dispatch` but its groups.
static swz_status find_kernel(swz_pipeline *pipeline, Dispatch *dispatch, Kernel **kernel,
                              swz_diagnostics *diagnostics)
{
    const StageState *stage = &pipeline->stages[SWZ_STAGE_COMPUTE];
    if (!stage->shader)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "no-compute-shader",
                              "there is no compute shader to dispatch; set one first");
    Runner *runner = &pipeline->runner;
    dispatch->shader = stage->shader;
    dispatch->bindings = stage->bindings;
    dispatch->mode = runner->modes[SWZ_STAGE_COMPUTE];
    swz_status status = check_sizes(dispatch, diagnostics);
    KernelKey key = {.build = build,
                     .optimise = !runner->options.unoptimized,
                     .layout = {&dispatch->mode, sizeof dispatch->mode},
                     .bound = bindings_key(stage->bindings)};
    return status == SWZ_OK ? runner_kernel(runner, stage->shader, &key, dispatch, kernel, diagnostics)
                            : status;
}

swz_status swz_pipeline_dispatch(swz_pipeline *pipeline, uint32_t x, uint32_t y, uint32_t z,
                                 swz_diagnostics *diagnostics)
{
    if (!pipeline)
        return bad_call(diagnostics, __func__);
    Dispatch dispatch = {.groups = {x, y, z}};
    Job job = {.units = (size_t)x * y * z, .run = run_groups, .argument = &dispatch};
    swz_status status = swz_pipeline_flush(pipeline, diagnostics);
    if (status == SWZ_OK)
        status = find_kernel(pipeline, &dispatch, &job.kernel, diagnostics);
    if (status != SWZ_OK)
        return status;
    job.invocations_per_unit = (float)dispatch.group_threads;
    job.worker_bytes = dispatch.shader->interface->shared_bytes;
    status = runner_run_job(&pipeline->runner, &job, diagnostics);
    return status == SWZ_ERROR_STEPS ? report_thread(&dispatch, &pipeline->runner, diagnostics) : status;
}

swz_status swz_pipeline_prepare_dispatch(swz_pipeline *pipeline, const swz_prepare_options *options,
                                         swz_diagnostics *diagnostics)
{
    swz_prepare_options chosen;
    if (!pipeline || !runner_begin_preparing(&pipeline->runner, options, &chosen))
        return bad_call(diagnostics, __func__);
    Kernel *kernel;
    swz_status status = find_kernel(pipeline, &(Dispatch){0}, &kernel, diagnostics);
    return status == SWZ_OK ? runner_end_preparing(&pipeline->runner, &chosen, diagnostics) : status;
}
