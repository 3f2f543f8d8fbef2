// One SM1-3 instruction to and from tokens, for listings that must carry it raw.
#pragma once

#include "base/task.h"
#include "base/text.h"
#include "isa/program.h"

// Reads at `*at` and moves it on. `where`, a place in text, locates every part and any error, which is fatal.
Instruction decode_sm1_instruction(Task *task, Program *program, Location where, const uint8_t *data,
                                   size_t size, size_t *at);
void encode_sm1_instruction(Version version, const Instruction *instruction, Text *bytes);
