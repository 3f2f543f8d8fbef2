#include "bindings/frozen.h"

#include "bindings/parts.h"

static uint32_t buffer_count(const swz_bindings *bindings)
{
    return bindings->shader->interface->constant_buffers.count;
}

static bool holds_constants(const swz_bindings *bindings, uint32_t slot)
{
    return bindings->shader->interface->ranges.items[bindings->state->slots[slot].range].file ==
           REG_CONSTANT_BUFFER;
}

static bool same_constants(const BoundBuffer *a, const BoundBuffer *b)
{
    return (a->to == BOUND_DEFINITIONS) == (b->to == BOUND_DEFINITIONS) &&
           same_bytes((Bytes){a->memory.base, a->memory.size}, (Bytes){b->memory.base, b->memory.size});
}

static bool same_buffers(const swz_bindings *a, const swz_bindings *b)
{
    for (uint32_t i = 0; i < buffer_count(a); i++)
        if (!same_constants(&a->buffers[i], &b->buffers[i]))
            return false;
    return true;
}

static bool same_slots(const swz_bindings *a, const swz_bindings *b)
{
    if (!same_bytes(bindings_key(a), bindings_key(b)))
        return false;
    for (uint32_t i = 0; i < bound_count(a); i++)
        if (holds_constants(a, i) ? !same_constants(&a->memories[i].constants, &b->memories[i].constants)
                                  : !same_bytes((Bytes){&a->memories[i], sizeof(SlotMemory)},
                                                (Bytes){&b->memories[i], sizeof(SlotMemory)}))
            return false;
    return true;
}

// `earlier` may be NULL. The shader's own definitions never change.
static bool freeze_constants(Pile *pile, BoundBuffer *buffer, const BoundBuffer *earlier)
{
    if (buffer->to == BOUND_DEFINITIONS)
        return true;
    buffer->memory.base = earlier && same_constants(buffer, earlier)
                              ? earlier->memory.base
                              : pile_copy(pile, buffer->memory.base, buffer->memory.size);
    return buffer->memory.base;
}

static bool freeze_slots(Pile *pile, swz_bindings *copy)
{
    if (!copy->state)
        return true;
    uint32_t count = bound_count(copy);
    copy->state = pile_copy(pile, copy->state, sizeof(BoundState) + count * sizeof(BoundSlot));
    copy->memories = pile_copy(pile, copy->memories, count * sizeof(SlotMemory));
    bool ok = copy->state && copy->memories;
    for (uint32_t i = 0; i < count && ok; i++)
        ok = !holds_constants(copy, i) || freeze_constants(pile, &copy->memories[i].constants, NULL);
    return ok;
}

const swz_bindings *freeze_bindings(Pile *pile, const swz_bindings *bindings, const swz_bindings *earlier)
{
    if (earlier && earlier->shader != bindings->shader)
        earlier = NULL;
    bool has_same_slots = earlier && same_slots(bindings, earlier);
    if (has_same_slots && same_buffers(bindings, earlier))
        return earlier;
    swz_bindings *copy =
        pile_copy(pile, bindings, sizeof *copy + buffer_count(bindings) * sizeof(BoundBuffer));
    if (!copy || (!has_same_slots && !freeze_slots(pile, copy)))
        return NULL;
    if (has_same_slots) {
        copy->state = earlier->state;
        copy->memories = earlier->memories;
    }
    for (uint32_t i = 0; i < buffer_count(copy); i++)
        if (!freeze_constants(pile, &copy->buffers[i], earlier ? &earlier->buffers[i] : NULL))
            return NULL;
    return copy;
}

bool bindings_overlap(const swz_bindings *bindings, IrMemory memory)
{
    bool found = false;
    for (uint32_t i = 0; i < buffer_count(bindings); i++)
        found |= overlaps(bindings->buffers[i].memory.base, bindings->buffers[i].memory.size, memory);
    for (uint32_t i = 0; i < bound_count(bindings); i++)
        found |= overlaps(bindings->memories[i].memory.base, bindings->memories[i].memory.size, memory);
    return found;
}
