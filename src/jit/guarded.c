// Guarded products (FMAZ) at the price of plain ones.
//
// FMAZ differs from FMA only where that gives NaN, and most operations pass a NaN on. So a stretch of
// arithmetic runs with FMA, and values are tested only where a NaN would stop. If a test finds one, all that
// depends on a product is done again with the guards.
#include "jit/emitter.h"
#include "jit/schedule.h"

enum { LONGEST_STRETCH = 400 }; // bounds what one NaN makes a wave do again

// What is known of a value in the stretch.
enum {
    DEPENDS = 1 << 0,   // on a product
    SUSPECT = 1 << 1,   // it is NaN if a product before it needed its guard, with no test in between
    PASSED_ON = 1 << 2, // a later value is NaN if this one is
};

typedef struct Stretch {
    Value first, end;
    uint8_t facts[LONGEST_STRETCH];
} Stretch;

static bool passes_nan_on(const Emitter *e, const IrInstruction *instruction, uint32_t operand)
{
    const IrInstruction *second = instruction_at(e, instruction->operands[1]);
    switch (instruction->op) {
    case IR_FADD:
    case IR_FSUB:
    case IR_FMUL:
    case IR_FDIV:
    case IR_FMA:
    case IR_FMAZ:
    case IR_FSQRT:
    case IR_FFLOOR: return true;
    case IR_FMIN:
    case IR_FMAX: return operand == 1;
    case IR_XOR: return second->op == IR_CONST && second->imm == FLOAT_SIGN;
    case IR_AND: return second->op == IR_CONST && second->imm == ~FLOAT_SIGN;
    default: return false;
    }
}

static bool needs_test(const Stretch *stretch, Value value)
{
    return (stretch->facts[value - stretch->first] & (SUSPECT | PASSED_ON)) == SUSPECT;
}

static bool depends(const Stretch *stretch, Value value)
{
    return stretch->facts[value - stretch->first] & DEPENDS;
}

static uint8_t inherit_facts(const Emitter *e, Stretch *stretch, const IrInstruction *instruction)
{
    uint8_t facts = instruction->op == IR_FMAZ ? DEPENDS | SUSPECT : 0;
    for (uint32_t i = 0; i < ir_operand_count(instruction); i++) {
        Value operand = instruction->operands[i];
        if (operand < stretch->first)
            continue;
        facts |= depends(stretch, operand) ? DEPENDS : 0;
        if (needs_test(stretch, operand) && passes_nan_on(e, instruction, i)) {
            stretch->facts[operand - stretch->first] |= PASSED_ON;
            facts |= SUSPECT;
        }
    }
    return facts;
}

static bool can_be_done_again(const IrInstruction *instruction)
{
    return is_arithmetic(instruction) && instruction->type != TYPE_TUPLE && instruction->op != IR_ANY;
}

// It ends with its last product.
static Stretch find_stretch(const Emitter *e, Value first)
{
    Stretch stretch = {.first = first};
    Value limit = MIN(e->function->code.count, first + LONGEST_STRETCH);
    for (Value at = first; at < limit && can_be_done_again(instruction_at(e, at)); at++)
        if (instruction_at(e, at)->op == IR_FMAZ)
            stretch.end = at + 1;
    for (Value at = first; at < stretch.end; at++)
        stretch.facts[at - first] = inherit_facts(e, &stretch, instruction_at(e, at));
    return stretch;
}

// One comparison tests two vectors. `found` is NULL at first.
static LLVMValueRef look_for_nans(Emitter *e, LLVMValueRef found, const Lanes *words)
{
    LLVMTypeRef floats = LLVMVectorType(e->f32, e->plan.width);
    for (uint32_t piece = 0; piece < e->plan.pieces; piece += 2) {
        LLVMValueRef one = BUILD(e, BitCast, words->pieces[piece], floats);
        LLVMValueRef other = BUILD(e, BitCast, words->pieces[MIN(piece + 1, e->plan.pieces - 1)], floats);
        LLVMValueRef has_nan = to_bool(e, BUILD(e, FCmp, LLVMRealUNO, one, other));
        found = found ? BUILD(e, Or, found, has_nan) : has_nan;
    }
    return found;
}

// A stretch holds no tuple, so its values have room for a second word.
static Lanes *unguarded_result(Emitter *e, Value value)
{
    return &e->emitted[value].words[1];
}

// Returns the condition that no test found a NaN.
static LLVMValueRef emit_unguarded(Emitter *e, const Stretch *stretch)
{
    LLVMValueRef found = NULL;
    for (Value at = stretch->first; at < stretch->end; at++) {
        IrInstruction plain = *instruction_at(e, at);
        if (plain.op == IR_FMAZ) {
            plain.op = IR_FMA;
            emit_arithmetic(e, at, &plain);
        } else {
            emit_instruction(e, at);
        }
        if (depends(stretch, at))
            *unguarded_result(e, at) = e->emitted[at].words[0];
        if (needs_test(stretch, at))
            found = look_for_nans(e, found, unguarded_result(e, at));
    }
    return BUILD(e, Not, call_intrinsic(e, "llvm.vector.reduce.or", VALUES(to_condition(e, found))));
}

Value emit_guarded_products(Emitter *e, Value first)
{
    Stretch stretch = find_stretch(e, first);
    Detour detour = detour_unless(e, emit_unguarded(e, &stretch));
    detour_turn(e, &detour);
    for (Value at = first; at < stretch.end; at++) {
        if (instruction_at(e, at)->op == IR_FMAZ)
            emit_arithmetic(e, at, instruction_at(e, at));
        else if (depends(&stretch, at))
            emit_instruction(e, at);
    }
    detour_end(e, &detour);
    for (Value at = first; at < stretch.end; at++)
        if (depends(&stretch, at))
            *unguarded_result(e, at) =
                detour_merge(e, &detour, unguarded_result(e, at), &e->emitted[at].words[0]);
    for (Value at = first; at < stretch.end; at++)
        if (depends(&stretch, at))
            define_value(e, at, 0, *unguarded_result(e, at));
    return stretch.end - 1;
}
