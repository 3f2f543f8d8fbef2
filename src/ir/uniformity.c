// Finds which values differ between lanes, where lanes part, and which words step evenly across lanes.
#include "ir/graph.h"
#include "ir/internal.h"

// Lanes part at a LEAVE if others wait in a region that it passes out of.
static void link_leave(Graph *spreads, const Region *innermost, uint32_t leave, Region target)
{
    for (const Region *passed = innermost; *passed != target; passed--)
        graph_link(spreads, *passed, leave);
    graph_link(spreads, leave, target);
}

// Nodes are the instructions, then the cells. An edge leads to what varies if its start does.
static const bool *find_varying(Arena *scratch, const IrFunction *function)
{
    uint32_t length = function->code.count;
    Graph spreads = graph_create(scratch, length + function->cells.count);
    LIST(Region) open = {0};
    for (uint32_t at = 1; at < length; at++) {
        const IrInstruction *instruction = &function->code.items[at];
        for (uint32_t i = 0; i < ir_operand_count(instruction) && instruction->op != IR_ANY; i++)
            graph_link(&spreads, instruction->operands[i], at);
        if (ir_flags(instruction) & IR_VARIES)
            graph_start_at(&spreads, at);

        switch (instruction->op) {
        case IR_GET: graph_link(&spreads, length + instruction->imm, at); break;
        case IR_SET: graph_link(&spreads, at, length + instruction->imm); break;
        case IR_IF:
        case IR_LOOP: LIST_PUSH(scratch, &open, at); break;
        case IR_END: open.count--; break;
        case IR_LEAVE: link_leave(&spreads, LIST_LAST(&open), at, instruction->imm); break;
        default: break;
        }
    }
    for (Cell cell = 1; cell < function->cells.count; cell++) {
        const IrCell *info = &function->cells.items[cell];
        if (info->kind == CELL_VARIABLE)
            graph_start_at(&spreads, length + cell);
        else if (info->kind == CELL_JOIN)
            graph_link(&spreads, info->region, length + cell);
    }
    graph_flood(&spreads);
    return spreads.reached;
}

typedef struct Spacing {
    uint32_t run, stride;
} Spacing;

static Spacing spacing_of_lane_bits(const IrInstruction *instruction, uint32_t k)
{
    if (instruction->op == IR_SHR)
        return (Spacing){k % 32, 0};
    if (k & 1)
        return (Spacing){lowest_bit(~k | 1u << IR_RUN_WAVE), 1};
    return (Spacing){lowest_bit(k | 1u << IR_RUN_WAVE), 0};
}

// As a mask that aligns an offset does. `stride` is not 0.
static bool clears_only_bits_below(uint32_t mask, uint32_t stride)
{
    return ~mask >> lowest_bit(stride) == 0;
}

static Spacing spacing_of(const IrInstruction *code, const IrInstruction *instruction)
{
    if (!instruction->varying)
        return (Spacing){IR_RUN_WAVE, 0};
    if (instruction->op == IR_LANE)
        return (Spacing){IR_RUN_WAVE, 1};
    if ((ir_flags(instruction) & (IR_VARIES | IR_PINNED)) || instruction->op == IR_SWAP)
        return (Spacing){0};

    uint32_t run = IR_RUN_WAVE;
    bool steps = false;
    for (uint32_t i = 0; i < ir_operand_count(instruction); i++) {
        run = MIN(run, code[instruction->operands[i]].run);
        steps |= code[instruction->operands[i]].stride != 0;
    }
    if (!steps || !run)
        return (Spacing){run, 0};

    const IrInstruction *x = &code[instruction->operands[0]], *y = &code[instruction->operands[1]];
    switch (instruction->op) {
    case IR_ADD: return (Spacing){run, x->stride + y->stride};
    case IR_SUB: return (Spacing){run, x->stride - y->stride};
    case IR_MUL: return y->op == IR_CONST ? (Spacing){run, x->stride * y->imm} : (Spacing){0};
    case IR_SHL: return y->op == IR_CONST ? (Spacing){run, x->stride << y->imm % 32} : (Spacing){0};
    case IR_SHR:
    case IR_AND:
        if (instruction->op == IR_AND && y->op == IR_CONST && clears_only_bits_below(y->imm, x->stride))
            return (Spacing){run, x->stride};
        return x->op == IR_LANE && y->op == IR_CONST ? spacing_of_lane_bits(instruction, y->imm)
                                                     : (Spacing){0};
    default: return (Spacing){0};
    }
}

void ir_analyse_uniformity(Arena *scratch, IrFunction *function)
{
    const bool *varying = find_varying(scratch, function);
    for (uint32_t at = 1; at < function->code.count; at++) {
        IrInstruction *instruction = &function->code.items[at];
        instruction->varying = varying[at];
        Spacing spacing = spacing_of(function->code.items, instruction);
        instruction->run = (uint8_t)spacing.run;
        instruction->stride = spacing.stride;
    }
    for (Cell cell = 1; cell < function->cells.count; cell++)
        function->cells.items[cell].varying = varying[function->code.count + cell];
}
