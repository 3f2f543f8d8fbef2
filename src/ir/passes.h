// From a function as built to one that an engine can run.
#pragma once

#include "base/text.h"
#include "ir/builder.h"

typedef struct IrTarget {
    bool optimise;
    bool has_compounds;    // the engine runs varying compound operations itself
    bool has_fmaz;         // or, of them, just FMAZ, FTOH and HTOF
    bool hardware_flushes; // CPU_FLUSHES_DENORMALS, unless a test wants the portable way
} IrTarget;

// Leaves `source` as it is, and puts the result in `arena`.
//
// In the result, ACTIVE is gone and each IF's operand is uniform, so regions are plain jumps. A SET writes
// every lane, and every GET follows one. Lanes past the call's count run too, with their effects disabled.
// A BARRIER comes only with has_barriers.
IrFunction *ir_prepare(Task *task, Arena *arena, const IrFunction *source, IrTarget target);

// The copy shares no memory with `source`.
IrFunction *ir_copy_function(Arena *arena, const IrFunction *source);

// Fails the task if types, scopes or regions are wrong: a fault of whoever built the function.
void ir_verify(Task *task, const IrFunction *function);

void ir_print(Text *text, const IrFunction *function);
