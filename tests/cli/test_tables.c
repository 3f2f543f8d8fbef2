// Tables in scenes: that wrong rows fail, and that faults are located.
#include "support/command.h"

#define COPY "[vertex shader asm]\nvs_5_0\nmov o0, v0\n[test]\n"
#define EMPTY_PIXEL "[pixel shader asm]\nps_4_0\nret\n[test]\n"

static Outcome test_text(const char *scene)
{
    write_text("a.shader_test", scene);
    return SWIZZLE("test", "a.shader_test");
}

static void each_row_is_a_probe(void **state)
{
    Outcome outcome =
        test_text(COPY "title Copies\ntable v0.xy -> o0.xy\n(1, 2) -> (1, *)\n(3, 4) -> (3, 5)\n"
                       "(5, 6) -> *\n");
    EXPECT_FAILURE(outcome, 1, "a.shader_test:8:11:", "Copies: o0.xy, value 2: wanted 5, got 4");
    expect_text(outcome.out, "2 passed, 1 failed");
}

// In each table the first row holds and the second does not.
static void values_match_no_more_than_they_say(void **state)
{
    static const char *const scenes[] = {
        COPY "table v0.x -> o0.x\n-0 -> ~0\n-0 -> 0\n",
        COPY "table v0.x -> o0.x\n0xffc00001 -> nan\ninf -> nan\n",
        COPY "table v0.x -> o0.x 1\n0x3f800001 -> ~1\n0x3f800002 -> ~1\n",
        COPY "table v0.x -> o0.x within 0.5\n1.5 -> ~1\n1.25 -> 1\n",
        COPY "table v0.x -> o0.x within 0.1 relative\n105 -> ~100\n0.15 -> ~0.1\n",
        COPY "table v0.x -> o0.x within 0.1 relative\ninf -> ~inf\n1 -> ~inf\n",
        COPY "table v0.*:int -> o0.*:uint\n-1 -> 4294967295\n1 -> 2\n",
        COPY "table v0.xy:double -> o0.xy:double\n0.1 -> 0x3fb999999999999a\n1 -> 0x3ff0000000000001\n",
        EMPTY_PIXEL "table -> @discarded\n-> 0\n-> 1\n",
    };
    for (size_t i = 0; i < sizeof scenes / sizeof *scenes; i++) {
        Outcome outcome = test_text(scenes[i]);
        EXPECT_FAILURE(outcome, 1, "a.shader_test:7:", "[probe-failed]");
        expect_text(outcome.out, "1 passed, 1 failed");
    }
}

static void faults_are_named(void **state)
{
    static const char *const faults[][2] = {
        {COPY "1 -> 1\n", "must follow a 'table'"},
        {COPY "table v0\n", "'->' and the results"},
        {COPY "table v0 ->\n", "expected a column"},
        {COPY "table v0:half -> o0\n", "the column's type"},
        {COPY "table v0 -> o0\n", "[empty-table]"},
        {COPY "table v0 -> o0\n1 2 3 4 -> *\n", "round brackets"},
        {COPY "table v0 -> o0\n(1, 2\n", "expected a number"},
        {COPY "table v0 -> o0\n(1, 2) -> *\n", "takes 4 values, not 2"},
        {COPY "table v0.x v1.x -> o0\n1 -> *\n", "no cell for 'v1.x'"},
        {COPY "table v0.x:double -> o0\n1 -> *\n", "two components"},
        {COPY "table v0.x -> nothing\n1 -> 1\n", "nothing"},
        {"[test]\ntable -> o0\n-> *\n", "[missing-shader]"},
        {"[vertex shader asm]\nvs_5_0\nhs_fork_phase\nret\n[test]\ntable -> r0\n-> *\n", "[wrong-stage]"},
        {"[hull shader asm]\nhs_5_0\nhs_decls\nhs_fork_phase\ndcl_hs_fork_phase_instance_count 4000000000\n"
         "ret\n[test]\ntable -> r0\n-> *\n",
         "[instance-limit]"},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        EXPECT_FAILURE(test_text(faults[i][0]), 1, faults[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {COMMAND_TEST(each_row_is_a_probe),
                                       COMMAND_TEST(values_match_no_more_than_they_say),
                                       COMMAND_TEST(faults_are_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
