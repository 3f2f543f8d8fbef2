// Lowers LowerMode.watched: adds the hooks by which a debugger follows one invocation. Without that mode,
// these functions add nothing.
#pragma once

#include "lower/storage.h"

// Around the body.
void watch_begin(Lowering *l);
void watch_end(Lowering *l);

// Around an instruction. One that only closes or divides a block, or ends a routine, needs just the first.
void watch_before(Lowering *l, const Instruction *instruction);
void watch_after(Lowering *l, const Instruction *instruction);

// Returns the components in `mask` as the debugger would have them. `operand` may be NULL.
Vector watch_read(Lowering *l, const Operand *operand, const Place *place, uint32_t mask, Vector values);
// Reports a write. The arguments are as for store_place.
void watch_write(Lowering *l, const Operand *operand, const Place *place, Vector values, Vector enables);
void watch_emit(Lowering *l);
