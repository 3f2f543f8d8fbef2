// Makes swz_bindings, and sets their constants.
#include "base/diagnostics.h"
#include "base/limits.h"
#include "bindings/handles.h"
#include "bindings/parts.h"

enum { MOST_REGISTERS = LIMIT_CONSTANT_BYTES / REGISTER_BYTES };

static const ConstantBuffer *declared_buffer(const swz_bindings *bindings, uint32_t index)
{
    return &bindings->shader->interface->constant_buffers.items[index];
}

static IrMemory definitions_of(const ConstantBuffer *buffer)
{
    return (IrMemory){(uint8_t *)buffer->definitions, buffer->defined_span * REGISTER_BYTES};
}

static bool is_defined(const ConstantBuffer *buffer, uint32_t number)
{
    return number < buffer->defined_span && buffer->is_defined[number];
}

static void rebind(swz_bindings *bindings, BoundBuffer *bound, BoundBuffer replacement)
{
    if (bound->to == BOUND_OWNED)
        memory_release(bindings_allocator(bindings), bound->memory.base);
    *bound = replacement;
}

// The slot of the name's buffer. Its range is SWZ_NO_PORT unless it is one of a range's.
static SlotName slot_of(const swz_bindings *bindings, const Name *name)
{
    return (SlotName){declared_buffer(bindings, name->constant_buffer)->range, name->info.slot};
}

IrBuffer bindings_constants(const swz_bindings *bindings, const Name *name)
{
    uint32_t position = find_bound_slot(bindings, slot_of(bindings, name));
    return position == SWZ_NO_PORT ? (IrBuffer){.kind = BUFFER_CONSTANTS, .index = name->constant_buffer}
                                   : (IrBuffer){.kind = BUFFER_RESOURCE, .index = position};
}

static BoundBuffer *bound_buffer(swz_bindings *bindings, const Name *name)
{
    IrBuffer buffer = bindings_constants(bindings, name);
    return buffer.kind == BUFFER_CONSTANTS ? &bindings->buffers[buffer.index]
                                           : &bindings->memories[buffer.index].constants;
}

// A buffer of a range joins the list of bound slots when it is first given something.
static swz_status list_buffer(swz_bindings *bindings, const Name *name, swz_diagnostics *diagnostics)
{
    SlotName wanted = slot_of(bindings, name);
    if (wanted.range == SWZ_NO_PORT || find_bound_slot(bindings, wanted) != SWZ_NO_PORT)
        return SWZ_OK;
    BoundSlot slot;
    start_slot(&slot, wanted);
    return bind_slot(bindings, &slot, &(SlotMemory){.constants = {.to = BOUND_DEFINITIONS}}, diagnostics);
}

swz_status swz_bindings_create(const swz_shader *shader, swz_bindings **bindings)
{
    if (bindings)
        *bindings = NULL;
    if (!has_interface(shader) || !bindings)
        return SWZ_ERROR_ARGUMENT;
    uint32_t count = shader->interface->constant_buffers.count;
    swz_bindings *made =
        memory_allocate(&shader->context->allocator, sizeof *made + count * sizeof(BoundBuffer));
    if (!made)
        return SWZ_ERROR_MEMORY;
    made->shader = shader;
    for (uint32_t i = 0; i < count; i++)
        made->buffers[i].memory = definitions_of(declared_buffer(made, i));
    *bindings = made;
    return SWZ_OK;
}

void swz_bindings_destroy(swz_bindings *bindings)
{
    if (!bindings)
        return;
    for (uint32_t i = 0; i < bindings->shader->interface->constant_buffers.count; i++)
        rebind(bindings, &bindings->buffers[i], (BoundBuffer){0});
    for (uint32_t i = 0; bindings->state && i < bindings->state->count; i++)
        if (bindings->shader->interface->ranges.items[bindings->state->slots[i].range].file ==
            REG_CONSTANT_BUFFER)
            rebind(bindings, &bindings->memories[i].constants, (BoundBuffer){0});
    memory_release(bindings_allocator(bindings), bindings->state);
    memory_release(bindings_allocator(bindings), bindings->memories);
    memory_release(bindings_allocator(bindings), bindings);
}

static void destroy_zero_bindings(Attachment *attachment)
{
    swz_bindings_destroy((swz_bindings *)attachment);
}

const swz_bindings *shader_zero_bindings(const swz_shader *shader)
{
    swz_bindings *made = (swz_bindings *)shader->zero_bindings;
    if (made || swz_bindings_create(shader, &made) != SWZ_OK)
        return made;
    made->on_shader.destroy = destroy_zero_bindings;
    return (swz_bindings *)attach(&((swz_shader *)shader)->zero_bindings, &made->on_shader);
}

