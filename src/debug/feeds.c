// Which components of an instruction's sources each component of its result depends on.
#include "debug/invocation.h"
#include "isa/matrix.h"
#include "isa/sm1.h"
#include "isa/sm4.h"

enum { MASK_XY = MASK_X | MASK_Y };

static uint32_t sm1_sources(const Instruction *instruction, uint32_t operand, uint32_t result)
{
    static const uint8_t lit[4] = {0, MASK_X, MASK_XY | MASK_W, 0};
    static const uint8_t dst[2][4] = {{0, MASK_Y, MASK_Z, 0}, {0, MASK_Y, 0, MASK_W}};
    Opcode opcode = instruction->opcode;
    if (sm1_infos[opcode].form == SM1_FORM_TEXTURE || sm1_matrix(opcode).rows)
        return MASK_ALL;
    switch (opcode) {
    case SM1_DP3:
    case SM1_DP4: return MASK_ALL;
    case SM1_DP2ADD: return operand + 1 < instruction->operand_count ? MASK_XY : MASK_W;
    case SM1_RCP:
    case SM1_RSQ:
    case SM1_EXP:
    case SM1_EXPP:
    case SM1_LOG:
    case SM1_LOGP:
    case SM1_POW:
    case SM1_SINCOS: return MASK_W;
    case SM1_LIT: return lit[result];
    case SM1_DST: return dst[operand > 1][result];
    case SM1_CRS: return MASK_XYZ & ~(1u << result);
    case SM1_NRM: return MASK_XYZ | 1u << result;
    case SM1_BEM: return operand > 1 ? MASK_XY : 1u << result;
    default: return 1u << result;
    }
}

static bool uses_resource(const Instruction *instruction)
{
    for (uint32_t i = 0; i < instruction->operand_count; i++)
        if (!sm4_kind_is_value(sm4_operand_kind(instruction, i)))
            return true;
    return false;
}

static uint32_t sm4_sources(const Instruction *instruction, uint32_t operand, uint32_t result)
{
    Opcode opcode = instruction->opcode;
    Sm4OperandKind kind = sm4_operand_kind(instruction, operand);
    if (kind == SM4_KIND_SCALAR)
        return MASK_X;
    if (opcode == SM4_DP2 || opcode == SM4_DP3 || opcode == SM4_DP4 || uses_resource(instruction))
        return MASK_ALL;
    if (opcode == SM4_EVAL_SNAPPED && kind == SM4_KIND_INT)
        return MASK_XY;
    if (sm4_operand_kind(instruction, 0) == SM4_KIND_DOUBLE)
        return kind == SM4_KIND_DOUBLE ? (uint32_t)MASK_XY << (result & 2) : 1u << result / 2;
    if (kind == SM4_KIND_DOUBLE) // The first word written is from the first double.
        return instruction->operands[0].mask & ((1u << result) - 1) ? MASK_Z | MASK_W : MASK_XY;
    return 1u << result;
}

static void feed(swz_access *read, const Operand *operand, uint32_t swizzled, uint32_t result)
{
    for (uint32_t c = 0; c < 4; c++)
        read->feeds[operand->swizzle[c]] |= (swizzled >> c & 1) << result;
}

// A rule may fetch a whole source, of which the destinations' masks leave a part unused.
static void drop_unused(const swz_invocation *invocation, swz_access *read)
{
    uint32_t results = 0, used = 0;
    FOR_EACH (const Access, write, &invocation->writes)
        results |= write->info.mask;
    for (uint32_t c = 0; c < 4; c++)
        used |= read->feeds[c] & results ? 1u << c : 0;
    if (read->mask & used)
        read->mask &= used;
}

static void feed_from_operand(const swz_invocation *invocation, Access *read)
{
    const Instruction *instruction = invocation->instruction;
    for (uint32_t result = 0; result < 4; result++)
        feed(&read->info, &instruction->operands[read->operand],
             (instruction->opcode < SM1_OPCODE_COUNT ? sm1_sources : sm4_sources)(instruction, read->operand,
                                                                                  result),
             result);
    drop_unused(invocation, &read->info);
}

static bool is_matrix_row(const Instruction *instruction, const Access *read)
{
    return sm1_matrix(instruction->opcode).rows && read->operand == IMPLIED_OPERAND &&
           read->reg.file == instruction->operands[SM1_MATRIX_OPERAND].file;
}

void describe_feeds(swz_invocation *invocation)
{
    const Instruction *instruction = invocation->instruction;
    // The rows of a matrix are read in order, one for each component written.
    uint32_t rows_left = instruction->operand_count ? instruction->operands[0].mask : 0;
    FOR_EACH (Access, read, &invocation->reads) {
        if (read->operand != IMPLIED_OPERAND) {
            feed_from_operand(invocation, read);
        } else if (instruction->predicate && read->reg.file == instruction->predicate->file) {
            for (uint32_t result = 0; result < 4; result++)
                feed(&read->info, instruction->predicate, 1u << result, result);
        } else {
            uint32_t results = is_matrix_row(instruction, read) ? rows_left & -rows_left : MASK_ALL;
            rows_left &= is_matrix_row(instruction, read) ? ~results : MASK_ALL;
            for (uint32_t c = 0; c < 4; c++)
                read->info.feeds[c] = results;
        }
    }
}
