// The arithmetic of ops.def, written out from its comments and sharing nothing with the engines.
#pragma once

#include "ir/ir.h"

// A bool is 0 or 1 and a double fills all 64 bits. SELECT's condition is its first operand's lowest bit.
uint64_t defined_result(IrOp op, const uint32_t *operands);

// Any NaN matches any other.
bool results_match(IrOp op, uint64_t a, uint64_t b);
