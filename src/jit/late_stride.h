// Loads and stores at LANE times a stride that is known only at run time, as in the arrays of a batch.
// Elements that lie end to end move as whole vectors, and others a lane at a time. A wave that is not wholly
// inside the buffer goes the second way too, through parcels.
#pragma once

#include "jit/transfer.h"

// Its values are i64.
typedef struct LateArray {
    const Bounds *bounds;
    uint32_t bytes;
    LLVMValueRef stride, first_lane;
    LLVMValueRef
        end_to_end_lanes;    // those of the waves inside the buffer, if the stride is `bytes`; otherwise 0
    LLVMValueRef wave_limit; // the lowest offset at which a wave that starts there is not wholly inside
} LateArray;

// `stride` is a uniform word from setup.
LateArray late_array(Emitter *e, const Bounds *bounds, LLVMValueRef stride, uint32_t bytes);

// Reads every lane, enabled or not.
void load_late(Emitter *e, const LateArray *array, Lanes *words);
void store_late(Emitter *e, const LateArray *array, const Lanes *enable, const Lanes *words);
