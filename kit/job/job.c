#include "job/job.h"

#include "base/cpu.h"

#include <stdio.h>

enum { LONGEST_MESSAGE = 4096 };

Arena job_arena(Job *job)
{
    return (Arena){.allocator = job->kit->arena.allocator, .escape = &job->escape};
}

void job_out_of_memory(Job *job)
{
    longjmp(job->escape, SWZ_ERROR_MEMORY);
}

// On its own, so that nothing which setjmp could lose is in its frame.
static bool work_or_escape(Job *job, JobWork *work, void *argument)
{
    if (!setjmp(job->escape))
        return work(job, argument);
    swz_diagnostics_clear(job->diagnostics);
    job->status = SWZ_ERROR_MEMORY;
    return false;
}

bool job_attempt(Job *job, JobWork *work, void *argument)
{
    jmp_buf outer_escape;
    memcpy(outer_escape, job->escape, sizeof outer_escape);
    Arena scratch = job_arena(job), *outer_scratch = job->scratch;
    job->scratch = &scratch;
    bool ok = work_or_escape(job, work, argument);
    arena_release(&scratch);
    job->scratch = outer_scratch;
    memcpy(job->escape, outer_escape, sizeof outer_escape);
    return ok;
}

swz_status job_run(Job *job, swz_diagnostics *report, JobWork *work, void *argument)
{
    swz_diagnostics *outer_report = job->report;
    job->report = report;
    job->status = SWZ_ERROR_INPUT;
    FloatMode callers_mode = float_environment_enter();
    bool ok = job_attempt(job, work, argument);
    float_environment_restore(callers_mode);
    job->report = outer_report;
    return ok ? SWZ_OK : job->status;
}

// NULL when memory runs out.
static Job *job_create(const swz_kit *kit)
{
    Job *job = memory_allocate(&kit->arena.allocator, sizeof *job);
    if (!job)
        return NULL;
    job->kit = kit;
    job->context = kit->context;
    job->arena = job_arena(job);
    if (swz_diagnostics_create(kit->context, &job->diagnostics) == SWZ_OK)
        return job;
    job_destroy(job);
    return NULL;
}

void job_destroy(Job *job)
{
    if (!job)
        return;
    arena_release(&job->arena);
    swz_diagnostics_destroy(job->diagnostics);
    memory_release(&job->kit->arena.allocator, job);
}

swz_status job_start(const swz_kit *kit, swz_diagnostics *report, JobWork *work, void *argument)
{
    Job *job = job_create(kit);
    swz_status status = job ? job_run(job, report, work, argument) : SWZ_ERROR_MEMORY;
    if (status != SWZ_OK)
        job_destroy(job);
    return status;
}

swz_status job_once(const swz_kit *kit, swz_diagnostics *report, JobWork *work, void *argument)
{
    Job *job = job_create(kit);
    swz_status status = job ? job_run(job, report, work, argument) : SWZ_ERROR_MEMORY;
    job_destroy(job);
    return status;
}

// ---- Messages ----

void report_message(Job *job, const swz_diagnostic *message)
{
    if (job->hides_warnings && message->severity != SWZ_SEVERITY_ERROR)
        return;
    if (swz_diagnostics_add(job->report, message, sizeof *message) != SWZ_OK)
        job_out_of_memory(job);
}

swz_diagnostic message_at(Job *job, swz_severity severity, Place place, const char *rule, const char *words)
{
    return (swz_diagnostic){.severity = severity,
                            .rule = rule,
                            .message = words,
                            .file = place.file,
                            .line = (uint32_t)place.line,
                            .column = place.line ? (uint32_t)place.offset + 1 : 0,
                            .source_line = place.text.length ? span_copy(job->scratch, place.text) : NULL};
}

void report(Job *job, swz_severity severity, Place place, const char *rule, const char *format, ...)
{
    char words[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);
    swz_diagnostic message = message_at(job, severity, place, rule, words);
    report_message(job, &message);
    if (severity == SWZ_SEVERITY_ERROR)
        job->status = SWZ_ERROR_INPUT;
}

bool check_at(Job *job, Place place, swz_status status)
{
    bool is_explained = status == SWZ_OK || status == SWZ_ERROR_CANCELLED, is_elsewhere = false;
    const swz_diagnostic *message;
    for (size_t i = 0; status != SWZ_ERROR_CANCELLED && (message = swz_diagnostics_get(job->diagnostics, i));
         i++) {
        if (message->file || !place.file)
            report_message(job, message);
        else
            report(job, message->severity, place, message->rule, "%s", message->message);
        is_explained |= message->severity == SWZ_SEVERITY_ERROR;
        is_elsewhere |= message->severity == SWZ_SEVERITY_ERROR && message->file;
    }
    swz_diagnostics_clear(job->diagnostics);
    if (is_elsewhere && place.line)
        report(job, SWZ_SEVERITY_NOTE, place, "caused-here", "this line led to that error");
    if (!is_explained)
        report(job, SWZ_SEVERITY_ERROR, place, "library-failure", "%s", swz_status_text(status));
    if (status != SWZ_OK)
        job->status = status;
    return status == SWZ_OK;
}

bool check(Job *job, swz_status status)
{
    return check_at(job, NO_PLACE, status);
}

swz_status wrong_call(swz_diagnostics *diagnostics, const char *function)
{
    char words[LONGEST_MESSAGE];
    snprintf(words, sizeof words,
             "%s was given NULL, an unknown option value, or options not made with SWZ_INIT", function);
    swz_diagnostic message = {.rule = "bad-call", .message = words};
    swz_diagnostics_add(diagnostics, &message, sizeof message);
    return SWZ_ERROR_ARGUMENT;
}
