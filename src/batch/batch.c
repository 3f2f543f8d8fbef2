// swz_batch: keeps track of the caller's arrays, and runs the kernel over them a piece at a time.
#include "batch/batch.h"

#include "base/diagnostics.h"
#include "batch/batch_kernel.h"
#include "bindings/bindings.h"
#include "isa/formats.h"
#include "run/traps.h"

enum { INVOCATIONS_PER_UNIT = 256, MOST_BYTES_PER_INVOCATION = 1 << 30 };

struct swz_batch {
    const swz_shader *shader;
    Runner runner;

    BatchLayout *layout;
    CallerArray *arrays; // one for each of the layout's
    uint32_t capacity;
    Kernel *kernel;         // NULL after the layout has changed
    uint32_t most_per_call; // 0 after a stride has changed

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

static bool same_register(const ArrayLayout *a, const ArrayLayout *b)
{
    return a->kind == b->kind && a->special == b->special && a->port == b->port &&
           memcmp(&a->reg, &b->reg, sizeof a->reg) == 0;
}

// Takes from earlier arrays what `newer` replaces, and drops those left with nothing.
static void displace(swz_batch *batch, const ArrayLayout *newer)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < batch->layout->count; i++) {
        ArrayLayout older = batch->layout->arrays[i];
        if (same_register(&older, newer) && (newer->kind == ARRAY_INPUT || older.mask == newer->mask))
            older.live_mask &= ~newer->mask;
        if (older.live_mask) {
            batch->layout->arrays[kept] = older;
            batch->arrays[kept++] = batch->arrays[i];
        }
    }
    batch->layout->count = kept;
}

// The array that the kernel already treats just so, or NULL.
static CallerArray *find_array(swz_batch *batch, const ArrayLayout *wanted)
{
    for (uint32_t i = 0; i < batch->layout->count; i++) {
        const ArrayLayout *known = &batch->layout->arrays[i];
        if (same_register(known, wanted) && known->mask == wanted->mask && known->live_mask == wanted->mask &&
            known->format == wanted->format && known->is_uniform == wanted->is_uniform)
            return &batch->arrays[i];
    }
    return NULL;
}

static swz_status check_format(const swz_handle *handle, swz_format format, swz_diagnostics *diagnostics)
{
    const swz_format_info *info = swz_format_get_info(format);
    if (!info)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "array-format",
                              "the array of '%.80s' has the format %d, which is none", handle->text,
                              (int)format);
    if (!suits_vertices(info))
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "array-format",
                              "the array of '%.80s' cannot be %s, which is only for textures", handle->text,
                              info->name);
    return SWZ_OK;
}

static swz_status check_stride(const ArrayLayout *layout, const CallerArray *array, size_t stride,
                               swz_diagnostics *diagnostics)
{
    if (stride > MOST_BYTES_PER_INVOCATION || (uint64_t)stride * array->elements > MOST_BYTES_PER_INVOCATION)
        return report_failure(diagnostics, SWZ_ERROR_LIMIT, NOWHERE, "stride-limit",
                              "a stride of %zu puts invocations more than the limit of 1 GiB apart", stride);
    if (!array->address || !stride || stride >= array->element_bytes)
        return SWZ_OK;
    if (layout->format)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "stride-too-small",
                              "%s takes %u bytes, but the stride is %zu",
                              swz_format_get_info(layout->format)->name, array->element_bytes, stride);
    // The shader decides what a bare name holds.
    return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "stride-too-small",
                          "the name holds %u bytes, but the stride is %zu; name fewer components, as in .xy",
                          array->element_bytes, stride);
}

