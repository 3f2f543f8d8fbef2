// FTOH and HTOF with F16C, whose NaNs are mended to those of ir/halves.c.
#include "ir/halves.h"
#include "jit/emitter.h"

static LLVMValueRef to_float(Emitter *e, LLVMValueRef words)
{
    LLVMValueRef bits = BUILD(e, Trunc, words, shaped_like(words, LLVMInt16TypeInContext(e->context)));
    LLVMValueRef halves = BUILD(e, BitCast, bits, shaped_like(words, LLVMHalfTypeInContext(e->context)));
    LLVMValueRef floats = BUILD(e, BitCast, BUILD(e, FPExt, halves, shaped_like(words, e->f32)), e->words);
    LLVMValueRef top = BUILD(e, And, words, constant_like(words, HALF_NAN));
    LLVMValueRef signals = BUILD(e, ICmp, LLVMIntEQ, top, constant_like(words, HALF_INFINITY));
    LLVMValueRef kept =
        BUILD(e, Select, signals, constant_like(words, ~(uint32_t)FLOAT_QUIET), LLVMConstAllOnes(e->words));
    return BUILD(e, And, floats, kept);
}

static LLVMValueRef to_half(Emitter *e, LLVMValueRef words)
{
    LLVMTypeRef i16 = LLVMInt16TypeInContext(e->context);
    LLVMValueRef floats = BUILD(e, BitCast, words, shaped_like(words, e->f32));
    LLVMValueRef rounding = word_constant(e, F16C_TOWARDS_ZERO);
    LLVMValueRef halves =
        e->plan.cpu == CPU_AVX2
            ? call_intrinsic(e, "llvm.x86.vcvtps2ph.256", VALUES(floats, rounding))
            : call_intrinsic(
                  e, "llvm.x86.avx512.mask.vcvtps2ph.512",
                  VALUES(floats, rounding, LLVMConstNull(shaped_like(words, i16)), LLVMConstAllOnes(i16)));
    halves = call_intrinsic(e, "llvm.smin", VALUES(halves, constant_like(halves, HALF_NAN)));
    halves = call_intrinsic(e, "llvm.umin", VALUES(halves, constant_like(halves, HALF_SIGN | HALF_NAN)));
    return BUILD(e, ZExt, halves, e->words);
}

LLVMValueRef half_operation(Emitter *e, IrOp op, LLVMValueRef words)
{
    return op == IR_HTOF ? to_float(e, words) : to_half(e, words);
}
