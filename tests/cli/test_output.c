// Output files appear whole or not at all, and never in place of an input.
#include "cli/shaders.h"
#include "support/command.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define RUN_TO(rows, path) SWIZZLE_WITH_INPUT(rows, "run", "a.asm", "--input", "-", "--output", path)
#define MANY_ROWS "(echo v0.x; yes 1 | head -n 200000) | \"$0\" run a.asm --input - "

static const char one_row[] = "v0.x\n1\n", its_result[] = "o0.x,o0.y\n1,0\n";

static void write_shader_and_old_output(void)
{
    write_text("a.asm", COPY_XY);
    write_text("out.csv", "old");
}

static void expect_nothing_changed(size_t files)
{
    expect_file("out.csv", "old");
    assert_int_equal(count_files(), files);
}

static void a_failure_leaves_the_old_file(void **state)
{
    write_shader_and_old_output();
    EXPECT_FAILURE(RUN_TO("v0.x\n1\nbad\n", "out.csv"), 1, "row 3");
    EXPECT_FAILURE(RUN_TO("v0.x\n1\nbad\n", "new.csv"), 1, "row 3");
    EXPECT_FAILURE(RUN_TO(one_row, "absent/out.csv"), 1, "absent/out.csv", "No such file");
    EXPECT_FAILURE(SHELL("ulimit -f 8; " MANY_ROWS "-o out.csv"), 1, "out.csv", "[cannot-write]");
    expect_nothing_changed(2);
}

static void links_and_modes_survive(void **state)
{
    write_shader_and_old_output();
    assert_int_equal(chmod("out.csv", 0640) | symlink("out.csv", "link") | symlink("new.csv", "dangling"), 0);
    expect_output(RUN_TO(one_row, "link"), "");
    expect_output(RUN_TO(one_row, "dangling"), "");
    expect_file("out.csv", its_result);
    expect_file("new.csv", its_result);
    struct stat status;
    assert_true(stat("out.csv", &status) == 0 && (status.st_mode & 0777) == 0640);
}

#define SCENE "[pixel shader asm]\nps_2_0\nmov r0, c0\nmov oC0, r0\n[test]\ndraw quad\nprobe (0, 0) r (0)\n"

static void no_output_replaces_an_input(void **state)
{
    static const struct {
        const char *file, *script;
    } slips[] = {
        {"a.asm", "\"$0\" asm a.asm -o a.asm"},
        {"a.asm", "\"$0\" asm a.asm -o ./soft"},
        {"a.asm", "\"$0\" asm hard -o a.asm"},
        {"a.asm", "\"$0\" asm - -o a.asm <a.asm"},
        {"a.asm", "\"$0\" asm a.asm --like a.asm -o a.asm"},
        {"a.asm", "\"$0\" asm includes.asm -o a.asm"},
        {"a.asm", "\"$0\" dis a.asm -o a.asm"},
        {"a.asm", "\"$0\" dis a.asm >>a.asm"},
        {"a.asm", "\"$0\" run a.asm -o a.asm"},
        {"a.asm", "\"$0\" draw a.asm -o a.asm"},
        {"a.asm", "\"$0\" test names.shader_test --junit a.asm"},
        {"rows.csv", "\"$0\" run a.asm --input rows.csv -o rows.csv"},
        {"rows.csv", "\"$0\" run a.asm --input rows.csv -o /dev/fd/3 3>>rows.csv"},
        {"a.png", "\"$0\" draw a.asm --texture s0=a.png -o a.png"},
    };
    write_text("a.asm", "ps_2_0\ndcl v0\nmov oC0, v0\n");
    write_text("includes.asm", "#include \"a.asm\"\n");
    write_text("names.shader_test", "[pixel shader file]\na.asm\n[test]\ndraw quad\n");
    write_text("rows.csv", one_row);
    assert_int_equal(SHELL("ln a.asm hard && ln -s a.asm soft && \"$0\" draw a.asm -o a.png").status, 0);
    for (size_t i = 0; i < sizeof slips / sizeof *slips; i++) {
        size_t size, size_after;
        char *before = read_whole_file(slips[i].file, &size);
        EXPECT_FAILURE(SHELL(slips[i].script), 1, "[output-is-input]");
        char *after = read_whole_file(slips[i].file, &size_after);
        assert_int_equal(size_after, size);
        assert_memory_equal(after, before, size);
        free(before);
        free(after);
    }
}

