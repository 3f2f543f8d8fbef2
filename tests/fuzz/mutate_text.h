// Changes to text that mostly leave it readable, and so get further than changes to bytes.
#pragma once

#include "base/span.h"

// Whether it has lines, and none of the zeros that bytecode is full of.
bool is_text(Span input);

// Writes a changed `text` to `result`, which overlaps neither input. New parts come from `donor`.
// Returns its length, or 0 if that is more than `capacity`.
size_t mutate_text(Span text, Span donor, uint64_t seed, char *result, size_t capacity);
