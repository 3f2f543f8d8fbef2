#include "jit/rows.h"

enum { SEARCH_LENGTH = 256 }; // in instructions: what is loaded much too early would only be spilled

// The constant that the value has as the second operand of `op`, if it has one.
static bool peel(const Emitter *e, IrOp op, Value *value, uint32_t *constant)
{
    const IrInstruction *instruction = instruction_at(e, *value);
    if (instruction->op != op || instruction_at(e, instruction->operands[1])->op != IR_CONST)
        return false;
    *constant = instruction_at(e, instruction->operands[1])->imm;
    *value = instruction->operands[0];
    return true;
}

// A ceiling counts only if it lies beyond every buffer, where it cannot touch rows that are inside one.
static RowIndex index_of(const Emitter *e, Value offset)
{
    RowIndex index = {.root = offset};
    bool is_capped = peel(e, IR_SHL, &index.root, &index.shift) && index.shift <= lowest_bit(QUAD_BYTES) &&
                     peel(e, IR_UMIN, &index.root, &index.ceiling) &&
                     (uint64_t)index.ceiling << index.shift == IR_MAX_BUFFER_BYTES + UINT64_C(1);
    if (!is_capped)
        index = (RowIndex){.root = offset, .ceiling = UINT32_MAX};
    peel(e, IR_ADD, &index.root, &index.addend);
    return index;
}

static uint32_t addend_of(const Rows *rows, uint32_t row)
{
    return rows->index.addend + (row * QUAD_BYTES >> rows->index.shift);
}

static bool is_row(const Emitter *e, Value value)
{
    const IrInstruction *load = instruction_at(e, value);
    return load->op == IR_LOAD && load->detail == QUAD_BYTES && load->run == 0 &&
           e->function->buffers.items[load->imm].constant && !is_emitted(e, value) &&
           instruction_at(e, load->operands[OPERAND_OFFSET])->run == 0;
}

static bool is_next_row(const Emitter *e, const Rows *rows, Value value)
{
    const IrInstruction *first = instruction_at(e, rows->loads[0]), *load = instruction_at(e, value);
    if (!is_row(e, value) || load->imm != first->imm ||
        load->operands[OPERAND_ENABLE] != first->operands[OPERAND_ENABLE])
        return false;
    RowIndex index = index_of(e, load->operands[OPERAND_OFFSET]);
    return index.root == rows->index.root && index.shift == rows->index.shift &&
           index.ceiling == rows->index.ceiling && index.addend == addend_of(rows, rows->count);
}

Rows find_rows(const Emitter *e, Value first)
{
    if (!is_row(e, first) || e->function->has_barriers) // the root might not outlive one
        return (Rows){0};
    Rows rows = {index_of(e, instruction_at(e, first)->operands[OPERAND_OFFSET]), 1, {first}};
    Value end = MIN(first + SEARCH_LENGTH, e->function->code.count);
    for (Value at = first + 1; at < end && rows.count < MAX_ROWS; at++) {
        const IrInstruction *instruction = instruction_at(e, at);
        if (instruction->op == IR_IF)
            at = instruction->imm;
        else if (ir_flags(instruction) & IR_CONTROL && instruction->op != IR_SET)
            break;
        else if (is_next_row(e, &rows, at))
            rows.loads[rows.count++] = at;
    }
    return rows;
}

Lanes row_offsets(Emitter *e, const Rows *rows, uint32_t row)
{
    Lanes roots = read_value(e, rows->index.root), offsets = {0};
    FOR_PIECES (e, piece) {
        LLVMValueRef root = roots.pieces[piece];
        LLVMValueRef index = BUILD(e, Add, root, constant_like(root, addend_of(rows, row)));
        index = call_intrinsic(e, "llvm.umin", VALUES(index, constant_like(index, rows->index.ceiling)));
        offsets.pieces[piece] = BUILD(e, Shl, index, constant_like(index, rows->index.shift));
    }
    return offsets;
}
