// Leaders: scalar copies of a varying value in the first lanes of its runs, so that addresses and tests need
// not come out of vectors. They are written beside the vector code, and LLVM drops whichever goes unused.
#include "jit/emitter.h"

uint32_t run_lanes(const Emitter *e, const IrInstruction *instruction)
{
    return MIN(1u << instruction->run, e->plan.lanes);
}

LLVMValueRef leader_at(const Lanes *lanes, uint32_t lane)
{
    if (lanes->scalar)
        return lanes->scalar;
    return lane % LEADER_SPACING ? NULL : lanes->leaders[lane / LEADER_SPACING];
}

Lanes lane_numbers(Emitter *e)
{
    Lanes numbers = {0};
    // The mask tells LLVM that the low bits are constants.
    LLVMValueRef first = BUILD(e, And, e->first_lane, word_constant(e, ~(e->plan.lanes - 1)));
    for (uint32_t lane = 0; lane < e->plan.lanes; lane += LEADER_SPACING)
        numbers.leaders[lane / LEADER_SPACING] = BUILD(e, Or, first, word_constant(e, lane));
    LLVMValueRef firsts = splat(e, first, e->plan.width);
    FOR_PIECES (e, piece)
        numbers.pieces[piece] = BUILD(e, Add, firsts, sequence(e, e->plan.width, piece * e->plan.width, 1));
    return numbers;
}

bool fold_lane_bits(Emitter *e, const IrInstruction *instruction, Lanes *bits)
{
    if (instruction->op != IR_AND)
        return false;
    const IrInstruction *source = instruction_at(e, instruction->operands[0]);
    const IrInstruction *mask = instruction_at(e, instruction->operands[1]);
    uint32_t shift = 0;
    if (source->op == IR_SHR && instruction_at(e, source->operands[1])->op == IR_CONST) {
        shift = instruction_at(e, source->operands[1])->imm % WORD_BITS;
        source = instruction_at(e, source->operands[0]);
    }
    if (source->op != IR_LANE || mask->op != IR_CONST || (uint64_t)mask->imm << shift >= e->plan.lanes)
        return false;

    LLVMValueRef words[MAX_LANES];
    for (uint32_t lane = 0; lane < e->plan.lanes; lane++)
        words[lane] = word_constant(e, lane >> shift & mask->imm);
    *bits = (Lanes){0};
    for (uint32_t lane = 0; lane < e->plan.lanes; lane += LEADER_SPACING)
        bits->leaders[lane / LEADER_SPACING] = words[lane];
    FOR_PIECES (e, piece)
        bits->pieces[piece] = LLVMConstVector(&words[(size_t)piece * e->plan.width], e->plan.width);
    return true;
}

static void find_leaders(Emitter *e, const IrInstruction *instruction, const Lanes *operands, Lanes *result)
{
    uint32_t run = run_lanes(e, instruction);
    if (run < LEADER_SPACING)
        return;
    for (uint32_t lane = 0; lane < e->plan.lanes; lane += LEADER_SPACING) {
        LLVMValueRef x[IR_MAX_OPERANDS] = {0};
        for (uint32_t i = 0; i < ir_operand_count(instruction); i++) {
            x[i] = leader_at(&operands[i], lane);
            if (!x[i])
                return;
        }
        uint32_t within = lane % run;
        LLVMValueRef *leader = &result->leaders[lane / LEADER_SPACING];
        if (!within)
            *leader = integer_operation(e, instruction->op, x);
        else if (!instruction->stride)
            *leader = leader[-1];
        else
            *leader = BUILD(e, Add, leader_at(result, lane - within),
                            word_constant(e, within * instruction->stride));
    }
}

// Or NULL, if only the vectors can tell.
static LLVMValueRef find_every(Emitter *e, const IrInstruction *instruction, const Lanes *operands)
{
    const Lanes *a = &operands[0], *b = &operands[1];
    if (instruction->op == IR_ULT && instruction_at(e, instruction->operands[0])->op == IR_LANE && b->scalar)
        return BUILD(e, ICmp, LLVMIntULT, BUILD(e, Add, e->first_lane, word_constant(e, e->plan.lanes - 1)),
                     b->scalar);
    if (instruction->op == IR_AND && (a->every || b->every))
        return BUILD(e, And, every_lane(e, a), every_lane(e, b));
    return NULL;
}

void add_scalar_facts(Emitter *e, const IrInstruction *instruction, const Lanes *operands, Lanes *result)
{
    find_leaders(e, instruction, operands, result);
    if (instruction->type == TYPE_BOOL)
        result->every = find_every(e, instruction, operands);
}
