// Constant folding and algebra. Every rule keeps every bit, but for those of a NaN.
#include "ir/internal.h"
#include "ir/range.h"
#include "ir/scalar.h"

#include <float.h>

static bool is_constant(const Builder *b, Value value, uint32_t bits)
{
    return ir_at(b, value)->op == IR_CONST && ir_at(b, value)->imm == bits;
}

static Value constant_like(Builder *b, const IrInstruction *instruction, uint32_t bits)
{
    return instruction->type == TYPE_BOOL ? ir_bool(b, bits != 0) : ir_word(b, bits);
}

// The x of `op x, bits`, or 0.
static Value operand_with(const Builder *b, Value value, IrOp op, uint32_t bits)
{
    const IrInstruction *instruction = ir_at(b, value);
    return instruction->op == op && is_constant(b, instruction->operands[1], bits) ? instruction->operands[0]
                                                                                   : 0;
}

static Value inverse_of(const Builder *b, Value value)
{
    return operand_with(b, value, IR_XOR, UINT32_MAX);
}

static Value negative_of(const Builder *b, Value value)
{
    return operand_with(b, value, IR_XOR, FLOAT_SIGN);
}

// The bool of a word that is all ones or 0, or 0.
static Value bool_of_mask(const Builder *b, Value value)
{
    return is_constant(b, ir_at(b, value)->operands[2], 0) ? operand_with(b, value, IR_SELECT, UINT32_MAX)
                                                           : 0;
}

static Value mask_of_bool(Builder *b, Value condition)
{
    return IR(b, SELECT, condition, ir_word(b, UINT32_MAX), ir_word(b, 0));
}

static Value binary(Builder *b, IrOp op, Value x, Value y)
{
    return ir_add_instruction(b, (IrInstruction){.op = (uint8_t)op, .operands = {x, y}});
}

static bool evaluate(IrOp op, const uint32_t *words, uint32_t *result)
{
    switch (op) {
#define EVALUATE(name, ...) \
    case IR_##name: *result = scalar_##name(words[0], words[1], words[2]); return true;
        SCALAR_OPERATIONS(EVALUATE)
#undef EVALUATE
    case IR_ANY:
    case IR_SWAP: *result = words[0]; return true;
    default: return false;
    }
}

static Value fold(Builder *b, const IrInstruction *instruction)
{
    uint32_t words[IR_MAX_OPERANDS] = {0}, result;
    bool is_float = ir_flags(instruction) & IR_FLOAT;
    for (uint32_t i = 0; i < ir_operand_count(instruction); i++) {
        if (!ir_is_constant(b, instruction->operands[i], &words[i]))
            return 0;
        words[i] = is_float ? scalar_flush(words[i]) : words[i];
    }
    if (ir_flags(instruction) & IR_COMPOUND)
        return ir_expand_compound(b, instruction);
    if (!evaluate(instruction->op, words, &result))
        return 0;
    // Whether such a result flushes depends on bits that rounding has lost.
    if (is_float && (result & ~FLOAT_SIGN) - 1 < float_bits(FLT_MIN))
        return 0;
    return constant_like(b, instruction, result);
}

static Value simplify_select(Builder *b, const IrInstruction *select)
{
    Value condition = select->operands[0], yes = select->operands[1], no = select->operands[2];
    uint32_t taken;
    if (ir_is_constant(b, condition, &taken))
        return taken ? yes : no;
    if (yes == no)
        return yes;
    if (inverse_of(b, condition))
        return IR(b, SELECT, inverse_of(b, condition), no, yes);
    if (ir_at(b, yes)->op == IR_SELECT && ir_at(b, yes)->operands[0] == condition)
        return IR(b, SELECT, condition, ir_at(b, yes)->operands[1], no);
    if (ir_at(b, no)->op == IR_SELECT && ir_at(b, no)->operands[0] == condition)
        return IR(b, SELECT, condition, yes, ir_at(b, no)->operands[2]);
    if (select->type != TYPE_BOOL)
        return 0;
    if (ir_is_constant(b, yes, &taken))
        return taken ? IR(b, OR, condition, no) : IR(b, AND, ir_not(b, condition), no);
    if (ir_is_constant(b, no, &taken))
        return taken ? IR(b, OR, ir_not(b, condition), yes) : IR(b, AND, condition, yes);
    return 0;
}

