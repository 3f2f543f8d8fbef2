// What the double operations give. Both engines call this.
#pragma once

#include "ir/ir.h"

// For `lanes` lanes, with denormals kept whatever the caller's mode. Each operand and result is a row with a
// word for each lane, and a result may share its row with an operand. There are always two results.
void ir_run_doubles(IrOp op, const uint32_t *const *operands, uint32_t *const *results, size_t lanes);
