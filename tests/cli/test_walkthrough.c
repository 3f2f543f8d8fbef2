// Runs the commands in the first section of docs/debugging.md, and checks the output that it shows.
#include "support/command.h"
#include "support/picture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char prompt[] = "\n$ ";

// `text` starts with the command, and its output runs to the next prompt or the end of the block.
static void check_command(const char *text)
{
    const char *line_end = strchr(text, '\n'), *end = strstr(line_end, "\n```"),
               *next = strstr(line_end, prompt);
    end = next && next < end ? next : end;
    char script[1024];
    snprintf(script, sizeof script, "swizzle() { \"$0\" \"$@\"; }; exec 2>&1; %.*s", (int)(line_end - text),
             text);
    char *shown = strndup(line_end + 1, end - line_end);
    assert_string_equal(SHELL(script).out, shown);
    free(shown);
}

static void expect_corner_and_centre(const char *path, const uint8_t corner[3], const uint8_t centre[3])
{
    Picture picture = read_picture(path);
    assert_memory_equal(picture.pixels[0], corner, 3);
    assert_memory_equal(picture.pixels[(picture.width + 1) * picture.height / 2], centre, 3);
    free(picture.pixels);
}

static void the_page_is_true(void **state)
{
    assert_int_equal(symlink(SOURCE_DIR "/examples", "examples"), 0);
    char *page = read_whole_file(SOURCE_DIR "/docs/debugging.md", NULL);
    char *section = strstr(page, "\n## ");
    *strstr(section + 1, "\n## ") = '\0';
    for (const char *at = section; (at = strstr(at, prompt)); at++)
        check_command(at + strlen(prompt));
    free(page);

    // The colour is (0.5, 0.4, 0.25) times 1 plus the height, which is 1 at the centre and 0 on the plate.
    static const uint8_t black[] = {0, 0, 0}, plate[] = {128, 102, 64}, top[] = {255, 204, 127},
                         magenta[] = {255, 0, 255}, white[] = {255, 255, 255};
    expect_corner_and_centre("dome.png", black, top);
    expect_corner_and_centre("height.png", magenta, white);
    expect_corner_and_centre("mended.png", plate, top);
}

int main(void)
{
    const struct CMUnitTest tests[] = {COMMAND_TEST(the_page_is_true)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
