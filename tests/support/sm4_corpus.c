#include "support/sm4_corpus.h"

#include "binary/decode.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_FILES = 4096 };

typedef struct Cases {
    CMUnitTestFunction test;
    struct CMUnitTest tests[MOST_FILES];
    size_t count;
} Cases;

static void add_case(const char *path, void *user)
{
    Cases *cases = user;
    size_t size;
    char *data = read_whole_file(path, &size);
    if (looks_like_sm4((const uint8_t *)data, size) && cases->count < MOST_FILES) {
        char *name = strdup(path);
        cases->tests[cases->count++] =
            (struct CMUnitTest){.name = name, .test_func = cases->test, .initial_state = name};
    }
    free(data);
}

int sm4_run_on_corpus(const char *group, CMUnitTestFunction test)
{
    Cases *cases = calloc(1, sizeof *cases);
    cases->test = test;
    for_each_corpus_file(".bin", add_case, cases);
    assert_int_equal(cases->count, CORPUS_SM4_SHADERS);
    int status = _cmocka_run_group_tests(group, cases->tests, cases->count, NULL, NULL) != 0;
    for (size_t i = 0; i < cases->count; i++)
        free(cases->tests[i].initial_state);
    free(cases);
    return status;
}

Sm4Load *sm4_load_listing(const char *path)
{
    char listing[4096];
    snprintf(listing, sizeof listing, "%.*s.asm", (int)(strrchr(path, '.') - path), path);
    return sm4_load_file(listing);
}