static bool own_registers(swz_bindings *bindings, BoundBuffer *bound, uint32_t index, uint32_t registers)
{
    uint32_t declared = declared_buffer(bindings, index)->registers;
    uint32_t size = MAX(MAX(registers, declared) * REGISTER_BYTES, bound->memory.size);
    if (bound->to != BOUND_OWNED || size > bound->capacity) {
        uint32_t capacity = MAX(size, bound->capacity * 2);
        uint8_t *storage = memory_allocate(bindings_allocator(bindings), capacity);
        if (!storage)
            return false;
        if (bound->memory.size)
            memcpy(storage, bound->memory.base, bound->memory.size);
        rebind(bindings, bound, (BoundBuffer){{storage, size}, BOUND_OWNED, capacity});
    }
    bound->memory.size = size;
    return true;
}

static void store_words(uint8_t *storage, uint32_t mask, uint32_t registers, const uint8_t *words,
                        size_t count)
{
    size_t next = mask == MASK_ALL ? count - count % 4 : 0;
    if (next)
        memcpy(storage, words, next * sizeof(uint32_t));
    for (size_t number = next / 4; number < registers; number++) {
        for (uint32_t left = mask; left; left &= left - 1, next++) {
            uint32_t word = 0;
            if (next < count)
                memcpy(&word, words + next * sizeof word, sizeof word);
            memcpy(storage + number * REGISTER_BYTES + lowest_bit(left) * sizeof word, &word, sizeof word);
        }
    }
}

static void restore_definitions(const ConstantBuffer *buffer, uint8_t *storage, size_t first, size_t end)
{
    for (size_t number = first; number < MIN(end, buffer->defined_span); number++)
        if (buffer->is_defined[number])
            memcpy(storage + number * REGISTER_BYTES, &buffer->definitions[number * 4], REGISTER_BYTES);
}

// How many words the name can take.
static size_t room_for_words(const swz_shader *shader, const Name *name)
{
    uint32_t limit = MOST_REGISTERS;
    if (name->reg.file != REG_CONSTANT_BUFFER)
        limit = shader->interface->constant_buffers.items[name->constant_buffer].registers;
    return name->is_bare_register ? (limit - name->first_register) * bit_count(name->info.mask)
                                  : name->info.words;
}

swz_status swz_bindings_set_by_handle(swz_bindings *bindings, const swz_handle *handle, const void *words,
                                      size_t count, swz_diagnostics *diagnostics)
{
    if (!bindings || !handle || (!words && count))
        return bad_call(diagnostics, __func__);
    if (handle->shader != bindings->shader)
        return report_foreign_handle(handle, diagnostics);
    const Name *name = &handle->name;
    if (name->info.kind != SWZ_NAME_CONSTANT)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "not-a-constant",
                              "'%.80s' is not a constant: its value belongs to each invocation",
                              handle->text);
    size_t room = room_for_words(bindings->shader, name);
    if (count > room)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "too-many-values",
                              "'%.80s' has room for %zu value%s, not %zu", handle->text, room,
                              room == 1 ? "" : "s", count);
    if (name->constant_buffer == SWZ_NO_PORT)
        return SWZ_OK;

    swz_status status = list_buffer(bindings, name, diagnostics);
    if (status != SWZ_OK)
        return status;
    BoundBuffer *bound = bound_buffer(bindings, name);
    if (bound->to == BOUND_CALLERS)
        return report_failure(
            diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "buffer-is-bound",
            "'%.80s' is in a constant %s bound to your memory; write there, or unbind it first", handle->text,
            name->reg.file == REG_CONSTANT_BUFFER ? "buffer" : "file");
    uint32_t width = bit_count(name->info.mask), first = name->first_register;
    uint32_t registers = MAX(name->info.registers, (uint32_t)(round_up(count, width) / width));
    if (!own_registers(bindings, bound, name->constant_buffer, first + registers))
        return SWZ_ERROR_MEMORY;
    store_words(bound->memory.base + (size_t)first * REGISTER_BYTES, name->info.mask, registers, words,
                count);
    restore_definitions(declared_buffer(bindings, name->constant_buffer), bound->memory.base, first,
                        first + registers);
    return SWZ_OK;
}

swz_status swz_bindings_set(swz_bindings *bindings, const char *name, const void *words, size_t count,
                            swz_diagnostics *diagnostics)
{
    if (!bindings || !name || (!words && count))
        return bad_call(diagnostics, __func__);
    swz_handle handle;
    swz_status status = resolve_handle(bindings->shader, name, SWZ_NAME_CONSTANT, &handle, diagnostics);
    return status == SWZ_OK ? swz_bindings_set_by_handle(bindings, &handle, words, count, diagnostics)
                            : status;
}

