// The steps that build a plan. Those that can fail report it.
#pragma once

#include "diff/plan.h"
#include "settings/setting.h"

// The address of a new last item. The array doubles whenever its count is a power of two.
#define APPEND(items, count) ((items) = grown((items), (count), sizeof *(items)), &(items)[(count)++])
void *grown(void *items, size_t count, size_t size);

static inline bool is_sm4(const Side *side)
{
    return side->info->major >= 4;
}

static inline const Side *other_side(const Plan *plan, const Side *side)
{
    return &plan->sides[side == plan->sides];
}

Role role_of_type(swz_type type);
// The cell for a word of what `key` names in both shaders. It is made if it is new.
uint32_t claim_cell(Plan *plan, const Side *side, const char *key, size_t word, Cell wanted);
// Takes the name. Its words read no cell yet.
Target *add_target(Side *side, TargetKind kind, char *name, size_t count);
// This, and each other function that pins, says whether there was a cell to pin.
bool pin_cell(Plan *plan, uint32_t cell, uint32_t word, swz_type type);

// ports.c
void match_inputs(Plan *plan);
bool match_outputs(Plan *plan);
bool pin_input(Plan *plan, const Side *side, const Setting *setting);

// constants.c
void make_banks(Side *side);
// Reads the start of "c5", "i0" or "cb0[5]", and moves past it. NULL if the shader has no such bank.
// In a relative operand the number is 0.
Bank *take_register(const Side *side, const char **text, uint32_t *number);
void match_constants(Plan *plan, Side *side);
bool pin_constant(Plan *plan, const Side *side, const Setting *setting);

// scan.c: finds the literals, and which constants the code reads.
bool scan_code(Plan *plan, Side *side);

// resources.c
bool match_resources(Plan *plan);
