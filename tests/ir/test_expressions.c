// Seeded float expressions against the definitions of their operations. They try what ranges prove, the
// JIT's reordering, and its running of guarded products without their guards.
#include "ir/definitions.h"
#include "ir/engines.h"

#include <math.h>

enum { SEEDS = 4, INPUTS = 4, NODES = 160, WIDEST_WAVE = 64, WAVES = 48, LANES = WAVES * WIDEST_WAVE };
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
    uint32_t count;
    bool stores_at_once; // which keeps the JIT from taking one result with the next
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

static void begin_expression(uint64_t *seed, bool stores_at_once)
{
    make_inputs(seed);
    expression.count = INPUTS;
    expression.stores_at_once = stores_at_once;
}

static uint32_t add_node(Node node)
{
    assert_true(expression.count < NODES);
    for (uint32_t lane = 0; lane < LANES; lane++)
        expression.words[expression.count][lane] = evaluate(&node, lane);
    expression.nodes[expression.count] = node;
    return expression.count++;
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
    for (uint32_t at = 0, stored = INPUTS; at < expression.count; at++) {
        values[at] = at < INPUTS ? load_word(b, INPUT, lane_offset(b, WORD, at * ROW_BYTES))
                                 : build_node(b, &expression.nodes[at], values);
        for (; stored <= at && (expression.stores_at_once || at + 1 == expression.count); stored++)
            if (expression.nodes[stored].is_stored)
                store_word(b, OUTPUT, lane_offset(b, WORD, stored * ROW_BYTES), values[stored]);
    }
}

static void check(const Engine *engine, const void *user)
{
    static uint32_t outputs[NODES][LANES];
    IrMemory buffers[] = {{(uint8_t *)expression.words, INPUTS * ROW_BYTES},
                          {(uint8_t *)outputs, sizeof outputs}};
    assert_true(engine_run(engine, buffers, &(IrCall){.count = LANES}));
    for (uint32_t at = INPUTS; at < expression.count; at++)
        for (uint32_t lane = 0; lane < LANES && expression.nodes[at].is_stored; lane++)
            if (!results_match(IR_FADD, outputs[at][lane], expression.words[at][lane]))
                fail_msg("%s: seed %u, node %u, %s, lane %u is %08x and not %08x", engine_name(engine),
                         *(const uint32_t *)user, at, ir_op_infos[expression.nodes[at].op].name, lane,
                         outputs[at][lane], expression.words[at][lane]);
}

static void try_expression(uint32_t seed)
{
    try_on_every_engine((Trial){build, check, &seed, .has_floats = true});
}

static void random_expressions(void **state)
{
    for (uint32_t first_seed = 1; first_seed <= SEEDS; first_seed++) {
        uint64_t seed = first_seed;
        begin_expression(&seed, false);
        while (expression.count < NODES)
            add_node(random_node(&seed, expression.count));
        try_expression(first_seed);
    }
}

// The three bits of `form` choose the operation, the zero's sign and its side.
static uint32_t add_clamp(uint32_t form, uint32_t x, const uint32_t *zeros)
{
    Node node = {form & 1 ? IR_FMIN : IR_FMAX, {x, x}, .is_stored = true};
    node.operands[form >> 2] = zeros[form >> 1 & 1];
    return add_node(node);
}

static void two_clamps_keep_the_sign_of_zero(void **state)
{
    enum { FORMS = 8 };
    begin_expression(&(uint64_t){1}, false);
    uint32_t zeros[2];
    for (uint32_t i = 0; i < COUNT_OF(zeros); i++)
        zeros[i] = add_node((Node){IR_CONST, .bits = i * FLOAT_SIGN});
    for (uint32_t first = 0; first < FORMS; first++) {
        uint32_t clamped = add_clamp(first, 0, zeros);
        for (uint32_t second = 0; second < FORMS; second++)
            add_clamp(second, clamped, zeros);
    }
    try_expression(1);
}

// Each operation stands between two products, where it may hide that the first needed its guard.
static void no_operation_hides_a_nan(void **state)
{
    static const IrOp ops[] = {IR_FADD, IR_FDIV, IR_FMIN, IR_FMAX, IR_FLT, IR_FEQ, IR_FFLOOR, IR_AND, IR_XOR};
    begin_expression(&(uint64_t){1}, true);
    for (uint32_t i = 0; i < 2 * COUNT_OF(ops); i++) {
        uint32_t addend = add_node((Node){IR_CONST, .bits = float_bits((float)i + 1)});
        Node between = {ops[i / 2], {2, 2, 2, 3}, .bits = ops[i / 2] == IR_AND ? ~FLOAT_SIGN : FLOAT_SIGN};
        between.operands[i % 2] = add_node((Node){IR_FMAZ, .operands = {0, 1, addend}});
        add_node((Node){IR_FMAZ, {add_node(between), 3, addend}, .is_stored = true});
    }
    try_expression(1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_expressions),
        cmocka_unit_test(two_clamps_keep_the_sign_of_zero),
        cmocka_unit_test(no_operation_hides_a_nan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
