// What an ATOMIC does to memory. Both engines call this.
#pragma once

#include "ir/ir.h"

// Rows with a word for each of up to 64 lanes. `olds` may be any of the others.
typedef struct AtomicRows {
    const uint32_t *offsets, *values, *expected;
    uint32_t *olds;
} AtomicRows;

// Applies the lanes whose bits are set, in order. Their offsets must be aligned and inside the buffer.
// `detail` is the instruction's.
void ir_run_atomics(uint32_t detail, uint8_t *base, const AtomicRows *rows, uint64_t lanes);
