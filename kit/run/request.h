// Turns a caller's swz_runner_options into a Runner, for a single run and for a table.
#pragma once

#include "run/runner.h"

#include <swizzle/kit/runs.h>

// The caller's options, at this version's size.
typedef struct RunRequest {
    const swz_shader *shader;
    swz_runner_options options;
    swz_watch_options watch; // with no handler if nothing is watched
} RunRequest;

// False if the caller's arguments are wrong.
bool read_run_request(RunRequest *request, const swz_shader *shader, const swz_runner_options *options);

// As runner_open, with all that the runner needs copied to the job's arena.
bool open_requested_runner(Runner *runner, Job *job, const RunRequest *request);
