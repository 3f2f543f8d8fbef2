// Makes swz_bindings, and sets their constants.
#include "base/diagnostics.h"
#include "base/limits.h"
#include "bindings/parts.h"
#include "shader/names.h"

static void rebind(swz_bindings *bindings, BoundBuffer *bound, BoundBuffer replacement)
{
    if (bound->to == BOUND_OWNED)
        memory_release(bindings_allocator(bindings), bound->memory.base);
    *bound = replacement;
}

// The slot of the name's buffer. Its range is SWZ_NO_PORT unless it is one of a range's.
static SlotName slot_of(const swz_bindings *bindings, const Name *name)
{
    return (SlotName){bindings->shader->interface->constant_buffers.items[name->constant_buffer].range,
                      name->info.slot};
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
    for (uint32_t i = 0; i < count; i++) {
        const ConstantBuffer *buffer = &shader->interface->constant_buffers.items[i];
        made->buffers[i].memory =
            (IrMemory){(uint8_t *)buffer->definitions, buffer->defined_span * REGISTER_BYTES};
    }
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
    uint32_t declared = bindings->shader->interface->constant_buffers.items[index].registers;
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

static void store_words(const ConstantBuffer *buffer, uint8_t *storage, const Name *name, uint32_t registers,
                        const uint8_t *words, size_t count)
{
    size_t next = 0;
    for (uint32_t number = name->first_register; number < name->first_register + registers; number++) {
        bool is_defined = number < buffer->defined_span && buffer->is_defined[number];
        for (uint32_t mask = name->info.mask; mask; mask &= mask - 1, next++) {
            uint32_t word = 0;
            if (next < count)
                memcpy(&word, words + next * sizeof word, sizeof word);
            if (!is_defined)
                memcpy(storage + number * REGISTER_BYTES + lowest_bit(mask) * sizeof word, &word,
                       sizeof word);
        }
    }
}

// How many words the name can take.
static size_t room_for_words(const swz_shader *shader, const Name *name)
{
    uint32_t limit = LIMIT_CONSTANT_BYTES / REGISTER_BYTES;
    if (name->reg.file != REG_CONSTANT_BUFFER)
        limit = shader->interface->constant_buffers.items[name->constant_buffer].registers;
    return name->is_bare_register ? (limit - name->first_register) * bit_count(name->info.mask)
                                  : name->info.words;
}

swz_status swz_bindings_set(swz_bindings *bindings, const char *name, const void *words, size_t count,
                            swz_diagnostics *diagnostics)
{
    if (!bindings || !name || (!words && count))
        return bad_call(diagnostics, __func__);
    Name found;
    swz_status status = resolve_name(bindings->shader, name, SWZ_NAME_CONSTANT, &found, diagnostics);
    if (status != SWZ_OK)
        return status;
    if (found.info.kind != SWZ_NAME_CONSTANT)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "not-a-constant",
                              "'%.80s' is not a constant: its value belongs to each invocation", name);
    size_t room = room_for_words(bindings->shader, &found);
    if (count > room)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "too-many-values",
                              "'%.80s' has room for %zu value%s, not %zu", name, room, room == 1 ? "" : "s",
                              count);
    if (found.constant_buffer == SWZ_NO_PORT)
        return SWZ_OK;

    status = list_buffer(bindings, &found, diagnostics);
    if (status != SWZ_OK)
        return status;
    BoundBuffer *bound = bound_buffer(bindings, &found);
    if (bound->to == BOUND_CALLERS)
        return report_failure(
            diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "buffer-is-bound",
            "'%.80s' is in a constant buffer bound to your memory; write there, or unbind it first", name);
    uint32_t width = bit_count(found.info.mask);
    uint32_t registers = MAX(found.info.registers, (uint32_t)(round_up(count, width) / width));
    if (!own_registers(bindings, bound, found.constant_buffer, found.first_register + registers))
        return SWZ_ERROR_MEMORY;
    store_words(&bindings->shader->interface->constant_buffers.items[found.constant_buffer],
                bound->memory.base, &found, registers, words, count);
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
    if (buffer.kind == BUFFER_IMMEDIATE)
        return (IrMemory){(uint8_t *)interface->immediate_buffer,
                          interface->immediate_words * (uint32_t)sizeof(uint32_t)};
    return buffer.kind == BUFFER_CONSTANTS ? bindings->buffers[buffer.index].memory
                                           : slot_memory(bindings, buffer);
}
