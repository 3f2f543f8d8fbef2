// The SM1-3 encoder and printer against Microsoft's results in the corpus.
#include "support/sm1_write.h"

#include "binary/decode.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct Tally {
    unsigned programs, listings, wrong;
} Tally;

static void compare_listing(const Program *program, swz_listing_style style, const char *wanted, Tally *tally)
{
    Sm1Output listing = sm1_list(program, style);
    if (strcmp(listing.data, wanted) != 0 && tally->wrong++ < 20)
        printf("wanted:\n%sbut got:\n%s", wanted, listing.data);
    free(listing.data);
}

static void check_program(Sm1Output bytes, const char *wanted, Tally *tally)
{
    Sm1Load load = sm1_load_bytes(bytes.data, bytes.size);
    if (wanted) {
        tally->listings++;
        compare_listing(load.program, SWZ_LISTING_FXC, wanted, tally);
        if (!strstr(wanted, "p0.\n")) // fxc's break that lacks its component
            compare_listing(load.program, SWZ_LISTING_EXACT, wanted, tally);
    }
    tally->programs++;
    sm1_expect_round_trip(load.program, SWZ_LISTING_FULL, NULL, bytes.data, bytes.size);
    sm1_expect_round_trip(load.program, SWZ_LISTING_EXACT, load.program, bytes.data, bytes.size);
    sm1_load_free(&load);
}

static void check_case(const json_t *object, void *tally)
{
    static const swz_load_options d3d9 = {.size = sizeof d3d9, .dialect = SWZ_DIALECT_D3D9};
    Sm1Output wanted = assembler_case_tokens(object);
    if (!wanted.data)
        return;
    const char *source = json_string_value(json_object_get(object, "source"));
    Sm1Load load = sm1_load_text(source, strlen(source), &d3d9);
    Sm1Output bytes = sm1_encode(load.program, NULL);
    if (bytes.size != wanted.size || memcmp(bytes.data, wanted.data, bytes.size) != 0)
        fail_msg("the tokens differ for:\n%s", source);
    check_program(wanted, json_string_value(json_object_get(object, "listing")), tally);
    sm1_load_free(&load);
    free(bytes.data);
    free(wanted.data);
}

static void check_file(const char *path, void *tally)
{
    Sm1Output bytes;
    bytes.data = read_whole_file(path, &bytes.size);
    if (looks_like_sm1((const uint8_t *)bytes.data, bytes.size)) {
        char name[4096];
        snprintf(name, sizeof name, "%.*sasm", (int)(strlen(path) - strlen("bin")), path);
        size_t size;
        char *listing = read_whole_file(name, &size);
        check_program(bytes, listing, tally);
        free(listing);
    }
    free(bytes.data);
}

static void expect_all_right(Tally tally, size_t programs, size_t listings)
{
    print_message("%u programs, %u listings, %u wrong\n", tally.programs, tally.listings, tally.wrong);
    assert_int_equal(tally.programs, programs);
    assert_int_equal(tally.listings, listings);
    assert_int_equal(tally.wrong, 0);
}

static void sources_give_microsofts_tokens_and_listings(void **state)
{
    Tally tally = {0};
    for_each_assembler_case(check_case, &tally);
    expect_all_right(tally, CASES_WITH_TOKENS, corpus_count(0, 1808)); // the selection has no listings
}

static void compiled_shaders_give_microsofts_listings(void **state)
{
    Tally tally = {0};
    for_each_corpus_file(".bin", check_file, &tally);
    expect_all_right(tally, CORPUS_SM1_SHADERS, CORPUS_SM1_SHADERS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sources_give_microsofts_tokens_and_listings),
        cmocka_unit_test(compiled_shaders_give_microsofts_listings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
