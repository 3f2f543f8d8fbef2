// Each arithmetic operation against its definition: varying, uniform, and with operands that tempt a fold.
#include "ir/definitions.h"
#include "ir/engines.h"

#include <inttypes.h>
#include <math.h>

enum { CASES = 4099, MAX_PROBES = 96, ROW_BYTES = CASES * sizeof(uint32_t), INPUT = 0, OUTPUT = 1 };

static const uint32_t edge_words[] = {
    0x00000000, 0x80000000, 0x00000001, 0x80000001, 0x007fffff, 0x807fffff, 0x00800000, 0x80800000,
    0x00800001, 0x00ffffff, 0x3f800000, 0xbf800000, 0x3f7fffff, 0x3f7ffffe, 0x3f800001, 0x3f000000,
    0xbf000000, 0x3effffff, 0x3f400000, 0x3fc00000, 0x3fbfffff, 0x40200000, 0xc0200000, 0xbf333333,
    0x4affffff, 0xcaffffff, 0x4b000001, 0x4effffff, 0x4f000000, 0xcf000000, 0xcf000001, 0x7f7fffff,
    0xff7fffff, 0x7f800000, 0xff800000, 0x7fc00000, 0x7f800001, 0xffffffff, 0x7fffffff, 0x0000001f,
    0x00000020, 0x00000021, 0x00000003, 0x01000001, 0x1f800000, 0x20000000, 0x33800000, 0x80000081,
};

static const double edge_doubles[] = {
    0,          -0.0,         1,           -1,       0.5,        -0.75,       0x1p-1074,
    -0x1p-1022, 0x1p-149,     0x1p-150,    0x3p-150, 0x1p31,     -0x1p31 - 1, 0x1p32,
    0x1p32 - 1, 0x1p31 - 0.5, 0x1p128,     0x1p1023, INFINITY,   -INFINITY,   NAN,
    1.0 / 3,    1 + 0x1p-52,  1 + 0x1p-24, 0x1p-400, 0x1.8p-537, 0x1p-1000,   -0x1.0000000000001p-1000,
    0x1p650,    0x1p-126,
};

// How an operand is given, when not straight from the input.
typedef enum Form { FORM_INPUT, FORM_CONSTANT, FORM_CONSTANT_IN_ODD_LANES, FORM_NEGATED } Form;

typedef struct Probe {
    IrOp op;
    Form forms[IR_MAX_OPERANDS];
    uint32_t constants[IR_MAX_OPERANDS];
} Probe;

typedef struct Suite {
    bool uniform;
    uint32_t count;
    Probe probes[MAX_PROBES];
    uint32_t inputs[IR_MAX_OPERANDS][CASES];
    uint64_t expected[MAX_PROBES][CASES];
} Suite;

static Suite suite;

static void add_probe(Probe probe)
{
    assert_true(suite.count < MAX_PROBES);
    suite.probes[suite.count++] = probe;
}

static void add_operations(IrOp first, IrOp last)
{
    for (IrOp op = first; op <= last; op++)
        add_probe((Probe){.op = op});
}

// ---- Inputs ----

// Sums that lie just off a tie, which rounding twice gets wrong, and products that lie about FLT_MIN.
static void make_hard_floats(uint64_t *seed, uint32_t at)
{
    float a = 1 + (float)random_below(seed, 8) * 0x1p-23f, b = 1 - (float)random_below(seed, 16) * 0x1p-24f;
    float c = bits_float(float_bits(0x1p24f) + random_below(seed, 4) + (random_word(seed) & FLOAT_SIGN));
    if (random_below(seed, 2)) {
        a *= 0x1p-100f;
        b *= 0x1p-26f;
        c = (float)random_below(seed, 3) * -0x1p-126f;
    }
    suite.inputs[0][at] = float_bits(a);
    suite.inputs[1][at] = float_bits(b);
    suite.inputs[2][at] = float_bits(c);
}

// Every pair of edges comes first.
static void make_words(void)
{
    uint64_t seed = 1;
    const uint32_t edges = COUNT_OF(edge_words);
    for (uint32_t at = 0; at < CASES; at++) {
        for (uint32_t i = 0; i < IR_MAX_OPERANDS; i++)
            suite.inputs[i][at] = random_word(&seed) >> (at % 4 ? 0 : random_below(&seed, 32));
        if (at < edges * edges) {
            suite.inputs[0][at] = edge_words[at % edges];
            suite.inputs[1][at] = edge_words[at / edges];
            suite.inputs[2][at] = edge_words[random_below(&seed, edges)];
        } else if (at % 2) {
            make_hard_floats(&seed, at);
        }
    }
}

