// The message for a run that stopped at a NaN or an infinity, from its StopRecord.
#pragma once

#include "lower/instrument/stop.h"

// Returns SWZ_ERROR_STOPPED. `invocation` is as " for pixel 3,4", or empty.
swz_status report_stop(const Program *program, const StopRecord *record, const char *invocation,
                       swz_diagnostics *diagnostics);
