// Output files appear whole or not at all.
#include "cli/shaders.h"
#include "support/command.h"

#include <fcntl.h>
#include <signal.h>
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

static void the_output_may_replace_the_input(void **state)
{
    write_text("rows.csv", one_row);
    expect_output(SWIZZLE_WITH_INPUT(COPY_XY, "run", "-", "--input", "rows.csv", "-o", "rows.csv"), "");
    expect_file("rows.csv", its_result);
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
        COMMAND_TEST(the_output_may_replace_the_input),
        COMMAND_TEST(devices_and_pipes_are_written_in_place),
        COMMAND_TEST(an_interrupt_leaves_no_temporary_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