static void make_doubles(void)
{
    make_words();
    uint64_t seed = 2;
    for (uint32_t at = CASES / 16; at < CASES * 3 / 4; at++) {
        for (uint32_t i = 0; i < IR_MAX_OPERANDS; i += 2) {
            uint64_t bits;
            memcpy(&bits, &edge_doubles[random_below(&seed, COUNT_OF(edge_doubles))], sizeof bits);
            suite.inputs[i][at] = (uint32_t)bits;
            suite.inputs[i + 1][at] = (uint32_t)(bits >> 32);
        }
    }
}

// ---- Running ----

static uint32_t operand_word(const Probe *probe, uint32_t i, uint32_t at)
{
    switch (probe->forms[i]) {
    case FORM_CONSTANT: return probe->constants[i];
    case FORM_CONSTANT_IN_ODD_LANES: return at % 2 ? probe->constants[i] : suite.inputs[i][at];
    case FORM_NEGATED: return suite.inputs[i][at] ^ FLOAT_SIGN;
    default: return suite.inputs[i][at];
    }
}

static Value is_odd(Builder *b, Value word)
{
    return IR(b, NE, IR(b, AND, word, ir_word(b, 1)), ir_word(b, 0));
}

static Value build_operand(Builder *b, const Probe *probe, uint32_t i, Value input)
{
    switch (probe->forms[i]) {
    case FORM_CONSTANT: return ir_word(b, probe->constants[i]);
    case FORM_CONSTANT_IN_ODD_LANES:
        return IR(b, SELECT, is_odd(b, IR(b, LANE, 0)), ir_word(b, probe->constants[i]), input);
    case FORM_NEGATED: return ir_fneg(b, input);
    default: return ir_op_infos[probe->op].operands[i] == 'b' ? is_odd(b, input) : input;
    }
}

static Value row_offset(Builder *b, uint32_t row)
{
    return suite.uniform ? ir_word(b, row * ROW_BYTES) : lane_offset(b, sizeof(uint32_t), row * ROW_BYTES);
}

static void build(Builder *b, const void *user)
{
    Value inputs[IR_MAX_OPERANDS];
    for (uint32_t i = 0; i < IR_MAX_OPERANDS; i++)
        inputs[i] = load_word(b, INPUT, row_offset(b, i));
    for (uint32_t p = 0; p < suite.count; p++) {
        const Probe *probe = &suite.probes[p];
        IrInstruction instruction = {.op = probe->op};
        for (uint32_t i = 0; i < ir_operand_count(&instruction); i++)
            instruction.operands[i] = build_operand(b, probe, i, inputs[i]);
        Value result = ir_add_instruction(b, instruction);
        if (ir_op_infos[probe->op].type == TYPE_BOOL)
            result = IR(b, SELECT, result, ir_word(b, 1), ir_word(b, 0));
        if (ir_op_infos[probe->op].type == TYPE_TUPLE) {
            store_word(b, OUTPUT, row_offset(b, 2 * p + 1), ir_part(b, result, 1));
            result = ir_part(b, result, 0);
        }
        store_word(b, OUTPUT, row_offset(b, 2 * p), result);
    }
}

static void check(const Engine *engine, const void *user)
{
    static uint32_t outputs[MAX_PROBES][2][CASES];
    memset(outputs, 0, sizeof outputs);
    for (uint32_t at = 0; at < (suite.uniform ? CASES : 1); at++) {
        uint32_t skipped = at * sizeof(uint32_t);
        IrMemory buffers[] = {{(uint8_t *)suite.inputs + skipped, sizeof suite.inputs - skipped},
                              {(uint8_t *)outputs + skipped, sizeof outputs - skipped}};
        assert_true(engine_run(engine, buffers, &(IrCall){.count = suite.uniform ? 1 : CASES}));
    }
    for (uint32_t p = 0; p < suite.count; p++) {
        const Probe *probe = &suite.probes[p];
        for (uint32_t at = 0; at < CASES; at++) {
            uint64_t actual = (uint64_t)outputs[p][1][at] << 32 | outputs[p][0][at];
            if (!results_match(probe->op, actual, suite.expected[p][at]))
                fail_msg("%s: probe %u, %s of %08x %08x %08x, is %" PRIx64 " and not %" PRIx64,
                         engine_name(engine), p, ir_op_infos[probe->op].name, operand_word(probe, 0, at),
                         operand_word(probe, 1, at), operand_word(probe, 2, at), actual,
                         suite.expected[p][at]);
        }
    }
}

static void run_suite(bool uniform)
{
    for (uint32_t p = 0; p < suite.count; p++) {
        for (uint32_t at = 0; at < CASES; at++) {
            uint32_t operands[IR_MAX_OPERANDS];
            for (uint32_t i = 0; i < IR_MAX_OPERANDS; i++)
                operands[i] = operand_word(&suite.probes[p], i, at);
            suite.expected[p][at] = defined_result(suite.probes[p].op, operands);
        }
    }
    suite.uniform = uniform;
    try_on_every_engine((Trial){build, check, .has_floats = true});
}

