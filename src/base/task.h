// One call into the library: its scratch memory, its messages and its way out.
//
// Work keeps all that it allocates in arenas. So running out of memory, or past a limit, can jump
// straight back to task_run, and the code in between needs no checks.
#pragma once

#include "base/arena.h"
#include "base/source.h"

#include <swizzle/core.h>

typedef struct Cancellation {
    bool (*is_requested)(void *user); // or NULL
    void *user;
} Cancellation;

typedef struct Task {
    Arena scratch; // released when the task ends
    Arena *result; // what the task builds; released only if the task fails. May be NULL
    swz_diagnostics *diagnostics;
    swz_status status; // of the first error
    uint32_t errors, warnings;
    bool demote_errors;                     // report errors as warnings, and do not fail
    bool (*reports_rule)(const char *rule); // unless NULL, drops other rules' messages, and repeated errors
    Cancellation cancellation;              // for `work` to set
    uint32_t steps;
    jmp_buf escape;
} Task;

typedef void TaskWork(Task *task, void *argument);

// Runs `work` in the default floating-point environment. It fails if `work` reports an error or gives up.
// `result`, empty at first, takes `allocator`; it can grow only during the task.
swz_status task_run(const Allocator *allocator, Arena *result, swz_diagnostics *diagnostics, TaskWork *work,
                    void *argument);

// `rule` is a string literal. An error makes the task end in SWZ_ERROR_SHADER, but work goes on.
void task_error(Task *task, Location where, const char *rule, const char *format, ...) PRINTF_LIKE(4, 5);
void task_warning(Task *task, Location where, const char *rule, const char *format, ...) PRINTF_LIKE(4, 5);

// Reports an error and ends the task at once.
_Noreturn void task_fail(Task *task, swz_status status, Location where, const char *rule, const char *format,
                         ...) PRINTF_LIKE(5, 6);
// Ends the task if it has reported an error.
void task_stop_on_errors(Task *task);

// Ends the task with SWZ_ERROR_CANCELLED, and no message, if its cancellation asks for that.
void task_stop_if_cancelled(Task *task);

// For each turn of a loop whose length depends on the input.
static inline void task_step(Task *task)
{
    enum { STEPS_BETWEEN_LOOKS = 1024 };
    if (++task->steps % STEPS_BETWEEN_LOOKS == 0)
        task_stop_if_cancelled(task);
}
