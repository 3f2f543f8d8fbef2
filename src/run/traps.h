// The message for a run that a trap ended: the step limit, or `stop_on`.
#pragma once

#include "run/runner.h"
#include "shader/shader.h"

// For the trap that ended the runner's last job. Returns the status for the caller. The format names the
// invocation ("pixel 3,4"), or is NULL.
swz_status report_trap(const swz_shader *shader, const Runner *runner, swz_diagnostics *diagnostics,
                       const char *format, ...) PRINTF_LIKE(4, 5);
