// What compiled code calls, for work that is rare or too long to write inline.
#pragma once

#include "jit/plan.h"

// A wave's operands on their way in, and its results on their way out.
typedef struct Staging {
    uint32_t offsets[MAX_LANES];
    uint32_t words[IR_MAX_PARTS][MAX_LANES];
} Staging;

// Does an instruction for the lanes whose bits are set, in order. `detail` is the instruction's.
typedef void LaneAccess(Staging *staging, const IrMemory *memory, uint64_t lanes, uint32_t detail);

LaneAccess runtime_load, runtime_store, runtime_atomic;

// Compiled code holds helpers by address, so that it needs no symbol from the process.
typedef void Helper(void);

typedef float FourFloats __attribute__((vector_size(16)));

// Exactly fused, in the current flush mode, without the instruction.
FourFloats runtime_fma(FourFloats a, FourFloats b, FourFloats c);

// What a uniform load reads when it is disabled or outside its buffer.
extern const uint32_t runtime_zeros[IR_MAX_PARTS];