static swz_status change_layout(swz_batch *batch, const ArrayLayout *layout, const void *data, size_t stride,
                                swz_diagnostics *diagnostics)
{
    CallerArray array = {(uint8_t *)data, (uint32_t)stride, array_element_bytes(layout),
                         array_elements_per_invocation(batch->shader, layout)};
    swz_status status = check_stride(layout, &array, stride, diagnostics);
    if (status != SWZ_OK)
        return status;
    if (!make_room(batch))
        return SWZ_ERROR_MEMORY;
    displace(batch, layout);
    if (data) {
        batch->layout->arrays[batch->layout->count] = *layout;
        batch->arrays[batch->layout->count++] = array;
    }
    batch->kernel = NULL;
    return SWZ_OK;
}

static swz_status set_array(swz_batch *batch, ArrayKind kind, const swz_handle *handle, swz_format format,
                            const void *data, size_t stride, swz_diagnostics *diagnostics)
{
    const Name *name = &handle->name;
    ArrayLayout layout = {.kind = kind,
                          .special = handle->special,
                          .port = name->info.port,
                          .reg = name->reg,
                          .type = name->info.type,
                          .mask = name->info.mask,
                          .live_mask = name->info.mask,
                          .format = format,
                          .is_uniform = kind == ARRAY_INPUT && !stride};
    CallerArray *known = data ? find_array(batch, &layout) : NULL;
    if (!known) {
        swz_status status = format ? check_format(handle, format, diagnostics) : SWZ_OK;
        bool is_unread = kind == ARRAY_INPUT && layout.port == SWZ_NO_PORT;
        return status != SWZ_OK || is_unread ? status
                                             : change_layout(batch, &layout, data, stride, diagnostics);
    }
    if (known->stride != stride) {
        swz_status status = check_stride(&layout, known, stride, diagnostics);
        if (status != SWZ_OK)
            return status;
        known->stride = (uint32_t)stride;
        batch->most_per_call = 0;
    }
    known->address = (uint8_t *)data;
    return SWZ_OK;
}

swz_status swz_batch_input_by_handle(swz_batch *batch, const swz_handle *handle, swz_format format,
                                     const void *data, size_t stride, swz_diagnostics *diagnostics)
{
    if (!batch || !handle)
        return bad_call(diagnostics, __func__);
    if (handle->shader != batch->shader)
        return report_foreign_handle(handle, diagnostics);
    swz_name_kind kind = handle->name.info.kind;
    if (kind != SWZ_NAME_INPUT)
        return report_failure(
            diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "not-an-input", "'%s' is not an input%s", handle->text,
            kind == SWZ_NAME_CONSTANT ? " but a constant, which all invocations share" : "");
    return set_array(batch, ARRAY_INPUT, handle, format, data, stride, diagnostics);
}

swz_status swz_batch_output_by_handle(swz_batch *batch, const swz_handle *handle, swz_format format,
                                      void *data, size_t stride, swz_diagnostics *diagnostics)
{
    if (!batch || !handle)
        return bad_call(diagnostics, __func__);
    if (handle->shader != batch->shader)
        return report_foreign_handle(handle, diagnostics);
    ArrayKind kind = handle->special                             ? ARRAY_SPECIAL
                     : handle->name.info.kind == SWZ_NAME_OUTPUT ? ARRAY_OUTPUT
                                                                 : ARRAY_REGISTER;
    return set_array(batch, kind, handle, format, data, stride, diagnostics);
}

swz_status swz_batch_input(swz_batch *batch, const char *name, const void *data, size_t stride,
                           swz_diagnostics *diagnostics)
{
    if (!batch || !name)
        return bad_call(diagnostics, __func__);
    swz_handle handle;
    swz_status status = resolve_handle(batch->shader, name, SWZ_NAME_INPUT, &handle, diagnostics);
    if (status != SWZ_OK)
        return status;
    return swz_batch_input_by_handle(batch, &handle, SWZ_FORMAT_NONE, data, stride, diagnostics);
}

