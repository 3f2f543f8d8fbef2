// The interpreter's form of a function: a list of steps, each a kernel and the slots that it works on.
// Consecutive arithmetic on varying values makes one step, a chain, whose links follow it (links.h).
#pragma once

#include "interp/interp.h"

enum {
    LANES_PER_CHUNK = 64, // a block is a whole number of these, so kernels need no tails
    LANES_PER_GROUP = 16, // what memory kernels check and move at once
};

// The head of the scratch memory. Slots follow: a word for a uniform value, one for each lane otherwise.
typedef struct Machine {
    IrCall *call;
    uint32_t first_lane; // of this block
    bool trapped;
} Machine;

typedef uint32_t Slot; // in bytes from the Machine

static inline uint32_t *slot_words(Machine *machine, Slot slot)
{
    return (uint32_t *)((char *)machine + slot);
}

typedef struct Step Step;
// Returns the next step, or NULL to stop.
typedef const Step *StepKernel(const Step *step, Machine *machine, size_t lanes);

// For operations with more than a Step has room for. Their operands all vary, or none does, but for
// a private word's index, a hook's words and a call's operands.
typedef struct WideStep {
    IrInstruction instruction;
    Slot operands[IR_MAX_OPERANDS], results[IR_MAX_PARTS];
    bool always_enabled;
    uint8_t varying_operands, used_results; // a bit for each
    uint32_t offset_run, offset_stride;
    bool has_late_stride; // see ir_late_stride
    Slot private_slot;    // word i of lane l is at i * block_lanes + l
    uint32_t private_words, block_lanes;
    IrRoutine routine; // of a CALL
} WideStep;

typedef void AnyLink(void); // each vector unit has its own type of link

struct Step {
    union {
        StepKernel *kernel;
        AnyLink *link;
    };
    Slot result, operands[3]; // a link's result is 0 when only the next link reads it
    union {
        const WideStep *wide;
        const Step *target;
        uint32_t imm;
    };
};

// Where a link finds an operand. Its shape has one of these for each, as digits with the first lowest.
typedef enum Origin { FROM_UNIFORM, FROM_SLOT, FROM_LAST_LINK, ORIGIN_COUNT } Origin;
enum { SHAPE_COUNT = ORIGIN_COUNT * ORIGIN_COUNT * ORIGIN_COUNT };

// What is built once for each vector unit. IR_SET holds the copies.
typedef struct KernelSet {
    uint32_t strip_lanes; // how many a chain takes at once
    AnyLink *links[IR_OP_COUNT][SHAPE_COUNT], *chain_end;
    StepKernel *chain, *lane, *any, *swap, *load, *store;
} KernelSet;

extern const KernelSet baseline_kernels, avx2_kernels, avx512_kernels;

// The rest, which gain nothing from wider vectors.
extern StepKernel *const uniform_kernels[IR_OP_COUNT];
StepKernel step_stop, step_jump, step_jump_if, step_jump_unless, step_trap, step_hook, step_call;
StepKernel step_uniform_load, step_atomic, step_private_load, step_private_store, step_double;
StepKernel step_private_load_row, step_private_store_row; // with a uniform index

// Leaves `words` alone unless the bytes are all inside.
void read_bytes(IrMemory memory, uint32_t offset, uint32_t bytes, uint32_t *words);

typedef uint32_t Row VECTOR_OF(16); // one lane's words

// 8, 12 or 16 bytes, straight from the register.
static ALWAYS_INLINE void store_row(uint8_t *address, Row row, uint32_t bytes)
{
    uint32_t third = row[2];
    memcpy(address, &row, bytes == 12 ? 8 : bytes);
    if (bytes == 12)
        memcpy(address + 8, &third, sizeof third);
}

struct InterpCode {
    const Step *setup, *body;
    const uint32_t *constants; // the first uniform slots
    uint32_t constant_count;
    uint32_t block_lanes;
    Slot private_slot;
    uint32_t private_words;
    size_t scratch_bytes;
};

enum { FIRST_SLOT = 64 };
