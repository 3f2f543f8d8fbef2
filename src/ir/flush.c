// The pass that flushes the denormal operands and results of float operations to zeros of their sign, as
// section 3.1.3.2 of the Direct3D 11.3 functional specification requires. It runs where the CPU's flush mode
// cannot serve, as on Arm, which tests a result before rounding it. What it leaves must run with denormals
// kept.
#include "ir/internal.h"

#include <float.h>

static Value twice(Builder *b, Value x)
{
    return IR(b, FADD, x, x);
}

// Just under FLT_MIN a denormal has too few bits, and may round up to FLT_MIN where 24 bits would not. Twice
// the result is rounded to 24. Should doubling overflow, the result is far from that edge.
static Value flush_rounded(Builder *b, IrInstruction operation, Value result)
{
    operation.operands[0] = twice(b, operation.operands[0]);
    if (operation.op == IR_FMA)
        operation.operands[2] = twice(b, operation.operands[2]);
    Value doubled = ir_fabs(b, ir_add_instruction(b, operation));
    Value at_edge = IR(b, ULE, ir_fabs(b, result), ir_float(b, FLT_MIN));
    Value is_tiny = IR(b, AND, at_edge, IR(b, ULT, doubled, ir_float(b, 2 * FLT_MIN)));
    return ir_flush(b, IR(b, SELECT, is_tiny, IR(b, AND, result, ir_word(b, FLOAT_SIGN)), result));
}

static Value flush_operation(Pass *pass, uint32_t at)
{
    Builder *b = &pass->b;
    IrInstruction operation = pass_mapped(pass, at);
    for (uint32_t i = 0; i < ir_operand_count(&operation); i++)
        if (!(ir_flags(&pass->code[pass->code[at].operands[i]]) & IR_FLOAT))
            operation.operands[i] = ir_flush(b, operation.operands[i]);
    Value result = ir_add_instruction(b, operation);
    switch (operation.op) {
    case IR_FADD:
    case IR_FSUB: return ir_flush(b, result); // a tiny sum is exact
    case IR_FMUL:
    case IR_FDIV:
    case IR_FMA: return flush_rounded(b, operation, result);
    default: return result;
    }
}

void pass_flush(Pass *pass)
{
    for (uint32_t at = 1; at < pass->length; at++) {
        if (ir_flags(&pass->code[at]) & IR_FLOAT)
            pass->map[at] = flush_operation(pass, at);
        else
            pass_copy(pass, at);
    }
}
