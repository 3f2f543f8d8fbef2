// The command still does what scripts/freeze-release.sh recorded of each release in this folder.
#include "support/command.h"
#include "support/picture.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { TOLERANCE = 2, LEAST_PERCENT = 99, LINE_SIZE = 1024 };

// Calls `check` on each file of each release that matches, in that release's folder.
static void for_each_recorded(const char *pattern, void (*check)(const char *path))
{
    glob_t releases, found;
    assert_int_equal(glob(SOURCE_DIR "/tests/released/*/", 0, NULL, &releases), 0);
    for (size_t i = 0; i < releases.gl_pathc; i++) {
        assert_int_equal(chdir(releases.gl_pathv[i]), 0);
        assert_int_equal(glob(pattern, 0, NULL, &found), 0);
        for (size_t j = 0; j < found.gl_pathc; j++)
            check(found.gl_pathv[j]);
        globfree(&found);
    }
    globfree(&releases);
}

static char drawn_path[PATH_MAX];

static void expect_picture(const char *scene, const char *path)
{
    Picture recorded = read_picture(path);
    char size[32];
    snprintf(size, sizeof size, "%ux%u", recorded.width, recorded.height);
    expect_output(SWIZZLE("draw", scene, "--size", size, "--alpha", "--engine=interp", "-o", drawn_path), "");
    Picture drawn = read_picture(drawn_path);
    assert_true(drawn.width == recorded.width && drawn.height == recorded.height);
    size_t channels = (size_t)drawn.width * drawn.height * 4, close = 0;
    for (size_t i = 0; i < channels; i++)
        close += abs(drawn.pixels[i / 4][i % 4] - recorded.pixels[i / 4][i % 4]) <= TOLERANCE;
    if (close * 100 < channels * LEAST_PERCENT)
        fail_msg("%s no longer draws %s", scene, path);
    free(recorded.pixels);
    free(drawn.pixels);
}

static void expect_probes(const char *scene, const char *count)
{
    Outcome outcome = SWIZZLE("test", scene, "--engine=interp");
    if (outcome.status != 0 || strtoul(outcome.out, NULL, 10) != strtoul(count, NULL, 10))
        fail_msg("%s should pass %s probes:\n%s%s", scene, count, outcome.out, outcome.err);
}