swz_status swz_batch_output(swz_batch *batch, const char *name, void *data, size_t stride,
                            swz_diagnostics *diagnostics)
{
    if (!batch || !name)
        return bad_call(diagnostics, __func__);
    swz_handle handle;
    swz_status status = resolve_handle(batch->shader, name, SWZ_NAME_OUTPUT, &handle, diagnostics);
    if (status != SWZ_OK)
        return status;
    return swz_batch_output_by_handle(batch, &handle, SWZ_FORMAT_NONE, data, stride, diagnostics);
}

static swz_status prepare(swz_batch *batch, swz_diagnostics *diagnostics)
{
    batch->most_per_call = 0;
    batch->layout->mode = batch->runner.modes[batch->shader->program->version.stage];
    return batch_kernel(&batch->runner, batch->bindings, batch->layout, &batch->kernel, diagnostics);
}

static uint32_t most_per_call(const swz_batch *batch)
{
    if (batch->runner.watcher && batch->runner.watcher->sees_all)
        return 1;
    // Offsets are 32 bits, also in the lanes past the end of a call.
    uint32_t widest = sizeof(uint32_t);
    for (uint32_t i = 0; i < batch->layout->count; i++)
        widest = MAX(widest, batch->arrays[i].stride * batch->arrays[i].elements);
    return MOST_BYTES_PER_INVOCATION / widest;
}

// For `count` invocations from `first`. An array's last element needs no padding.
static IrMemory call_memory(const swz_batch *batch, IrBuffer buffer, size_t first, uint32_t count)
{
    if (buffer.kind == BUFFER_CALLER_ARRAYS)
        return (IrMemory){(uint8_t *)batch->arrays, batch->layout->count * (uint32_t)sizeof *batch->arrays};
    if (buffer.kind != BUFFER_ARRAY)
        return bindings_memory(batch->bindings, buffer);
    const CallerArray *array = &batch->arrays[buffer.index];
    uint32_t elements = count * array->elements;
    return (IrMemory){array->address + first * array->elements * array->stride,
                      array->elements ? (elements - 1) * array->stride + array->element_bytes : 0};
}

static bool run_units(void *argument, Worker *worker, size_t first_unit, size_t units, size_t *invocation)
{
    const swz_batch *batch = argument;
    const IrFunction *function = batch->kernel->function;
    size_t end = MIN((first_unit + units) * INVOCATIONS_PER_UNIT, batch->count);
    for (size_t first = first_unit * INVOCATIONS_PER_UNIT; first < end; first += batch->most_per_call) {
        uint32_t count = (uint32_t)MIN(end - first, batch->most_per_call);
        for (uint32_t i = 0; i < function->buffers.count; i++)
            worker->buffers[i] = call_memory(batch, function->buffers.items[i], first, count);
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

    if (!batch->most_per_call)
        batch->most_per_call = most_per_call(batch);
    batch->count = count;
    Job job = {.kernel = batch->kernel,
               .units = (count + INVOCATIONS_PER_UNIT - 1) / INVOCATIONS_PER_UNIT,
               .invocations_per_unit = (float)MIN(MAX(count, 64), INVOCATIONS_PER_UNIT),
               .run = run_units,
               .argument = batch};
    status = runner_run_job(&batch->runner, &job, diagnostics);
    return status == SWZ_ERROR_STEPS ? report_trap(batch->shader, &batch->runner, diagnostics, NULL) : status;
}

swz_status swz_batch_prepare(swz_batch *batch, const swz_bindings *bindings,
                             const swz_prepare_options *options, swz_diagnostics *diagnostics)
{
    swz_prepare_options chosen;
    if (!batch || (bindings && bindings_shader(bindings) != batch->shader) ||
        !runner_begin_preparing(&batch->runner, options, &chosen))
        return bad_call(diagnostics, __func__);
    batch->bindings = bindings ? bindings : shader_zero_bindings(batch->shader);
    swz_status status = prepare(batch, diagnostics);
    return status == SWZ_OK ? runner_end_preparing(&batch->runner, &chosen, diagnostics) : status;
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
