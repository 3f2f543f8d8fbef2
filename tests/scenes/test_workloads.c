// The workloads pass their probes, and draw what the pictures beside them show, the same on every engine.
#include "scenes/scene_files.h"
#include "support/command.h"
#include "support/picture.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { WIDTH = 480, HEIGHT = 270, PIXELS = WIDTH * HEIGHT, TOLERANCE = 2, LEAST_PERCENT = 99 };

static Picture draw(const char *scene, const char *engine, const char *threads)
{
    expect_output(SWIZZLE("draw", scene, "--size=480x270", "--alpha", "--engine", engine, "--threads",
                          threads, "-o", "out.png"),
                  "");
    Picture picture = read_picture("out.png");
    assert_int_equal(picture.width, WIDTH);
    assert_int_equal(picture.height, HEIGHT);
    return picture;
}

static void expect_same(const char *scene, Picture first, const char *engine, const char *threads)
{
    Picture other = draw(scene, engine, threads);
    if (memcmp(first.pixels, other.pixels, PIXELS * sizeof *first.pixels) != 0)
        fail_msg("%s differs with --engine %s --threads %s", scene, engine, threads);
    free(other.pixels);
}

static void expect_close(Picture picture, const char *path)
{
    Picture expected = read_picture(path);
    assert_int_equal(expected.width * expected.height, PIXELS);
    size_t close = 0;
    for (size_t i = 0; i < PIXELS; i++) {
        bool is_close = true;
        for (size_t channel = 0; channel < 3; channel++)
            is_close &= abs(picture.pixels[i][channel] - expected.pixels[i][channel]) <= TOLERANCE;
        close += is_close;
    }
    free(expected.pixels);
    print_message("%s: %.2f%% of the pixels are close\n", strrchr(path, '/') + 1,
                  100.0 * (double)close / PIXELS);
    assert_true(close * 100 >= (size_t)PIXELS * LEAST_PERCENT);
}

static void check_probes(const char *scene, const char *engine)
{
    Outcome outcome = SWIZZLE("test", scene, "--engine", engine);
    if (outcome.status != 0 || strtoul(outcome.out, NULL, 10) == 0)
        fail_msg("%s, with --engine %s:\n%s%s", scene, engine, outcome.err, outcome.out);
}

static void check_workload(const char *scene, void *user)
{
    char expected[PATH_MAX];
    const char *suffixes = strchr(strrchr(scene, '/'), '.'); // every profile draws the same picture
    snprintf(expected, sizeof expected, "%.*s.expected.png", (int)(suffixes - scene), scene);
    if (access(expected, F_OK) != 0) {
        check_probes(scene, "interp");
        if (jit_was_built())
            check_probes(scene, "jit");
        return;
    }
    Picture picture = draw(scene, "interp", "1");
    expect_close(picture, expected);
    expect_same(scene, picture, "interp", "3");
    if (jit_was_built()) {
        expect_same(scene, picture, "jit", "1");
        expect_same(scene, picture, "jit", "4");
    }
    free(picture.pixels);
}

static void workloads_give_their_results(void **state)
{
    assert_true(for_each_scene(SOURCE_DIR "/bench/workloads", check_workload, NULL) > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {COMMAND_TEST(workloads_give_their_results)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
