// Takes a run to where a motion ends, and holds it there.
//
// A position counts a run's steps from its start: one before each instruction, and one at each end. A run is
// alike each time, so a replay comes back to any position; that is how to go back. Between calls the run
// waits inside its step handler, in a coroutine. Where there can be none, it is given up, and the next call
// replays.
#pragma once

#include "debugger/breakpoints.h"
#include "debugger/coroutine.h"
#include "debugger/target.h"
#include "debugger/tracker.h"

#include <stdatomic.h>

typedef enum Goal {
    GOAL_RETURN,   // pause where the replay ends
    GOAL_VISIT,    // do some work there
    GOAL_STEP,     // from there on, `count` instructions
    GOAL_NEXT,     // likewise, of those no deeper than `depth`
    GOAL_FINISH,   // until shallower than `depth`
    GOAL_CONTINUE, // until a breakpoint, or the end of the invocation
} Goal;

// What the call in progress wants of the run, and what has come of it.
typedef struct Request {
    Goal goal;
    bool is_replaying; // from the start, with no breakpoints, up to `destination`
    uint64_t destination, count;
    uint32_t depth;
    JobWork *visit;
    void *argument;

    bool is_met;
    swz_status status; // of the visit, or of a failure in the step handler
    uint32_t reasons;  // SWZ_PAUSE_ bits
    Hits hits;
} Request;

typedef struct Session {
    Job *job;
    Target target;
    Tracker tracker;
    Breakpoints breakpoints;
    LIST(struct Change) changes; // the user's writes, in the order of their positions
    uint64_t last_position;      // UINT64_MAX until a run is known to have no more
    bool is_threadless;

    Request request;
    swz_pause pause;
    Arena *pause_arena;

    // Of the run in progress:
    Coroutine *coroutine;
    swz_diagnostics *report;
    const swz_step *step;
    uint64_t next_position;
    uint32_t changes_made;
    bool is_given_up;
    swz_status run_status;

    atomic_bool is_moving, is_in_invocation, is_interrupted;
} Session;

// Reports its own failure. The job's arena owns what the session holds; end its run before that is released.
bool session_open(Session *session, Job *job, swz_source source, const swz_debugger_options *options);
void session_end_run(Session *session);

// These two are whole calls of the API, so no job_run may be in progress. Unless it restarts, each requires a
// paused invocation.
swz_status session_move(Session *session, swz_motion motion, uint64_t count, swz_diagnostics *diagnostics);
// Does the work with tracker.registers.invocation at the paused step.
swz_status session_visit(Session *session, swz_diagnostics *diagnostics, JobWork *work, void *argument);

// Within a visit. Replays make the change again. Reports its own failure.
bool session_write(Session *session, const char *name, const uint32_t *words, size_t count);

void session_interrupt(Session *session);