static void check_scenes(const char *path)
{
    char *list = read_whole_file(path, NULL), *rest;
    assert_true(*list);
    for (char *line = strtok_r(list, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        const char *scene = strtok(line, " "), *probes = strtok(NULL, " "), *picture = strtok(NULL, " ");
        if (picture)
            expect_picture(scene, picture);
        else
            expect_probes(scene, probes);
    }
    free(list);
}

static void scenes_play_whole(void **state)
{
    assert_non_null(getcwd(drawn_path, sizeof drawn_path - sizeof "/drawn.png"));
    memcpy(drawn_path + strlen(drawn_path), "/drawn.png", sizeof "/drawn.png");
    for_each_recorded("recorded/scenes.txt", check_scenes);
}

static void check_listing(const char *path)
{
    setenv("LISTING", path, true);
    expect_output(SHELL("\"$0\" asm - < \"$LISTING\" | cmp - \"${LISTING%.asm}.bin\""), "");
}

static void full_listings_give_the_same_bytes(void **state)
{
    for_each_recorded("recorded/listings/*.asm", check_listing);
}

// With no file to work on, a command only reads its options. `value` may be NULL.
static bool is_known(const char *command, const char *option, const char *value)
{
    const char *messages = SWIZZLE(command, option, value).err;
    return !strstr(messages, "[unknown-option]") && !strstr(messages, "[bad-option-value]");
}

static bool needs_value(const char *command, const char *option)
{
    return strstr(SWIZZLE(command, option).err, "[missing-option-value]");
}

static void check_option(const char *command, const char *option, const char *value)
{
    if (!is_known(command, option, NULL) || needs_value(command, option) != (value != NULL))
        fail_msg("'%s %s' is gone, or has gained or lost a value", command, option);
    if (!value || !strchr(value, '|'))
        return;
    char *choices = strdup(value), *rest;
    for (char *choice = strtok_r(choices, "|", &rest); choice; choice = strtok_r(NULL, "|", &rest))
        if (!is_known(command, option, choice))
            fail_msg("'%s %s %s' is gone", command, option, choice);
    free(choices);
}

// A row is like "-o, --output FILE   write the result here".
static void check_option_row(const char *command, char *row)
{
    char *description = strstr(row, "  ");
    if (description)
        *description = '\0';
    const char *letter = row[1] == '-' ? NULL : strtok(row, ",");
    const char *name = strtok(letter ? NULL : row, " "), *value = strtok(NULL, " ");
    check_option(command, name, value);
    if (letter)
        check_option(command, letter, value);
    expect_text(SWIZZLE("help", command).out, name);
}

static void check_help(const char *path)
{
    char command[LINE_SIZE], row[LINE_SIZE + 4];
    assert_int_equal(sscanf(path, "recorded/help/%1023[^.]", command), 1);
    snprintf(row, sizeof row, "\n  %s ", command);
    expect_text(SWIZZLE("--help").out, row);
    assert_false(is_known(command, "--no-such-option", NULL));

    char *help = read_whole_file(path, NULL), *rest;
    size_t options = 0;
    for (char *line = strtok_r(help, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        size_t indent = strspn(line, " ");
        if (indent && line[indent] == '-') {
            check_option_row(command, line + indent);
            options++;
        }
    }
    assert_true(options);
    free(help);
}

static void commands_and_options_remain(void **state)
{
    assert_false(is_known("run", "--engine", "no-such-engine"));
    expect_text(SWIZZLE("--version").out, "swizzle ");
    for_each_recorded("recorded/help/*.txt", check_help);
}

static bool is_time(const char *place)
{
    const char *suffix = strrchr(place, '_');
    return suffix && strcmp(suffix, "_ms") == 0;
}

// An object may gain members, and a time may be any number.
static void expect_kept(json_t *recorded, const json_t *actual, const char *place)
{
    if (!actual || json_typeof(recorded) != json_typeof(actual) ||
        json_array_size(recorded) != json_array_size(actual))
        fail_msg("%s is gone, or has another type or length", place);
    char inner[LINE_SIZE];
    const char *key;
    json_t *member;
    json_object_foreach (recorded, key, member) {
        snprintf(inner, sizeof inner, "%s.%s", place, key);
        expect_kept(member, json_object_get(actual, key), inner);
    }
    for (size_t i = 0; i < json_array_size(recorded); i++) {
        snprintf(inner, sizeof inner, "%s[%zu]", place, i);
        expect_kept(json_array_get(recorded, i), json_array_get(actual, i), inner);
    }
    if (!json_is_object(recorded) && !json_is_array(recorded) && !is_time(place) &&
        !json_equal(recorded, actual))
        fail_msg("%s is now %s", place, json_dumps(actual, JSON_ENCODE_ANY));
}

static void check_json(const char *path)
{
    json_t *record = json_load_file(path, JSON_DECODE_INT_AS_REAL, NULL);
    assert_non_null(record);
    char script[LINE_SIZE], place[LINE_SIZE];
    snprintf(script, sizeof script, "\"$0\" %s", json_string_value(json_object_get(record, "arguments")));
    Outcome outcome = SHELL(script);
    if (outcome.status != json_number_value(json_object_get(record, "status")))
        fail_msg("%s: the status is now %d:\n%s", path, outcome.status, outcome.err);
    json_t *actual = json_loads(outcome.out, JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES, NULL);
    snprintf(place, sizeof place, "%s: output", path);
    expect_kept(json_object_get(record, "output"), actual, place);
    json_decref(record);
    json_decref(actual);
}

static void json_keeps_its_members_and_values(void **state)
{
    for_each_recorded("recorded/json/*.json", check_json);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(scenes_play_whole),
        cmocka_unit_test(full_listings_give_the_same_bytes),
        cmocka_unit_test(commands_and_options_remain),
        cmocka_unit_test(json_keeps_its_members_and_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
