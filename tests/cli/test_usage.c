// Help, options and exit status 2.
#include "cli/shaders.h"
#include "support/command.h"

enum { WRONG_USAGE = 2 };

static void help_goes_to_standard_output(void **state)
{
    expect_text(SWIZZLE("--help").out, "  run ");
    expect_text(SWIZZLE("help", "run").out, "--max-steps N");
    Outcome outcome = SWIZZLE("run", "--help");
    assert_int_equal(outcome.status, 0);
    expect_text(outcome.out, "--set REG=VALUES");
    expect_text(SWIZZLE("--version").out, "swizzle 1.");
    EXPECT_FAILURE(run_program("", ARGUMENTS(SWIZZLE_COMMAND)), WRONG_USAGE, "Usage:");
}

static void typing_slips_get_hints(void **state)
{
    EXPECT_FAILURE(SWIZZLE("rnu"), WRONG_USAGE, "did you mean 'run'?", "[unknown-command]");
    EXPECT_FAILURE(SWIZZLE("run", "a", "--jsno"), WRONG_USAGE, "did you mean '--json'?");
    EXPECT_FAILURE(SWIZZLE("run", "a", "--max_steps=4"), WRONG_USAGE, "did you mean '--max-steps'?");
    EXPECT_FAILURE(SWIZZLE("run", "a", "-output", "b"), WRONG_USAGE, "did you mean '--output'?");
}

static void wrong_arguments_are_named(void **state)
{
    EXPECT_FAILURE(SWIZZLE("run"), WRONG_USAGE, "needs a shader");
    EXPECT_FAILURE(SWIZZLE("run", "a", "b"), WRONG_USAGE, "'b'");
    EXPECT_FAILURE(SWIZZLE("run", "a", "--set"), WRONG_USAGE, "--set needs a value");
    EXPECT_FAILURE(SWIZZLE("run", "a", "--show", "--json"), WRONG_USAGE, "--show needs a value");
    EXPECT_FAILURE(SWIZZLE("run", "a", "--json=yes"), WRONG_USAGE, "takes no value");
    EXPECT_FAILURE(SWIZZLE("run", "a", "--engine", "gpu"), WRONG_USAGE, "auto|interp|jit");
    EXPECT_FAILURE(SWIZZLE("run", "a", "--threads", "-1"), WRONG_USAGE, "whole number");
    EXPECT_FAILURE(SWIZZLE("run", "a", "--max-steps=0"), WRONG_USAGE, "whole number");
    EXPECT_FAILURE(SWIZZLE("run", "a", "--input=b", "--input=c"), WRONG_USAGE, "twice");
    EXPECT_FAILURE(SWIZZLE("run", "a", "--input=b", "--json"), WRONG_USAGE, "[conflicting-options]");
    EXPECT_FAILURE(SWIZZLE("run", "-", "--input", "-"), WRONG_USAGE, "standard input");
}

static void values_may_be_joined_and_options_ended(void **state)
{
    write_text("-odd.asm", COPY_XY);
    expect_output(SWIZZLE_WITH_INPUT("v0.x\n1\n", "run", "--set=v0.y=2", "--input=-", "--engine=interp",
                                     "--threads=1", "--vector-unit", "baseline", "-o-", "--", "-odd.asm"),
                  "o0.x,o0.y\n1,2\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(help_goes_to_standard_output),
        COMMAND_TEST(typing_slips_get_hints),
        COMMAND_TEST(wrong_arguments_are_named),
        COMMAND_TEST(values_may_be_joined_and_options_ended),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
