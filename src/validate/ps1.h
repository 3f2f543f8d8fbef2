// The rules of ps_1_0 to ps_1_4, which have little in common with those of later profiles.
#pragma once

#include "base/task.h"
#include "isa/program.h"

// Reports all that the shader breaks.
void validate_ps1(Task *task, const Program *program);
