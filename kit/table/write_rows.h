// A runner's results as CSV.
#pragma once

#include "output.h"
#include "run/runner.h"

// Each of these reports its own failure.
bool write_header(Output *output, const Runner *runner);
// Writes the runner's first `count` rows, which follow `earlier` rows of the input.
bool write_rows(Output *output, const Runner *runner, uint64_t earlier, size_t count, bool as_bits);
