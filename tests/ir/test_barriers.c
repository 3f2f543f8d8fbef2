// Barriers: every lane waits for the others, and finds its values, cells and private words as it left them.
#include "ir/engines.h"

enum { WORD = sizeof(uint32_t), ROUNDS = 5, OUTPUT = 0, SHARED = 1 };

static const uint32_t counts[] = {1, 7, 64, 65, 300, IR_MAX_GROUP};

static void run_group(const Engine *engine, uint32_t count, uint32_t *output)
{
    uint32_t shared[IR_MAX_GROUP] = {0};
    IrMemory buffers[] = {{(uint8_t *)output, count * WORD}, {(uint8_t *)shared, sizeof shared}};
    assert_true(engine_run(engine, buffers, &(IrCall){.count = count}));
}

// Opens a loop that goes round `turns` times, and returns the turn.
static Value begin_counted_loop(Builder *b, Value turns)
{
    Cell counter = ir_cell(b, TYPE_WORD);
    Region loop = ir_loop(b);
    Value turn = ir_get(b, counter);
    ir_leave_if(b, IR(b, ULE, turns, turn), loop);
    ir_set(b, counter, IR(b, ADD, turn, ir_word(b, 1)));
    return turn;
}

// In each round a lane takes in the word of its mirror image. A word, a bool, a tuple, a uniform word and a
// private word all cross barriers.
static void build_exchange(Builder *b, const void *user)
{
    Value lane = IR(b, LANE, 0), own = lane_offset(b, WORD, 0), square = IR(b, MUL, lane, lane);
    Value mirror = IR(b, SUB, IR(b, MUL, IR(b, COUNT, 0), ir_word(b, WORD)), lane_offset(b, WORD, WORD));
    Value is_early = IR(b, ULT, square, ir_word(b, 30));
    Value index = ir_word(b, ir_reserve_private(b, 1));
    IR(b, PRIVATE_STORE, ir_bool(b, true), index, ir_not(b, lane));
    Cell total = ir_cell(b, TYPE_WORD);
    ir_set(b, total, lane);

    Value turn = begin_counted_loop(b, ir_word(b, ROUNDS));
    store_word(b, SHARED, own, ir_get(b, total));
    IR(b, BARRIER, 0);
    Value other = load_word(b, SHARED, mirror);
    IR(b, BARRIER, 0);
    Value sum = IR(b, ADD, IR(b, MUL, other, ir_word(b, 3)), ir_get(b, total));
    ir_set(b, total, IR(b, ADD, sum, IR(b, SELECT, is_early, turn, square)));
    ir_end(b);
    store_word(b, OUTPUT, own, IR(b, XOR, ir_get(b, total), IR(b, PRIVATE_LOAD, index)));
}

static void check_exchange(const Engine *engine, const void *user)
{
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        uint32_t count = counts[i], output[IR_MAX_GROUP], totals[IR_MAX_GROUP], before[IR_MAX_GROUP];
        run_group(engine, count, output);
        for (uint32_t lane = 0; lane < IR_MAX_GROUP; lane++)
            totals[lane] = lane;
        for (uint32_t turn = 0; turn < ROUNDS; turn++) {
            memcpy(before, totals, sizeof before);
            for (uint32_t lane = 0; lane < count; lane++)
                totals[lane] += before[count - 1 - lane] * 3 + (lane * lane < 30 ? turn : lane * lane);
        }
        for (uint32_t lane = 0; lane < count; lane++)
            if (output[lane] != (totals[lane] ^ ~lane))
                fail_msg("%s: lane %u of %u", engine_name(engine), lane, count);
    }
}

static void lanes_exchange_words(void **state)
{
    try_on_every_engine((Trial){.build = build_exchange, .check = check_exchange});
}

// Later lanes go round more often, and then odd lanes alone meet one more barrier.
static void build_uneven(Builder *b, const void *user)
{
    Value lane = IR(b, LANE, 0);
    Cell total = ir_cell(b, TYPE_WORD);
    begin_counted_loop(b, IR(b, UDIV, lane, ir_word(b, 50)));
    IR(b, BARRIER, 0);
    ir_set(b, total, IR(b, ADD, ir_get(b, total), lane));
    ir_end(b);
    ir_if(b, IR(b, NE, IR(b, AND, lane, ir_word(b, 1)), ir_word(b, 0)));
    IR(b, BARRIER, 0);
    ir_set(b, total, ir_not(b, ir_get(b, total)));
    ir_end(b);
    store_word(b, OUTPUT, lane_offset(b, WORD, 0), ir_get(b, total));
}

static void check_uneven(const Engine *engine, const void *user)
{
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        uint32_t output[IR_MAX_GROUP];
        run_group(engine, counts[i], output);
        for (uint32_t lane = 0; lane < counts[i]; lane++)
            assert_int_equal(output[lane], lane % 2 ? ~(lane / 50 * lane) : lane / 50 * lane);
    }
}

static void lanes_that_meet_different_barriers_finish(void **state)
{
    try_on_every_engine((Trial){.build = build_uneven, .check = check_uneven});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lanes_exchange_words),
        cmocka_unit_test(lanes_that_meet_different_barriers_finish),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
