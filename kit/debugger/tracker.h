// Follows the steps of the watched invocations, and keeps what is known of the present one.
#pragma once

#include "debugger/registers.h"

typedef struct Tracker {
    Registers registers;
    LIST(struct Code) codes;      // the instructions of each shader that has been watched
    const swz_instructions *code; // those of the present one

    Arena *arena;                         // lasts for an invocation
    LIST(const swz_instruction *) frames; // the latest instruction at each depth of calls
    LIST(const swz_vertex_record *) vertices;
    uint32_t previous_line;
} Tracker;

// The job's arena owns what it holds. The shaders that it sees must last as long.
void tracker_init(Tracker *tracker, Job *job);
// Takes each step in order, with registers.invocation set. Reports its own failure.
bool tracker_follow(Tracker *tracker, const swz_step *step);

// These copies outlast the step handler.
const swz_step *tracker_copy_step(const Tracker *tracker, Arena *arena, const swz_step *step);
const swz_instruction *const *tracker_backtrace(const Tracker *tracker, Arena *arena, const swz_step *step);
const swz_vertex_record *const *tracker_vertices(const Tracker *tracker, Arena *arena);
