// What one invocation has run lately, and where each value came from. Its memory is bounded.
#pragma once

#include <stdio.h>
#include <swizzle/swizzle.h>

typedef struct History History;

History *history_create(void);
void history_destroy(History *history);
// Forgets everything. Call it before an invocation starts, or starts again.
void history_clear(History *history);

// Takes every step of the invocation, of any kind, in order.
void history_record(History *history, swz_invocation *invocation, const swz_step *step);
// Says that the user has changed `name`, as in "r0" or "r0.xy", so a chain ends there.
void history_note_set(History *history, const swz_shader *shader, const char *name);

// Prints the instructions that produced the present value of `name`, the newest first. `name` is one that
// swz_invocation_read takes. Reports its own failure.
bool history_explain(History *history, FILE *stream, swz_invocation *invocation, const swz_shader *shader,
                     const char *name);
