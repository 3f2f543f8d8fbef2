// Each SM4/5 shader of the corpus decodes, its listing parses, and the two agree.
#include "support/sm4_load.h"

#include "binary/decode.h"

#include <stdlib.h>

enum { MOST_FILES = 4096, LEAST_SHADERS = 250 };

typedef struct Cases {
    struct CMUnitTest tests[MOST_FILES];
    size_t count;
} Cases;

static void listing_agrees(void **state)
{
    // vkd3d-shader refuses this file's checksum too.
    sm4_expect_listing_agrees(*state, strstr(*state, "/FxDis-test_PS.bin") ? "bad-checksum" : NULL);
}

static void add_case(const char *path, void *user)
{
    Cases *cases = user;
    size_t size;
    char *data = read_whole_file(path, &size);
    if (looks_like_sm4((const uint8_t *)data, size) && cases->count < MOST_FILES) {
        char *name = strdup(path);
        cases->tests[cases->count++] =
            (struct CMUnitTest){.name = name, .test_func = listing_agrees, .initial_state = name};
    }
    free(data);
}

int main(void)
{
    static Cases cases;
    if (!corpus_folder())
        return TEST_SKIPPED;
    for_each_corpus_file(".bin", add_case, &cases);
    return _cmocka_run_group_tests("corpus", cases.tests, cases.count, NULL, NULL) ||
           cases.count < LEAST_SHADERS;
}
