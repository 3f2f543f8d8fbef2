// Dispatches a compute shader, and prints its UAVs.
#pragma once

#include "run/print.h"

extern const Option dispatch_option;

// Reports its own failure.
bool run_compute(const Host *host, const swz_shader *shader, Style style);
