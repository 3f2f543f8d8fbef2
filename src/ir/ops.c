// The table of operations, from ops.def.
#include "ir/ir.h"

const IrOpInfo ir_op_infos[IR_OP_COUNT] = {
#define OP(name, result, operands, flags) {#name, operands, sizeof(operands) - 1, TYPE_##result, flags},
#include "ir/ops.def"
#undef OP
};
