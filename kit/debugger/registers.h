// The registers of a paused invocation, by the names that a user types.
#pragma once

#include "debug/print.h"
#include "host.h"
#include "values/values.h"

enum { REMEMBERED_REGISTERS = 4096, LONGEST_REGISTER = 24 };

// Registers have no types of their own, so a component takes that of the instruction that last wrote it.
typedef struct Written {
    char name[LONGEST_REGISTER];
    uint32_t mask;
    swz_type types[COMPONENTS];
} Written;

typedef struct Registers {
    const Host *host;
    const swz_shader *shader;
    swz_invocation *invocation;
    Written *written; // a hash table of REMEMBERED_REGISTERS
} Registers;

typedef struct Reading {
    uint32_t *words;
    swz_type *types;
    size_t count;
} Reading;

void registers_forget(Registers *registers);
// After each instruction.
void registers_note_writes(Registers *registers);

// The name may end in a swizzle. Reports its own failure, unless quiet. Release the reading either way.
bool read_register(const Registers *registers, const char *name, bool is_quiet, Reading *reading);
void reading_release(Reading *reading);

void print_reading(FILE *stream, const Reading *reading, Radix radix);
// "c4 (light) = (0, 1, 0, 0)", as a line. Reports its own failure.
bool print_register(FILE *stream, const Registers *registers, const char *name, Radix radix);

// Each of these prints a line for each register. `streams` is a mask; 0 takes every output.
void print_inputs(FILE *stream, const Registers *registers);
void print_outputs(FILE *stream, const Registers *registers, uint32_t streams);
void print_temporaries(FILE *stream, const Registers *registers);