static void no_report_or_picture_replaces_a_scene(void **state)
{
    write_text("a.shader_test", SCENE);
    write_text("b.shader_test", SCENE);
    write_text("plain", "% a scene by its content\n" SCENE);
    write_text("broken.shader_test", "a scene by its name");
    EXPECT_FAILURE(SHELL("\"$0\" test --junit ?.shader_test"), 2, "a.shader_test", "[output-is-scene]");
    EXPECT_FAILURE(SHELL("\"$0\" draw -o ?.shader_test"), 2, "a.shader_test", "[output-is-scene]");
    EXPECT_FAILURE(SWIZZLE("test", "b.shader_test", "--junit", "plain"), 2, "[output-is-scene]");
    EXPECT_FAILURE(SWIZZLE("test", "b.shader_test", "--junit", "broken.shader_test"), 2, "[output-is-scene]");
    expect_file("a.shader_test", SCENE);
    for (int run = 0; run < 2; run++)
        expect_output(SWIZZLE("test", "a.shader_test", "--junit", "report.xml"), "1 passed, 0 failed\n");
}

static void an_original_may_be_patched_in_place(void **state)
{
    write_text("a.asm", "ps_2_0\nmov r0, c0\nmov oC0, r0\n");
    write_text("edited.asm", "ps_2_0\nmov r0, c7\nmov oC0, r0\n");
    expect_output(SWIZZLE("asm", "a.asm", "-o", "x.bin"), "");
    expect_output(SWIZZLE("asm", "edited.asm", "--like", "x.bin", "-o", "x.bin"), "");
    expect_text(SWIZZLE("dis", "x.bin").out, "mov r0, c7");
}

static void names_of_descriptors_share_their_position(void **state)
{
    write_text("a.asm", "ps_4_0\ndcl_input_ps linear v0.xy\ndcl_output o0.xy\nmov o0.xy, v0.xyxx\nret\n");
    write_text("in.csv", one_row);
    write_text("a.shader_test", SCENE);
    expect_output(SHELL("ln -s /dev/stdout link; for name in - /dev/stdout /dev/fd/1 link /dev/stderr; do "
                        "{ echo before; \"$0\" run a.asm --input in.csv -o $name; echo after; } >log 2>&1; "
                        "printf 'before\\no0.x,o0.y\\n1,0\\nafter\\n' | cmp - log; done"),
                  "");
    assert_null(strstr(SWIZZLE("test", "a.shader_test", "--junit", "/dev/stdout").out, "passed"));
}

static void devices_and_pipes_are_written_in_place(void **state)
{
    write_shader_and_old_output();
    write_text("in.csv", one_row);
    expect_output(SHELL("mkfifo pipe; cat pipe & \"$0\" run a.asm --input in.csv -o pipe; wait"), its_result);
    expect_output(SHELL("\"$0\" run a.asm --input in.csv -o /dev/stdout >>out.csv"), "");
    expect_file("out.csv", "oldo0.x,o0.y\n1,0\n");
    EXPECT_FAILURE(SHELL("\"$0\" run a.asm >/dev/full"), 1, "No space left");
    EXPECT_FAILURE(SHELL("\"$0\" --help >/dev/full"), 1, "No space left");
    expect_text(SHELL("{ " MANY_ROWS "; echo status $? >&2; } | true").err, "[cannot-write]\nstatus 1\n");
}

static void an_interrupt_leaves_no_temporary_file(void **state)
{
    write_shader_and_old_output();
    assert_int_equal(mkfifo("rows", S_IRUSR | S_IWUSR), 0);
    int rows = open("rows", O_RDWR);
    assert_int_equal(write(rows, one_row, strlen(one_row)), strlen(one_row));
    size_t files = count_files();
    pid_t process =
        start_program("", ARGUMENTS(SWIZZLE_COMMAND, "run", "a.asm", "--input", "rows", "-o", "out.csv"));
    for (int waits = 0; count_files() == files && waits < 3000; waits++)
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    size_t files_while_running = count_files();
    kill(process, SIGINT);
    assert_int_equal(finish_program(process).status, 128 + SIGINT);
    assert_int_equal(files_while_running, files + 1);
    expect_nothing_changed(files);
    close(rows);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        COMMAND_TEST(a_failure_leaves_the_old_file),
        COMMAND_TEST(links_and_modes_survive),
        COMMAND_TEST(no_output_replaces_an_input),
        COMMAND_TEST(no_report_or_picture_replaces_a_scene),
        COMMAND_TEST(an_original_may_be_patched_in_place),
        COMMAND_TEST(names_of_descriptors_share_their_position),
        COMMAND_TEST(devices_and_pipes_are_written_in_place),
        COMMAND_TEST(an_interrupt_leaves_no_temporary_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
