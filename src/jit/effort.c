#include "jit/effort.h"

#include <stdlib.h>

// Fitted to shaders that repeat one kind of instruction while few or many words are live.
enum {
    LIVE_WORDS_PER_UNIT = 1024,
    BRANCH_EFFORT = 16,
    BRANCH_LIVE_WORDS_PER_UNIT = 32,
    BARRIER_EFFORT = 64,
    BARRIER_EFFORT_PER_WORD = 4, // each is saved and restored
};

static uint64_t effort_of(IrOp op, uint64_t live_words)
{
    switch (op) {
    case IR_BARRIER: return BARRIER_EFFORT + BARRIER_EFFORT_PER_WORD * live_words;
    case IR_IF:
    case IR_LOOP:
    case IR_STORE:
    case IR_ATOMIC: return BRANCH_EFFORT + live_words / BRANCH_LIVE_WORDS_PER_UNIT;
    default: return 1 + live_words / LIVE_WORDS_PER_UNIT;
    }
}

static void add_span(int64_t *changes, Span span, uint32_t words)
{
    changes[span.first] += words;
    changes[span.last] -= words;
}

bool estimate_effort(const Plan *plan, const IrFunction *function, uint64_t *effort)
{
    const IrInstruction *code = function->code.items;
    int64_t live_words = 0, *changes = calloc(function->code.count, sizeof *changes);
    if (!changes)
        return false;
    for (Cell cell = 0; cell < function->cells.count; cell++)
        add_span(changes, plan->cells[cell], 1);
    for (Value value = 1; value < function->code.count; value++)
        add_span(changes, plan->values[value], code[value].op == IR_CONST ? 0 : words_of(&code[value]));
    *effort = 0;
    for (uint32_t at = 0; at < function->code.count; at++) {
        live_words += changes[at];
        *effort += effort_of(code[at].op, (uint64_t)live_words);
    }
    free(changes);
    return true;
}
