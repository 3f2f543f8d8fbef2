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

LaneAccess runtime_load, runtime_store;
LaneAccess runtime_atomic; // for lanes that are aligned and inside the buffer

// These move whole elements to and from parcels: memory where compiled code can take every lane without a
// check, as it would in the buffer. An element that is outside the buffer reads as zeros, or is not written.
enum { PARCEL_BYTES = sizeof(uint32_t[IR_MAX_PARTS]) };

// For `count` lanes, whose offsets step from `offset`.
void runtime_gather(uint8_t *parcels, const IrMemory *memory, uint32_t offset, uint32_t stride,
                    uint32_t bytes, uint32_t count);
// Likewise, for the lanes whose bits are set, in order.
void runtime_scatter(const uint8_t *parcels, const IrMemory *memory, uint32_t offset, uint32_t stride,
                     uint32_t bytes, uint64_t lanes);
// Gives each of `count` lanes `rows` parcels in turn, from the offsets in staging->words[row].
void runtime_gather_rows(uint8_t *parcels, const IrMemory *memory, const Staging *staging, uint32_t rows,
                         uint32_t count);

// Does a double operation with denormals kept. `rows` has `lanes` words of each operand in turn, and then
// the same of each result.
void runtime_doubles(uint32_t *rows, uint32_t op, uint32_t lanes);

// Compiled code holds helpers by address, so that it needs no symbol from the process.
typedef void Helper(void);

typedef float FourFloats __attribute__((vector_size(16)));

// Exactly fused, in the current flush mode, without the instruction.
FourFloats runtime_fma(FourFloats a, FourFloats b, FourFloats c);

// What a uniform load reads when it is disabled or outside its buffer.
extern const uint32_t runtime_zeros[IR_MAX_PARTS];
