// Gives the records of a history in their public form: the newest, or those that fed a value.
#pragma once

#include "debugger/registers.h"

// With all that it read and wrote.
const swz_record *describe_newest_record(const Registers *registers, Arena *arena);

// As swz_debugger_why. NULL on failure, which is reported.
const swz_explanation *explain_register(const Registers *registers, Arena *arena, const char *name,
                                        uint32_t runs_per_line);
