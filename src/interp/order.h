// Puts instructions in the order that suits chains.
#pragma once

#include "ir/ir.h"

// A copy of the prepared function in which a value with one use comes just before it, where it can.
const IrFunction *order_for_chains(Arena *scratch, const IrFunction *function);

// How many operands name each value.
uint32_t *count_uses(Arena *scratch, const IrFunction *function);
