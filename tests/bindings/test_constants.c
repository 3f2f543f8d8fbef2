// What a kernel finds in its constant buffers.
#include "bindings/bindings.h"
#include "lower/lower.h"
#include "support/fixture.h"

static const uint32_t counting[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};

static swz_status set(const char *name, size_t count)
{
    return swz_bindings_set(fixture.bindings, name, counting, count, fixture.diagnostics);
}

static IrMemory memory_of(uint32_t buffer)
{
    return bindings_memory(fixture.bindings, (IrBuffer){.kind = BUFFER_CONSTANTS, .index = buffer});
}

// As a kernel does, this reads 0 past the end.
static void assert_register(uint32_t buffer, uint32_t number, uint32_t x, uint32_t y, uint32_t z, uint32_t w)
{
    IrMemory memory = memory_of(buffer);
    uint32_t words[4] = {0}, expected[4] = {x, y, z, w};
    if ((number + 1) * REGISTER_BYTES <= memory.size)
        memcpy(words, memory.base + number * REGISTER_BYTES, sizeof words);
    assert_memory_equal(words, expected, sizeof words);
}

static void values_fill_the_name(void **state)
{
    fixture_load("vs_2_0\nmov oPos, c0");
    assert_ok(set("c3", 12));
    assert_ok(set("c4", 2));
    assert_ok(set("c5.yw", 1));
    assert_register(SM1_FLOAT_CONSTANTS, 3, 1, 2, 3, 4);
    assert_register(SM1_FLOAT_CONSTANTS, 4, 1, 2, 0, 0);
    assert_register(SM1_FLOAT_CONSTANTS, 5, 9, 1, 11, 0);
    assert_ok(set("b14", 2));
    assert_register(SM1_BOOL_CONSTANTS, 15, 2, 0, 0, 0);

    assert_int_equal(set("c255", 5), SWZ_ERROR_ARGUMENT);
    assert_message("too-many-values", "4 values, not 5");
    assert_int_equal(set("c0.x", 2), SWZ_ERROR_ARGUMENT);
    assert_message("too-many-values", "1 value, not 2");
    assert_int_equal(set("v0", 1), SWZ_ERROR_ARGUMENT);
    assert_message("not-a-constant", "v0");
}

static void definitions_win(void **state)
{
    const uint32_t one = float_bits(1);
    fixture_load("vs_2_0\ndef c1, 1, 0, 0, 1\ndefi i2, 7, 8, -1, 0\ndefb b0, true\nmov oPos, c1");
    assert_register(SM1_FLOAT_CONSTANTS, 1, one, 0, 0, one);
    assert_ok(set("c0", 12));
    assert_ok(set("i2", 4));
    assert_ok(set("b0", 0));
    assert_register(SM1_FLOAT_CONSTANTS, 1, one, 0, 0, one);
    assert_register(SM1_FLOAT_CONSTANTS, 2, 9, 10, 11, 12);
    assert_register(SM1_INT_CONSTANTS, 2, 7, 8, UINT32_MAX, 0);
    assert_register(SM1_BOOL_CONSTANTS, 0, 1, 0, 0, 0);

    // New bindings share nothing that the old ones changed.
    swz_bindings_destroy(fixture.bindings);
    long allocations = fixture.allocations;
    assert_ok(swz_bindings_create(fixture.shader, &fixture.bindings));
    assert_register(SM1_FLOAT_CONSTANTS, 0, 0, 0, 0, 0);
    assert_int_equal(fixture.allocations, allocations + 1);
}

static void storage_grows(void **state)
{
    fixture_load("vs_4_0\ndcl_constantbuffer cb1[3], dynamicIndexed\nret");
    assert_ok(set("cb1[0]", 4));
    assert_int_equal(memory_of(0).size, 3 * REGISTER_BYTES);
    assert_ok(set("cb1[100]", 5));
    assert_int_equal(memory_of(0).size, 102 * REGISTER_BYTES);
    assert_ok(set("cb0[0]", 1)); // which the shader lacks

    fixture.failing_allocation = fixture.allocations + 1;
    assert_int_equal(set("cb1[4000]", 1), SWZ_ERROR_MEMORY);
    assert_register(0, 0, 1, 2, 3, 4);
    assert_register(0, 101, 5, 0, 0, 0);
}

static void the_callers_memory_is_not_copied(void **state)
{
    fixture_load_file("bench/workloads/skinning.vs_4_0.bin");
    assert_ok(set("bones[1]", 10));
    assert_register(0, 13, 9, 10, 0, 0);
    assert_int_equal(swz_bindings_constant_buffer(fixture.bindings, "cb0", counting, 20, fixture.diagnostics),
                     SWZ_ERROR_ARGUMENT);
    assert_message("constant-buffer-size", "20");
    assert_ok(swz_bindings_constant_buffer(fixture.bindings, "$Globals", counting, 32, fixture.diagnostics));
    assert_ptr_equal(memory_of(0).base, counting);
    assert_int_equal(memory_of(0).size, 32);
    assert_int_equal(set("light", 1), SWZ_ERROR_ARGUMENT);
    assert_message("buffer-is-bound", "light");

    assert_ok(swz_bindings_constant_buffer(fixture.bindings, "cb0", NULL, 20, fixture.diagnostics));
    assert_int_equal(memory_of(0).size, 0);
    assert_int_equal(
        swz_bindings_constant_buffer(fixture.bindings, "cb0[1]", counting, 16, fixture.diagnostics),
        SWZ_ERROR_ARGUMENT);
    assert_message("not-a-constant-buffer", "cb0[1]");
}

static void ranges_have_a_buffer_for_each_slot(void **state)
{
    fixture_load("vs_5_1\ndcl_constantbuffer CB0[4:5][2], immediateIndexed, space=0\n"
                 "dcl_constantbuffer CB1[4:4][2], immediateIndexed, space=7\nret");
    assert_ok(set("cb4[1]", 1));
    assert_ok(set("CB0[5][1]", 2));
    assert_ok(set("CB1[4][1]", 3));
    assert_register(0, 1, 1, 0, 0, 0);
    assert_register(1, 1, 1, 2, 0, 0);
    assert_register(2, 1, 1, 2, 3, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_fill_the_name),
        cmocka_unit_test(definitions_win),
        cmocka_unit_test(storage_grows),
        cmocka_unit_test(the_callers_memory_is_not_copied),
        cmocka_unit_test(ranges_have_a_buffer_for_each_slot),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
