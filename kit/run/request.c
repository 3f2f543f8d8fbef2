#include "run/request.h"

bool read_run_request(RunRequest *request, const swz_shader *shader, const swz_runner_options *options)
{
    const swz_runner_options *ours = &request->options;
    request->shader = shader;
    return shader && copy_options(&request->options, sizeof request->options, options) &&
           are_settings(ours->settings, ours->setting_count) && are_strings(ours->shown, ours->shown_count) &&
           copy_options(&request->watch, sizeof request->watch, ours->watch) &&
           (!ours->watch || request->watch.handler);
}

bool open_requested_runner(Runner *runner, Job *job, const RunRequest *request)
{
    const swz_runner_options *given = &request->options;
    const char **shown = NEW_ARRAY(&job->arena, const char *, given->shown_count);
    for (size_t i = 0; i < given->shown_count; i++)
        shown[i] = span_copy(&job->arena, span_of(given->shown[i]));
    RunnerOptions options = {.run = job->kit->run,
                             .settings = copy_settings(&job->arena, given->settings, given->setting_count),
                             .shown = shown,
                             .shown_count = given->shown_count};
    for (size_t axis = 0; axis < AXES; axis++)
        options.groups[axis] = given->groups ? given->groups[axis] : 1;
    return runner_open(runner, job, &job->arena, request->shader, &options);
}
