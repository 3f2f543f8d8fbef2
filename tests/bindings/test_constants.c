// What a kernel finds in its constant buffers.
#include "base/limits.h"
#include "bindings/bindings.h"
#include "lower/lower.h"
#include "support/fixture.h"

#include <stdio.h>

static const uint32_t counting[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};

static swz_status set(const char *name, size_t count)
{
    return swz_bindings_set(fixture.bindings, name, counting, count, fixture.diagnostics);
}

static IrMemory memory_of(uint32_t buffer)
{
    return bindings_memory(fixture.bindings, (IrBuffer){.kind = BUFFER_CONSTANTS, .index = buffer});
}

static IrMemory memory_named(const char *text)
{
    Name name;
    assert_ok(resolve_name(fixture.shader, text, SWZ_NAME_CONSTANT, &name, fixture.diagnostics));
    return bindings_memory(fixture.bindings, bindings_constants(fixture.bindings, &name));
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
    static const char *const names[] = {"CB0[4][1]", "cb5[1]", "cb4[1],space7"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        uint32_t wanted[2][4] = {0};
        memcpy(wanted[1], counting, (i + 1) * sizeof *counting);
        assert_int_equal(memory_named(names[i]).size, sizeof wanted);
        assert_memory_equal(memory_named(names[i]).base, wanted, sizeof wanted);
    }
}

static swz_status bind_buffer(uint32_t slot, const void *data)
{
    char name[sizeof "cb4294967295"];
    snprintf(name, sizeof name, "cb%u", slot);
    return swz_bindings_constant_buffer(fixture.bindings, name, data, 16, fixture.diagnostics);
}

static void unbounded_ranges_hold_what_is_bound(void **state)
{
    fixture_load("vs_5_1\ndcl_constantbuffer CB0[0:*][1], dynamicIndexed, space=0\nret");
    for (uint32_t i = 0; i < LIMIT_BOUND_SLOTS; i++)
        assert_ok(bind_buffer(i * 1000, counting));
    assert_ptr_equal(memory_named("cb33000").base, counting);
    assert_int_equal(memory_named("cb33001").size, 0);
    assert_int_equal(set("cb33000[0]", 1), SWZ_ERROR_ARGUMENT);
    assert_message("buffer-is-bound", "cb33000");
    assert_int_equal(bind_buffer(1, counting), SWZ_ERROR_LIMIT);
    assert_message("too-many-bindings", "4096");
    assert_ok(bind_buffer(33000, NULL));
    assert_ok(set("cb1[0]", 1));
}

static void assert_unbound(const char *part)
{
    swz_bindings_warn_unbound(fixture.bindings, fixture.diagnostics);
    assert_int_equal(swz_diagnostics_count(fixture.diagnostics), part != NULL);
    if (part)
        assert_message("unbound-resource", part);
}

static void buffers_that_were_given_nothing_are_warned_of(void **state)
{
    fixture_load(
        "vs_4_0\ndcl_constantbuffer cb1[2], immediateIndexed\ndcl_constantbuffer cb2[2], immediateIndexed\n"
        "dcl_output o0\nmov o0, cb1[1]\nret");
    assert_unbound("cb1 ");
    assert_ok(set("cb1[0]", 1));
    assert_unbound(NULL);
    assert_ok(bind_buffer(1, NULL));
    assert_unbound("cb1 ");
    assert_ok(bind_buffer(1, counting));
    assert_unbound(NULL);
    fixture_load("vs_5_1\ndcl_constantbuffer CB0[3:*][1], dynamicIndexed, space=2\n"
                 "dcl_input v0.x\ndcl_output o0\nmov o0, CB0[v0.x + 3][0]\nret");
    assert_unbound("cb3,space2 ");
    assert_ok(set("cb90[0],space2", 1));
    assert_unbound(NULL);
    fixture_load("vs_1_1\nmov oPos, c0");
    assert_unbound(NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_fill_the_name),
        cmocka_unit_test(definitions_win),
        cmocka_unit_test(storage_grows),
        cmocka_unit_test(the_callers_memory_is_not_copied),
        cmocka_unit_test(ranges_have_a_buffer_for_each_slot),
        cmocka_unit_test(unbounded_ranges_hold_what_is_bound),
        cmocka_unit_test(buffers_that_were_given_nothing_are_warned_of),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
