// The instructions that one invocation has run lately, each linked to those whose results it read, and the
// registers that they wrote. Its memory is bounded.
#pragma once

#include "base/map.h"
#include "values/values.h"

#include <swizzle/swizzle.h>

enum { ALL_COMPONENTS = (1 << COMPONENTS) - 1 };

// Where the value of a component came from: one of these, in the order of the SWZ_ORIGIN_ bits, or
// ORIGIN_RECORD plus the index of a record.
typedef uint32_t Origin;
enum { ORIGIN_START, ORIGIN_SET, ORIGIN_ELSEWHERE, ORIGIN_FORGOTTEN, ORIGIN_RECORD };

typedef struct Access {
    swz_access seen;            // with no operand
    Origin origins[COMPONENTS]; // of a read
} Access;

typedef struct Record {
    const swz_instruction *instruction;
    uint32_t read_count, access_count;
    Access accesses[]; // the reads, then the writes
} Record;

// Registers have no types of their own, so a component takes that of the instruction that last wrote it.
typedef struct Register {
    const char *name;
    uint32_t typed; // the components that an instruction has written
    swz_type types[COMPONENTS];
    uint32_t words[COMPONENTS];
    Origin origins[COMPONENTS];
    Origin earlier[COMPONENTS]; // before the last write
} Register;

typedef struct History {
    Arena *arena;
    Arena *record_arena, *spare_arena; // making room copies from one to the other
    LIST(Record *) records;            // the oldest first
    LIST(Register) registers;
    Map numbers; // of the registers, from 1, by their names in lower case
} History;

// Starts an empty history, which `arena` owns.
void history_begin(History *history, Arena *arena);

// Takes each SWZ_STEP_AFTER of the invocation, in order.
void history_record(History *history, const swz_invocation *invocation, const swz_step *step,
                    const swz_instruction *instruction);
// Says that the user has changed these components, so a chain ends there.
void history_note_set(History *history, const char *name, uint32_t mask);

// NULL if nothing has written it.
Register *history_register(const History *history, Span name);
// Of what a component of a register, which may be NULL, holds now. That is `word`.
Origin history_origin(const History *history, const Register *reg, uint32_t component, uint32_t word);