static void run_varying_and_uniform(void)
{
    run_suite(false);
    run_suite(true);
}

static int start_with_words(void **state)
{
    suite.count = 0;
    make_words();
    return 0;
}

// ---- Tests ----

static void integers(void **state)
{
    add_operations(IR_SELECT, IR_ULE);
    run_varying_and_uniform();
}

static void floats(void **state)
{
    add_operations(IR_FADD, IR_FMAZ);
    add_probe((Probe){.op = IR_FEXPONENT});
    add_operations(IR_FTOH, IR_HTOF);
    run_varying_and_uniform();
}

static void scaling(void **state)
{
    static const float factors[] = {1, 2, 1.5f, 1 + 0x1p-23f, 2 - 0x1p-23f, NAN};
    for (uint32_t at = 0; at < CASES; at++) {
        suite.inputs[0][at] = float_bits(factors[at / 256 % COUNT_OF(factors)]);
        suite.inputs[1][at] = float_bits((float)(at % 256) - 127);
        if (at % 256 == 0 && suite.inputs[0][at] == float_bits(2))
            suite.inputs[0][at] = float_bits(1); // that pair is outside the definition
    }
    add_probe((Probe){.op = IR_FSCALE});
    run_varying_and_uniform();
}

static void significands(void **state)
{
    for (uint32_t at = 0; at < CASES; at++) {
        float magnitude = fabsf(bits_float(suite.inputs[0][at]));
        suite.inputs[0][at] = float_bits(isnormal(magnitude) ? magnitude : 1);
    }
    add_probe((Probe){.op = IR_FSIGNIFICAND});
    run_varying_and_uniform();
}

// A float operation beside a double one must still flush.
static void doubles(void **state)
{
    make_doubles();
    add_operations(IR_DADD, IR_DTOU);
    add_probe((Probe){.op = IR_FMUL});
    run_varying_and_uniform();
}

// In most waves no operand is small enough for the flush mode to matter. In the others one is.
static void doubles_with_a_stray(void **state)
{
    make_doubles();
    for (uint32_t at = 0; at < CASES; at++) {
        for (uint32_t i = 0; i < IR_MAX_OPERANDS; i += 2) {
            if (at % 97 == 0 && at % 3 == i / 2)
                continue;
            suite.inputs[i][at] |= float_bits(1);
            suite.inputs[i + 1][at] = (suite.inputs[i + 1][at] & ~FLOAT_EXPONENT) | float_bits(2);
        }
    }
    add_operations(IR_DADD, IR_DTOU);
    run_suite(false);
}

static void integers_with_constants(void **state)
{
    static const uint32_t constants[] = {0, 1, 7, 32, FLOAT_SIGN, UINT32_MAX};
    for (IrOp op = IR_MUL; op <= IR_SAR; op++)
        for (size_t i = 0; i < COUNT_OF(constants); i++)
            add_probe((Probe){op, {[1] = FORM_CONSTANT}, {[1] = constants[i]}});
    run_suite(false);
}

static void identities_still_flush(void **state)
{
    static const struct {
        IrOp op;
        float second, third;
    } identities[] = {
        {IR_FADD, 0, 0},        {IR_FADD, -0.0f, 0},     {IR_FSUB, 0, 0},        {IR_FMUL, 1, 0},
        {IR_FMUL, -1, 0},       {IR_FDIV, 1, 0},         {IR_FMA, 1, -0.0f},     {IR_FMAZ, 0, 0x1p-140f},
        {IR_FMIN, INFINITY, 0}, {IR_FMAX, 0x1p-140f, 0}, {IR_FEQ, 0x1p-140f, 0},
    };
    for (size_t i = 0; i < COUNT_OF(identities); i++) {
        Probe probe = {.op = identities[i].op,
                       .constants = {1, float_bits(identities[i].second), float_bits(identities[i].third)}};
        probe.forms[1] = probe.forms[2] = FORM_CONSTANT_IN_ODD_LANES;
        add_probe(probe);
        probe.forms[1] = probe.forms[2] = FORM_CONSTANT;
        add_probe(probe);
        probe.forms[0] = FORM_CONSTANT;
        add_probe(probe);
    }
    add_probe((Probe){IR_FMA, {FORM_NEGATED, FORM_INPUT, FORM_NEGATED}, {0}});
    add_probe((Probe){IR_FSUB, {FORM_NEGATED, FORM_NEGATED}, {0}});
    run_suite(false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(integers, start_with_words),
        cmocka_unit_test_setup(floats, start_with_words),
        cmocka_unit_test_setup(scaling, start_with_words),
        cmocka_unit_test_setup(significands, start_with_words),
        cmocka_unit_test_setup(doubles, start_with_words),
        cmocka_unit_test_setup(doubles_with_a_stray, start_with_words),
        cmocka_unit_test_setup(integers_with_constants, start_with_words),
        cmocka_unit_test_setup(identities_still_flush, start_with_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
