// Operations on floats.
//
// LLVM folds its ordinary float instructions as if denormals were kept: x * 1 becomes x, and skips a flush.
// So where the hardware flushes we use the constrained intrinsics, which the code generator leaves alone.
#include "jit/emitter.h"

#define CONSTRAINED "llvm.experimental.constrained."
#define FIRST_WITHOUT_FRACTION 0x1p23f
#define PAST_INTEGERS 0x1p31f

enum {
    CURRENT_ROUNDING = 4,   // as an AVX-512 intrinsic's last argument
    SIGNIFICAND_FORM = 0xf, // for vgetmantps: in [0.75, 1.5), and NaN below 0
};

static const struct Arithmetic {
    const char *constrained;
    bool rounds;           // the constrained form takes a rounding mode
    const char *intrinsic; // the ordinary form, unless that is `opcode`
    LLVMOpcode opcode;
} arithmetic_forms[IR_OP_COUNT] = {
    [IR_FADD] = {CONSTRAINED "fadd", true, .opcode = LLVMFAdd},
    [IR_FSUB] = {CONSTRAINED "fsub", true, .opcode = LLVMFSub},
    [IR_FMUL] = {CONSTRAINED "fmul", true, .opcode = LLVMFMul},
    [IR_FDIV] = {CONSTRAINED "fdiv", true, .opcode = LLVMFDiv},
    [IR_FMA] = {CONSTRAINED "fma", true, .intrinsic = "llvm.fma"},
    [IR_FSQRT] = {CONSTRAINED "sqrt", true, .intrinsic = "llvm.sqrt"},
    [IR_FFLOOR] = {CONSTRAINED "floor", false, .intrinsic = "llvm.floor"},
    [IR_FCEIL] = {CONSTRAINED "ceil", false, .intrinsic = "llvm.ceil"},
    [IR_FTRUNC] = {CONSTRAINED "trunc", false, .intrinsic = "llvm.trunc"},
    [IR_FROUND] = {CONSTRAINED "roundeven", false, .intrinsic = "llvm.roundeven"},
};

// Each is quiet or signalling as SSE2 has it.
static const struct Comparison {
    const char *constrained, *name;
    LLVMRealPredicate predicate;
} comparison_forms[IR_OP_COUNT] = {
    [IR_FEQ] = {CONSTRAINED "fcmp", "oeq", LLVMRealOEQ},
    [IR_FNE] = {CONSTRAINED "fcmp", "une", LLVMRealUNE},
    [IR_FLT] = {CONSTRAINED "fcmps", "olt", LLVMRealOLT},
    [IR_FLE] = {CONSTRAINED "fcmps", "ole", LLVMRealOLE},
};

static const struct {
    const char *minimum, *maximum, *truncate;
} x86_forms[] = {
    [CPU_SSE2] = {"llvm.x86.sse.min.ps", "llvm.x86.sse.max.ps", "llvm.x86.sse2.cvttps2dq"},
    [CPU_AVX2] = {"llvm.x86.avx.min.ps.256", "llvm.x86.avx.max.ps.256", "llvm.x86.avx.cvtt.ps2dq.256"},
    [CPU_AVX512] = {"llvm.x86.avx512.min.ps.512", "llvm.x86.avx512.max.ps.512",
                    "llvm.x86.avx512.mask.cvttps2dq.512"},
};

static LLVMValueRef as_float(Emitter *e, LLVMValueRef word)
{
    return BUILD(e, BitCast, word, shaped_like(word, e->f32));
}

static LLVMValueRef as_word(Emitter *e, LLVMValueRef number)
{
    return BUILD(e, BitCast, number, shaped_like(number, e->i32));
}

static LLVMValueRef text_argument(Emitter *e, const char *text)
{
    return LLVMMDStringInContext(e->context, text, (unsigned)strlen(text));
}

static LLVMValueRef call_constrained(Emitter *e, const char *name, LLVMValueRef *arguments, unsigned count)
{
    static const char strict[] = "strictfp";
    arguments[count++] = text_argument(e, "fpexcept.ignore");
    LLVMValueRef call = call_intrinsic(e, name, arguments, count);
    LLVMAttributeRef attribute =
        LLVMCreateEnumAttribute(e->context, LLVMGetEnumAttributeKindForName(strict, sizeof strict - 1), 0);
    LLVMAddCallSiteAttribute(call, (LLVMAttributeIndex)LLVMAttributeFunctionIndex, attribute);
    return call;
}

