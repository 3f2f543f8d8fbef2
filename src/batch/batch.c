// swz_batch: keeps track of the caller's arrays, and runs the kernel over them a piece at a time.
#include "batch/batch.h"

#include "base/diagnostics.h"
#include "batch/batch_kernel.h"
#include "bindings/bindings.h"
#include "run/traps.h"
#include "shader/names.h"

enum { INVOCATIONS_PER_UNIT = 256, MOST_BYTES_PER_INVOCATION = 1 << 30 };

typedef struct CallerArray {
    uint8_t *address;
    uint32_t invocation_bytes, last_bytes; // the last invocation's need no padding. Set with the kernel
} CallerArray;

struct swz_batch {
    const swz_shader *shader;
    Runner runner;

    BatchLayout *layout;
    CallerArray *arrays; // one for each of the layout's
    uint32_t capacity;
    Kernel *kernel; // NULL after the layout has changed
    uint32_t most_per_call;

    // The bindings of the run in progress.
    const swz_bindings *bindings;
    size_t count;
};

static const Allocator *allocator_of(const swz_batch *batch)
{
    return &batch->shader->context->allocator;
}

static bool make_room(swz_batch *batch)
{
    uint32_t count = batch->layout ? batch->layout->count : 0, capacity = count * 2 + 8;
    if (count < batch->capacity)
        return true;
    BatchLayout *layout =
        memory_allocate(allocator_of(batch), sizeof *layout + capacity * sizeof *layout->arrays);
    CallerArray *arrays = layout ? memory_allocate(allocator_of(batch), capacity * sizeof *arrays) : NULL;
    if (!arrays) {
        memory_release(allocator_of(batch), layout);
        return false;
    }
    if (batch->layout) {
        memcpy(layout, batch->layout, sizeof *layout + count * sizeof *layout->arrays);
        memcpy(arrays, batch->arrays, count * sizeof *arrays);
    }
    memory_release(allocator_of(batch), batch->layout);
    memory_release(allocator_of(batch), batch->arrays);
    batch->layout = layout;
    batch->arrays = arrays;
    batch->capacity = capacity;
    return true;
}

swz_status swz_batch_create(const swz_shader *shader, const swz_run_options *options, swz_batch **batch,
                            swz_diagnostics *diagnostics)
{
    if (batch)
        *batch = NULL;
    if (!has_interface(shader) || !batch)
        return bad_call(diagnostics, __func__);
    swz_batch *made = memory_allocate(&shader->context->allocator, sizeof *made);
    if (!made)
        return SWZ_ERROR_MEMORY;
    made->shader = shader;
    swz_status status = runner_init(&made->runner, shader->context, options);
    if (status == SWZ_OK && !(shader_zero_bindings(shader) && make_room(made)))
        status = SWZ_ERROR_MEMORY;
    if (status != SWZ_OK) {
        swz_batch_destroy(made);
        return status == SWZ_ERROR_ARGUMENT ? bad_call(diagnostics, __func__) : status;
    }
    made->layout->unoptimized = made->runner.options.unoptimized != 0;
    *batch = made;
    return SWZ_OK;
}

void swz_batch_destroy(swz_batch *batch)
{
    if (!batch)
        return;
    runner_release(&batch->runner);
    memory_release(allocator_of(batch), batch->layout);
    memory_release(allocator_of(batch), batch->arrays);
    memory_release(allocator_of(batch), batch);
}

// Takes from earlier arrays what `newer` replaces, and drops those left with nothing.
static void displace(swz_batch *batch, const ArrayLayout *newer)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < batch->layout->count; i++) {
        ArrayLayout older = batch->layout->arrays[i];
        bool same_register =
            older.kind == newer->kind && memcmp(&older.reg, &newer->reg, sizeof older.reg) == 0;
        if (same_register && (newer->kind == ARRAY_INPUT || older.mask == newer->mask))
            older.live_mask &= ~newer->mask;
        if (older.live_mask) {
            batch->layout->arrays[kept] = older;
            batch->arrays[kept++] = batch->arrays[i];
        }
    }
    batch->layout->count = kept;
}

