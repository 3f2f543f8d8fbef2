// Scattered loads of consecutive 16-byte rows, as of a matrix that each lane picks from an array. Taken
// together they need one bounds check, one offset for each lane, and fewer, wider loads.
#pragma once

#include "jit/transfer.h"

// An offset of min(root + addend, ceiling) << shift.
typedef struct RowIndex {
    Value root;
    uint32_t addend, ceiling, shift;
} RowIndex;

typedef struct Rows {
    RowIndex index; // of the first
    uint32_t count;
    Value loads[MAX_ROWS];
} Rows;

// The load, and the later ones that can be done with it. None if it is not of a row.
Rows find_rows(const Emitter *e, Value first);
// Needs none of the instructions after the first load.
Lanes row_offsets(Emitter *e, const Rows *rows, uint32_t row);
