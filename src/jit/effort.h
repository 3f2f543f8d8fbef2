// Estimates how long LLVM would take over a function. A compile cannot be stopped, so what would take long
// is refused.
#pragma once

#include "jit/plan.h"

// In units of one plain operation. False when out of memory.
bool estimate_effort(const Plan *plan, uint64_t *effort);
