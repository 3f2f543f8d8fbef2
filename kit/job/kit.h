// The options behind swz_kit.
#pragma once

#include "base/arena.h"

#include <swizzle/kit/base.h>

struct swz_kit {
    swz_context *context;
    Arena arena; // holds the kit; it has the context's allocator
    swz_kit_options options;
    swz_run_options run;
};

// Whether a caller's array has that many, none of them NULL.
bool are_strings(const char *const *strings, size_t count);
