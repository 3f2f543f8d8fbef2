// The constant table that the HLSL compiler puts in a comment of SM1-3 bytecode.
#pragma once

#include "isa/constant_table.h"

bool is_constant_table(const Instruction *instruction);

// In task->scratch. A damaged table is a warning, and NULL: the code does not depend on it.
const ConstantTable *decode_constant_table(Task *task, const Instruction *comment);
