// Decides where each value and cell lives. Slots are reused, so that a block's work stays in the L1 cache.
#pragma once

#include "base/arena.h"
#include "ir/ir.h"

// Uniform and varying slots are numbered apart. Constants take the first uniform ones, in order.
typedef struct SlotPlan {
    uint32_t *of_value, *of_cell;
    Value (*parts)[IR_MAX_PARTS]; // of each tuple: the PART that holds each word, or 0
    uint32_t constant_count, uniform_count, varying_count;
} SlotPlan;

SlotPlan plan_slots(Arena *scratch, const IrFunction *function);
