// The constant registers of a shader, and where a name lies among them.
#pragma once

#include "diff/plan.h"

void diff_make_banks(DiffPlan *plan, DiffSide *side);

// "c5", "cb0[5]" or "cb0[5],space1".
char *diff_register_name(Arena *arena, const ConstantBank *bank, uint32_t number);

// NULL if the shader has no such bank.
ConstantBank *diff_bank_of(const DiffSide *side, const swz_name_info *constant);
// Fills `info` for a register or a reflected name. False if that is no constant.
bool diff_find_constant(const DiffSide *side, const char *name, swz_name_info *info);
