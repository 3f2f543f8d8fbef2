// How a program's blocks nest and where its subroutines are.
#pragma once

#include "lower/lowering.h"
#include "lower/register_map.h"

// Positions are indices into Program.instructions.
typedef struct Routine {
    uint32_t first, end; // without the label, and without the `ret` that ends it
    bool returns_early;  // from inside a block, or on a condition
    bool ends_with_return;
    bool running; // set by flow.c while it inlines the routine, to find recursion
} Routine;

// Leads on from an instruction that opens a block, or divides one as `else` and `case` do.
typedef struct BlockLink {
    uint32_t next;  // the instruction that next divides the block, or closes it
    bool continues; // a loop with a `continue` of its own
} BlockLink;

typedef struct Structure {
    BlockLink *links; // for each instruction
    Routine main;
    LIST(Routine) phases;    // of a hull shader; each begins after its marker
    RegisterMap subroutines; // a Routine for each label_key
} Structure;

// Each phase of a hull shader, counted from 1, has labels of its own.
static inline Register label_key(Register label, uint32_t phase)
{
    label.index[2] = label.file == REG_LABEL ? phase : 0;
    return label;
}

// Fails the task unless blocks nest and close, and every `break` and `continue` has one to act on.
Structure find_structure(const Lowering *l);

_Noreturn void fail_too_deep(const Lowering *l, const Instruction *instruction);
