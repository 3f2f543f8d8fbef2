// The interpreter's form of a function: a list of steps, each a kernel and the slots that it works on.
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

// For operations with more than a Step has room for. Their operands all vary, or none does.
typedef struct WideStep {
    IrInstruction instruction;
    Slot operands[IR_MAX_OPERANDS], results[IR_MAX_PARTS];
    bool always_enabled;
    uint32_t offset_run, offset_stride;
    Slot private_slot; // word i of lane l is at i * block_lanes + l
    uint32_t private_words, block_lanes;
} WideStep;

struct Step {
    StepKernel *kernel;
    Slot result, operands[3];
    union {
        const WideStep *wide;
        const Step *target;
        uint32_t imm;
    };
};

// Bit i of a shape is set when operand i varies.
enum { SHAPE_COUNT = 8 };

// The shapes with something varying, for each number of operands.
#define SHAPES_1(X, name) X(name, 1)
#define SHAPES_2(X, name) X(name, 1) X(name, 2) X(name, 3)
#define SHAPES_3(X, name) SHAPES_2(X, name) X(name, 4) X(name, 5) X(name, 6) X(name, 7)

// What is built once for each vector unit.
typedef struct KernelSet {
    StepKernel *by_shape[IR_OP_COUNT][SHAPE_COUNT]; // IR_SET holds the copy
    StepKernel *broadcast, *load, *store;
} KernelSet;

extern const KernelSet baseline_kernels, avx2_kernels, avx512_kernels;

// The rest, which gain nothing from wider vectors.
StepKernel step_stop, step_jump, step_jump_unless, step_count, step_limit, step_trap;
StepKernel step_uniform_load, step_atomic, step_private_load, step_private_store, step_double;

// For the lanes from `first` to `end`, with every check.
void load_lanes(const WideStep *wide, Machine *machine, size_t first, size_t end);
void store_lanes(const WideStep *wide, Machine *machine, size_t first, size_t end);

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
