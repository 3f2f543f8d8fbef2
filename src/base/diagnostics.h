// The list of messages behind swz_diagnostics.
#pragma once

#include "base/arena.h"
#include "base/source.h"

#include <stdarg.h>
#include <swizzle/core.h>

swz_diagnostics *diagnostics_create(const Allocator *allocator);

// False when memory ran out. `diagnostics` may be NULL.
bool diagnostics_add(swz_diagnostics *diagnostics, swz_severity severity, Location where, const char *rule,
                     const char *format, va_list arguments) PRINTF_LIKE(5, 0);

// Reports an error outside a task, and returns `status`.
swz_status report_failure(swz_diagnostics *diagnostics, swz_status status, Location where, const char *rule,
                          const char *format, ...) PRINTF_LIKE(5, 6);

// Reports a warning outside a task.
void report_warning(swz_diagnostics *diagnostics, Location where, const char *rule, const char *format, ...)
    PRINTF_LIKE(4, 5);
