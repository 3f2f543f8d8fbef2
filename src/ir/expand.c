// Expands the compound operations into simple ones. AVX-512 has instructions that give the same bits.
#include "ir/halves.h"
#include "ir/internal.h"

#include <math.h>

enum { FRACTION_BITS = 23, EXPONENT_BIAS = 127 };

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

static Value expand_fexponent(Builder *b, Value x)
{
    Value magnitude = ir_fabs(b, x);
    Value biased = IR(b, SHR, magnitude, ir_word(b, FRACTION_BITS));
    Value exponent = IR(b, ITOF, IR(b, SUB, biased, ir_word(b, EXPONENT_BIAS)));
    exponent = IR(b, SELECT, IR(b, ILT, magnitude, ir_word(b, FLOAT_EXPONENT)), exponent, magnitude);
    return IR(b, SELECT, is_zero(b, x), ir_float(b, -INFINITY), exponent);
}

static Value expand_fsignificand(Builder *b, Value x)
{
    Value lowest = ir_float(b, 0.75f);
    Value significand = IR(b, ADD, IR(b, AND, IR(b, SUB, x, lowest), ir_word(b, FLOAT_FRACTION)), lowest);
    significand = IR(b, SELECT, is_zero(b, x), ir_float(b, 1), significand);
    return IR(b, SELECT, IR(b, FLE, ir_word(b, 0), x), significand, ir_word(b, FLOAT_NAN));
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
