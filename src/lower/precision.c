#include "lower/precision.h"

#include "isa/sm1.h"

#include <math.h>

enum { FLOAT_FRACTION_BITS = 23, HALF_FRACTION_BITS = 10, SHORT_BITS = 16, PIXEL_INPUTS = 16 };

#define SIGN_BIT 0x80000000u
#define HALF_SMALLEST_NORMAL 0x1p-14f
#define HALF_OVERFLOW 0x1p16f
#define FIXED_UNIT 0x1p-8f
#define FIXED_LIMIT 2.0f
// Covers the error of the function itself, which truncation would otherwise add to.
#define ESTIMATE_MARGIN (1 + 0x1p-21f)

// The components of v# and t# that are declared _pp.
typedef struct PartialInputs {
    uint8_t masks[2][PIXEL_INPUTS];
} PartialInputs;

static bool is_low(const Lowering *l)
{
    return l->options.mode.precision == SWZ_PRECISION_LOW;
}

static uint8_t *partial_mask(const Lowering *l, const Operand *operand)
{
    bool is_input = operand->file == REG_INPUT || operand->file == REG_TEXTURE;
    return is_input && operand->index[0].offset < PIXEL_INPUTS
               ? &l->partial_inputs->masks[operand->file == REG_TEXTURE][operand->index[0].offset]
               : NULL;
}

void precision_begin(Lowering *l)
{
    if (!is_low(l))
        return;
    l->partial_inputs = NEW(&l->b->task->scratch, PartialInputs);
    FOR_EACH (const Instruction, instruction, &l->program->instructions) {
        bool is_partial = instruction->opcode == SM1_DCL && instruction->partial_precision;
        uint8_t *mask = is_partial ? partial_mask(l, &instruction->operands[0]) : NULL;
        if (mask)
            *mask |= instruction->operands[0].mask;
    }
}

static Value keep_fraction_bits(Builder *b, Value x, uint32_t bits)
{
    return IR(b, AND, x, ir_word(b, UINT32_MAX << (FLOAT_FRACTION_BITS - bits)));
}

Value coarsen_estimate(Builder *b, Value x, uint32_t bits)
{
    return keep_fraction_bits(b, IR(b, FMUL, x, ir_float(b, ESTIMATE_MARGIN)), bits);
}

// s10e5, with the harshest of each choice: it truncates, flushes denormals and overflows to infinity.
static Value as_half(Builder *b, Value x)
{
    Value magnitude = ir_fabs(b, x), sign = IR(b, AND, x, ir_word(b, SIGN_BIT));
    Value half = keep_fraction_bits(b, x, HALF_FRACTION_BITS);
    Value underflows = IR(b, FLT, magnitude, ir_float(b, HALF_SMALLEST_NORMAL));
    half = IR(b, SELECT, underflows, sign, half);
    Value infinity = IR(b, OR, sign, ir_float(b, INFINITY));
    Value overflows = IR(b, FLE, ir_float(b, HALF_OVERFLOW), magnitude);
    half = IR(b, SELECT, overflows, infinity, half);
    return IR(b, SELECT, IR(b, FEQ, x, x), half, x);
}

// 2.8 fixed point. It rounds to nearest, as 8-bit colours must survive it. NaN gives 0.
static Value as_fixed(Builder *b, Value x)
{
    Value clamped = clamp_float(b, x, -FIXED_LIMIT, FIXED_LIMIT - FIXED_UNIT);
    Value units = IR(b, FROUND, IR(b, FMUL, clamped, ir_float(b, 1 / FIXED_UNIT)));
    Value fixed = IR(b, FMUL, units, ir_float(b, FIXED_UNIT));
    Value is_number = IR(b, FEQ, x, x);
    return IR(b, SELECT, is_number, fixed, ir_float(b, 0));
}

static Value narrow(Builder *b, Sm4Precision precision, Sm4OperandKind kind, Value x)
{
    bool may_be_float = kind == SM4_KIND_FLOAT || kind == SM4_KIND_UNTYPED;
    bool may_be_integer = kind != SM4_KIND_FLOAT && kind != SM4_KIND_DOUBLE;
    if (may_be_float && precision == SM4_PRECISION_FLOAT_16)
        return as_half(b, x);
    if (may_be_float && precision == SM4_PRECISION_FLOAT_2_8)
        return as_fixed(b, x);
    if (may_be_integer && precision == SM4_PRECISION_UINT_16)
        return IR(b, AND, x, ir_word(b, UINT16_MAX));
    if (!may_be_integer || precision != SM4_PRECISION_SINT_16)
        return x;
    Value shift = ir_word(b, SHORT_BITS);
    return IR(b, SAR, IR(b, SHL, x, shift), shift);
}

static bool holds_numbers(RegisterFile file)
{
    return file != REG_PREDICATE && file != REG_ADDRESS && file != REG_LOOP && file != REG_INT_CONSTANT &&
           file != REG_BOOL_CONSTANT;
}

static Sm4Precision result_precision(const Lowering *l, const Operand *destination)
{
    return destination->min_precision          ? (Sm4Precision)destination->min_precision
           : l->instruction->partial_precision ? SM4_PRECISION_FLOAT_16
                                               : SM4_PRECISION_DEFAULT;
}

// The destination gives the precision of the arithmetic too, but not that of a texture's coordinates.
static Sm4Precision arithmetic_precision(const Lowering *l)
{
    const Instruction *instruction = l->instruction;
    for (uint32_t i = 0; i < instruction->operand_count; i++)
        if (register_infos[instruction->operands[i].file].role == ROLE_RESOURCE)
            return SM4_PRECISION_DEFAULT;
    bool has_result =
        is_sm4(l->program->version) ? destination_count(l) : sm1_infos[instruction->opcode].destinations;
    return has_result ? result_precision(l, &instruction->operands[0]) : SM4_PRECISION_DEFAULT;
}

Value coarsen_source(Lowering *l, const Operand *source, Sm4OperandKind kind, uint32_t component, Value x)
{
    if (!is_low(l) || !holds_numbers(source->file))
        return x;
    const uint8_t *partial = partial_mask(l, source);
    if (partial && *partial >> component & 1)
        x = as_half(l->b, x);
    x = narrow(l->b, (Sm4Precision)source->min_precision, kind, x);
    return kind == SM4_KIND_FLOAT ? narrow(l->b, arithmetic_precision(l), kind, x) : x;
}

Value coarsen_result(Lowering *l, const Operand *destination, Sm4OperandKind kind, Value x)
{
    return is_low(l) && holds_numbers(destination->file)
               ? narrow(l->b, result_precision(l, destination), kind, x)
               : x;
}
