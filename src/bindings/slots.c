// The sorted list of what is bound to a shader's slots, and the samplers in it.
#include "base/diagnostics.h"
#include "base/limits.h"
#include "bindings/parts.h"

#include <float.h>

enum { MOST_ANISOTROPY = 16, MOST_PROJECTED = 4 };

const BoundState *bindings_state(const swz_bindings *bindings)
{
    return bindings->state;
}

Bytes bindings_key(const swz_bindings *bindings)
{
    const BoundState *state = bindings->state;
    bool is_empty = !state || !(state->count || state->in_constant_file);
    return is_empty ? (Bytes){0} : (Bytes){state, sizeof *state + state->count * sizeof(BoundSlot)};
}

IrMemory slot_memory(const swz_bindings *bindings, IrBuffer buffer)
{
    static const SamplerDescriptor default_sampler = {.max_lod = FLT_MAX};
    switch (buffer.kind) {
    case BUFFER_RESOURCE: return bindings->memories[buffer.index].memory;
    case BUFFER_COUNTER: return bindings->memories[buffer.index].counter;
    case BUFFER_DESCRIPTOR: {
        SlotMemory *memory = &bindings->memories[buffer.index];
        return (IrMemory){(uint8_t *)&memory->descriptor, sizeof memory->descriptor};
    }
    case BUFFER_DEFAULT_SAMPLER: return (IrMemory){(uint8_t *)&default_sampler, sizeof default_sampler};
    default: return (IrMemory){0};
    }
}

// ---- The list ----

static bool is_at(const swz_bindings *bindings, uint32_t position, SlotName name)
{
    return position < bound_count(bindings) && bindings->state->slots[position].range == name.range &&
           bindings->state->slots[position].slot == name.slot;
}

uint32_t find_bound_slot(const swz_bindings *bindings, SlotName name)
{
    uint32_t position = bound_position(bindings->state, name.range, name.slot);
    return is_at(bindings, position, name) ? position : SWZ_NO_PORT;
}

bool make_room_for_slot(swz_bindings *bindings)
{
    uint32_t count = bound_count(bindings), capacity = count * 2 + 4;
    if (count < bindings->capacity)
        return true;
    const Allocator *allocator = bindings_allocator(bindings);
    BoundState *state = memory_allocate(allocator, sizeof *state + capacity * sizeof *state->slots);
    SlotMemory *memories = state ? memory_allocate(allocator, capacity * sizeof *memories) : NULL;
    if (!memories) {
        memory_release(allocator, state);
        return false;
    }
    if (bindings->state) {
        memcpy(state, bindings->state, sizeof *state + count * sizeof *state->slots);
        memcpy(memories, bindings->memories, count * sizeof *memories);
    }
    memory_release(allocator, bindings->state);
    memory_release(allocator, bindings->memories);
    bindings->state = state;
    bindings->memories = memories;
    bindings->capacity = capacity;
    return true;
}

// Moves the slots from `from` on to `to`, which lengthens or shortens the list.
static void move_tail(swz_bindings *bindings, uint32_t to, uint32_t from)
{
    BoundState *state = bindings->state;
    uint32_t moved = state->count - from;
    memmove(&state->slots[to], &state->slots[from], moved * sizeof *state->slots);
    memmove(&bindings->memories[to], &bindings->memories[from], moved * sizeof(SlotMemory));
    state->count = to + moved;
}

swz_status bind_slot(swz_bindings *bindings, const BoundSlot *slot, const SlotMemory *memory,
                     swz_diagnostics *diagnostics)
{
    SlotName name = {slot->range, slot->slot};
    uint32_t position = bound_position(bindings->state, name.range, name.slot);
    if (!is_at(bindings, position, name)) {
        if (bound_count(bindings) == LIMIT_BOUND_SLOTS)
            return report_failure(
                diagnostics, SWZ_ERROR_LIMIT, NOWHERE, "too-many-bindings",
                "a shader may have %d resources, samplers, instances and buffers bound; unbind some",
                LIMIT_BOUND_SLOTS);
        if (!make_room_for_slot(bindings))
            return SWZ_ERROR_MEMORY;
        move_tail(bindings, position + 1, position);
    }
    memcpy(&bindings->state->slots[position], slot, sizeof *slot);
    bindings->memories[position] = *memory;
    return SWZ_OK;
}

