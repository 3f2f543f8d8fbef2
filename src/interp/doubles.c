// Double operations, a lane at a time.
#include "interp/machine.h"
#include "ir/scalar.h"

static double join_words(const uint32_t *words)
{
    uint64_t bits = (uint64_t)words[1] << 32 | words[0];
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static uint64_t double_bits(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static uint32_t saturating_integer(double value, double lowest, double highest)
{
    return isnan(value) ? 0 : (uint32_t)(int64_t)MIN(MAX(value, lowest), highest);
}

static uint64_t evaluate(IrOp op, const uint32_t *words)
{
    double a = join_words(words), b = join_words(words + 2), c = join_words(words + 4);
    switch (op) {
    case IR_DADD: return double_bits(a + b);
    case IR_DMUL: return double_bits(a * b);
    case IR_DDIV: return double_bits(a / b);
    case IR_DFMA: return double_bits(fma(a, b, c));
    case IR_DEQ: return scalar_mask(a == b);
    case IR_DLT: return scalar_mask(a < b);
    case IR_DLE: return scalar_mask(a <= b);
    case IR_FTOD: return double_bits(bits_float(words[0]));
    case IR_ITOD: return double_bits((int32_t)words[0]);
    case IR_UTOD: return double_bits(words[0]);
    case IR_DTOF: return float_bits((float)a);
    case IR_DTOI: return saturating_integer(a, INT32_MIN, INT32_MAX);
    default: return saturating_integer(a, 0, UINT32_MAX);
    }
}

const Step *step_double(const Step *step, Machine *machine, size_t lanes)
{
    const WideStep *wide = step->wide;
    for (size_t lane = 0; lane < (wide->instruction.varying ? lanes : 1); lane++) {
        uint32_t words[IR_MAX_OPERANDS] = {0};
        for (uint32_t i = 0; i < ir_operand_count(&wide->instruction); i++)
            words[i] = slot_words(machine, wide->operands[i])[lane];
        uint64_t result = evaluate(wide->instruction.op, words);
        slot_words(machine, wide->results[0])[lane] = (uint32_t)result;
        slot_words(machine, wide->results[1])[lane] = (uint32_t)(result >> 32);
    }
    return step + 1;
}
