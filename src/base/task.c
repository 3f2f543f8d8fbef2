#include "base/task.h"

#include "base/cpu.h"
#include "base/diagnostics.h"
#include "base/limits.h"

// On its own, so that nothing which setjmp could lose is in its frame.
static swz_status attempt(Task *task, TaskWork *work, void *argument)
{
    if (setjmp(task->escape) == SWZ_ERROR_MEMORY)
        return SWZ_ERROR_MEMORY;
    if (task->status == SWZ_OK)
        work(task, argument);
    return task->status;
}

swz_status task_run(const Allocator *allocator, Arena *result, swz_diagnostics *diagnostics, TaskWork *work,
                    void *argument)
{
    Task task = {.result = result, .diagnostics = diagnostics};
    task.scratch = (Arena){.allocator = *allocator, .escape = &task.escape};
    if (result)
        *result = task.scratch;

    FloatMode callers_mode = float_environment_enter();
    swz_status status = attempt(&task, work, argument);
    float_environment_restore(callers_mode);

    arena_release(&task.scratch);
    if (result)
        result->escape = NULL;
    if (result && status != SWZ_OK)
        arena_release(result);
    return status;
}

static _Noreturn void leave(Task *task)
{
    longjmp(task->escape, SWZ_ERROR_SHADER);
}

#define REPORT(task, severity, where, rule, format)                                                   \
    do {                                                                                              \
        va_list arguments;                                                                            \
        va_start(arguments, format);                                                                  \
        bool stored = diagnostics_add((task)->diagnostics, severity, where, rule, format, arguments); \
        va_end(arguments);                                                                            \
        if (!stored)                                                                                  \
            longjmp((task)->escape, SWZ_ERROR_MEMORY);                                                \
    } while (0)

static bool is_reported(const Task *task, Location where, const char *rule)
{
    size_t count = swz_diagnostics_count(task->diagnostics);
    for (size_t i = count - MIN(count, (size_t)LIMIT_ERRORS); where.source && i < count; i++) {
        const swz_diagnostic *earlier = swz_diagnostics_get(task->diagnostics, i);
        if (earlier->offset == where.offset && !strcmp(earlier->rule, rule) && earlier->file &&
            !strcmp(earlier->file, where.source->name))
            return true;
    }
    return false;
}

static void report(Task *task, swz_severity severity, Location where, const char *rule, const char *format,
                   ...)
{
    REPORT(task, severity, where, rule, format);
}

static bool admits_warning(Task *task, Location where)
{
    if (task->warnings == LIMIT_ERRORS)
        report(task, SWZ_SEVERITY_NOTE, (Location){.source = where.source}, "too-many-warnings",
               "leaving out the warnings after the first %d", LIMIT_ERRORS);
    task->warnings += task->warnings <= LIMIT_ERRORS;
    return task->warnings <= LIMIT_ERRORS;
}

void task_error(Task *task, Location where, const char *rule, const char *format, ...)
{
    if (task->reports_rule && (!task->reports_rule(rule) || is_reported(task, where, rule)))
        return;
    if (task->demote_errors) {
        if (admits_warning(task, where))
            REPORT(task, SWZ_SEVERITY_WARNING, where, rule, format);
        return;
    }
    REPORT(task, SWZ_SEVERITY_ERROR, where, rule, format);
    if (task->status == SWZ_OK)
        task->status = SWZ_ERROR_SHADER;
    if (++task->errors == LIMIT_ERRORS)
        task_fail(task, task->status, (Location){.source = where.source}, "too-many-errors",
                  "stopping after %d errors", LIMIT_ERRORS);
}

void task_warning(Task *task, Location where, const char *rule, const char *format, ...)
{
    if ((!task->reports_rule || task->reports_rule(rule)) && admits_warning(task, where))
        REPORT(task, SWZ_SEVERITY_WARNING, where, rule, format);
}

void task_fail(Task *task, swz_status status, Location where, const char *rule, const char *format, ...)
{
    REPORT(task, SWZ_SEVERITY_ERROR, where, rule, format);
    task->status = status;
    leave(task);
}

void task_stop_on_errors(Task *task)
{
    if (task->status != SWZ_OK)
        leave(task);
}

void task_stop_if_cancelled(Task *task)
{
    if (!task->cancellation.is_requested || !task->cancellation.is_requested(task->cancellation.user))
        return;
    task->status = SWZ_ERROR_CANCELLED;
    leave(task);
}