swz_status unbind_slot(swz_bindings *bindings, SlotName name)
{
    uint32_t position = find_bound_slot(bindings, name);
    if (position != SWZ_NO_PORT)
        move_tail(bindings, position, position + 1);
    return SWZ_OK;
}

// ---- Samplers ----

// Unlike isnan, this raises no exception for a signalling NaN or a denormal.
static bool has_nan_bits(float value)
{
    return (float_bits(value) & ~FLOAT_SIGN) > FLOAT_EXPONENT;
}

// NULL if there is none.
static const char *bad_sampler_field(const swz_sampler *sampler)
{
    if (((unsigned)sampler->min_filter | (unsigned)sampler->mag_filter) > SWZ_FILTER_LINEAR)
        return "filter for minifying or magnifying, which is point or linear";
    if ((unsigned)sampler->mip_filter > SWZ_FILTER_NONE)
        return "mip filter";
    for (size_t axis = 0; axis < COUNT_OF(sampler->address); axis++)
        if ((unsigned)sampler->address[axis] > SWZ_ADDRESS_MIRROR_ONCE)
            return "address mode";
    if ((unsigned)sampler->comparison > SWZ_COMPARE_ALWAYS)
        return "comparison";
    if (sampler->max_anisotropy > MOST_ANISOTROPY)
        return "anisotropy, which goes up to 16";
    if (has_nan_bits(sampler->lod_bias) || has_nan_bits(sampler->min_lod) ||
        (sampler->has_max_lod && has_nan_bits(sampler->max_lod)))
        return "level of detail, which must be a number";
    if (sampler->projected == 1 || sampler->projected > MOST_PROJECTED)
        return "count of projected coordinates, which is 0, 2, 3 or 4";
    if (sampler->srgb > 1)
        return "srgb, which is 0 or 1";
    if (sampler->fetch4 > 1)
        return "fetch4, which is 0 or 1";
    return sampler->reserved ? "reserved field, which must be 0" : NULL;
}

// Direct3D 9 games turn Fetch4 on and off with the codes 'GET4' and 'GET1' in place of a bias.
static void take_fetch4_code(swz_sampler *sampler)
{
    enum { GET1 = 0x31544547, GET4 = 0x34544547 };
    uint32_t code = float_bits(sampler->lod_bias);
    if (code != GET1 && code != GET4)
        return;
    sampler->fetch4 = code == GET4;
    sampler->lod_bias = 0;
}

static SamplerState sampler_state(const swz_sampler *sampler)
{
    SamplerState state = {
        sampler->min_filter,      sampler->mag_filter,
        sampler->mip_filter,      {sampler->address[0], sampler->address[1], sampler->address[2]},
        sampler->comparison,      MAX(sampler->max_anisotropy, 1),
        sampler->projected,       (uint16_t)sampler->srgb,
        (uint16_t)sampler->fetch4};
    if (state.max_anisotropy > 1) {
        state.min_filter = state.mag_filter = SWZ_FILTER_LINEAR;
        state.mip_filter = MAX(state.mip_filter, SWZ_FILTER_LINEAR);
    }
    return state;
}

static SamplerDescriptor sampler_descriptor(const swz_sampler *sampler)
{
    SamplerDescriptor descriptor = {.lod_bias = sampler->lod_bias,
                                    .min_lod = sampler->min_lod,
                                    .max_lod = sampler->has_max_lod ? sampler->max_lod : FLT_MAX,
                                    .luminance_scale = sampler->luminance_scale,
                                    .luminance_offset = sampler->luminance_offset};
    memcpy(descriptor.border, sampler->border, sizeof descriptor.border);
    memcpy(descriptor.bump_matrix, sampler->bump_matrix, sizeof descriptor.bump_matrix);
    return descriptor;
}

