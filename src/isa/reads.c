#include "isa/reads.h"

#include "isa/matrix.h"
#include "isa/sm1.h"
#include "isa/sm4.h"

// `needs` is, for each component of the result, what it takes from the source.
static uint32_t needed_for(uint32_t written, const uint8_t needs[4])
{
    uint32_t needed = 0;
    for (uint32_t c = 0; c < 4; c++)
        needed |= written >> c & 1 ? needs[c] : 0u;
    return needed;
}

uint32_t sm1_positions_read(Opcode opcode, uint32_t operand, uint32_t written)
{
    static const uint8_t cross[4] = {MASK_Y | MASK_Z, MASK_X | MASK_Z, MASK_X | MASK_Y, 0},
                         lit[4] = {0, MASK_X, MASK_X | MASK_Y | MASK_W, 0},
                         distance[2][4] = {{0, MASK_Y, MASK_Z, 0}, {0, MASK_Y, 0, MASK_W}};
    if (!sm1_infos[opcode].destinations)
        return MASK_X;
    if (sm1_matrix(opcode).rows)
        return (1u << sm1_matrix(opcode).columns) - 1;
    switch (opcode) {
    case SM1_DP3: return MASK_XYZ;
    case SM1_DP4: return MASK_ALL;
    case SM1_DP2ADD: return operand < 3 ? MASK_X | MASK_Y : MASK_W;
    case SM1_BEM: return MASK_X | MASK_Y;
    case SM1_NRM: return MASK_XYZ | written;
    case SM1_CRS: return needed_for(written, cross);
    case SM1_LIT: return needed_for(written, lit);
    case SM1_DST: return needed_for(written, distance[operand == 2]);
    case SM1_SGN: return operand == 1 ? written : 0; // the others are scratch space
    case SM1_SINCOS: return operand == 1 ? MASK_W : MASK_ALL;
    case SM1_RCP:
    case SM1_RSQ:
    case SM1_EXP:
    case SM1_EXPP:
    case SM1_LOG:
    case SM1_LOGP:
    case SM1_POW: return MASK_W;
    default: return written;
    }
}

static bool uses_resource(const Instruction *instruction)
{
    for (uint32_t i = 0; i < instruction->operand_count; i++)
        if (!sm4_kind_is_value(sm4_operand_kind(instruction, i)))
            return true;
    return false;
}

static uint32_t sm4_positions_for(const Instruction *instruction, uint32_t operand, uint32_t result)
{
    const uint32_t first_two = MASK_X | MASK_Y;
    Opcode opcode = instruction->opcode;
    Sm4OperandKind kind = sm4_operand_kind(instruction, operand);
    if (kind == SM4_KIND_SCALAR)
        return MASK_X;
    if (opcode == SM4_DP4 || uses_resource(instruction))
        return MASK_ALL;
    if (opcode == SM4_DP3)
        return MASK_XYZ;
    if (opcode == SM4_DP2 || (opcode == SM4_EVAL_SNAPPED && kind == SM4_KIND_INT))
        return first_two;
    if (sm4_operand_kind(instruction, 0) == SM4_KIND_DOUBLE)
        return kind == SM4_KIND_DOUBLE ? first_two << (result & 2) : 1u << result / 2;
    if (kind == SM4_KIND_DOUBLE) // The first word written is from the first double.
        return instruction->operands[0].mask & ((1u << result) - 1) ? MASK_Z | MASK_W : first_two;
    return 1u << result;
}

uint32_t positions_read(const Instruction *instruction, uint32_t operand, uint32_t written)
{
    Opcode opcode = instruction->opcode;
    if (opcode <= SM1_LAST_OPCODE)
        return sm1_infos[opcode].form == SM1_FORM_TEXTURE ? MASK_ALL
                                                          : sm1_positions_read(opcode, operand, written);
    uint32_t positions = 0;
    for (; written; written &= written - 1)
        positions |= sm4_positions_for(instruction, operand, lowest_bit(written));
    return positions;
}

uint32_t swizzled_components(const Operand *operand, uint32_t positions)
{
    uint32_t components = 0;
    for (uint32_t c = 0; c < 4; c++)
        components |= (positions >> c & 1) << operand->swizzle[c];
    return components;
}
