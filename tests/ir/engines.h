// Runs a lane IR function in every way that must give the same bits.
#pragma once

#include "ir/passes.h"
#include "jit/module.h"
#include "support/test.h"

typedef struct Engine Engine;

typedef struct Trial {
    void (*build)(Builder *b, const void *user);
    void (*check)(const Engine *engine, const void *user); // calls engine_run
    const void *user;
    bool has_floats; // then the portable flushes are tried too
} Trial;

// Checks on both engines, at each vector unit of this CPU, with the passes on and off.
void try_on_every_engine(Trial trial);

// Buffers are numbered as the builder was asked for them by test_buffer. Supplies the scratch memory.
bool engine_run(const Engine *engine, const IrMemory *buffers, IrCall *call);

const char *engine_name(const Engine *engine);

// NULL in a build without one.
const JitModule *jit_module(void);

uint32_t test_buffer(Builder *b, uint32_t index);

// For LANE * step + first.
Value lane_offset(Builder *b, uint32_t step, uint32_t first);
// The word of a buffer at an offset, with every lane enabled.
Value load_word(Builder *b, uint32_t buffer, Value offset);
void store_word(Builder *b, uint32_t buffer, Value offset, Value word);
