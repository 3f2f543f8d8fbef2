// The promises of dis and asm, through the command, on the selection and a sample of the full corpus.
#include "support/command.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLE_STEP = 9 };

#define FOR_SHADER(script)                                                         \
    "code() { sed -e 's|//.*||' | tr -d ' \\t\\r\\n\\0' | tr A-Z a-z; }; set -e; " \
    "trap 'test $? = 0 || echo \"$SHADER\"' EXIT; " script

static const char *const scripts[] = {
    FOR_SHADER("\"$0\" dis --full \"$SHADER\" | \"$0\" asm - | cmp - \"$SHADER\""),
    FOR_SHADER("\"$0\" dis --fxc \"$SHADER\" | code > ours; code < \"${SHADER%.bin}.asm\" | cmp - ours"),
    // What is left of a file once it has been through a plain listing is its instructions.
    FOR_SHADER("\"$0\" dis \"$SHADER\" -o a.asm; \"$0\" asm a.asm -o a.bin; \"$0\" dis a.bin | code > again;"
               "code < a.asm | cmp - again"),
    FOR_SHADER("\"$0\" asm \"${SHADER%.bin}.asm\" -o a.bin"),
    FOR_SHADER("\"$0\" extract \"$SHADER\" -o . > found; cmp \"$(cut -f1 found)\" \"$SHADER\""),
};

static void try_shader(const char *path, void *user)
{
    size_t *seen = user;
    if (!strstr(path, CORPUS_SELECTION) && (*seen)++ % SAMPLE_STEP)
        return;
    setenv("SHADER", path, true);
    for (size_t i = 0; i < sizeof scripts / sizeof *scripts; i++)
        expect_output(SHELL(scripts[i]), "");
}

static void listings_keep_their_promises(void **state)
{
    size_t seen = 0;
    assert_true(for_each_corpus_file(".bin", try_shader, &seen) > SAMPLE_STEP);
}

int main(void)
{
    const struct CMUnitTest tests[] = {COMMAND_TEST(listings_keep_their_promises)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
