// Interval arithmetic. Rounding never reverses the order of two numbers, so an operation's bounds are that
// same operation on its operands' bounds.
#include "ir/range.h"

#include "ir/scalar.h"

#include <float.h>

static const FloatRange any_word = {-INFINITY, INFINITY, .may_be_nan = true, .may_be_denormal = true};
static const FloatRange any_result = {-INFINITY, INFINITY, .may_be_nan = true};

static bool precedes(float a, float b)
{
    return a < b || (a == b && signbit(a) && !signbit(b));
}

static float lower(float a, float b)
{
    return precedes(a, b) ? a : b;
}

static float higher(float a, float b)
{
    return precedes(a, b) ? b : a;
}

static bool is_finite(FloatRange x)
{
    return isfinite(x.low) && isfinite(x.high);
}

static bool has_no_sign(FloatRange x)
{
    return !signbit(x.low);
}

static bool has_zero(FloatRange x)
{
    return x.low <= 0 && x.high >= 0;
}

// A lower bound that holds whether or not what lies at it is flushed.
static float allow_for_flush(float low)
{
    return low == 0 || fabsf(low) > FLT_MIN ? low : low > 0 ? 0 : -FLT_MIN;
}

static FloatRange between(float low, float high, bool may_be_nan)
{
    if (isnan(low) || isnan(high))
        return any_result;
    return (FloatRange){allow_for_flush(low), -allow_for_flush(-high), .may_be_nan = may_be_nan};
}

static FloatRange negative_of(FloatRange x)
{
    return (FloatRange){-x.high, -x.low, x.may_be_nan, x.may_be_denormal};
}

static FloatRange magnitude_of(FloatRange x)
{
    float low = has_zero(x) ? 0 : lower(fabsf(x.low), fabsf(x.high));
    return (FloatRange){low, higher(fabsf(x.low), fabsf(x.high)), x.may_be_nan, x.may_be_denormal};
}

static FloatRange either(FloatRange x, FloatRange y)
{
    return (FloatRange){lower(x.low, y.low), higher(x.high, y.high), x.may_be_nan || y.may_be_nan,
                        x.may_be_denormal || y.may_be_denormal};
}

// ---- Operations ----

static FloatRange sum_of(FloatRange x, FloatRange y)
{
    bool cancels = isnan(x.low + y.high) || isnan(x.high + y.low);
    return between(x.low + y.low, x.high + y.high, x.may_be_nan || y.may_be_nan || cancels);
}

// Of x * y + z.
static FloatRange fused(FloatRange x, FloatRange y, FloatRange z, bool is_square)
{
    bool may_be_nan = x.may_be_nan || y.may_be_nan || z.may_be_nan;
    if (is_square)
        x = y = magnitude_of(x);
    if (!is_finite(x) || !is_finite(y) || !is_finite(z)) {
        bool is_positive = has_no_sign(x) && has_no_sign(y) && z.low >= 0;
        return is_positive ? between(0, INFINITY, may_be_nan || !is_square) : any_result;
    }
    float low = INFINITY, high = -INFINITY;
    for (int corner = 0; corner < 4; corner++) {
        float a = corner % 2 ? x.low : x.high, b = corner / 2 ? y.low : y.high;
        low = lower(low, fmaf(a, b, z.low));
        high = higher(high, fmaf(a, b, z.high));
    }
    return between(low, high, may_be_nan);
}

// Of x > y ? x : y, which gives y when both are zeros.
static FloatRange maximum_of(FloatRange x, FloatRange y)
{
    float low = x.may_be_nan || x.low <= y.low ? y.low : x.low == 0 ? lower(x.low, -0.0f) : x.low;
    return between(low, higher(x.high, y.high), y.may_be_nan);
}

// Of a word that is at most `most` as an unsigned integer.
static FloatRange converted(uint32_t most)
{
    return between(most > INT32_MAX ? -0x1p31f : 0, (float)most, false);
}

static uint32_t greatest_integer(const Builder *b, Value value)
{
    const IrInstruction *instruction = ir_at(b, value);
    uint32_t k;
    if (!ir_is_constant(b, instruction->operands[1], &k))
        return UINT32_MAX;
    return instruction->op == IR_AND   ? k
           : instruction->op == IR_SHR ? scalar_SHR(UINT32_MAX, k, 0)
                                       : UINT32_MAX;
}

