// The results of a runner's first row, for people and for programs.
#pragma once

#include "run/runner.h"

void print_table(FILE *stream, const Runner *runner, bool as_bits);
void print_json(FILE *stream, const Runner *runner);
