// Which components of an instruction's sources each component of its result depends on.
#include "debug/invocation.h"
#include "isa/matrix.h"
#include "isa/reads.h"

static void feed(swz_access *read, const Operand *operand, uint32_t swizzled, uint32_t result)
{
    for (uint32_t c = 0; c < 4; c++)
        read->feeds[operand->swizzle[c]] |= (swizzled >> c & 1) << result;
}

// A lowering may fetch a whole source, of which the destinations' masks leave a part unused.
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
             positions_read(instruction, read->operand, 1u << result), result);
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
