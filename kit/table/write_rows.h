// Writes a runner's results as CSV.
#pragma once

#include "run/runner.h"

typedef struct RowWriter {
    const Runner *runner;
    bool as_bits;
    swz_write_handler *write;
    void *user;
    char *buffer;
    uint64_t rows; // of the input, written so far
} RowWriter;

// Its buffer is in the scratch arena.
RowWriter row_writer(const Runner *runner, bool as_bits, swz_write_handler *write, void *user);

// These are false if the handler refuses, which cancels the job.
bool write_header(const RowWriter *writer);
// Writes the runner's first `count` rows.
bool write_rows(RowWriter *writer, size_t count);
