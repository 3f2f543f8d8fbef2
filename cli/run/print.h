// The results of a runner's first row, for people and for programs.
#pragma once

#include "run/runner.h"

typedef enum Style { STYLE_VALUES, STYLE_BITS, STYLE_JSON } Style;

// Each of these reports its own failure.
bool print_table(FILE *stream, const Runner *runner, Style style);
// The members of an object that is open, and its end.
bool print_json(FILE *stream, const Runner *runner);
// The UAVs: as tables, or as the member "buffers" of the outermost object.
bool print_buffers(FILE *stream, const Host *host, const Attachments *attachments, Style style);

size_t count_uavs(const Attachments *attachments);
