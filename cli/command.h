// A command is one file that defines NAME_command, and one row of commands.def.
#pragma once

#include "options.h"

// Beside EXIT_SUCCESS and EXIT_FAILURE.
enum { EXIT_USAGE = 2 };

typedef struct Command {
    const char *name;
    const char *summary;
    const char *usage;   // a line for each form, without "swizzle NAME"
    const char *details; // ends the command's help; may be NULL
    const char *operand; // what messages call an operand
    size_t least_operands, most_operands;
    const Option *const *options;           // ends with NULL
    int (*run)(const Arguments *arguments); // returns the exit status
} Command;

#define COMMAND(name) extern const Command name##_command;
#include "commands.def"
#undef COMMAND
