// A hull shader's phases (D3D11.3 sections 10.4 and 10.5). One invocation does a whole patch: each phase in
// turn, once for each instance.
#pragma once

#include "lower/structure.h"

// `lower_instance` lowers the phase's code.
void lower_phase(Lowering *l, Routine *phase, void (*lower_instance)(Lowering *l, Routine *phase));
