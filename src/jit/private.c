// Private words: a row in the wave's frame for each index, with a word for each lane.
// Two more rows follow. Loads from outside read the first, which stays zero; stores that are not to happen
// write the second.
#include "jit/transfer.h"

enum { ZERO_ROW, WASTE_ROW, EXTRA_ROWS };

static uint32_t row_bytes(const Emitter *e)
{
    return e->plan.lanes * WORD_BYTES;
}

static bool uses_private_words(const IrFunction *function)
{
    FOR_EACH (const IrInstruction, instruction, &function->code)
        if (instruction->op == IR_PRIVATE_LOAD || instruction->op == IR_PRIVATE_STORE)
            return true;
    return false;
}

size_t private_bytes(const Emitter *e)
{
    return ((size_t)e->function->private_words + EXTRA_ROWS) * row_bytes(e);
}

void clear_private_words(Emitter *e)
{
    if (!uses_private_words(e->function))
        return;
    LLVMValueRef bytes = LLVMConstInt(e->i64, private_bytes(e) - row_bytes(e), false);
    call_helper(e, (Helper *)memset, e->pointer, VALUES(e->frame, word_constant(e, 0), bytes));
}

// For a scalar or a piece. `enable` is a condition, or NULL for a load.
static LLVMValueRef row_offset(Emitter *e, LLVMValueRef index, LLVMValueRef enable)
{
    uint32_t rows = e->function->private_words;
    LLVMValueRef happens = BUILD(e, ICmp, LLVMIntULT, index, constant_like(index, rows));
    if (enable)
        happens = BUILD(e, And, happens, enable);
    LLVMValueRef row =
        BUILD(e, Select, happens, index, constant_like(index, rows + (enable ? WASTE_ROW : ZERO_ROW)));
    return BUILD(e, Mul, row, constant_like(row, row_bytes(e)));
}

static Layout locate_words(Emitter *e, const Lanes *index, const Lanes *enable)
{
    Lanes offsets = {0};
    FOR_PIECES (e, piece) {
        LLVMValueRef rows =
            row_offset(e, index->pieces[piece], enable ? to_condition(e, enable->pieces[piece]) : NULL);
        LLVMValueRef columns = sequence(e, e->plan.width, piece * e->plan.width * WORD_BYTES, WORD_BYTES);
        offsets.pieces[piece] = BUILD(e, Add, rows, columns);
    }
    return (Layout){.bytes = WORD_BYTES, .run = 1, .base = e->frame, .offsets = offsets};
}

void emit_private_load(Emitter *e, Value value)
{
    Lanes index = read_operand(e, instruction_at(e, value), 0), words = {0};
    if (index.scalar) {
        words = load_row(e, advance(e, e->frame, row_offset(e, index.scalar, NULL)));
    } else {
        Layout layout = locate_words(e, &index, NULL);
        read_lanes(e, &layout, &words);
    }
    define_value(e, value, 0, words);
}

void emit_private_store(Emitter *e, const IrInstruction *store)
{
    Lanes enable = read_operand(e, store, 0), index = read_operand(e, store, 1),
          words = read_operand(e, store, 2);
    if (!index.scalar) {
        Layout layout = locate_words(e, &index, &enable);
        write_lanes(e, &layout, &words);
        return;
    }
    LLVMValueRef row = advance(e, e->frame, row_offset(e, index.scalar, LLVMConstAllOnes(e->i1)));
    Lanes old = load_row(e, row);
    FOR_PIECES (e, piece)
        words.pieces[piece] =
            BUILD(e, Select, to_condition(e, enable.pieces[piece]), words.pieces[piece], old.pieces[piece]);
    store_row(e, row, &words);
}
