// run --trace: prints each instruction as it is executed, and keeps nothing.
#pragma once

#include "output.h"
#include "run/print.h"

typedef struct Trace {
    Output *output;
    JsonWriter *json; // NULL for text
    Radix radix;
    swz_table_row row; // that is running; its number is 0 outside a table
    uint64_t steps;    // so far
    bool has_ended;    // an invocation has been seen to end
} Trace;

// A swz_step_handler, whose `user` is a Trace.
bool trace_step(void *user, swz_invocation *invocation, const swz_step *step);

// Ends the trace of a run that gave `status`, whose messages are not yet printed. In JSON, success leaves the
// object open for the results, and failure ends it with an "error".
void trace_finish(Trace *trace, swz_status status);
