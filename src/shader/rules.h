// Validation, for either instruction set.
#pragma once

#include "base/task.h"
#include "isa/program.h"

// If the task has errors already, lines that failed to parse are missing from the Program. Then the rules
// that such a gap could break are left out.
void check_rules(Task *task, const Program *program);

// As swz_shader_check.
swz_status check_shader(const swz_shader *shader, bool only_warn, Cancellation cancellation,
                        swz_diagnostics *diagnostics);
