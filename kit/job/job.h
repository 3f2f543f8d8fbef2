// The memory and messages of one object of the kit, or of one call that makes none.
//
// Work returns false once it has reported why. All that it allocates is in arenas, which also own the handles
// that it makes (job/owned.h). So running out of memory jumps back to the last job_attempt, and the code in
// between needs no checks. A callback from the core must not be jumped out of: wrap its work in job_attempt.
#pragma once

#include "base/options.h"
#include "base/span.h"
#include "job/kit.h"

typedef struct Job {
    const swz_kit *kit;
    swz_context *context;
    Arena arena;                  // lasts as long as the job
    Arena *scratch;               // lasts until the innermost job_attempt returns
    swz_diagnostics *diagnostics; // for calls into the core; `check` empties it
    swz_diagnostics *report;      // the caller's, during a call
    swz_status status;            // of the last failure
    bool hides_warnings;          // only errors are reported
    jmp_buf escape;
} Job;

typedef bool JobWork(Job *job, void *argument);

// A call of the API on an object that has a job. The work runs in the default floating-point environment.
swz_status job_run(Job *job, swz_diagnostics *report, JobWork *work, void *argument);
// The same with a new job, which the work keeps in the object that it makes. Failure destroys the job.
swz_status job_start(const swz_kit *kit, swz_diagnostics *report, JobWork *work, void *argument);
// The same with a job for this call alone.
swz_status job_once(const swz_kit *kit, swz_diagnostics *report, JobWork *work, void *argument);
void job_destroy(Job *job);

// Within a call: gives the work its own scratch arena, and is false too if memory runs out.
bool job_attempt(Job *job, JobWork *work, void *argument);

// Ends the innermost job_attempt, as running out of memory in an arena does.
_Noreturn void job_out_of_memory(Job *job);

// An empty arena for a part with a life of its own. Its owner must release it, even after memory ran out.
Arena job_arena(Job *job);

// ---- Messages ----

typedef struct Place {
    const char *file; // NULL when the message concerns no file
    size_t line;      // from 1; 0 for the file as a whole
    Span text;        // that line, to quote with a caret; may be empty
    size_t offset;    // of the caret in `text`
} Place;

#define NO_PLACE ((Place){0})

// Its line is in the scratch arena.
swz_diagnostic message_at(Job *job, swz_severity severity, Place place, const char *rule, const char *words);

// An error makes the status SWZ_ERROR_INPUT.
void report(Job *job, swz_severity severity, Place place, const char *rule, const char *format, ...)
    PRINTF_LIKE(5, 6);
void report_message(Job *job, const swz_diagnostic *message);

// These report an error and are false, for `return fail(...)`.
#define fail_at(job, place, ...) (report(job, SWZ_SEVERITY_ERROR, place, __VA_ARGS__), false)
#define fail_in(job, path, ...) fail_at(job, ((Place){.file = (path)}), __VA_ARGS__)
#define fail(job, ...) fail_at(job, NO_PLACE, __VA_ARGS__)

// Passes on the messages of the call into the core that returned `status`, and says whether it succeeded.
// Cancelling gets no message: whoever cancelled knows why.
bool check(Job *job, swz_status status);
// Likewise, as a consequence of `place`: what has no file of its own is shown there.
bool check_at(Job *job, Place place, swz_status status);

// Reports a wrong call of `function`, and returns SWZ_ERROR_ARGUMENT.
swz_status wrong_call(swz_diagnostics *diagnostics, const char *function);
