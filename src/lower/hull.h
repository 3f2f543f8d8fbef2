// A hull shader's phases. One invocation does a whole patch: each phase in turn, once for each instance.
#pragma once

#include "lower/structure.h"

// `lower_instance` lowers the phase's code.
void lower_phase(Lowering *l, Routine *phase, void (*lower_instance)(Lowering *l, Routine *phase));
