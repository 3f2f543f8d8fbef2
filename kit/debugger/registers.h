// The registers of a paused invocation, by the names that a user types.
#pragma once

#include "debugger/history.h"
#include "job/job.h"

#include <swizzle/kit/debugger.h>

enum { MOST_WORDS = 4096 * COMPONENTS };

typedef struct Registers {
    Job *job;
    const swz_shader *shader;
    swz_invocation *invocation; // NULL outside the step handler
    History history;
    uint32_t words[MOST_WORDS]; // room for the largest name
} Registers;

typedef LIST(const swz_reading *) Readings;

// Copies the name and its description. It has room for `count` words and types.
typedef struct Reading {
    swz_reading info;
    uint32_t *words;
    swz_type *types;
} Reading;

Reading *new_reading(Arena *arena, const char *name, const char *description, size_t count);
const swz_reading *copy_reading(Arena *arena, const swz_reading *reading);
// Ends the list with NULL.
const swz_reading *const *finish_readings(Arena *arena, Readings *readings);
// "r0.xy".
const char *name_with_mask(Arena *arena, const char *name, uint32_t mask);

// The name may end in a swizzle. NULL on failure, which is reported unless `is_quiet`.
const swz_reading *read_register(Registers *registers, Arena *arena, const char *name, bool is_quiet);
// Reports its own failure.
bool write_register(Registers *registers, const char *name, const uint32_t *words, size_t count);

// The register that a user's name stands for, and the components named.
const char *register_of_name(const Registers *registers, const char *name, uint32_t *mask);

// `streams` is a mask; 0 takes every output.
const swz_reading *const *read_inputs(Registers *registers, Arena *arena);
const swz_reading *const *read_outputs(Registers *registers, Arena *arena, uint32_t streams);
const swz_reading *const *read_temporaries(Registers *registers, Arena *arena);
