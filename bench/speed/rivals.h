// Those who do a piece of work, side by side.
#pragma once

#include "frame/routes.h"
#include "workloads.h"

enum { MOST_RIVALS = 8 };

typedef struct Rival {
    const Backend *backend; // NULL: it sits this race out
    swz_context_options context;
    swz_run_options run;
    Work *work;
    unsigned repeats; // of the work, in each timed turn

    void *device, *job; // NULL if it is not on this machine
    double seconds;     // for the work once; NAN if it did not run
} Rival;

Rival swizzle_rival(Work *work, swz_engine engine, swz_vector_unit unit, uint32_t threads);
// The system's, in this process.
Rival llvmpipe_rival(Work *work);

// A rival that the machine lacks is reported, and left out. Any other failure ends the program.
bool open_rival(Rival *rival);
bool prepare_rival(Rival *rival);
void run_rival(void *handle);
void close_rival(Rival *rival);

// Prepares and runs each, and ends the program unless those with the same work agree: bit for bit, when
// both are Swizzle.
void check_rivals(const char *name, Rival *rivals, size_t count);
// Checks, times and closes them.
void race_rivals(const char *name, Rival *rivals, size_t count);
// Likewise, with every route to llvmpipe in the race. The rivals have the same work.
Routes race_beside_llvmpipe(const char *name, Rival *rivals, size_t count);
