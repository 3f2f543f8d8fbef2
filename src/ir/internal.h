// What the builder and the passes share.
#pragma once

#include "ir/builder.h"

// An existing or cheaper value that equals the instruction's, or 0. May reorder its operands.
Value ir_simplify(Builder *b, IrInstruction *instruction);

// A compound operation in simple ones.
Value ir_expand_compound(Builder *b, const IrInstruction *compound);

Cell ir_add_cell(Builder *b, IrCell cell);

// Whether the result depends on nothing but the operands.
bool ir_is_pure(const IrFunction *function, const IrInstruction *instruction);

static inline bool ir_opens_region(const IrInstruction *instruction)
{
    return instruction->op == IR_IF || instruction->op == IR_LOOP;
}

// A pass reads one function and builds the next.
typedef struct Pass {
    Builder b;
    const IrFunction *source;
    const IrInstruction *code; // the source's
    uint32_t length;
    Value *map; // what each of its values and regions became
} Pass;

// The source's instruction with its operands mapped.
IrInstruction pass_mapped(const Pass *pass, uint32_t at);
// Adds that instruction, of any kind, and records what it became.
Value pass_copy(Pass *pass, uint32_t at);

// Sets `varying`, `run` and `stride`. On an IF, LOOP or LEAVE, `varying` says that lanes part there.
void ir_analyse_uniformity(Arena *scratch, IrFunction *function);
// In place.
void ir_remove_dead_code(Arena *scratch, IrFunction *function);

void pass_promote(Pass *pass);
// The next five need uniformity.
void pass_mask(Pass *pass);
void pass_expand_all(Pass *pass);
void pass_expand_all_but_fmaz(Pass *pass);
void pass_expand_uniform(Pass *pass);
void pass_hoist(Pass *pass);
void pass_flush(Pass *pass);

uint32_t ir_find_setup_end(const IrFunction *function);

// As ir_builder, with room for `expected` instructions.
Builder ir_builder_of_length(Task *task, Arena *arena, bool simplify, uint32_t expected);
