// Makes the variables of a plan, and turns their values into the words and the text of settings.
#pragma once

#include "diff/plan.h"

static inline VariableKind kind_of_type(swz_type type)
{
    return type == SWZ_TYPE_BOOL                           ? VARIABLE_BOOLEAN
           : type == SWZ_TYPE_INT || type == SWZ_TYPE_UINT ? VARIABLE_INTEGER
                                                           : VARIABLE_FLOAT;
}

// The variable for a word of what `key` names in both shaders. It is made if it is new.
uint32_t diff_claim_variable(DiffPlan *plan, const DiffSide *side, const char *key, size_t word,
                             Variable wanted);
// False for NO_VARIABLE.
bool diff_pin_variable(DiffPlan *plan, uint32_t variable, uint32_t word, swz_type type);

// Its words have no variable yet. The address lasts until the next call.
SeededSetting *diff_add_seeded(DiffPlan *plan, DiffSide *side, SeededKind kind, const char *name,
                               size_t count);

// Fills the words of the side's settings and banks from a value for each variable.
void diff_apply(const DiffPlan *plan, const DiffSide *side, const uint32_t *values);
// All of the side's settings as of the last diff_apply, less those that change nothing, in `arena`.
Settings diff_write_settings(const DiffPlan *plan, const DiffSide *side, Arena *arena);
