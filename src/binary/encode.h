// Encodes a Program as bytecode.
#pragma once

#include "base/task.h"
#include "base/text.h"
#include "isa/program.h"

// Append to `bytes`. `like` is the shader being edited, of the same instruction set, or NULL.
void encode_sm1(Task *task, const Program *program, const Program *like, Text *bytes);
void encode_sm4(Task *task, const Program *program, const Program *like, Text *bytes);
