// Inputs for the command that can be made in any size N.
#pragma once

#include <stddef.h>

// The pattern is the text of the file `input`. What stands between < and > is written N times, with @ as
// the count from 0 and ^ as 16 times that. Anywhere, $ is N and ~ is a zero byte.
// Beside it lie `row.csv`, with a value for v0, and `empty`.
typedef struct GrowthInput {
    const char *name;
    unsigned size; // the smaller N
    const char *arguments, *pattern;
    int exit_status;
} GrowthInput;

extern const GrowthInput growth_inputs[];
extern const size_t growth_input_count;
