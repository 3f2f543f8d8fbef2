// The hooks of a shader that is being debugged. Unless LowerMode.watched is set, none of these adds anything.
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
// As for store_place.
void watch_write(Lowering *l, const Operand *operand, const Place *place, Vector values, Vector enables);
void watch_emit(Lowering *l);