// (x op k1) op k2 is x op (k1 op k2).
static Value merge_constants(Builder *b, IrOp op, Value x, Value y)
{
    IrInstruction inner = *ir_at(b, x);
    if (inner.op != op || ir_at(b, y)->op != IR_CONST || ir_at(b, inner.operands[1])->op != IR_CONST)
        return 0;
    return binary(b, op, inner.operands[0], binary(b, op, inner.operands[1], y));
}

// The other operand of `value`, if that is an AND with `one`; otherwise 0.
static Value anded_with(const Builder *b, Value value, Value one)
{
    const IrInstruction *both = ir_at(b, value);
    if (both->op != IR_AND)
        return 0;
    return both->operands[0] == one ? both->operands[1] : both->operands[1] == one ? both->operands[0] : 0;
}

// Tried with the operands both ways round.
static Value simplify_and(Builder *b, Value x, Value y)
{
    if (x == y || is_constant(b, x, UINT32_MAX) || is_constant(b, y, 0) || anded_with(b, y, x))
        return y;
    if (inverse_of(b, y) == x)
        return constant_like(b, ir_at(b, x), 0);
    // What masking leaves after a conditional LEAVE.
    Value leaving = anded_with(b, inverse_of(b, y), x);
    if (leaving)
        return IR(b, AND, x, ir_not(b, leaving));
    Value condition = bool_of_mask(b, x);
    if (condition && bool_of_mask(b, y))
        return mask_of_bool(b, IR(b, AND, condition, bool_of_mask(b, y)));
    if (condition)
        return IR(b, SELECT, condition, y, ir_word(b, 0));
    if (is_constant(b, y, ~FLOAT_SIGN) && negative_of(b, x))
        return IR(b, AND, negative_of(b, x), y);
    return 0;
}

static Value simplify_or(Builder *b, Value x, Value y)
{
    if (x == y || is_constant(b, y, 0))
        return x;
    if (is_constant(b, y, UINT32_MAX))
        return y;
    if (bool_of_mask(b, x) && bool_of_mask(b, y))
        return mask_of_bool(b, IR(b, OR, bool_of_mask(b, x), bool_of_mask(b, y)));
    return 0;
}

static Value simplify_not(Builder *b, Value x)
{
    Value first = ir_at(b, x)->operands[0], second = ir_at(b, x)->operands[1];
    switch (ir_at(b, x)->op) {
    case IR_EQ: return IR(b, NE, first, second);
    case IR_NE: return IR(b, EQ, first, second);
    case IR_FEQ: return IR(b, FNE, first, second);
    case IR_FNE: return IR(b, FEQ, first, second);
    case IR_ILT: return IR(b, ILE, second, first);
    case IR_ILE: return IR(b, ILT, second, first);
    case IR_ULT: return IR(b, ULE, second, first);
    case IR_ULE: return IR(b, ULT, second, first);
    default: return bool_of_mask(b, x) ? mask_of_bool(b, ir_not(b, bool_of_mask(b, x))) : 0;
    }
}

static Value simplify_xor(Builder *b, Value x, Value y)
{
    if (x == y)
        return constant_like(b, ir_at(b, x), 0);
    if (is_constant(b, y, 0))
        return x;
    return is_constant(b, y, UINT32_MAX) ? simplify_not(b, x) : 0;
}

// Comparing a choice of two constants with a third only asks which was chosen.
static Value compare_choice(Builder *b, IrOp op, Value x, Value y)
{
    bool choice_first = ir_at(b, x)->op == IR_SELECT;
    IrInstruction choice = *ir_at(b, choice_first ? x : y);
    Value other = choice_first ? y : x;
    if (choice.op != IR_SELECT || ir_at(b, other)->op != IR_CONST ||
        ir_at(b, choice.operands[1])->op != IR_CONST || ir_at(b, choice.operands[2])->op != IR_CONST)
        return 0;
    for (int i = 1; i <= 2; i++)
        choice.operands[i] = choice_first ? binary(b, op, choice.operands[i], other)
                                          : binary(b, op, other, choice.operands[i]);
    return ir_add_instruction(b, choice);
}

