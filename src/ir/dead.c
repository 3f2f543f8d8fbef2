// Removes what no effect depends on. A loop always stays, since it may not end.
#include "ir/graph.h"
#include "ir/internal.h"

// Nodes are the instructions, then the cells. An edge leads to what its start needs.
static const bool *find_needed(Arena *scratch, const IrFunction *function)
{
    uint32_t length = function->code.count;
    Graph needs = graph_create(scratch, length + function->cells.count);
    LIST(Region) open = {0};
    graph_start_at(&needs, 0);
    for (uint32_t at = 1; at < length; at++) {
        const IrInstruction *instruction = &function->code.items[at];
        for (uint32_t i = 0; i < ir_operand_count(instruction); i++)
            graph_link(&needs, at, instruction->operands[i]);
        if (open.count)
            graph_link(&needs, at, *LIST_LAST(&open));
        if ((ir_flags(instruction) & IR_EFFECT) || instruction->op == IR_LOOP)
            graph_start_at(&needs, at);

        switch (instruction->op) {
        case IR_GET: graph_link(&needs, at, length + instruction->imm); break;
        case IR_SET: graph_link(&needs, length + instruction->imm, at); break;
        case IR_IF:
        case IR_LOOP: LIST_PUSH(scratch, &open, at); break;
        case IR_END: graph_link(&needs, open.items[--open.count], at); break;
        case IR_LEAVE: graph_link(&needs, instruction->imm, at); break;
        default: break;
        }
    }
    graph_flood(&needs);
    return needs.reached;
}

// The new number of each needed node.
static uint32_t *renumber(Arena *scratch, const bool *needed, uint32_t count)
{
    uint32_t *moved = NEW_ARRAY(scratch, uint32_t, count);
    for (uint32_t at = 1, kept = 1; at < count; at++)
        if (needed[at])
            moved[at] = kept++;
    return moved;
}

void ir_remove_dead_code(Arena *scratch, IrFunction *function)
{
    uint32_t length = function->code.count, cell_count = function->cells.count;
    const bool *needed = find_needed(scratch, function);
    const uint32_t *moved = renumber(scratch, needed, length);
    const Cell *moved_cell = renumber(scratch, needed + length, cell_count);

    function->code.count = function->cells.count = 1;
    for (uint32_t at = 1; at < length; at++) {
        if (!moved[at])
            continue;
        IrInstruction instruction = function->code.items[at];
        for (uint32_t i = 0; i < ir_operand_count(&instruction); i++)
            instruction.operands[i] = moved[instruction.operands[i]];
        if (instruction.op == IR_GET || instruction.op == IR_SET)
            instruction.imm = moved_cell[instruction.imm];
        else if (ir_flags(&instruction) & IR_CONTROL)
            instruction.imm = moved[instruction.imm];
        function->code.items[function->code.count++] = instruction;
    }
    for (Cell cell = 1; cell < cell_count; cell++) {
        IrCell kept = function->cells.items[cell];
        kept.region = moved[kept.region];
        if (moved_cell[cell])
            function->cells.items[function->cells.count++] = kept;
    }
}
