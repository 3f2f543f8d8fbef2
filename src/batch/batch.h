// What a debugger needs of a swz_batch.
#pragma once

#include "run/runner.h"

#include <swizzle/batch.h>

typedef struct BatchParts {
    const swz_shader *shader;
    Runner *runner;
    const swz_bindings *const *bindings; // of the run in progress
} BatchParts;

// The next run takes up any change to the runner's modes or watcher.
BatchParts batch_open(swz_batch *batch);