static Value simplify_with_constant(Builder *b, IrOp op, Value x, Value y, uint32_t k)
{
    switch (op) {
    case IR_ADD: return k == 0 ? x : 0;
    case IR_SUB: return IR(b, ADD, x, ir_word(b, 0 - k));
    case IR_MUL: return k == 0 ? y : is_power_of_two(k) ? IR(b, SHL, x, ir_word(b, lowest_bit(k))) : 0;
    case IR_UDIV: return is_power_of_two(k) ? IR(b, SHR, x, ir_word(b, lowest_bit(k))) : 0;
    case IR_UREM: return is_power_of_two(k) ? IR(b, AND, x, ir_word(b, k - 1)) : 0;
    case IR_SHL:
    case IR_SHR:
    case IR_SAR: return k % 32 == 0 ? x : 0;
    case IR_ULT: return k == 0 ? ir_bool(b, false) : 0;
    default: return 0;
    }
}

static Value simplify_product(Builder *b, IrInstruction product)
{
    Value x = product.operands[0], y = product.operands[1], addend = product.operands[2];
    if (negative_of(b, x) && (negative_of(b, y) || ir_at(b, y)->op == IR_CONST)) {
        product.operands[0] = negative_of(b, x);
        product.operands[1] = ir_fneg(b, y);
        return ir_add_instruction(b, product);
    }
    switch (product.op) {
    case IR_FMUL: return is_constant(b, y, float_bits(1)) && !ir_range(b, x).may_be_denormal ? x : 0;
    case IR_FMA:
        if (is_constant(b, y, float_bits(1)))
            return IR(b, FADD, x, addend);
        return is_constant(b, addend, FLOAT_SIGN) ? IR(b, FMUL, x, y) : 0;
    default: return is_constant(b, y, 0) && is_constant(b, addend, 0) ? addend : 0;
    }
}

static Value simplify_sum(Builder *b, Value x, Value y)
{
    if (negative_of(b, y))
        return IR(b, FSUB, x, negative_of(b, y));
    return negative_of(b, x) ? IR(b, FSUB, y, negative_of(b, x)) : 0;
}

static Value simplify_by_operation(Builder *b, const IrInstruction *instruction)
{
    IrOp op = instruction->op;
    Value x = instruction->operands[0], y = instruction->operands[1], simpler;
    uint32_t k;
    if (ir_is_constant(b, y, &k) && (simpler = simplify_with_constant(b, op, x, y, k)))
        return simpler;
    if ((op == IR_AND || op == IR_OR || op == IR_XOR || op == IR_ADD || op == IR_MUL) &&
        (simpler = merge_constants(b, op, x, y)))
        return simpler;
    if (instruction->type == TYPE_BOOL && strcmp(ir_op_infos[op].operands, "ww") == 0)
        return compare_choice(b, op, x, y);

    switch (op) {
    case IR_SELECT: return simplify_select(b, instruction);
    case IR_AND: return (simpler = simplify_and(b, x, y)) ? simpler : simplify_and(b, y, x);
    case IR_OR: return simplify_or(b, x, y);
    case IR_XOR: return simplify_xor(b, x, y);
    case IR_FADD: return simplify_sum(b, x, y);
    case IR_FMUL:
    case IR_FMA:
    case IR_FMAZ: return simplify_product(b, *instruction);
    case IR_PART:
        return ir_at(b, x)->op == IR_LOAD && is_constant(b, ir_at(b, x)->operands[0], 0) ? ir_word(b, 0) : 0;
    default: return 0;
    }
}

// A constant goes second; otherwise the older value goes first.
static void order_operands(const Builder *b, IrInstruction *instruction)
{
    Value x = instruction->operands[0], y = instruction->operands[1];
    bool x_is_constant = ir_at(b, x)->op == IR_CONST, y_is_constant = ir_at(b, y)->op == IR_CONST;
    if (x_is_constant == y_is_constant ? x > y : x_is_constant) {
        instruction->operands[0] = y;
        instruction->operands[1] = x;
    }
}

Value ir_simplify(Builder *b, IrInstruction *instruction)
{
    if (!ir_operand_count(instruction))
        return 0;
    if (ir_flags(instruction) & IR_COMMUTES)
        order_operands(b, instruction);
    Value simpler = fold(b, instruction);
    if (!simpler)
        simpler = simplify_by_operation(b, instruction);
    return simpler ? simpler : ir_simplify_by_range(b, instruction);
}
