// Finds what a mistyped word was meant to be.
#pragma once

#include "base/span.h"

// Starts as (Hint){.typed = word}.
typedef struct Hint {
    Span typed;
    const char *best; // NULL while nothing is close
    size_t distance;
} Hint;

void hint_consider(Hint *hint, const char *candidate);
