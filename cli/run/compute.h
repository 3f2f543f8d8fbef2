// Dispatches a compute shader, and prints its UAVs.
#pragma once

#include "run/print.h"

extern const Option dispatch_option;

enum { AXES = 3 };

// Each of these reports its own failure. An axis that the option leaves out is `usual`.
bool parse_axes(const Host *host, const Option *option, uint32_t usual, uint32_t axes[AXES]);
bool run_compute(const Host *host, const swz_shader *shader, Style style);
