// Operations on doubles. These keep denormals, but the processor has one mode for floats and doubles, and
// changing it is slow. So they run in the floats' mode, and a wave with an operand small enough for flushing
// to matter calls the library, which does change it.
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

// ---- Denormals ----

// The high words of 2^-400, 2^400 and FLT_MIN. Numbers from the first up are multiples of 2^-452, so neither
// a sum nor a product of them is denormal, and nor is a quotient by one below the second.
enum { LEAST_SAFE = 0x26f00000, GREATEST_SAFE_DIVISOR = 0x58f00000, LEAST_NORMAL_FLOAT = 0x38100000 };

static LLVMValueRef is_below(Emitter *e, LLVMValueRef magnitude, uint32_t bound)
{
    return BUILD(e, ICmp, LLVMIntSLT, magnitude, constant_like(magnitude, bound));
}

static LLVMValueRef is_tiny(Emitter *e, LLVMValueRef low, LLVMValueRef magnitude, uint32_t least)
{
    return BUILD(e, And, BUILD(e, IsNotNull, BUILD(e, Or, low, magnitude)), is_below(e, magnitude, least));
}

static LLVMValueRef magnitude_of(Emitter *e, LLVMValueRef word)
{
    return BUILD(e, And, word, constant_like(word, ~FLOAT_SIGN));
}

// A condition, for scalars or one piece.
static LLVMValueRef may_be_flushed(Emitter *e, IrOp op, LLVMValueRef *words)
{
    if (op == IR_FTOD)
        return is_tiny(e, constant_like(words[0], 0), magnitude_of(e, words[0]), FLOAT_FRACTION + 1);
    LLVMValueRef found = LLVMConstNull(shaped_like(words[0], e->i1));
    for (uint32_t i = 0; i < ir_op_infos[op].operand_count; i += 2)
        found = BUILD(e, Or, found,
                      is_tiny(e, words[i], magnitude_of(e, words[i + 1]),
                              op == IR_DTOF ? LEAST_NORMAL_FLOAT : LEAST_SAFE));
    if (op != IR_DDIV)
        return found;
    return BUILD(e, Or, found, BUILD(e, Not, is_below(e, magnitude_of(e, words[3]), GREATEST_SAFE_DIVISOR)));
}

static LLVMValueRef nothing_flushed(Emitter *e, const IrInstruction *instruction, const Lanes *operands)
{
    LLVMValueRef found = NULL, words[IR_MAX_OPERANDS] = {0};
    for (uint32_t piece = 0; piece < (instruction->varying ? e->plan.pieces : 1); piece++) {
        for (uint32_t i = 0; i < ir_operand_count(instruction); i++)
            words[i] = instruction->varying ? operands[i].pieces[piece] : operands[i].scalar;
        LLVMValueRef here = may_be_flushed(e, instruction->op, words);
        found = found ? BUILD(e, Or, found, here) : here;
    }
    return BUILD(e, Not, is_vector(found) ? call_intrinsic(e, "llvm.vector.reduce.or", &found, 1) : found);
}

static LLVMValueRef row_at(Emitter *e, uint32_t row)
{
    return advance_by(e, parcels_of(e), (int64_t)row * e->plan.lanes * WORD_BYTES);
}

static Lanes read_result(Emitter *e, const IrInstruction *instruction, uint32_t part)
{
    Lanes words = load_row(e, row_at(e, part));
    if (!instruction->varying)
        words.pieces[0] = load_from(e, e->i32, row_at(e, part));
    for (uint32_t piece = 0; piece < e->plan.pieces && instruction->type == TYPE_BOOL; piece++)
        words.pieces[piece] = to_bool(e, BUILD(e, IsNotNull, words.pieces[piece]));
    return words;
}

void restore_denormals(Emitter *e, const IrInstruction *instruction, const Lanes *operands, Lanes *parts)
{
    IrOp op = instruction->op;
    if (!e->function->hardware_flushes || op == IR_ITOD || op == IR_UTOD || op == IR_DTOI || op == IR_DTOU)
        return;
    Detour detour = detour_unless(e, nothing_flushed(e, instruction, operands));
    detour_turn(e, &detour);
    for (uint32_t i = 0; i < ir_operand_count(instruction); i++)
        store_row(e, row_at(e, i), &operands[i]);
    call_helper(e, (Helper *)runtime_doubles, NULL,
                VALUES(parcels_of(e), word_constant(e, op), word_constant(e, e->plan.lanes)));
    Lanes exact[IR_MAX_PARTS];
    for (uint32_t part = 0; part < words_of(instruction); part++)
        exact[part] = read_result(e, instruction, part);
    detour_end(e, &detour);
    for (uint32_t part = 0; part < words_of(instruction); part++)
        for (uint32_t piece = 0; piece < (instruction->varying ? e->plan.pieces : 1); piece++)
            parts[part].pieces[piece] =
                detour_choose(e, &detour, parts[part].pieces[piece], exact[part].pieces[piece]);
}
