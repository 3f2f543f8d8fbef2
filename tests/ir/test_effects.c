// Atomics, private words, swaps, traps, and chains of guarded products.
#include "ir/definitions.h"
#include "ir/engines.h"

#include <math.h>

enum { LANES = 139, WORD = sizeof(uint32_t), ROW_BYTES = LANES * WORD, INPUT = 0, OUTPUT = 1, SHARED = 2 };

static Value input_row(Builder *b, uint32_t row)
{
    return load_word(b, INPUT, lane_offset(b, WORD, row * ROW_BYTES));
}

static void output_row(Builder *b, uint32_t row, Value word)
{
    store_word(b, OUTPUT, lane_offset(b, WORD, row * ROW_BYTES), word);
}

#define MEMORY(array)                     \
    {                                     \
        (uint8_t *)(array), sizeof(array) \
    }

// ---- Atomics ----

enum { KINDS = ATOMIC_COMPARE_EXCHANGE + 1, COUNTERS = 4 };
enum { ROW_ENABLE, ROW_OFFSET, ROW_VALUE, ROW_EXPECTED, ATOMIC_ROWS };

static void build_atomics(Builder *b, const void *user)
{
    Value enable = IR(b, NE, input_row(b, ROW_ENABLE), ir_word(b, 0)), offset = input_row(b, ROW_OFFSET);
    Value value = input_row(b, ROW_VALUE), expected = input_row(b, ROW_EXPECTED);
    for (IrAtomic kind = 0; (int)kind < KINDS; kind++) {
        Value own = IR(b, ADD, offset, ir_word(b, kind * COUNTERS * WORD));
        output_row(b, kind, ir_atomic(b, test_buffer(b, SHARED), kind, enable, own, value, expected));
    }
}

static uint32_t updated(IrAtomic kind, uint32_t old, uint32_t value, uint32_t expected)
{
    static const IrOp like[] = {IR_ADD, IR_AND, IR_OR, IR_XOR, IR_IMIN, IR_IMAX, IR_UMIN, IR_UMAX};
    if (kind < COUNT_OF(like))
        return defined_result(like[kind], (uint32_t[IR_MAX_OPERANDS]){old, value});
    return kind == ATOMIC_EXCHANGE || old == expected ? value : old;
}

static void check_atomics(const Engine *engine, const void *user)
{
    static const uint32_t offsets[] = {0, 4, 8, 12, 0, 4, 2, KINDS * COUNTERS * WORD};
    uint32_t input[ATOMIC_ROWS][LANES], olds[KINDS][LANES], counters[KINDS][COUNTERS], model[KINDS][COUNTERS];
    uint64_t seed = 3;
    for (uint32_t lane = 0; lane < LANES; lane++) {
        input[ROW_ENABLE][lane] = random_below(&seed, 4);
        input[ROW_OFFSET][lane] = offsets[random_below(&seed, COUNT_OF(offsets))];
        input[ROW_VALUE][lane] = random_below(&seed, 8) - 4;
        input[ROW_EXPECTED][lane] = random_below(&seed, 8) - 4;
    }
    for (uint32_t i = 0; i < KINDS * COUNTERS; i++)
        counters[i / COUNTERS][i % COUNTERS] = random_below(&seed, 8) - 4;
    memcpy(model, counters, sizeof model);
    IrMemory buffers[] = {MEMORY(input), MEMORY(olds), MEMORY(counters)};
    assert_true(engine_run(engine, buffers, &(IrCall){.count = LANES}));

    for (IrAtomic kind = 0; (int)kind < KINDS; kind++) {
        for (uint32_t lane = 0; lane < LANES; lane++) {
            uint32_t offset = input[ROW_OFFSET][lane], outside = 0;
            bool happens = input[ROW_ENABLE][lane] && offset % WORD == 0 && offset < COUNTERS * WORD;
            uint32_t *word = happens ? &model[kind][offset / WORD] : &outside;
            assert_int_equal(olds[kind][lane], *word);
            *word = updated(kind, *word, input[ROW_VALUE][lane], input[ROW_EXPECTED][lane]);
        }
    }
    assert_memory_equal(counters, model, sizeof model);
}

static void atomics_go_in_lane_order(void **state)
{
    try_on_every_engine((Trial){.build = build_atomics, .check = check_atomics});
}

// ---- Private words ----

enum { PRIVATE_WORDS = 5, FIXED_INDEX = 2, INDICES = PRIVATE_WORDS + 2 };

// Odd lanes write at an index of their own, and lanes from 9 up at a fixed one. Then all are read back.
static void build_private(Builder *b, const void *user)
{
    ir_reserve_private(b, PRIVATE_WORDS);
    Value lane = IR(b, LANE, 0), index = input_row(b, 0);
    Value odd = IR(b, NE, IR(b, AND, lane, ir_word(b, 1)), ir_word(b, 0));
    IR(b, PRIVATE_STORE, IR(b, ULE, ir_word(b, 9), lane), ir_word(b, FIXED_INDEX), ir_not(b, lane));
    IR(b, PRIVATE_STORE, ir_bool(b, true), ir_word(b, PRIVATE_WORDS), lane);
    IR(b, PRIVATE_STORE, odd, index, lane);
    for (uint32_t i = 0; i < INDICES; i++)
        output_row(b, i, IR(b, PRIVATE_LOAD, ir_word(b, i)));
    output_row(b, INDICES, IR(b, PRIVATE_LOAD, index));
}

