// run --trace: prints each instruction as it is executed, and keeps nothing.
#pragma once

#include "run/print.h"
#include "table/rows.h"

extern const Option trace_option, traced_thread_option;

typedef struct Trace {
    Output *output;
    bool is_on;
    Style style;
    const RowPosition *positions; // of the rows that are running, for their headings; or NULL
    uint32_t instances;           // invocations in a row; each gets a heading if there are several
    uint64_t steps;               // so far
    bool has_ended;               // an invocation has been seen to end
} Trace;

// It is on if --trace is given.
Trace trace_of(const Host *host, Output *output, Style style);

// Unless it is on, these do nothing. The trace must last as long as what it watches.
swz_status trace_batch(Trace *trace, swz_batch *batch, swz_diagnostics *diagnostics);
swz_status trace_thread(Trace *trace, swz_pipeline *pipeline, const uint32_t id[3],
                        swz_diagnostics *diagnostics);

// Ends the trace of a run that gave `status`, then acts as host_check. In JSON, with or without a trace,
// success leaves an object open for the results. Failure ends a traced object with an "error".
bool trace_finish(Trace *trace, const Host *host, swz_status status);
// Closes the output, and returns `ok` if that went well. The trace of a failed run is kept.
bool trace_close(const Trace *trace, bool ok);
