// Operations on doubles. They run only with denormals kept, so LLVM's own instructions are exact.
#include "jit/emitter.h"

#include <math.h>

static LLVMValueRef join(Emitter *e, LLVMValueRef *halves)
{
    LLVMTypeRef wide = shaped_like(halves[0], e->i64);
    LLVMValueRef low = BUILD(e, ZExt, halves[0], wide), high = BUILD(e, ZExt, halves[1], wide);
    LLVMValueRef bits = BUILD(e, Or, low, BUILD(e, Shl, high, constant_like(high, WORD_BITS)));
    return BUILD(e, BitCast, bits, shaped_like(bits, e->f64));
}

static void split(Emitter *e, LLVMValueRef number, LLVMValueRef *halves)
{
    LLVMTypeRef narrow = shaped_like(number, e->i32);
    LLVMValueRef bits = BUILD(e, BitCast, number, shaped_like(number, e->i64));
    halves[0] = BUILD(e, Trunc, bits, narrow);
    halves[1] = BUILD(e, Trunc, BUILD(e, LShr, bits, constant_like(bits, WORD_BITS)), narrow);
}

static LLVMValueRef fused(Emitter *e, LLVMValueRef a, LLVMValueRef b, LLVMValueRef c)
{
    if (e->plan.cpu != CPU_SSE2)
        return call_intrinsic(e, "llvm.fma", VALUES(a, b, c));
    if (!is_vector(a))
        return call_helper(e, (Helper *)fma, e->f64, VALUES(a, b, c));
    LLVMValueRef result = a;
    for (uint32_t lane = 0; lane < e->plan.width; lane++) {
        LLVMValueRef at = word_constant(e, lane);
        LLVMValueRef one = fused(e, BUILD(e, ExtractElement, a, at), BUILD(e, ExtractElement, b, at),
                                 BUILD(e, ExtractElement, c, at));
        result = BUILD(e, InsertElement, result, one, at);
    }
    return result;
}

static LLVMValueRef saturate(Emitter *e, const char *conversion, LLVMValueRef number)
{
    LLVMTypeRef types[] = {shaped_like(number, e->i32), LLVMTypeOf(number)};
    return call_overloaded(e, conversion, types, COUNT_OF(types), VALUES(number));
}

static LLVMValueRef compute(Emitter *e, IrOp op, LLVMValueRef word, LLVMValueRef *x)
{
    LLVMTypeRef floats = shaped_like(word, e->f32), doubles = shaped_like(word, e->f64);
    switch (op) {
    case IR_DADD: return BUILD(e, FAdd, x[0], x[1]);
    case IR_DMUL: return BUILD(e, FMul, x[0], x[1]);
    case IR_DDIV: return BUILD(e, FDiv, x[0], x[1]);
    case IR_DFMA: return fused(e, x[0], x[1], x[2]);
    case IR_DEQ: return to_bool(e, BUILD(e, FCmp, LLVMRealOEQ, x[0], x[1]));
    case IR_DLT: return to_bool(e, BUILD(e, FCmp, LLVMRealOLT, x[0], x[1]));
    case IR_DLE: return to_bool(e, BUILD(e, FCmp, LLVMRealOLE, x[0], x[1]));
    case IR_FTOD: return BUILD(e, FPExt, BUILD(e, BitCast, word, floats), doubles);
    case IR_ITOD: return BUILD(e, SIToFP, word, doubles);
    case IR_UTOD: return BUILD(e, UIToFP, word, doubles);
    case IR_DTOF: return BUILD(e, BitCast, BUILD(e, FPTrunc, x[0], floats), LLVMTypeOf(word));
    case IR_DTOI: return saturate(e, "llvm.fptosi.sat", x[0]);
    default: return saturate(e, "llvm.fptoui.sat", x[0]);
    }
}

void double_operation(Emitter *e, IrOp op, LLVMValueRef *operands, LLVMValueRef *results)
{
    LLVMValueRef numbers[IR_MAX_OPERANDS / 2] = {0};
    for (uint32_t i = 0; i < ir_op_infos[op].operand_count / 2u; i++)
        numbers[i] = join(e, &operands[2 * i]);
    results[0] = compute(e, op, operands[0], numbers);
    if (ir_op_infos[op].type == TYPE_TUPLE)
        split(e, results[0], results);
}
