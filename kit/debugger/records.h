// The executed instructions that a History holds, each linked to those whose results it read.
#pragma once

#include "debugger/history.h"
#include "values/values.h"

// Where the value of a component came from: one of these, or ORIGIN_RECORD plus the index of a record.
typedef uint32_t Origin;
enum { ORIGIN_START, ORIGIN_SET, ORIGIN_ELSEWHERE, ORIGIN_FORGOTTEN, ORIGIN_RECORD };

typedef struct Access {
    swz_access seen;            // with no operand
    Origin origins[COMPONENTS]; // of a read
} Access;

// One allocation, with its strings at the end.
typedef struct Record {
    uint32_t line;
    const char *text;
    uint32_t read_count, access_count;
    Access accesses[]; // the reads, then the writes
} Record;

size_t history_length(const History *history);
// The oldest is at 0.
const Record *history_at(const History *history, size_t index);
// Of what a component of a register holds now, which is `word`.
Origin history_origin(const History *history, const char *name, uint32_t component, uint32_t word);

// The register that a user's name stands for, which the caller frees, and the components named.
char *register_of_name(const swz_shader *shader, const char *name, uint32_t *mask);
