#include "ir/doubles.h"

#include "base/cpu.h"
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

static ALWAYS_INLINE uint64_t evaluate(IrOp op, const uint32_t *words)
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

static ALWAYS_INLINE void run_lanes(IrOp op, uint32_t count, const uint32_t *const *operands,
                                    uint32_t *const *results, size_t lanes)
{
    for (size_t lane = 0; lane < lanes; lane++) {
        uint32_t words[IR_MAX_OPERANDS] = {0};
#pragma GCC unroll 6
        for (uint32_t i = 0; i < count; i++)
            words[i] = operands[i][lane];
        uint64_t result = evaluate(op, words);
        results[0][lane] = (uint32_t)result;
        results[1][lane] = (uint32_t)(result >> 32);
    }
}

void ir_run_doubles(IrOp op, const uint32_t *const *operands, uint32_t *const *results, size_t lanes)
{
    FloatMode mode = float_mode_enter(DENORMALS_KEPT);
    // Each double operation gets a loop of its own, and the compiler drops the other cases.
    switch (op) {
#define OP(name, result, types, flags)                                         \
    case IR_##name:                                                            \
        if ((flags)&IR_DOUBLE)                                                 \
            run_lanes(IR_##name, sizeof(types) - 1, operands, results, lanes); \
        break;
#include "ir/ops.def"
#undef OP
    default: break;
    }
    float_mode_restore(mode);
}
