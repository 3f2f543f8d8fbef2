// Expands the compound operations into simple ones. AVX-512 has instructions that give the same bits.
#include "ir/halves.h"
#include "ir/internal.h"
#include "ir/range.h"

#include <float.h>
#include <math.h>

enum { FRACTION_BITS = 23, EXPONENT_BIAS = 127, SIGN_SHIFT = 31 };

#define LOWEST_SIGNIFICAND 0.75f

static Value is_zero(Builder *b, Value x)
{
    return IR(b, FEQ, x, ir_word(b, 0));
}

static Value expand_fmaz(Builder *b, Value x, Value y, Value addend)
{
    Value plain = IR(b, FMA, x, y, addend);
    Value absorbs = IR(b, AND, IR(b, FNE, plain, plain), IR(b, OR, is_zero(b, x), is_zero(b, y)));
    return IR(b, SELECT, absorbs, IR(b, FADD, addend, ir_word(b, 0)), plain);
}

// Adding 2^23 leaves the biased exponent in the low bits. The ends of the range become 0 and infinity.
static Value expand_fscale(Builder *b, Value x, Value exponent)
{
    Value biased = IR(b, FADD, exponent, ir_float(b, 0x1p23f + EXPONENT_BIAS));
    return IR(b, FMUL, x, IR(b, SHL, biased, ir_word(b, FRACTION_BITS)));
}

// In these two, the difference of x's bits from 0.75's has the exponent in its high bits and the
// significand's distance from 0.75 in its low ones.
static Value expand_fsignificand(Builder *b, Value x)
{
    Value lowest = ir_float(b, LOWEST_SIGNIFICAND), difference = IR(b, SUB, x, lowest);
    return IR(b, ADD, IR(b, AND, difference, ir_word(b, FLOAT_FRACTION)), lowest);
}

static Value expand_fexponent(Builder *b, Value x)
{
    FloatRange range = ir_range(b, x);
    Value difference = IR(b, SUB, x, ir_float(b, LOWEST_SIGNIFICAND));
    Value exponent = IR(b, ITOF, IR(b, SAR, difference, ir_word(b, FRACTION_BITS)));
    // For a finite x, x - FLT_MAX is below the exponent. Infinity and NaN come through it.
    if (range.may_be_nan || range.high == INFINITY)
        exponent = IR(b, FMAX, exponent, IR(b, FSUB, x, ir_float(b, FLT_MAX)));
    // A word of all ones is a NaN.
    if (range.low < 0)
        exponent = IR(b, OR, exponent, IR(b, SAR, x, ir_word(b, SIGN_SHIFT)));
    return IR(b, SELECT, is_zero(b, x), ir_float(b, -INFINITY), exponent);
}

Value ir_expand_compound(Builder *b, const IrInstruction *compound)
{
    const Value *operands = compound->operands;
    switch (compound->op) {
    case IR_FMAZ: return expand_fmaz(b, operands[0], operands[1], operands[2]);
    case IR_FTOH: return expand_ftoh(b, operands[0]);
    case IR_HTOF: return expand_htof(b, operands[0]);
    case IR_FSCALE: return expand_fscale(b, operands[0], operands[1]);
    case IR_FEXPONENT: return expand_fexponent(b, operands[0]);
    default: return expand_fsignificand(b, operands[0]);
    }
}

static void expand(Pass *pass, bool varying_too, IrOp spared)
{
    for (uint32_t at = 1; at < pass->length; at++) {
        const IrInstruction *old = &pass->code[at];
        bool is_spared = old->op == spared || (spared && (ir_flags(old) & IR_HALF));
        if ((ir_flags(old) & IR_COMPOUND) && !is_spared && (varying_too || !old->varying)) {
            IrInstruction compound = pass_mapped(pass, at);
            pass->map[at] = ir_expand_compound(&pass->b, &compound);
        } else {
            pass_copy(pass, at);
        }
    }
}

void pass_expand_all(Pass *pass)
{
    expand(pass, true, IR_NONE);
}

void pass_expand_all_but_fmaz(Pass *pass)
{
    expand(pass, true, IR_FMAZ);
}

void pass_expand_uniform(Pass *pass)
{
    expand(pass, false, IR_NONE);
}
