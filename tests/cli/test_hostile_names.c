// Whatever bytes a shader's names hold, every command prints them as plain text.
#include "support/command.h"

#include <stdlib.h>
#include <string.h>

// An escape, its C1 and overlong forms, a change of direction, a surrogate, and what JSON and XML quote.
static const char *const prefixes[] = {"\033[m",       "\xc2\x9b",     "\xe0\x80\x9b",
                                       "\xe2\x80\xae", "\xed\xa0\x80", "\"\\\r<&"};

static void write_renamed(const char *path, const char *prefix)
{
    static const char *const names[] = {"Microsoft", "$Globals", "view_proj", "NORMAL", "COLOR", "bones"};
    size_t size;
    char *bytes = read_whole_file(path, &size);
    for (size_t n = 0; n < sizeof names / sizeof *names; n++)
        for (size_t at = 0; at < size; at++)
            if (strncmp(bytes + at, names[n], strlen(names[n])) == 0)
                memcpy(bytes + at, prefix, strlen(prefix)); // NOLINT(bugprone-not-null-terminated-result)
    write_file("a.bin", bytes, size);
    free(bytes);
}

// The shaders have no other bytes beyond ASCII.
static void expect_plain(const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        if (*at >= 0x7f || (*at < ' ' && *at != '\n' && *at != '\t'))
            fail_msg("byte %#x is in: %s", *at, text);
}

static void every_command_prints_plain_text(void **state)
{
    static const char *const shaders[] = {SOURCE_DIR "/bench/workloads/skinning.vs_3_0.bin",
                                          SOURCE_DIR "/bench/workloads/skinning.vs_4_0.bin"};
    static const char script[] =
        "for command in info dis 'dis --full' 'run --trace' 'run --set none=1' debug; do\n"
        "    printf 'step\\nstep\\nlist 1\\n' | \"$0\" $command a.bin\n"
        "done\n"
        "\"$0\" test a.shader_test --junit a.xml; cat a.xml\n";
    write_text("a.shader_test", "[vertex shader file]\na.bin\n[test]\nset none=1\ndraw quad\n");
    for (size_t s = 0; s < sizeof shaders / sizeof *shaders; s++) {
        for (size_t p = 0; p < sizeof prefixes / sizeof *prefixes; p++) {
            write_renamed(shaders[s], prefixes[p]);
            Outcome outcome = SHELL(script);
            expect_text(outcome.out, "proj");
            expect_plain(outcome.out);
            expect_plain(outcome.err);

            outcome = SWIZZLE("info", "a.bin", "--json");
            expect_plain(outcome.out);
            json_t *root = json_loads(outcome.out, 0, NULL);
            assert_non_null(root);
            json_decref(root);
        }
    }
}

// In a text file a no-break space is read as a space, and a byte-order mark is dropped.
static void a_full_listing_keeps_what_reading_would_change(void **state)
{
    static const char *const changed[] = {"N\xc2\xa0", "N\xef\xbb\xbf"};
    for (size_t i = 0; i < sizeof changed / sizeof *changed; i++) {
        write_renamed(SOURCE_DIR "/bench/workloads/skinning.vs_4_0.bin", changed[i]);
        expect_output(SHELL("\"$0\" dis --full a.bin | \"$0\" asm - | cmp - a.bin"), "");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {COMMAND_TEST(every_command_prints_plain_text),
                                       COMMAND_TEST(a_full_listing_keeps_what_reading_would_change)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
