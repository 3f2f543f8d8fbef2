#include "jit/effort.h"

#include <stdlib.h>

// Fitted to shaders that repeat one kind of instruction while few or many words are live.
enum {
    LIVE_WORDS_PER_UNIT = 1024,
    SCATTERED_EFFORT = 64, // a lane at a time
    EXIT_EFFORT = 96,
    BRANCH_EFFORT = 16,
    BRANCH_LIVE_WORDS_PER_UNIT = 32,
    BARRIER_EFFORT = 64,
    BARRIER_EFFORT_PER_WORD = 4,
};

// The words that are live and that a barrier would save, at one place, or their change there. A barrier saves
// by the plan's live ranges, in which a cell fills whole loops.
typedef struct WordCounts {
    int64_t live, saved;
} WordCounts;

static int64_t effort_of(const IrInstruction *code, const IrInstruction *instruction, WordCounts words)
{
    int64_t plain = 1 + words.live / LIVE_WORDS_PER_UNIT;
    switch (instruction->op) {
    case IR_PRIVATE_LOAD: return code[instruction->operands[0]].varying ? SCATTERED_EFFORT : plain;
    case IR_PRIVATE_STORE: return code[instruction->operands[1]].varying ? SCATTERED_EFFORT : plain;
    case IR_LEAVE: return EXIT_EFFORT;
    case IR_BARRIER: return BARRIER_EFFORT + BARRIER_EFFORT_PER_WORD * words.saved;
    case IR_IF:
    case IR_LOOP:
    case IR_STORE:
    case IR_ATOMIC: return BRANCH_EFFORT + words.live / BRANCH_LIVE_WORDS_PER_UNIT;
    default: return ir_flags(instruction) & IR_DOUBLE ? BRANCH_EFFORT + plain : plain;
    }
}

static void add_live_ranges(WordCounts *changes, LiveRange live, LiveRange saved, uint32_t words)
{
    changes[live.first].live += words;
    changes[live.last].live -= words;
    changes[saved.first].saved += words;
    changes[saved.last].saved -= words;
}

// `uses` is room for each cell's first and last.
static void find_changes(const Plan *plan, const IrFunction *function, LiveRange *uses, WordCounts *changes)
{
    for (Value at = 1; at < function->code.count; at++) {
        const IrInstruction *instruction = &function->code.items[at];
        if (instruction->op != IR_CONST)
            add_live_ranges(changes, plan->values[at], plan->values[at], words_of(instruction));
        if (instruction->op == IR_GET || instruction->op == IR_SET) {
            LiveRange *span = &uses[instruction->imm];
            *span = (LiveRange){span->first ? span->first : at, at};
        }
    }
    for (Cell cell = 0; cell < function->cells.count; cell++)
        add_live_ranges(changes, uses[cell], plan->cells[cell], 1);
}

bool estimate_effort(const Plan *plan, uint64_t *effort)
{
    const IrFunction *function = &plan->function;
    WordCounts words = {0}, *changes = calloc(function->code.count, sizeof *changes);
    LiveRange *uses = calloc(function->cells.count + 1, sizeof *uses);
    bool has_memory = changes && uses;
    if (has_memory)
        find_changes(plan, function, uses, changes);
    *effort = 0;
    for (uint32_t at = 0; has_memory && at < function->code.count; at++) {
        words = (WordCounts){words.live + changes[at].live, words.saved + changes[at].saved};
        *effort += (uint64_t)effort_of(function->code.items, &function->code.items[at], words);
    }
    free(changes);
    free(uses);
    return has_memory;
}
