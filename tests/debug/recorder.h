// A step handler that writes down what it is shown, for tests to compare with what they worked out.
#pragma once

#include "support/fixture.h"

typedef struct Recorder {
    char lines[512];     // of the steps, each with a '>' for each call in progress, and "end"
    char accesses[1024]; // as "4: r0.x=1 <- c1.x=2 v0.x=-1; ", for the steps that have any
    void (*visit)(swz_invocation *invocation, const swz_step *step); // or NULL
} Recorder;

extern Recorder recorder;

// Also empties the recorder.
swz_watch_options recording(swz_stage stage, uint32_t x, uint32_t y);

// The first word that the name holds.
uint32_t peek_word(const swz_invocation *invocation, const char *name);
float peek_float(const swz_invocation *invocation, const char *name);
void poke_float(swz_invocation *invocation, const char *name, float value);
