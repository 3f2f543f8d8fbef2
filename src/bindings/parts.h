// The state behind swz_bindings, for the files that fill it.
#pragma once

#include "bindings/bindings.h"
#include "lower/bound.h"
#include "shader/slot_names.h"

// A buffer starts out as the shader's own definitions, shared, and gets storage when it is first set.
typedef struct BoundBuffer {
    IrMemory memory; // what runs read
    enum { BOUND_DEFINITIONS, BOUND_OWNED, BOUND_CALLERS } to;
    uint32_t capacity; // in bytes, when owned
} BoundBuffer;

// The memory and descriptor that a kernel reads for one BoundSlot.
typedef struct SlotMemory {
    union {
        IrMemory memory;
        BoundBuffer constants; // in a range of constant buffers. It begins with that memory
    };
    IrMemory counter;
    union {
        ResourceDescriptor resource;
        SamplerDescriptor sampler;
        InstanceDescriptor instance;
    } descriptor;
} SlotMemory;

struct swz_bindings {
    Attachment on_shader; // of the zero bindings
    const swz_shader *shader;
    BoundState *state;    // NULL until a slot or a constant file is bound
    SlotMemory *memories; // one for each of its slots
    uint32_t capacity;
    uint32_t warned_stages; // a bit for each SM1-3 sampler that has had a texture of another dimension
    BoundBuffer buffers[];  // one for each of Interface.constant_buffers; empty for a range
};

static inline const Allocator *bindings_allocator(const swz_bindings *bindings)
{
    return &bindings->shader->context->allocator;
}

static inline uint32_t bound_count(const swz_bindings *bindings)
{
    return bindings->state ? bindings->state->count : 0;
}

// Zeroed, all of the union too, since it is part of a key.
static inline void start_slot(BoundSlot *slot, SlotName name)
{
    memset(slot, 0, sizeof *slot);
    slot->range = name.range;
    slot->slot = name.slot;
}

// Where the slot is in the list, or SWZ_NO_PORT if nothing is bound to it.
uint32_t find_bound_slot(const swz_bindings *bindings, SlotName name);
// Makes `state` too, if there is none. False when memory runs out.
bool make_room_for_slot(swz_bindings *bindings);
// Replaces what the slot had.
swz_status bind_slot(swz_bindings *bindings, const BoundSlot *slot, const SlotMemory *memory,
                     swz_diagnostics *diagnostics);
swz_status unbind_slot(swz_bindings *bindings, SlotName name);

// As bindings_memory, for all but constants.
IrMemory slot_memory(const swz_bindings *bindings, IrBuffer buffer);
