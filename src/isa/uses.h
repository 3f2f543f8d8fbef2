// Visits the registers that an instruction reads and writes.
#pragma once

#include "isa/interface.h"

typedef struct Use {
    const Operand *operand;
    Register reg; // the operand's, or a later row of a matrix
    uint32_t mask;
    bool writes;
} Use;

typedef void UseVisitor(void *user, const Use *use);

// Includes the registers in relative indices and predicates. Declarations and definitions use nothing.
// A source counts as reading all that its swizzle names.
void visit_uses(const Instruction *instruction, UseVisitor *visit, void *user);

// Whether it is a declaration or a definition.
bool only_declares(Opcode opcode);
// How many of the first operands are written.
uint32_t written_operands(Opcode opcode);
// The components that the instruction has results for. It writes no others, whatever its mask.
uint32_t result_components(Opcode opcode);
