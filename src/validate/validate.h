// The rules of each profile. These report all that a Program breaks.
#pragma once

#include "base/task.h"
#include "isa/program.h"

void validate_sm1(Task *task, const Program *program);
void validate_sm4(Task *task, const Program *program);
