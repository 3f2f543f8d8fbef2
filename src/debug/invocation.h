// The state behind swz_invocation: a copy of the watched lane's registers, kept up from its events.
#pragma once

#include "base/limits.h"
#include "lower/instrument/watch_events.h"
#include "lower/register_map.h"
#include "run/runner.h"
#include "shader/shader.h"

#include <swizzle/debug.h>

typedef struct RegisterCopy {
    uint32_t words[4];
    uint32_t changed; // the components that the handler has set since the shader last did
} RegisterCopy;

typedef struct Access {
    swz_access info; // its strings and type are filled when the step ends
    Register reg;
    uint32_t operand; // its number, or IMPLIED_OPERAND
} Access;

typedef LIST(Access) AccessList;

struct swz_invocation {
    Watcher watcher; // first, so that each leads to the other
    Runner *runner;
    const swz_bindings *const *bindings; // where each run leaves them
    swz_watch_options options;

    // Running out of memory leaves through task.escape, which each entry point of this folder sets.
    Task task;   // its scratch lasts for a step
    Arena arena; // lasts for an invocation
    RegisterMap registers;
    AccessList reads, writes;
    AccessList unstored; // writes that the registers do not show yet
    Access place;        // from the last EVENT_PLACE

    swz_step step;
    const Instruction *instruction; // that has begun and not ended, or NULL
    uint32_t step_words[4];
    uint32_t lines[LIMIT_NESTING + 2]; // of the latest instruction at each depth of calls
};

// ---- events.c ----

IrHook take_event;

// ---- registers.c ----

// Whether the shader has storage for a register that it writes, perhaps with an index out of range.
bool can_hold(const swz_shader *shader, Register reg);

// ---- feeds.c ----

// Sets the `feeds` of each read of the instruction that has run.
void describe_feeds(swz_invocation *invocation);

// ---- describe.c ----

// Sets the strings and the type.
void describe_access(swz_invocation *invocation, Access *access);
// Sets the step's file, line and text.
void describe_instruction(swz_invocation *invocation);
