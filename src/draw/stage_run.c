#include "draw/stage_run.h"

#include "bindings/bindings.h"

enum { BUFFER_STAGE_ARRAY = BUFFER_FIRST_CALLERS, BUFFER_FIRST_INVOCATION };
enum { INVOCATIONS_PER_UNIT = 128 };

typedef struct StageRun {
    const swz_bindings *bindings;
    const StageArray *arrays;
    uint32_t invocations;
} StageRun;

uint32_t stage_buffer(Builder *b, uint32_t array, bool constant)
{
    return ir_buffer(b, (IrBuffer){.kind = BUFFER_STAGE_ARRAY, .index = array, .constant = constant});
}

Value load_stage_word(Builder *b, uint32_t array, Value index)
{
    Value word;
    ir_load(b, stage_buffer(b, array, true), ir_bool(b, true),
            IR(b, MUL, index, ir_word(b, sizeof(uint32_t))), sizeof(uint32_t), &word);
    return word;
}

Value stage_invocation(Builder *b)
{
    Value first;
    ir_load(b, ir_buffer(b, (IrBuffer){.kind = BUFFER_FIRST_INVOCATION, .constant = true}), ir_bool(b, true),
            ir_word(b, 0), sizeof(uint32_t), &first);
    return IR(b, ADD, IR(b, LANE, 0), first);
}

LowerOptions stage_lower_options(const swz_pipeline *pipeline, swz_stage stage)
{
    return (LowerOptions){.mode = pipeline->runner.modes[stage],
                          .bound = bindings_state(pipeline->stages[stage].bindings)};
}

swz_status stage_kernel(swz_pipeline *pipeline, swz_stage stage, void (*build)(Builder *b, void *argument),
                        void *argument, Bytes layout, Kernel **kernel, swz_diagnostics *diagnostics)
{
    const StageState *state = &pipeline->stages[stage];
    KernelKey key = {.build = build,
                     .optimise = !pipeline->runner.options.unoptimized,
                     .layout = layout,
                     .bound = bindings_key(state->bindings)};
    return runner_kernel(&pipeline->runner, state->shader, &key, argument, kernel, diagnostics);
}

static IrMemory array_memory(const StageArray *array, uint32_t first, uint32_t count)
{
    if (!array->is_sliced)
        return (IrMemory){(uint8_t *)array->base, array->size};
    return (IrMemory){(uint8_t *)array->base + (size_t)first * array->size, count * array->size};
}

bool call_stage(Worker *worker, const swz_bindings *bindings, const StageArray *arrays, uint32_t first,
                uint32_t count, size_t *invocation)
{
    memcpy(worker->memory, &first, sizeof first);
    const IrFunction *function = worker->kernel->function;
    for (uint32_t i = 0; i < function->buffers.count; i++) {
        IrBuffer buffer = function->buffers.items[i];
        worker->buffers[i] =
            buffer.kind == BUFFER_STAGE_ARRAY        ? array_memory(&arrays[buffer.index], first, count)
            : buffer.kind == BUFFER_FIRST_INVOCATION ? (IrMemory){worker->memory, sizeof first}
                                                     : bindings_memory(bindings, buffer);
    }
    if (worker_call(worker, count))
        return true;
    *invocation = (size_t)first + worker->call.trap_lane;
    return false;
}

static bool run_units(void *argument, Worker *worker, size_t first_unit, size_t units, size_t *invocation)
{
    const StageRun *run = argument;
    uint32_t first = (uint32_t)first_unit * INVOCATIONS_PER_UNIT;
    uint32_t count = MIN((uint32_t)units * INVOCATIONS_PER_UNIT, run->invocations - first);
    // Several invocations may have the id that is watched, and each must end before the next begins.
    uint32_t at_once = worker->kernel->function->has_hooks ? 1 : count;
    for (uint32_t done = 0; done < count; done += at_once)
        if (!call_stage(worker, run->bindings, run->arrays, first + done, at_once, invocation))
            return false;
    return true;
}

swz_status run_stage(swz_pipeline *pipeline, swz_stage stage, Kernel *kernel, const StageArray *arrays,
                     uint32_t invocations, swz_diagnostics *diagnostics)
{
    StageRun run = {pipeline->stages[stage].bindings, arrays, invocations};
    Job job = {.kernel = kernel,
               .units = (invocations + INVOCATIONS_PER_UNIT - 1) / INVOCATIONS_PER_UNIT,
               .invocations_per_unit = (float)MIN(invocations, INVOCATIONS_PER_UNIT),
               .worker_bytes = sizeof(uint32_t),
               .run = run_units,
               .argument = &run};
    return runner_run_job(&pipeline->runner, &job, diagnostics);
}