static FloatRange of_constant(uint32_t bits)
{
    FloatRange range = between(bits_float(bits), bits_float(bits), false);
    range.may_be_denormal = scalar_flush(bits) != bits;
    return range;
}

static bool has_constant(const Builder *b, const IrInstruction *instruction, uint32_t bits)
{
    uint32_t k;
    return ir_is_constant(b, instruction->operands[1], &k) && k == bits;
}

FloatRange ir_find_range(const Builder *b, const IrInstruction *instruction)
{
    const Value *operands = instruction->operands;
    FloatRange x = ir_range(b, operands[0]), y = ir_range(b, operands[1]), z = ir_range(b, operands[2]);
    switch (instruction->op) {
    case IR_CONST: return of_constant(instruction->imm);
    case IR_SELECT: return either(y, z);
    case IR_AND: return has_constant(b, instruction, ~FLOAT_SIGN) ? magnitude_of(x) : any_word;
    case IR_XOR: return has_constant(b, instruction, FLOAT_SIGN) ? negative_of(x) : any_word;
    case IR_ITOF:
    case IR_UTOF: return converted(greatest_integer(b, operands[0]));
    case IR_FADD: return sum_of(x, y);
    case IR_FSUB: return sum_of(x, negative_of(y));
    case IR_FMUL: return fused(x, y, of_constant(FLOAT_SIGN), operands[0] == operands[1]);
    case IR_FMA: return fused(x, y, z, operands[0] == operands[1]);
    case IR_FSQRT: return has_no_sign(x) ? between(sqrtf(x.low), sqrtf(x.high), x.may_be_nan) : any_result;
    case IR_FMAX: return maximum_of(x, y);
    case IR_FMIN: return negative_of(maximum_of(negative_of(x), negative_of(y)));
    case IR_FSCALE: return between(0, INFINITY, true);
    default: return ir_flags(instruction) & IR_FLOAT ? any_result : any_word;
    }
}

// ---- What ranges prove ----

// Whether x > y ? x : y is always x. Two equal numbers have the same bits, unless they are zeros.
static bool first_is_maximum(FloatRange x, FloatRange y)
{
    bool ties_match = x.low != 0 || (has_no_sign(x) && has_no_sign(y));
    return !x.may_be_nan && !y.may_be_nan && (x.low > y.high || (x.low == y.high && ties_match));
}

static Value simplify_maximum(const Value *operands, FloatRange x, FloatRange y)
{
    if (first_is_maximum(x, y) && !x.may_be_denormal)
        return operands[0];
    return x.high <= y.low && !y.may_be_denormal ? operands[1] : 0;
}

static Value decided(Builder *b, bool is_true, bool is_false)
{
    return is_true || is_false ? ir_bool(b, is_true) : 0;
}

// A zero can meet neither an infinity nor a NaN.
static bool needs_no_guard(FloatRange x, FloatRange y)
{
    return (!has_zero(x) || (is_finite(y) && !y.may_be_nan)) &&
           (!has_zero(y) || (is_finite(x) && !x.may_be_nan));
}

Value ir_simplify_by_range(Builder *b, const IrInstruction *instruction)
{
    const Value *operands = instruction->operands;
    FloatRange x = ir_range(b, operands[0]), y = ir_range(b, operands[1]);
    bool is_ordered = !x.may_be_nan && !y.may_be_nan, is_apart = x.high < y.low || y.high < x.low;
    bool is_equal = is_ordered && operands[0] == operands[1];
    switch (instruction->op) {
    case IR_AND:
        return has_no_sign(x) && !x.may_be_nan && has_constant(b, instruction, ~FLOAT_SIGN) ? operands[0] : 0;
    case IR_FADD:
        return has_no_sign(x) && !x.may_be_denormal && has_constant(b, instruction, 0) ? operands[0] : 0;
    case IR_FMAX: return simplify_maximum(operands, x, y);
    case IR_FMIN: return simplify_maximum(operands, negative_of(x), negative_of(y));
    case IR_FEQ: return decided(b, is_equal, is_apart);
    case IR_FNE: return decided(b, is_apart, is_equal);
    case IR_FLT: return decided(b, is_ordered && x.high < y.low, x.low >= y.high);
    case IR_FLE: return decided(b, is_ordered && x.high <= y.low, x.low > y.high);
    case IR_FMAZ:
        return operands[0] == operands[1] || needs_no_guard(x, y)
                   ? IR(b, FMA, operands[0], operands[1], operands[2])
                   : 0;
    default: return 0;
    }
}