static swz_status set_array(swz_batch *batch, ArrayLayout array, const void *data, size_t stride,
                            swz_diagnostics *diagnostics)
{
    if (stride > MOST_BYTES_PER_INVOCATION / MAX(array_elements_per_invocation(batch->shader, array.kind), 1))
        return report_failure(diagnostics, SWZ_ERROR_LIMIT, NOWHERE, "stride-limit",
                              "a stride of %zu puts invocations more than the limit of 1 GiB apart", stride);
    // The shader decides what a bare name holds, so check that it fits the stride of the caller's array.
    if (data && stride && stride < array_element_bytes(&array))
        return report_failure(
            diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "stride-too-small",
            "the name holds %u bytes, but the stride is %zu; name fewer components, as in .xy",
            array_element_bytes(&array), stride);
    array.live_mask = array.mask;
    array.stride = (uint32_t)stride;
    for (uint32_t i = 0; data && i < batch->layout->count; i++) {
        if (memcmp(&batch->layout->arrays[i], &array, sizeof array) == 0) {
            batch->arrays[i].address = (uint8_t *)data;
            return SWZ_OK;
        }
    }
    if (!make_room(batch))
        return SWZ_ERROR_MEMORY;
    displace(batch, &array);
    if (data) {
        batch->layout->arrays[batch->layout->count] = array;
        batch->arrays[batch->layout->count++].address = (uint8_t *)data;
    }
    batch->kernel = NULL;
    return SWZ_OK;
}

swz_status swz_batch_input(swz_batch *batch, const char *name, const void *data, size_t stride,
                           swz_diagnostics *diagnostics)
{
    if (!batch || !name)
        return bad_call(diagnostics, __func__);
    Name found;
    swz_status status = resolve_name(batch->shader, name, SWZ_NAME_INPUT, &found, diagnostics);
    if (status != SWZ_OK)
        return status;
    if (found.info.kind != SWZ_NAME_INPUT)
        return report_failure(
            diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "not-an-input", "'%s' is not an input%s", name,
            found.info.kind == SWZ_NAME_CONSTANT ? " but a constant, which all invocations share" : "");
    if (found.info.port == SWZ_NO_PORT)
        return SWZ_OK;
    ArrayLayout array = {
        .kind = ARRAY_INPUT, .port = found.info.port, .reg = found.reg, .mask = found.info.mask};
    return set_array(batch, array, data, stride, diagnostics);
}

swz_status swz_batch_output(swz_batch *batch, const char *name, void *data, size_t stride,
                            swz_diagnostics *diagnostics)
{
    static const char *const special_names[] = {[ARRAY_DISCARDED] = SWZ_OUTPUT_DISCARDED,
                                                [ARRAY_EMITTED] = SWZ_OUTPUT_EMITTED,
                                                [ARRAY_STREAM] = SWZ_OUTPUT_STREAM,
                                                [ARRAY_STRIP] = SWZ_OUTPUT_STRIP};
    if (!batch || !name)
        return bad_call(diagnostics, __func__);
    for (ArrayKind kind = ARRAY_DISCARDED; kind < COUNT_OF(special_names); kind++)
        if (strcmp(name, special_names[kind]) == 0)
            return set_array(batch, (ArrayLayout){.kind = kind, .mask = MASK_X}, data, stride, diagnostics);

    Name found;
    swz_status status = resolve_name(batch->shader, name, SWZ_NAME_OUTPUT, &found, diagnostics);
    if (status != SWZ_OK)
        return status;
    ArrayLayout array = {.kind = found.info.kind == SWZ_NAME_OUTPUT ? ARRAY_OUTPUT : ARRAY_REGISTER,
                         .port = found.info.port,
                         .reg = found.reg,
                         .mask = found.info.mask};
    return set_array(batch, array, data, stride, diagnostics);
}

static void measure_array(const swz_shader *shader, const ArrayLayout *layout, CallerArray *array)
{
    uint32_t elements = array_elements_per_invocation(shader, layout->kind);
    array->invocation_bytes = layout->stride * elements;
    array->last_bytes = elements ? (elements - 1) * layout->stride + array_element_bytes(layout) : 0;
}

