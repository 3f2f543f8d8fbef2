// What is settled before any code is written: how long values live, and how wide a wave is.
#pragma once

#include "ir/ir.h"

#include <swizzle/core.h>

enum { MAX_WIDTH = 16, MAX_PIECES = 4, MIN_LANES = 8, MAX_LANES = MAX_WIDTH * MAX_PIECES };

typedef enum Machine { MACHINE_SSE2, MACHINE_AVX2, MACHINE_AVX512, MACHINE_NEON } Machine;

// The instructions between which something may have to be kept.
typedef struct Span {
    uint32_t first, last;
} Span;

typedef struct Plan {
    Machine machine;
    uint32_t width;  // lanes in a vector register
    uint32_t pieces; // vectors in a wave: independent work that hides latency
    uint32_t lanes;  // in a wave
    Span *values;    // a tuple's covers its parts
    Span *cells;
} Plan;

// False when out of memory. Release the plan either way.
bool plan_function(Plan *plan, const IrFunction *function, Machine machine);
void plan_release(Plan *plan);

// A PART is only a name for a word of its tuple.
static inline Value holder_of(const IrFunction *function, Value value)
{
    const IrInstruction *instruction = &function->code.items[value];
    return instruction->op == IR_PART ? instruction->operands[0] : value;
}

static inline uint32_t words_of(const IrInstruction *instruction)
{
    return instruction->type == TYPE_TUPLE ? ir_part_count(instruction) : 1;
}
