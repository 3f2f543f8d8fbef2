// Builds the plan for two shaders.
#pragma once

#include "diff/plan.h"

// Needs the plan's job, arena and options, and each side's name, shader and precision. Reports its own
// failure.
bool diff_match(DiffPlan *plan);
