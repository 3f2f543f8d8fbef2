// Tells what kind of file some bytes are, and hands them to the reader for that kind.
#pragma once

#include "base/task.h"
#include "isa/program.h"

// The Program is in task->result and keeps no pointer to the arguments. `options` is complete.
// What is not a shader fails the task, with a message that says what it is. After syntax errors it
// returns what did parse. `lister` goes to the Source of bytecode.
Program *read_program(Task *task, const uint8_t *data, size_t size, const swz_load_options *options,
                      Lister *lister);
