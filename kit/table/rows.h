// Runs a shader over the rows of a CSV file, a block at a time.
#pragma once

#include "output.h"
#include "run/runner.h"

typedef struct RowPosition {
    size_t row, line;
} RowPosition;

typedef struct RowsOptions {
    const char *input, *output; // paths; a NULL output is standard output
    char point;                 // the input's decimal mark, or 0 to find it
    bool as_bits;
} RowsOptions;

// Reports its own failure.
bool run_rows(Runner *runner, const RowsOptions *options);
