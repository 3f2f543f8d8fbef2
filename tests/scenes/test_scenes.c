// Every scene of tests/scenes passes, through the command, on each engine.
#include "cli/shaders.h"
#include "scenes/scene_files.h"
#include "support/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Run {
    const char *engine;
    unsigned failures;
} Run;

static void test_scene(const char *path, void *user)
{
    Run *run = user;
    Outcome outcome = SWIZZLE("test", path, "--engine", run->engine);
    // A scene that probes nothing, or excuses itself, shows nothing.
    if (outcome.status == 0 && strtoul(outcome.out, NULL, 10) > 0 && !strstr(outcome.out, "skipped"))
        return;
    print_error("%s, with --engine %s, gave status %d:\n", path, run->engine, outcome.status);
    fputs(outcome.err, stderr);
    fputs(outcome.out, stderr);
    run->failures++;
}

static void test_all(const char *engine)
{
    Run run = {engine, 0};
    assert_true(for_each_scene(SOURCE_DIR "/tests/scenes", test_scene, &run) > 0);
    assert_int_equal(run.failures, 0);
}

static void scenes_pass_on_the_interpreter(void **state)
{
    test_all("interp");
}

static void scenes_pass_on_the_jit(void **state)
{
    if (!jit_was_built())
        skip();
    Outcome outcome =
        SWIZZLE("bench", WORKLOAD("tonemap.shader_test"), "--size=8x8", "--runs=1", "--engine=jit", "--json");
    assert_int_equal(outcome.status, 0);
    expect_text(outcome.out, "\"engine\": \"jit\"");
    test_all("jit");
}

int main(void)
{
    const struct CMUnitTest tests[] = {COMMAND_TEST(scenes_pass_on_the_interpreter),
                                       COMMAND_TEST(scenes_pass_on_the_jit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
