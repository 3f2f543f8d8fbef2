#include "validate/findings.h"

#include "base/diagnostics.h"
#include "support/sm1_load.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct Job {
    Validator *validate;
    const Program *program;
} Job;

static void run_job(Task *task, void *argument)
{
    const Job *job = argument;
    job->validate(task, job->program);
}

void expect_findings(Validator *validate, const Program *program, const char *label, const char *findings)
{
    Allocator allocator = {0};
    swz_diagnostics *diagnostics = diagnostics_create(&allocator);
    task_run(&allocator, NULL, diagnostics, run_job, &(Job){validate, program});
    char found[1024] = "";
    for (size_t i = 0; i < swz_diagnostics_count(diagnostics); i++) {
        const swz_diagnostic *message = swz_diagnostics_get(diagnostics, i);
        size_t length = strlen(found);
        (void)snprintf(found + length, sizeof found - length,
                       message->severity == SWZ_SEVERITY_ERROR ? "%s%u %s" : "%s%u (%s)", i ? ", " : "",
                       message->line, message->rule);
    }
    swz_diagnostics_destroy(diagnostics);
    if (strcmp(found, findings) != 0)
        fail_msg("%s\n  expected: %s\n  found:    %s", label, findings, found);
}

void expect_cases(Validator *validate, const RuleCase *cases, size_t count)
{
    for (const RuleCase *test = cases; test < cases + count; test++) {
        char *text = strdup(test->lines);
        for (char *bar = strchr(text, '|'); bar; bar = strchr(bar, '|'))
            *bar = '\n';
        Sm1Load load = sm1_load_text(text, strlen(text), NULL); // the parser takes either instruction set
        if (load.program)
            expect_findings(validate, load.program, test->lines, test->findings);
        else
            fail_msg("%s\n  does not parse: %s", test->lines, sm1_messages(&load));
        sm1_load_free(&load);
        free(text);
    }
}
