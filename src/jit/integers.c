// Operations on bits, integers and bools, written so that no operand gives LLVM's poison.
#include "jit/emitter.h"

static LLVMValueRef shift(Emitter *e, LLVMOpcode how, LLVMValueRef value, LLVMValueRef count)
{
    return BUILD(e, BinOp, how, value, BUILD(e, And, count, constant_like(count, WORD_BITS - 1)));
}

static LLVMValueRef high_product(Emitter *e, LLVMOpcode extension, LLVMValueRef a, LLVMValueRef b)
{
    LLVMTypeRef wide = shaped_like(a, e->i64);
    LLVMValueRef product =
        BUILD(e, Mul, BUILD(e, Cast, extension, a, wide), BUILD(e, Cast, extension, b, wide));
    return BUILD(e, Trunc, BUILD(e, LShr, product, constant_like(product, WORD_BITS)), LLVMTypeOf(a));
}

// No vector unit divides integers. A quotient of words is never so near a whole number that a double
// rounds up to it.
static LLVMValueRef quotient(Emitter *e, LLVMValueRef a, LLVMValueRef b)
{
    if (!is_vector(a) || LLVMIsConstant(b))
        return BUILD(e, UDiv, a, b);
    LLVMTypeRef doubles = shaped_like(a, e->f64);
    return BUILD(e, FPToUI, BUILD(e, FDiv, BUILD(e, UIToFP, a, doubles), BUILD(e, UIToFP, b, doubles)),
                 e->words);
}

static LLVMValueRef divide(Emitter *e, IrOp op, LLVMValueRef a, LLVMValueRef b)
{
    LLVMValueRef by_zero = BUILD(e, IsNull, b);
    LLVMValueRef divisor = BUILD(e, Select, by_zero, constant_like(b, 1), b);
    LLVMValueRef result = quotient(e, a, divisor);
    if (op == IR_UREM)
        result = BUILD(e, Sub, a, BUILD(e, Mul, result, divisor));
    return BUILD(e, Select, by_zero, constant_like(a, UINT32_MAX), result);
}

static LLVMValueRef compare(Emitter *e, LLVMIntPredicate predicate, LLVMValueRef a, LLVMValueRef b)
{
    return to_bool(e, BUILD(e, ICmp, predicate, a, b));
}

LLVMValueRef integer_operation(Emitter *e, IrOp op, LLVMValueRef *operands)
{
    LLVMValueRef a = operands[0], b = operands[1];
    switch (op) {
    case IR_SELECT: return BUILD(e, Select, to_condition(e, a), b, operands[2]);
    case IR_AND: return BUILD(e, And, a, b);
    case IR_OR: return BUILD(e, Or, a, b);
    case IR_XOR: return BUILD(e, Xor, a, b);
    case IR_ADD: return BUILD(e, Add, a, b);
    case IR_SUB: return BUILD(e, Sub, a, b);
    case IR_MUL: return BUILD(e, Mul, a, b);
    case IR_IMULHI: return high_product(e, LLVMSExt, a, b);
    case IR_UMULHI: return high_product(e, LLVMZExt, a, b);
    case IR_UDIV:
    case IR_UREM: return divide(e, op, a, b);
    case IR_SHL: return shift(e, LLVMShl, a, b);
    case IR_SHR: return shift(e, LLVMLShr, a, b);
    case IR_SAR: return shift(e, LLVMAShr, a, b);
    case IR_IMIN: return call_intrinsic(e, "llvm.smin", VALUES(a, b));
    case IR_IMAX: return call_intrinsic(e, "llvm.smax", VALUES(a, b));
    case IR_UMIN: return call_intrinsic(e, "llvm.umin", VALUES(a, b));
    case IR_UMAX: return call_intrinsic(e, "llvm.umax", VALUES(a, b));
    case IR_CLZ: return call_intrinsic(e, "llvm.ctlz", VALUES(a, LLVMConstNull(e->i1)));
    case IR_POPCOUNT: return call_intrinsic(e, "llvm.ctpop", VALUES(a));
    case IR_EQ: return compare(e, LLVMIntEQ, a, b);
    case IR_NE: return compare(e, LLVMIntNE, a, b);
    case IR_ILT: return compare(e, LLVMIntSLT, a, b);
    case IR_ILE: return compare(e, LLVMIntSLE, a, b);
    case IR_ULT: return compare(e, LLVMIntULT, a, b);
    case IR_ULE: return compare(e, LLVMIntULE, a, b);
    case IR_ITOF: return BUILD(e, BitCast, BUILD(e, SIToFP, a, shaped_like(a, e->f32)), LLVMTypeOf(a));
    case IR_UTOF: return BUILD(e, BitCast, BUILD(e, UIToFP, a, shaped_like(a, e->f32)), LLVMTypeOf(a));
    default: return NULL;
    }
}
