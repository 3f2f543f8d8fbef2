// The message for a name that does not exist.
#pragma once

#include "shader/shader.h"

// Lists the names that the shader does have. Returns SWZ_ERROR_ARGUMENT, unless memory runs out.
swz_status report_unknown_name(const swz_shader *shader, const char *text, swz_diagnostics *diagnostics);
