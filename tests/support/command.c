#include "support/command.h"

#include <dirent.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIGNAL_STATUS = 128, NOT_STARTED = 127, SECONDS_ALLOWED = 120, OPEN_FOLDERS = 8 };

static char folder[4096];
static FILE *streams[3];  // standard input, output and error of the running program
static char *captured[3]; // of the last one

int enter_temporary_folder(void **state)
{
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/swizzle-test-XXXXXX", parent ? parent : "/tmp");
    return mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    return remove(path);
}

int leave_temporary_folder(void **state)
{
    return chdir(SOURCE_DIR) || nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

pid_t start_program(const char *input, const char *const *arguments)
{
    for (int i = STDIN_FILENO; i <= STDERR_FILENO; i++)
        assert_non_null(streams[i] = tmpfile());
    fputs(input, streams[STDIN_FILENO]);
    rewind(streams[STDIN_FILENO]);
    pid_t process = fork();
    assert_true(process >= 0);
    if (process > 0)
        return process;
    for (int i = STDIN_FILENO; i <= STDERR_FILENO; i++)
        dup2(fileno(streams[i]), i);
    signal(SIGINT, SIG_DFL); // a background job inherits it ignored
    alarm(SECONDS_ALLOWED);
    execv(arguments[0], (char *const *)arguments);
    perror(arguments[0]);
    _exit(NOT_STARTED);
}

Outcome finish_program(pid_t process)
{
    int status;
    assert_int_equal(waitpid(process, &status, 0), process);
    for (int i = STDIN_FILENO; i <= STDERR_FILENO; i++) {
        off_t size = lseek(fileno(streams[i]), 0, SEEK_END);
        free(captured[i]);
        captured[i] = calloc(size + 1, 1);
        assert_int_equal(pread(fileno(streams[i]), captured[i], size, 0), size);
        fclose(streams[i]);
    }
    return (Outcome){WIFEXITED(status) ? WEXITSTATUS(status) : SIGNAL_STATUS + WTERMSIG(status),
                     captured[STDOUT_FILENO], captured[STDERR_FILENO]};
}

Outcome run_program(const char *input, const char *const *arguments)
{
    return finish_program(start_program(input, arguments));
}

void write_file(const char *path, const void *data, size_t size)
{
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(data, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

void write_text(const char *path, const char *text)
{
    write_file(path, text, strlen(text));
}

size_t count_files(void)
{
    DIR *listing = opendir(".");
    size_t count = 0;
    for (struct dirent *entry; (entry = readdir(listing));)
        count += strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
    closedir(listing);
    return count;
}

void expect_text(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("'%s' is not in:\n%s", part, text);
}

void expect_file(const char *path, const char *text)
{
    char *content = read_whole_file(path, NULL);
    assert_string_equal(content, text);
    free(content);
}

static void expect_status(Outcome outcome, int status)
{
    if (outcome.status != status)
        fail_msg("the status is %d, not %d:\n%s%s", outcome.status, status, outcome.out, outcome.err);
}

void expect_output(Outcome outcome, const char *out)
{
    expect_status(outcome, EXIT_SUCCESS);
    assert_string_equal(outcome.out, out);
}

void expect_json(Outcome outcome, const char *expected)
{
    expect_status(outcome, EXIT_SUCCESS);
    char *text = strdup(expected);
    for (char *at = text; (at = strchr(at, '\''));)
        *at = '"';
    json_t *wanted = json_loads(text, 0, NULL),
           *actual = json_loads(outcome.out, JSON_REJECT_DUPLICATES, NULL);
    assert_non_null(wanted);
    if (!json_equal(wanted, actual))
        fail_msg("wanted %s\nbut got %s", text, outcome.out);
    json_decref(wanted);
    json_decref(actual);
    free(text);
}

void expect_failure(Outcome outcome, int status, const char *const *parts)
{
    expect_status(outcome, status);
    for (; *parts; parts++)
        expect_text(outcome.err, *parts);
}
