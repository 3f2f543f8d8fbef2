// Moves between memory, where a lane's words lie together, and vectors, which hold one word of each lane.
// Nothing here checks bounds.
#pragma once

#include "jit/emitter.h"

enum { OPERAND_ENABLE, OPERAND_OFFSET, OPERAND_WORDS };
enum { QUAD = 4, QUAD_BYTES = QUAD * WORD_BYTES, MAX_ROWS = 4 };

// Where each lane of a wave has its bytes: at its run's start, plus `stride` for each lane before it there.
typedef struct Layout {
    uint32_t bytes;
    uint32_t run; // in lanes, at most a wave
    int32_t stride;
    LLVMValueRef base;
    Lanes offsets;                 // from `base`; only those of runs' starts are used
    const LLVMValueRef *addresses; // of each lane, in place of `base` and `offsets`; or NULL
} Layout;

// There is a Lanes for each word of an access.
void read_lanes(Emitter *e, const Layout *layout, Lanes *words);
void write_lanes(Emitter *e, const Layout *layout, const Lanes *words);

// Each lane reads `count` quads, one after another.
void read_rows(Emitter *e, const Layout *layout, uint32_t count, Lanes (*words)[QUAD]);

// Of the first lane of a run, as an i32 or an i64.
LLVMValueRef offset_of(Emitter *e, const Layout *layout, uint32_t lane);

// The gather instruction, which reads nothing for a disabled lane and gives it 0.
bool can_gather(const Emitter *e, const Layout *layout);
Lanes gather_enabled_lanes(Emitter *e, const Layout *layout, const Lanes *enable);

// Whether write_enabled_lanes can take the layout.
bool can_mask_writes(const Emitter *e, const Layout *layout);
void write_enabled_lanes(Emitter *e, const Layout *layout, const Lanes *words, const Lanes *enable);

// The type in memory of one word of an access.
LLVMTypeRef stored_word_type(Emitter *e, uint32_t bytes);

static inline uint32_t words_in(uint32_t bytes)
{
    return (bytes + WORD_BYTES - 1) / WORD_BYTES;
}