// From here on, floats are passed as words.
static LLVMValueRef arithmetic(Emitter *e, IrOp op, LLVMValueRef *operands, unsigned count)
{
    const struct Arithmetic *form = &arithmetic_forms[op];
    LLVMValueRef x[MAX_ARGUMENTS] = {0};
    for (unsigned i = 0; i < count; i++)
        x[i] = as_float(e, operands[i]);
    if (op == IR_FMA && e->plan.cpu == CPU_SSE2)
        return as_word(e, call_helper(e, (Helper *)runtime_fma, LLVMTypeOf(x[0]), x, count));
    if (!e->function->hardware_flushes)
        return as_word(e, form->intrinsic ? call_intrinsic(e, form->intrinsic, x, count)
                                          : BUILD(e, BinOp, form->opcode, x[0], x[1]));
    if (form->rounds)
        x[count++] = text_argument(e, "round.dynamic");
    return as_word(e, call_constrained(e, form->constrained, x, count));
}

static LLVMValueRef compare(Emitter *e, IrOp op, LLVMValueRef a, LLVMValueRef b)
{
    const struct Comparison *form = &comparison_forms[op];
    LLVMValueRef x[MAX_ARGUMENTS] = {as_float(e, a), as_float(e, b), text_argument(e, form->name)};
    return e->function->hardware_flushes ? call_constrained(e, form->constrained, x, 3)
                                         : BUILD(e, FCmp, form->predicate, x[0], x[1]);
}

static LLVMValueRef magnitude_of(Emitter *e, LLVMValueRef a)
{
    return BUILD(e, And, a, constant_like(a, ~FLOAT_SIGN));
}

// SSE2 cannot round, but adding 2^23 pushes the fraction out.
static LLVMValueRef round_by_adding(Emitter *e, IrOp op, LLVMValueRef a)
{
    LLVMValueRef big = constant_like(a, float_bits(FIRST_WITHOUT_FRACTION));
    LLVMValueRef magnitude = magnitude_of(e, a), sign = BUILD(e, Xor, a, magnitude);
    LLVMValueRef whole = arithmetic(e, IR_FSUB, VALUES(arithmetic(e, IR_FADD, VALUES(magnitude, big)), big));
    if (op != IR_FROUND) {
        LLVMValueRef exact = op == IR_FTRUNC ? magnitude : a;
        if (op != IR_FTRUNC)
            whole = BUILD(e, Or, whole, sign);
        LLVMValueRef passed =
            op == IR_FCEIL ? compare(e, IR_FLT, whole, exact) : compare(e, IR_FLT, exact, whole);
        LLVMValueRef step = BUILD(e, And, to_bool(e, passed), constant_like(a, float_bits(1)));
        whole = arithmetic(e, op == IR_FCEIL ? IR_FADD : IR_FSUB, VALUES(whole, step));
    }
    return BUILD(e, Select, compare(e, IR_FLT, magnitude, big), BUILD(e, Or, whole, sign), a);
}

static LLVMValueRef extreme(Emitter *e, IrOp op, LLVMValueRef a, LLVMValueRef b)
{
    CpuKind cpu = e->plan.cpu;
    if (cpu == CPU_NEON)
        return BUILD(e, Select, op == IR_FMIN ? compare(e, IR_FLT, a, b) : compare(e, IR_FLT, b, a), a, b);
    LLVMValueRef x[] = {as_float(e, a), as_float(e, b), word_constant(e, CURRENT_ROUNDING)};
    const char *name = op == IR_FMIN ? x86_forms[cpu].minimum : x86_forms[cpu].maximum;
    return as_word(e, call_intrinsic(e, name, x, cpu == CPU_AVX512 ? 3 : 2));
}

