// Assembly text to a Program.
#pragma once

#include "base/task.h"
#include "isa/program.h"

// `source` is UTF-8 and lives in task->result, as the Program will. `options` is complete.
// Reports every error that it can find. The Program then lacks the statements that had them.
Program *parse_program(Task *task, const Source *source, const swz_load_options *options);
