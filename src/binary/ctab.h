// The constant table that the HLSL compiler puts in a comment of SM1-3 bytecode: D3DXSHADER_CONSTANTTABLE and
// its records, as d3dx9shader.h declares them.
#pragma once

#include "isa/constant_table.h"

bool is_constant_table(const Instruction *instruction);

// In task->scratch. A damaged table is a warning, and NULL: the code does not depend on it.
const ConstantTable *decode_constant_table(Task *task, const Instruction *comment);
// The program's first table, or NULL. Loading has already warned of any damage, so this does not.
const ConstantTable *find_constant_table(Task *task, const Program *program);
// Fills program->names from its first table, if it has one.
void name_from_constant_table(Task *task, Program *program);
