// Reorders arithmetic so that the processor always has independent work in sight.
#pragma once

#include "jit/plan.h"

// Whether the instruction works only on registers. A stretch is a run of consecutive ones.
static inline bool is_arithmetic(const IrInstruction *instruction)
{
    return instruction->op != IR_LOAD && instruction->op != IR_CALL &&
           !(ir_flags(instruction) & (IR_PINNED | IR_EFFECT | IR_CONTROL));
}

// Roughly how many machine instructions it takes for one piece.
uint32_t vector_operations(const Plan *plan, const IrFunction *function, const IrInstruction *instruction);

// Writes the function's code to `scheduled`, in the order that suits the plan's pieces. Instructions move
// only within their stretch, so regions keep their numbers. `time` is an estimate for one wave, good only for
// comparing with another. False when out of memory.
bool schedule_code(const Plan *plan, const IrFunction *function, IrInstruction *scheduled, uint64_t *time);
