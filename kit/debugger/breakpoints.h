// What stops a move on its way: breakpoints, watches, and an instruction that produces a NaN or an infinity.
#pragma once

#include "debugger/registers.h"

typedef struct Breakpoints {
    LIST(struct Breakpoint *) list;
    uint32_t last_number;
} Breakpoints;

typedef LIST(const swz_hit *) Hits;

// A watch if there is a `value`. The job's arena owns it.
const swz_breakpoint *add_breakpoint(Job *job, Breakpoints *breakpoints, uint32_t line,
                                     const swz_reading *value);
bool delete_breakpoint(Breakpoints *breakpoints, uint32_t number);
// NULL past the end.
const swz_breakpoint *breakpoint_at(const Breakpoints *breakpoints, size_t index);

// Gives each watch the present value, with no hit.
void refresh_watches(Breakpoints *breakpoints, Registers *registers);
// Before an instruction or at the end: adds each hit, and returns their SWZ_PAUSE_ bits.
uint32_t check_breakpoints(Breakpoints *breakpoints, Registers *registers, const swz_step *step, Arena *arena,
                           Hits *hits);

// After an instruction: the SWZ_STOP_ON_ bits of what it wrote and did not read.
uint32_t non_finite_produced(const swz_invocation *invocation);
