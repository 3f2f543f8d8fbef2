// Loads of consecutive rows at an index that each lane picks, which an engine may do together.
#include "ir/engines.h"

enum { LANES = 64, TABLE_ROWS = 24, ROWS = 5, FIRST_ROW = 3, ROW_SHIFT = 4, ROW_BYTES = 1 << ROW_SHIFT };
enum { INDICES, TABLE, RESULTS };

#define BEYOND_ANY_TABLE (1u << (31 - ROW_SHIFT))

typedef struct Indexing {
    uint32_t ceiling; // of a row's number; 0 for none, when the offset wraps
    uint32_t count;
} Indexing;

static void build(Builder *b, const void *user)
{
    const Indexing *indexing = user;
    Value index = load_word(b, test_buffer(b, INDICES), lane_offset(b, sizeof(uint32_t), 0));
    uint32_t table = ir_buffer(b, (IrBuffer){.index = TABLE, .constant = true});
    for (uint32_t row = 0; row < indexing->count; row++) {
        Value shift = ir_word(b, ROW_SHIFT), number = IR(b, ADD, index, ir_word(b, FIRST_ROW + row));
        Value offset = indexing->ceiling
                           ? IR(b, SHL, IR(b, UMIN, number, ir_word(b, indexing->ceiling)), shift)
                           : IR(b, ADD, IR(b, SHL, index, shift), ir_word(b, (FIRST_ROW + row) * ROW_BYTES));
        Value words[IR_MAX_PARTS];
        ir_load(b, table, ir_bool(b, true), offset, ROW_BYTES, words);
        ir_store(b, test_buffer(b, RESULTS), ir_bool(b, true),
                 lane_offset(b, ROWS * ROW_BYTES, row * ROW_BYTES), ROW_BYTES, words);
    }
}

// Every lane but one has all its rows inside the table.
static void check_index(const Engine *engine, const Indexing *indexing, uint32_t odd_index)
{
    uint32_t indices[LANES], table[TABLE_ROWS + ROWS][IR_MAX_PARTS], results[LANES][ROWS][IR_MAX_PARTS];
    uint64_t seed = (uint64_t)odd_index + 1;
    for (uint32_t word = 0; word < COUNT_OF(table) * IR_MAX_PARTS; word++)
        table[word / IR_MAX_PARTS][word % IR_MAX_PARTS] = word + 1;
    for (uint32_t lane = 0; lane < LANES; lane++)
        indices[lane] = random_below(&seed, TABLE_ROWS - FIRST_ROW - ROWS);
    indices[random_below(&seed, LANES)] = odd_index;

    IrMemory buffers[] = {{(uint8_t *)indices, sizeof indices},
                          {(uint8_t *)table, TABLE_ROWS * ROW_BYTES},
                          {(uint8_t *)results, sizeof results}};
    assert_true(engine_run(engine, buffers, &(IrCall){.count = LANES}));
    for (uint32_t lane = 0; lane < LANES; lane++) {
        for (uint32_t row = 0; row < indexing->count; row++) {
            static const uint32_t zeros[IR_MAX_PARTS];
            uint32_t number = indices[lane] + FIRST_ROW + row;
            number = indexing->ceiling ? MIN(number, indexing->ceiling) : number * ROW_BYTES / ROW_BYTES;
            if (memcmp(results[lane][row], number < TABLE_ROWS ? table[number] : zeros, ROW_BYTES) != 0)
                fail_msg("%s: row %u at index %u", engine_name(engine), row, indices[lane]);
        }
    }
}

static void check(const Engine *engine, const void *user)
{
    for (int32_t index = -FIRST_ROW - ROWS; index <= TABLE_ROWS; index++) {
        check_index(engine, user, index);
        check_index(engine, user, index + BEYOND_ANY_TABLE);
        check_index(engine, user, index + 2 * BEYOND_ANY_TABLE);
    }
}

static void rows_at_and_beyond_the_ends(void **state)
{
    static const Indexing indexings[] = {
        {BEYOND_ANY_TABLE, 3}, {BEYOND_ANY_TABLE, ROWS}, {TABLE_ROWS / 2, 3}, {0, 2}};
    for (size_t i = 0; i < COUNT_OF(indexings); i++)
        try_on_every_engine((Trial){build, check, &indexings[i], false});
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(rows_at_and_beyond_the_ends)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