static void check_private(const Engine *engine, const void *user)
{
    uint32_t indices[LANES], output[INDICES + 1][LANES];
    for (uint32_t lane = 0; lane < LANES; lane++)
        indices[lane] = lane % (INDICES + 2) - 1;
    IrMemory buffers[] = {MEMORY(indices), MEMORY(output)};
    assert_true(engine_run(engine, buffers, &(IrCall){.count = LANES}));
    for (uint32_t lane = 0; lane < LANES; lane++) {
        uint32_t model[INDICES] = {[FIXED_INDEX] = lane >= 9 ? ~lane : 0}, index = indices[lane];
        if (lane % 2 && index < PRIVATE_WORDS)
            model[index] = lane;
        for (uint32_t i = 0; i < INDICES; i++)
            assert_int_equal(output[i][lane], model[i]);
        assert_int_equal(output[INDICES][lane], index < INDICES ? model[index] : 0);
    }
}

static void private_words_start_at_zero_and_stay_apart(void **state)
{
    try_on_every_engine((Trial){.build = build_private, .check = check_private});
}

// ---- Swaps ----

enum { SWAPS = 8 };

static void build_swaps(Builder *b, const void *user)
{
    Value lane = IR(b, LANE, 0), word = IR(b, ADD, IR(b, MUL, lane, lane), IR(b, COUNT, 0));
    for (uint32_t bits = 0; bits < SWAPS; bits++)
        output_row(b, bits, ir_swap(b, word, bits));
}

static void check_swaps(const Engine *engine, const void *user)
{
    uint32_t output[SWAPS][LANES];
    IrMemory buffers[] = {[OUTPUT] = MEMORY(output)};
    assert_true(engine_run(engine, buffers, &(IrCall){.count = LANES}));
    for (uint32_t bits = 0; bits < SWAPS; bits++)
        for (uint32_t lane = 0; lane < LANES; lane++)
            assert_int_equal(output[bits][lane], (lane ^ bits) * (lane ^ bits) + LANES);
}

static void swaps_reach_their_neighbours(void **state)
{
    try_on_every_engine((Trial){.build = build_swaps, .check = check_swaps});
}

// ---- Traps ----

enum { TRAP_CODE = 77 };

static void build_trap(Builder *b, const void *user)
{
    ir_trap(b, IR(b, ULE, IR(b, LIMIT, 0), IR(b, LANE, 0)), TRAP_CODE);
}

static void check_trap(const Engine *engine, const void *user)
{
    for (uint32_t first = 0; first <= LANES; first++) {
        _Atomic uint32_t limit = first;
        IrCall call = {.count = LANES, .limit = &limit};
        assert_int_equal(engine_run(engine, NULL, &call), first == LANES);
        if (first < LANES) {
            assert_int_equal(call.trap_code, TRAP_CODE);
            assert_int_equal(call.trap_lane, first);
        }
    }
}

static void a_trap_names_its_lowest_lane(void **state)
{
    try_on_every_engine((Trial){.build = build_trap, .check = check_trap});
}

// ---- Chains of FMAZ, which an engine may test for NaN only at their end ----

enum { TERMS = 14 };

static void build_chain(Builder *b, const void *user)
{
    Value terms[TERMS + 1], sums[TERMS];
    for (uint32_t i = 0; i <= TERMS; i++)
        terms[i] = input_row(b, i);
    for (uint32_t i = 0; i < TERMS; i++)
        sums[i] = IR(b, FMAZ, terms[i], terms[i + 1], i < 2 ? terms[0] : sums[i - 2]);
    for (uint32_t i = 0; i < TERMS; i++)
        output_row(b, i, sums[i]);
}

static void check_chain(const Engine *engine, const void *user)
{
    uint32_t terms[TERMS + 1][LANES], sums[TERMS][LANES];
    for (uint32_t place = 0; place < TERMS; place++) {
        for (uint32_t i = 0; i < (TERMS + 1) * LANES; i++)
            terms[i / LANES][i % LANES] = float_bits((float)(i % 5));
        uint32_t troubled = place * 9;
        terms[place][troubled] = float_bits(INFINITY);
        terms[place + 1][troubled] = terms[place ? place - 1 : TERMS][troubled] = 0;
        IrMemory buffers[] = {MEMORY(terms), MEMORY(sums)};
        assert_true(engine_run(engine, buffers, &(IrCall){.count = LANES}));
        for (uint32_t n = 0; n < TERMS * LANES; n++) {
            uint32_t i = n / LANES, lane = n % LANES;
            uint32_t x[IR_MAX_OPERANDS] = {terms[i][lane], terms[i + 1][lane],
                                           i < 2 ? terms[0][lane] : sums[i - 2][lane]};
            assert_int_equal(sums[i][lane], defined_result(IR_FMAZ, x));
        }
    }
}

static void zero_times_infinity_anywhere_in_a_chain(void **state)
{
    try_on_every_engine((Trial){.build = build_chain, .check = check_chain});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(atomics_go_in_lane_order),
        cmocka_unit_test(private_words_start_at_zero_and_stay_apart),
        cmocka_unit_test(swaps_reach_their_neighbours),
        cmocka_unit_test(a_trap_names_its_lowest_lane),
        cmocka_unit_test(zero_times_infinity_anywhere_in_a_chain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
