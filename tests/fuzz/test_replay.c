// Replays the fuzzers' seeds and past findings, and checks round trips of generated programs.
#include "fuzz/seeds.h"
#include "generator/generator.h"
#include "support/test.h"

#include <glob.h>
#include <stdlib.h>

enum { PROGRAMS = 30 * GENERATED_PROFILES };

static void replay(const char *target, Span input, const char *origin)
{
    const char *broken = fuzz_run(target, input);
    if (broken)
        fail_msg("%s, in the target %s: this does not hold: %s", origin, target, broken);
}

static void replay_findings(void)
{
    static const char folder[] = SOURCE_DIR "/tests/fuzz/regressions/";
    glob_t found;
    int result = glob(SOURCE_DIR "/tests/fuzz/regressions/*", 0, NULL, &found);
    if (result == GLOB_NOMATCH)
        return;
    assert_int_equal(result, 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i];
        Span name = span_of(path + strlen(folder));
        char *target = strndup(name.data, strcspn(name.data, "-"));
        size_t size;
        char *data = read_whole_file(path, &size);
        replay(target, (Span){data, size}, path);
        free(data);
        free(target);
    }
    globfree(&found);
}

static void seeds_and_findings_break_nothing(void **state)
{
    for_each_seed(replay);
    replay_findings();
}

static void expect_round_trip(swz_context *context, const Generated *program, swz_listing_style style)
{
    swz_blob *first = assemble_input(context, span_of(program->text));
    assert_non_null(first);
    swz_blob *listing = list_input(context, blob_span(first), style);
    assert_non_null(listing);
    swz_blob *second = assemble_input(context, blob_span(listing));
    if (!second || !same_bytes(blob_span(first), blob_span(second)))
        fail_msg("seed %d (%s) changes in listing style %d", (int)program->seed, program->profile, style);
    swz_blob_destroy(first);
    swz_blob_destroy(listing);
    swz_blob_destroy(second);
}

static void generated_programs_survive_listing(void **state)
{
    swz_context *context;
    assert_int_equal(swz_context_create(NULL, &context), SWZ_OK);
    for (uint64_t seed = 0; seed < PROGRAMS; seed++) {
        Generated program = generate_program(seed);
        expect_round_trip(context, &program, SWZ_LISTING_EXACT);
        expect_round_trip(context, &program, SWZ_LISTING_FULL);
        free(program.text);
    }
    swz_context_destroy(context);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(seeds_and_findings_break_nothing),

                                       cmocka_unit_test(generated_programs_survive_listing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
