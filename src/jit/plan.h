// What is settled before any code is written: how wide a wave is, its order, and how long values live.
#pragma once

#include "ir/ir.h"

#include <swizzle/core.h>

enum { MAX_WIDTH = 16, MAX_PIECES = 8, MIN_LANES = 8, MAX_LANES = 64 };

typedef enum CpuKind { CPU_SSE2, CPU_AVX2, CPU_AVX512, CPU_NEON } CpuKind;

// The instructions between which a value or cell may be live.
typedef struct LiveRange {
    uint32_t first, last;
} LiveRange;

typedef struct Plan {
    IrFunction function; // in the order in which to emit it
    CpuKind cpu;
    uint32_t width;          // lanes in a vector register
    uint32_t registers;      // for vectors
    uint32_t pieces;         // vectors in a wave: independent work that hides latency
    uint32_t pieces_at_once; // that a stretch of arithmetic takes; fewer only in a wave with calls
    uint32_t lanes;          // in a wave
    LiveRange *values;       // a tuple's covers its parts
    LiveRange *cells;
} Plan;

// False when out of memory. Release the plan either way.
bool plan_function(Plan *plan, const IrFunction *function, CpuKind cpu);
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