swz_status swz_bindings_sampler(swz_bindings *bindings, const char *name, const swz_sampler *sampler,
                                swz_diagnostics *diagnostics)
{
    swz_sampler copy;
    if (!bindings || !name || !copy_options(&copy, sizeof copy, sampler))
        return bad_call(diagnostics, __func__);
    const char *bad_field = bad_sampler_field(&copy);
    if (bad_field)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "bad-sampler",
                              "the sampler for '%.80s' has a wrong %s", name, bad_field);
    SlotName found;
    swz_status status = resolve_slot(bindings->shader, name, SLOT_SAMPLER, &found, diagnostics);
    if (found.range == SWZ_NO_PORT)
        return status;
    if (!sampler)
        return unbind_slot(bindings, found);
    if (!is_sm4(bindings->shader->program->version))
        take_fetch4_code(&copy);
    BoundSlot slot;
    start_slot(&slot, found);
    slot.sampler = sampler_state(&copy);
    return bind_slot(bindings, &slot, &(SlotMemory){.descriptor.sampler = sampler_descriptor(&copy)},
                     diagnostics);
}

// ---- What is missing ----

// An array of resources may have gaps, but every slot of an interface needs an instance.
static bool find_unbound(const swz_bindings *bindings, uint32_t index, uint32_t *slot)
{
    const Range *range = &bindings->shader->interface->ranges.items[index];
    uint32_t position = bound_position(bindings->state, index, 0);
    *slot = range->first;
    if (range->file != REG_INTERFACE)
        return position == bound_position(bindings->state, index + 1, 0);
    for (; is_at(bindings, position++, (SlotName){index, *slot}); ++*slot)
        if (*slot == range->last)
            return false;
    return true;
}

// A buffer in which any constant has been set counts as bound, as does a range with any slot bound.
static void warn_unbound_buffer(Task *task, const swz_bindings *bindings, uint32_t index)
{
    const swz_shader *shader = bindings->shader;
    const ConstantBuffer *buffer = &shader->interface->constant_buffers.items[index];
    uint32_t slot = buffer->slot;
    if (!buffer->is_used || bindings->buffers[index].to != BOUND_DEFINITIONS ||
        (buffer->range != SWZ_NO_PORT && !find_unbound(bindings, buffer->range, &slot)))
        return;
    task_warning(
        task, shader->program->where, "unbound-resource",
        "nothing is bound to %s or set in it, so it reads as 0",
        spell_slot(&task->scratch, shader, &(Range){.file = buffer->file, .space = buffer->space}, slot));
}

static void warn_unbound(Task *task, void *argument)
{
    const swz_bindings *bindings = argument;
    const swz_shader *shader = bindings->shader;
    for (uint32_t i = 0; i < shader->interface->ranges.count; i++) {
        const Range *range = &shader->interface->ranges.items[i];
        uint32_t slot;
        if (!range->is_used || range->file == REG_SAMPLER || range->file == REG_SHARED ||
            !find_unbound(bindings, i, &slot))
            continue;
        const char *effect = range->file == REG_INTERFACE       ? "calls through it do nothing"
                             : range->file == REG_UAV           ? "it reads as 0 and writes to it are dropped"
                             : is_sm4(shader->program->version) ? "it reads as 0"
                                                                : "it reads as opaque black";
        task_warning(task, range->declaration ? range->declaration->where : shader->program->where,
                     "unbound-resource", "nothing is bound to %s, so %s",
                     spell_slot(&task->scratch, shader, range, slot), effect);
    }
    for (uint32_t i = 0; i < shader->interface->constant_buffers.count; i++)
        warn_unbound_buffer(task, bindings, i);
}

void swz_bindings_warn_unbound(const swz_bindings *bindings, swz_diagnostics *diagnostics)
{
    if (bindings && diagnostics)
        task_run(bindings_allocator(bindings), NULL, diagnostics, warn_unbound, (void *)bindings);
}