swz_status swz_bindings_constant_file(swz_bindings *bindings, const swz_constant_file *file,
                                      swz_diagnostics *diagnostics)
{
    swz_constant_file copy;
    if (!bindings || !copy_options(&copy, sizeof copy, file) || copy.reserved)
        return bad_call(diagnostics, __func__);
    if (is_sm4(bindings->shader->program->version))
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "no-constant-file",
                              "%s has no c#, i# or b#; use swz_bindings_constant_buffer",
                              bindings->shader->interface->info.profile);
    const struct {
        const char *field;
        const void *data;
        uint32_t count;
    } arrays[] = {[SM1_FLOAT_CONSTANTS] = {"float_count", copy.floats, copy.float_count},
                  [SM1_INT_CONSTANTS] = {"int_count", copy.ints, copy.int_count},
                  [SM1_BOOL_CONSTANTS] = {"bool_count", copy.bools, copy.bool_count}};
    uint32_t in_file = 0;
    for (uint32_t i = 0; i < COUNT_OF(arrays); i++) {
        if (arrays[i].data && arrays[i].count > MOST_REGISTERS)
            return report_failure(diagnostics, SWZ_ERROR_LIMIT, NOWHERE, "constant-file-too-large",
                                  "a constant file's %s may be %d, not %u", arrays[i].field, MOST_REGISTERS,
                                  arrays[i].count);
        in_file |= (uint32_t)(arrays[i].data != NULL) << i;
    }
    if (!bindings->state && !make_room_for_slot(bindings))
        return SWZ_ERROR_MEMORY;
    bindings->state->in_constant_file = in_file;
    for (uint32_t i = 0; i < COUNT_OF(arrays); i++) {
        IrMemory callers = {(uint8_t *)arrays[i].data, arrays[i].count * file_register_bytes(i)};
        if (arrays[i].data)
            rebind(bindings, &bindings->buffers[i], (BoundBuffer){.memory = callers, .to = BOUND_CALLERS});
        else if (bindings->buffers[i].to == BOUND_CALLERS)
            rebind(bindings, &bindings->buffers[i],
                   (BoundBuffer){.memory = definitions_of(declared_buffer(bindings, i))});
    }
    return SWZ_OK;
}

swz_status swz_bindings_constant_buffer(swz_bindings *bindings, const char *name, const void *data,
                                        size_t bytes, swz_diagnostics *diagnostics)
{
    if (!bindings || !name)
        return bad_call(diagnostics, __func__);
    Name found;
    swz_status status = resolve_name(bindings->shader, name, SWZ_NAME_CONSTANT, &found, diagnostics);
    if (status != SWZ_OK)
        return status;
    if (!found.is_whole_buffer)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "not-a-constant-buffer",
                              "'%.80s' is not a whole constant buffer, such as cb0; use swz_bindings_set",
                              name);
    if (data && bytes > LIMIT_CONSTANT_BYTES)
        return report_failure(diagnostics, SWZ_ERROR_LIMIT, NOWHERE, "constant-buffer-too-large",
                              "a constant buffer may take %d bytes, not %zu", LIMIT_CONSTANT_BYTES, bytes);
    if (data && bytes % REGISTER_BYTES)
        return report_failure(
            diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "constant-buffer-size",
            "a constant buffer holds whole registers; pad its %zu bytes to a multiple of %d", bytes,
            REGISTER_BYTES);
    BoundBuffer callers = {.memory = {(uint8_t *)data, (uint32_t)bytes}, .to = BOUND_CALLERS};
    if (found.constant_buffer == SWZ_NO_PORT)
        return SWZ_OK;
    if (!data) {
        rebind(bindings, bound_buffer(bindings, &found), (BoundBuffer){0});
        return unbind_slot(bindings, slot_of(bindings, &found));
    }
    status = list_buffer(bindings, &found, diagnostics);
    if (status == SWZ_OK)
        rebind(bindings, bound_buffer(bindings, &found), callers);
    return status;
}

const swz_shader *bindings_shader(const swz_bindings *bindings)
{
    return bindings->shader;
}

IrMemory bindings_memory(const swz_bindings *bindings, IrBuffer buffer)
{
    const Interface *interface = bindings->shader->interface;
    switch (buffer.kind) {
    case BUFFER_CONSTANTS: return bindings->buffers[buffer.index].memory;
    case BUFFER_DEFINITIONS: return definitions_of(declared_buffer(bindings, buffer.index));
    case BUFFER_IS_DEFINED: {
        const ConstantBuffer *declared = declared_buffer(bindings, buffer.index);
        return (IrMemory){(uint8_t *)declared->is_defined, declared->defined_span};
    }
    case BUFFER_IMMEDIATE:
        return (IrMemory){(uint8_t *)interface->immediate_buffer,
                          interface->immediate_words * (uint32_t)sizeof(uint32_t)};
    default: return slot_memory(bindings, buffer);
    }
}

IrMemory bindings_register(const swz_bindings *bindings, IrBuffer buffer, uint32_t number)
{
    uint32_t bytes = REGISTER_BYTES;
    if (buffer.kind == BUFFER_CONSTANTS && is_defined(declared_buffer(bindings, buffer.index), number))
        buffer.kind = BUFFER_DEFINITIONS;
    else if (buffer.kind == BUFFER_CONSTANTS && is_in_constant_file(bindings->state, buffer.index))
        bytes = file_register_bytes(buffer.index);
    IrMemory memory = bindings_memory(bindings, buffer);
    uint64_t first = (uint64_t)number * bytes;
    return first < memory.size ? (IrMemory){memory.base + first, MIN(bytes, memory.size - (uint32_t)first)}
                               : (IrMemory){0};
}
