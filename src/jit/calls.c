// CALL: the wave's operands go to rows on the stack, where the routine leaves its results.
#include "jit/emitter.h"

static LLVMValueRef routine_rows(Emitter *e)
{
    if (!e->rows) {
        e->rows = LLVMBuildAlloca(e->prologue, LLVMArrayType(e->i8, sizeof(IrRows)), "");
        LLVMSetAlignment(e->rows, _Alignof(IrRows));
    }
    return e->rows;
}

static LLVMValueRef row_at(Emitter *e, size_t first, uint32_t index)
{
    return advance_by(e, routine_rows(e), (int64_t)(first + index * sizeof(uint32_t[IR_ROUTINE_LANES])));
}

// The code outlives the function, so it has a copy.
static LLVMValueRef copy_of(Emitter *e, const IrRoutine *routine)
{
    LLVMValueRef bytes = LLVMConstStringInContext(e->context, (const char *)routine, sizeof *routine, true);
    LLVMValueRef copy = LLVMAddGlobal(e->module, LLVMTypeOf(bytes), "");
    LLVMSetInitializer(copy, bytes);
    LLVMSetGlobalConstant(copy, true);
    LLVMSetLinkage(copy, LLVMPrivateLinkage);
    LLVMSetAlignment(copy, _Alignof(IrRoutine));
    return copy;
}

static uint32_t used_parts(const Emitter *e, Value tuple)
{
    uint32_t used = 0;
    for (Value at = tuple + 1; at <= e->plan.values[tuple].last; at++) {
        const IrInstruction *part = instruction_at(e, at);
        if (part->op == IR_PART && part->operands[0] == tuple)
            used |= 1u << part->imm;
    }
    return used;
}

void emit_call(Emitter *e, Value value)
{
    _Static_assert((int)MAX_LANES <= (int)IR_ROUTINE_LANES, "a routine takes a whole wave");
    const IrInstruction *call = instruction_at(e, value);
    const IrRoutine *routine = &e->function->routines.items[call->imm];
    for (uint32_t left = call->detail; left; left &= left - 1) {
        Lanes operand = read_operand(e, call, lowest_bit(left));
        store_row(e, row_at(e, offsetof(IrRows, operands), lowest_bit(left)), &operand);
    }
    uint32_t used = used_parts(e, value), lanes = call->varying ? e->plan.lanes : e->plan.width;
    call_helper(e, (Helper *)routine->code, NULL,
                VALUES(copy_of(e, routine), e->buffers, routine_rows(e), word_constant(e, lanes),
                       word_constant(e, used)));
    for (uint32_t part = 0; part < IR_MAX_PARTS; part++) {
        LLVMValueRef row = row_at(e, offsetof(IrRows, results), part);
        define_value(e, value, part,
                     call->varying ? load_row(e, row) : uniform_lanes(e, load_from(e, e->i32, row)));
    }
}
