// Seeded float expressions against the definitions of their operations. They try what ranges prove, the
// JIT's reordering, and its running of guarded products without their guards.
#include "ir/definitions.h"
#include "ir/engines.h"

#include <math.h>

enum { SEEDS = 6, INPUTS = 4, NODES = 160, WIDEST_WAVE = 64, WAVES = 48, LANES = WAVES * WIDEST_WAVE };
enum { INPUT = 0, OUTPUT = 1, WORD = sizeof(uint32_t), ROW_BYTES = LANES * WORD };

static const float edges[] = {0,         -0.0f,     1,         -1,        0.5f,
                              2,         0x1p-126f, 0x1p-140f, 1e30f,     -0x1p-140f,
                              0x1p-100f, 0x1p127f,  INFINITY,  -INFINITY, NAN};

// A comparison chooses between its last two operands. AND, XOR and ITOF take `bits` as a mask.
typedef struct Node {
    IrOp op;
    uint32_t operands[4], bits;
    bool is_stored;
} Node;

static struct {
    Node nodes[NODES];
    uint32_t words[NODES][LANES];
} expression;

static bool compares(IrOp op)
{
    return ir_op_infos[op].type == TYPE_BOOL;
}

static uint32_t random_edge(uint64_t *seed)
{
    return float_bits(edges[random_below(seed, COUNT_OF(edges))]);
}

static Node random_node(uint64_t *seed, uint32_t at)
{
    static const IrOp ops[] = {IR_CONST, IR_CONST, IR_CONST, IR_FMIN,  IR_FMIN,   IR_FMIN,     IR_FMAX,
                               IR_FMAX,  IR_FMAX,  IR_FADD,  IR_FSUB,  IR_FMUL,   IR_FMA,      IR_FMAZ,
                               IR_FMAZ,  IR_FMAZ,  IR_FDIV,  IR_FSQRT, IR_AND,    IR_XOR,      IR_ITOF,
                               IR_FEQ,   IR_FNE,   IR_FLT,   IR_FLE,   IR_FFLOOR, IR_FEXPONENT};
    Node node = {.op = ops[random_below(seed, COUNT_OF(ops))], .is_stored = random_below(seed, 2)};
    for (size_t i = 0; i < COUNT_OF(node.operands); i++)
        node.operands[i] =
            random_below(seed, 8) ? at - 1 - random_below(seed, MIN(at, 8)) : random_below(seed, INPUTS);
    if (node.op == IR_ITOF) // of an input, since the bits of a computed NaN are open
        node.operands[0] %= INPUTS;
    node.bits = node.op == IR_AND    ? ~FLOAT_SIGN
                : node.op == IR_XOR  ? FLOAT_SIGN
                : node.op == IR_ITOF ? UINT32_MAX >> random_below(seed, 4) * 8
                                     : random_edge(seed);
    return node;
}

static uint32_t evaluate(const Node *node, uint32_t lane)
{
    uint32_t x[IR_MAX_OPERANDS] = {0};
    for (size_t i = 0; i < COUNT_OF(node->operands); i++)
        x[i] = expression.words[node->operands[i]][lane];
    switch (node->op) {
    case IR_CONST: return node->bits;
    case IR_AND: return x[0] & node->bits;
    case IR_XOR: return x[0] ^ node->bits;
    case IR_ITOF: return float_bits((float)(int32_t)(x[0] & node->bits));
    default: break;
    }
    uint32_t result = (uint32_t)defined_result(node->op, x);
    return compares(node->op) ? x[result ? 2 : 3] : result;
}

// Half the waves are full of edges. The others have one lane of them, which alone may need a guard.
static void make_inputs(uint64_t *seed)
{
    for (uint32_t lane = 0, stray = 0; lane < LANES; lane++) {
        if (lane % WIDEST_WAVE == 0)
            stray = lane + random_below(seed, WIDEST_WAVE);
        for (uint32_t i = 0; i < INPUTS; i++)
            expression.words[i][lane] = lane < LANES / 2 || lane == stray
                                            ? random_edge(seed)
                                            : float_bits((float)random_below(seed, 999) / 256 + 0.125f);
    }
}

static void make_expression(uint64_t seed)
{
    make_inputs(&seed);
    for (uint32_t at = INPUTS; at < NODES; at++) {
        expression.nodes[at] = random_node(&seed, at);
        for (uint32_t lane = 0; lane < LANES; lane++)
            expression.words[at][lane] = evaluate(&expression.nodes[at], lane);
    }
}

static Value build_node(Builder *b, const Node *node, const Value *values)
{
    IrInstruction instruction = {.op = node->op};
    for (uint32_t i = 0; i < ir_operand_count(&instruction); i++)
        instruction.operands[i] = values[node->operands[i]];
    Value first = instruction.operands[0], bits = ir_word(b, node->bits);
    switch (node->op) {
    case IR_CONST: return bits;
    case IR_AND: return IR(b, AND, first, bits);
    case IR_XOR: return IR(b, XOR, first, bits);
    case IR_ITOF: return IR(b, ITOF, IR(b, AND, first, bits));
    default: break;
    }
    Value result = ir_add_instruction(b, instruction);
    return compares(node->op) ? IR(b, SELECT, result, values[node->operands[2]], values[node->operands[3]])
                              : result;
}

static void build(Builder *b, const void *user)
{
    Value values[NODES];
    for (uint32_t at = 0; at < NODES; at++)
        values[at] = at < INPUTS ? load_word(b, INPUT, lane_offset(b, WORD, at * ROW_BYTES))
                                 : build_node(b, &expression.nodes[at], values);
    for (uint32_t at = INPUTS; at < NODES; at++)
        if (expression.nodes[at].is_stored)
            store_word(b, OUTPUT, lane_offset(b, WORD, at * ROW_BYTES), values[at]);
}

static void check(const Engine *engine, const void *user)
{
    static uint32_t outputs[NODES][LANES];
    IrMemory buffers[] = {{(uint8_t *)expression.words, INPUTS * ROW_BYTES},
                          {(uint8_t *)outputs, sizeof outputs}};
    assert_true(engine_run(engine, buffers, &(IrCall){.count = LANES}));
    for (uint32_t at = INPUTS; at < NODES; at++)
        for (uint32_t lane = 0; lane < LANES && expression.nodes[at].is_stored; lane++)
            if (!results_match(IR_FADD, outputs[at][lane], expression.words[at][lane]))
                fail_msg("%s: seed %u, node %u, %s, lane %u is %08x and not %08x", engine_name(engine),
                         *(const uint32_t *)user, at, ir_op_infos[expression.nodes[at].op].name, lane,
                         outputs[at][lane], expression.words[at][lane]);
}

static void expressions_keep_their_bits(void **state)
{
    for (uint32_t seed = 1; seed <= SEEDS; seed++) {
        make_expression(seed);
        try_on_every_engine((Trial){build, check, &seed, .has_floats = true});
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(expressions_keep_their_bits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