// Calls a masked AVX-512 intrinsic on every lane. `second` may be NULL.
static LLVMValueRef call_unmasked(Emitter *e, const char *name, LLVMTypeRef element, LLVMValueRef first,
                                  LLVMValueRef second)
{
    LLVMValueRef x[MAX_ARGUMENTS] = {as_float(e, first), second};
    unsigned count = second ? 2 : 1;
    x[count++] = LLVMConstNull(shaped_like(first, element));
    x[count++] = LLVMConstAllOnes(LLVMIntTypeInContext(e->context, e->plan.width));
    x[count++] = word_constant(e, CURRENT_ROUNDING);
    return as_word(e, call_intrinsic(e, name, x, count));
}

static LLVMValueRef to_integer(Emitter *e, LLVMValueRef a)
{
    CpuKind cpu = e->plan.cpu;
    if (cpu == CPU_AVX512)
        return call_unmasked(e, x86_forms[cpu].truncate, e->i32, a, NULL);
    if (cpu != CPU_NEON)
        return call_intrinsic(e, x86_forms[cpu].truncate, VALUES(as_float(e, a)));
    LLVMValueRef fits = compare(e, IR_FLT, magnitude_of(e, a), constant_like(a, float_bits(PAST_INTEGERS)));
    return BUILD(e, Select, fits, BUILD(e, FPToSI, as_float(e, a), e->words), constant_like(a, FLOAT_SIGN));
}

static LLVMValueRef significand_of(Emitter *e, LLVMValueRef a)
{
    return call_unmasked(e, "llvm.x86.avx512.mask.getmant.ps.512", e->f32, a,
                         word_constant(e, SIGNIFICAND_FORM));
}

static LLVMValueRef floor_of_log(Emitter *e, LLVMValueRef a)
{
    return call_unmasked(e, "llvm.x86.avx512.mask.getexp.ps.512", e->f32, a, NULL);
}

static LLVMValueRef guarded_product(Emitter *e, LLVMValueRef *operands)
{
    LLVMValueRef zero = constant_like(operands[0], 0), plain = arithmetic(e, IR_FMA, operands, 3);
    LLVMValueRef has_zero =
        BUILD(e, Or, compare(e, IR_FEQ, operands[0], zero), compare(e, IR_FEQ, operands[1], zero));
    return BUILD(e, Select, BUILD(e, And, has_zero, compare(e, IR_FNE, plain, plain)),
                 arithmetic(e, IR_FADD, VALUES(operands[2], zero)), plain);
}

static LLVMValueRef piece_operation(Emitter *e, IrOp op, LLVMValueRef *operands)
{
    LLVMValueRef a = operands[0], b = operands[1];
    switch (op) {
    case IR_FMIN:
    case IR_FMAX: return extreme(e, op, a, b);
    case IR_FTOI: return to_integer(e, a);
    case IR_FMAZ: return guarded_product(e, operands);
    case IR_FSCALE: return call_unmasked(e, "llvm.x86.avx512.mask.scalef.ps.512", e->f32, a, as_float(e, b));
    case IR_FEXPONENT:
        return arithmetic(e, IR_FSUB, VALUES(floor_of_log(e, a), floor_of_log(e, significand_of(e, a))));
    case IR_FSIGNIFICAND: return significand_of(e, a);
    case IR_FMA: return arithmetic(e, op, operands, 3);
    default: return round_by_adding(e, op, a);
    }
}

LLVMValueRef float_operation(Emitter *e, IrOp op, LLVMValueRef *operands)
{
    unsigned count = ir_op_infos[op].operand_count;
    if (comparison_forms[op].name)
        return to_bool(e, compare(e, op, operands[0], operands[1]));
    const struct Arithmetic *form = &arithmetic_forms[op];
    bool emulated = e->plan.cpu == CPU_SSE2 && (op == IR_FMA || !form->rounds);
    if (form->constrained && !emulated)
        return arithmetic(e, op, operands, count);
    if (is_vector(operands[0]))
        return piece_operation(e, op, operands);

    // The rest are written for vectors alone.
    LLVMValueRef vectors[IR_MAX_OPERANDS] = {0};
    for (unsigned i = 0; i < count; i++)
        vectors[i] = splat(e, operands[i], e->plan.width);
    return BUILD(e, ExtractElement, piece_operation(e, op, vectors), word_constant(e, 0));
}
