// What a user's name for a resource, sampler or class interface refers to.
#pragma once

#include "shader/shader.h"

typedef enum SlotKind { SLOT_RESOURCE, SLOT_SAMPLER, SLOT_INTERFACE } SlotKind;

typedef struct SlotName {
    uint32_t range; // an index into Interface.ranges, or SWZ_NO_PORT for a register that the shader lacks
    uint32_t slot;
} SlotName;

// Allocates only to report a failure.
swz_status resolve_slot(const swz_shader *shader, const char *text, SlotKind kind, SlotName *name,
                        swz_diagnostics *diagnostics);

// As resolve_slot reads it, and with any reflected name: "t3,space2 (maps)".
const char *spell_slot(Arena *arena, const swz_shader *shader, const Range *range, uint32_t slot);
