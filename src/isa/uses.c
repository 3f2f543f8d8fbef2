#include "isa/uses.h"

#include "isa/matrix.h"
#include "isa/reads.h"
#include "isa/sm1.h"
#include "isa/sm4.h"

uint32_t result_components(Opcode opcode)
{
    if (sm1_matrix(opcode).rows)
        return (1u << sm1_matrix(opcode).rows) - 1;
    return opcode == SM1_CRS ? MASK_XYZ : opcode == SM1_SINCOS ? MASK_X | MASK_Y : MASK_ALL;
}

static void visit_operand(Use use, UseVisitor *visit, void *user)
{
    visit(user, &use);
    for (uint32_t i = 0; i < use.operand->index_count; i++) {
        const Operand *relative = use.operand->index[i].relative;
        if (relative)
            visit_operand((Use){relative, operand_register(relative), 1u << relative->swizzle[0], false},
                          visit, user);
    }
}

static Use reading(const Operand *operand)
{
    return (Use){operand, operand_register(operand), swizzled_components(operand, operand->mask), false};
}

bool only_declares(Opcode opcode)
{
    if (opcode >= SM1_OPCODE_COUNT)
        return sm4_is_declaration(opcode);
    return opcode == SM1_DCL || opcode == SM1_DEF || opcode == SM1_DEFI || opcode == SM1_DEFB;
}

uint32_t written_operands(Opcode opcode)
{
    if (opcode >= SM1_OPCODE_COUNT)
        return sm4_info(opcode)->destination_count;
    return opcode == SM1_TEXKILL || opcode == SM1_TEXDEPTH ? 0 : sm1_infos[opcode].destinations;
}

void visit_uses(const Instruction *instruction, UseVisitor *visit, void *user)
{
    Opcode opcode = instruction->opcode;
    if (only_declares(opcode))
        return;
    if (instruction->predicate)
        visit_operand(reading(instruction->predicate), visit, user);
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        Use use = reading(&instruction->operands[i]);
        use.writes = i < written_operands(opcode);
        if (use.writes)
            use.mask = use.operand->mask & result_components(opcode);
        visit_operand(use, visit, user);
        for (uint32_t row = 1; i == SM1_MATRIX_OPERAND && row < sm1_matrix(opcode).rows; row++) {
            use.reg.index[0]++;
            visit(user, &use);
        }
    }
}
