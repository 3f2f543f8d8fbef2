// The steps of diff_match. Those that can fail report it. Those that pin say whether there was a variable to
// pin.
#pragma once

#include "diff/plan.h"

// scan.c
bool diff_scan_code(DiffPlan *plan, DiffSide *side);

// ports.c
void diff_match_inputs(DiffPlan *plan);
bool diff_match_outputs(DiffPlan *plan);
bool diff_pin_input(DiffPlan *plan, const DiffSide *side, const Setting *setting);

// constants.c
void diff_match_constants(DiffPlan *plan);
bool diff_pin_constant(DiffPlan *plan, const DiffSide *side, const Setting *setting);

// resources.c
bool diff_match_resources(DiffPlan *plan);