static swz_status prepare(swz_batch *batch, swz_diagnostics *diagnostics)
{
    // Offsets are 32 bits, also in the lanes past the end of a call.
    size_t widest = sizeof(uint32_t);
    for (uint32_t i = 0; i < batch->layout->count; i++) {
        measure_array(batch->shader, &batch->layout->arrays[i], &batch->arrays[i]);
        widest = MAX(widest, batch->arrays[i].invocation_bytes);
    }
    batch->most_per_call = (uint32_t)(MOST_BYTES_PER_INVOCATION / widest);
    if (batch->runner.watcher && batch->runner.watcher->sees_all)
        batch->most_per_call = 1;
    batch->layout->mode = batch->runner.modes[batch->shader->program->version.stage];
    return batch_kernel(batch->bindings, batch->layout, &batch->kernel, diagnostics);
}

static IrMemory array_memory(const CallerArray *array, size_t first, uint32_t count)
{
    return (IrMemory){array->address + first * array->invocation_bytes,
                      array->invocation_bytes * (count - 1) + array->last_bytes};
}

static bool run_units(void *argument, Worker *worker, size_t first_unit, size_t units, size_t *invocation)
{
    const swz_batch *batch = argument;
    const IrFunction *function = batch->kernel->function;
    size_t end = MIN((first_unit + units) * INVOCATIONS_PER_UNIT, batch->count);
    for (size_t first = first_unit * INVOCATIONS_PER_UNIT; first < end; first += batch->most_per_call) {
        uint32_t count = (uint32_t)MIN(end - first, batch->most_per_call);
        for (uint32_t i = 0; i < function->buffers.count; i++) {
            IrBuffer buffer = function->buffers.items[i];
            worker->buffers[i] = buffer.kind == BUFFER_ARRAY
                                     ? array_memory(&batch->arrays[buffer.index], first, count)
                                     : bindings_memory(batch->bindings, buffer);
        }
        if (function->has_hooks)
            batch->runner.watcher->first_row = (uint32_t)first;
        if (!worker_call(worker, count)) {
            *invocation = first + worker->call.trap_lane;
            return false;
        }
    }
    return true;
}

swz_status swz_batch_run(swz_batch *batch, const swz_bindings *bindings, size_t count,
                         swz_diagnostics *diagnostics)
{
    if (!batch || (bindings && bindings_shader(bindings) != batch->shader) || count > SIZE_MAX / 2)
        return bad_call(diagnostics, __func__);
    batch->bindings = bindings ? bindings : shader_zero_bindings(batch->shader); // made with the batch
    bool is_ready = batch->kernel && same_bytes(batch->kernel->key.bound, bindings_key(batch->bindings));
    swz_status status = is_ready ? SWZ_OK : prepare(batch, diagnostics);
    if (status != SWZ_OK)
        return status;

    batch->count = count;
    Job job = {.kernel = batch->kernel,
               .units = (count + INVOCATIONS_PER_UNIT - 1) / INVOCATIONS_PER_UNIT,
               .invocations_per_unit = (float)MIN(MAX(count, 64), INVOCATIONS_PER_UNIT),
               .run = run_units,
               .argument = batch};
    status = runner_run_job(&batch->runner, &job, diagnostics);
    return status == SWZ_ERROR_STEPS ? report_trap(batch->shader, &batch->runner, diagnostics, NULL) : status;
}

BatchParts batch_open(swz_batch *batch)
{
    batch->kernel = NULL;
    return (BatchParts){batch->shader, &batch->runner, &batch->bindings};
}

void swz_batch_cancel(swz_batch *batch)
{
    if (batch)
        runner_cancel(&batch->runner);
}

swz_engine swz_batch_engine(const swz_batch *batch)
{
    return batch ? batch->runner.engine_used : SWZ_ENGINE_AUTO;
}

size_t swz_batch_stopped_at(const swz_batch *batch)
{
    return batch ? batch->runner.trap.invocation : 0;
}
