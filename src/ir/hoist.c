// Moves work on constants to the front, where it runs once a call. Every operation is total, so it does not
// matter whether the region that held it would have run.
#include "ir/internal.h"

static bool may_be_setup(const IrFunction *function, const IrInstruction *instruction)
{
    return !instruction->varying && ir_is_pure(function, instruction);
}

void pass_hoist(Pass *pass)
{
    bool *hoisted = NEW_ARRAY(pass->b.arena, bool, pass->length);
    for (uint32_t at = 1; at < pass->length; at++) {
        const IrInstruction *instruction = &pass->code[at];
        hoisted[at] = may_be_setup(pass->source, instruction);
        for (uint32_t i = 0; i < ir_operand_count(instruction); i++)
            hoisted[at] &= hoisted[instruction->operands[i]];
        if (hoisted[at])
            pass_copy(pass, at);
    }
    for (uint32_t at = 1; at < pass->length; at++)
        if (!hoisted[at])
            pass_copy(pass, at);
}

uint32_t ir_find_setup_end(const IrFunction *function)
{
    uint32_t end = 1;
    while (end < function->code.count && may_be_setup(function, &function->code.items[end]))
        end++;
    return end;
}
