// A line on a terminal that says how far a long job has come.
#pragma once

#include "util.h"

#include <stdio.h>

typedef struct Progress {
    const char *unit; // "rows"
    bool enabled;
    double started, shown; // in seconds
} Progress;

// Shows nothing unless standard error is a terminal and `results` is not.
Progress progress_start(const char *unit, FILE *results);
// `fraction` is from 0 to 1, or negative when the total is unknown.
void progress_update(Progress *progress, uint64_t done, double fraction);
void progress_end(void);
