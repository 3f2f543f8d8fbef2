// Writes an IrFunction. Each operation is folded, simplified and merged with an equal one as it is added, and
// what nothing uses is dropped later, so callers may add redundant operations.
#pragma once

#include "base/hash_index.h"
#include "base/task.h"
#include "ir/ir.h"

typedef struct OpenRegion {
    Region region;
    uint32_t first_known; // the values remembered from here on end with the region
} OpenRegion;

typedef struct Builder {
    Task *task;
    Arena *arena;
    IrFunction *function;
    bool simplify;
    swz_vector_unit routine_unit; // what a CALL's routine may use; 0 for no CALL at all
    LIST(OpenRegion) open;
    bool unreachable; // after a LEAVE: nothing is added until the region ends
    uint32_t skipped_regions;
    struct ValueTable *known;
    LIST(struct FloatRange) ranges; // of each instruction
    HashIndex buffer_index, routine_index;
    uint32_t work;
} Builder;

// With `simplify` off it writes just what it is told.
Builder ir_builder(Task *task, Arena *arena, bool simplify);

// Counts the entries that a search visits. Inlining multiplies work, even where it adds no operation, so past
// a limit the task ends.
void ir_spend(Builder *b, uint32_t entries);

Value ir_add_instruction(Builder *b, IrInstruction instruction);

// IR(b, FADD, x, y) adds any operation that needs no imm.
#define IR(b, name, ...) ir_add_instruction(b, (IrInstruction){.op = IR_##name, .operands = {__VA_ARGS__}})

static inline const IrInstruction *ir_at(const Builder *b, Value value)
{
    return &b->function->code.items[value];
}

Value ir_word(Builder *b, uint32_t bits);
Value ir_float(Builder *b, float value);
Value ir_bool(Builder *b, bool value);
bool ir_is_constant(const Builder *b, Value value, uint32_t *bits);

Value ir_part(Builder *b, Value tuple, uint32_t part);
Value ir_swap(Builder *b, Value value, uint32_t lane_bits);
// Of a bool or a word.
Value ir_not(Builder *b, Value value);
// These two change only the sign bit.
Value ir_fneg(Builder *b, Value value);
Value ir_fabs(Builder *b, Value value);
// A denormal becomes a zero of its sign; all else is kept.
Value ir_flush(Builder *b, Value value);

// Finds or adds the buffer.
uint32_t ir_buffer(Builder *b, IrBuffer buffer);
// `words` has room for bytes / 4 values, or one.
void ir_load(Builder *b, uint32_t buffer, Value enable, Value offset, uint32_t bytes, Value *words);
void ir_store(Builder *b, uint32_t buffer, Value enable, Value offset, uint32_t bytes, const Value *words);
// `kind` is an IrAtomic, perhaps with ATOMIC_UNSHARED.
Value ir_atomic(Builder *b, uint32_t buffer, uint32_t kind, Value enable, Value offset, Value value,
                Value expected);
// Gives a tuple. Of the IR_MAX_OPERANDS operands, those that the routine does not take are value 0.
Value ir_call(Builder *b, const IrRoutine *routine, const Value *operands);
// Returns the index of the first of `words` more private words.
uint32_t ir_reserve_private(Builder *b, uint32_t words);
void ir_trap(Builder *b, Value enable, uint32_t code);

// A variable, 0 or false when the function starts, wherever it is made. Never cell 0.
Cell ir_cell(Builder *b, IrType type);
Value ir_get(Builder *b, Cell cell);
void ir_set(Builder *b, Cell cell, Value value);

// A value made in a region, even a constant, must not be used after its end.
// An else is a second IF, and a continue leaves a block that fills the loop.
Region ir_if(Builder *b, Value condition);
Region ir_block(Builder *b);
Region ir_loop(Builder *b);
void ir_end(Builder *b);
void ir_leave(Builder *b, Region region);
void ir_leave_if(Builder *b, Value condition, Region region);
