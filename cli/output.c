#include "output.h"

#include "input.h"
#include "report.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, NEW_FILE_MODE = 0666, PERMISSION_BITS = 0777 };

// ---- The temporary file, which must not outlive the process ----

static const int ending_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU};
static struct sigaction earlier_actions[COUNT_OF(ending_signals)];
static char temporary_path[PATH_MAX];
static volatile sig_atomic_t temporary_exists;

static void remove_temporary(void)
{
    if (temporary_exists)
        unlink(temporary_path);
    temporary_exists = false;
}

static void restore_signals(void)
{
    for (size_t i = 0; i < COUNT_OF(ending_signals); i++)
        sigaction(ending_signals[i], &earlier_actions[i], NULL);
}

static void end_by_signal(int number)
{
    remove_temporary();
    restore_signals();
    raise(number);
}

static void catch_signals(void)
{
    struct sigaction action = {.sa_handler = end_by_signal};
    for (size_t i = 0; i < COUNT_OF(ending_signals); i++) {
        sigaction(ending_signals[i], NULL, &earlier_actions[i]);
        if (earlier_actions[i].sa_handler == SIG_DFL)
            sigaction(ending_signals[i], &action, NULL);
    }
}

static int create_temporary(const char *target)
{
    char *pattern = path_beside(target, ".swizzle-XXXXXX");
    snprintf(temporary_path, sizeof temporary_path, "%s", pattern);
    free(pattern);

    // No signal may come between making the file and noting that it exists.
    sigset_t all, earlier;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &earlier);
    catch_signals();
    int descriptor = mkstemp(temporary_path);
    temporary_exists = descriptor >= 0;
    pthread_sigmask(SIG_SETMASK, &earlier, NULL);
    return descriptor;
}

// ---- Outputs ----

static bool write_failed(const char *name)
{
    return fail_in(name, "cannot-write", "cannot write the output: %s", strerror(errno ? errno : EIO));
}

void output_start(void)
{
    // As errors from write, these get a message and leave no temporary file.
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    atexit(remove_temporary);
}

bool output_finish(void)
{
    Output output;
    return output_open(&output, NULL) && output_close(&output, true);
}

// The file at the end of any symbolic links, which need not exist yet.
static char *follow_links(const char *path)
{
    char *current = span_copy(span_of(path)), link[PATH_MAX];
    for (int hops = 0; hops < MOST_LINKS; hops++) {
        ssize_t length = readlink(current, link, sizeof link - 1);
        if (length < 0)
            break;
        link[length] = '\0';
        char *next = path_beside(current, link);
        free(current);
        current = next;
    }
    return current;
}

// Such a name stands for a file that is open already, perhaps for appending: replacing it would be wrong.
static bool names_a_descriptor(const char *path)
{
    Span name = span_of(path);
    return span_skip(&name, "/dev/fd/") || span_skip(&name, "/dev/std") || span_skip(&name, "/proc/self/fd/");
}

static mode_t new_file_mode(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return NEW_FILE_MODE & ~mask;
}

static FILE *open_replacement(Output *output, const struct stat *existing)
{
    if (existing && access(output->name, W_OK) != 0)
        return NULL;
    output->target = follow_links(output->name);
    int descriptor = create_temporary(output->target);
    if (descriptor < 0)
        return NULL;
    // Keeping the owner and mode is a courtesy, which some users and file systems cannot give.
    if (existing && fchown(descriptor, existing->st_uid, existing->st_gid) != 0)
        errno = 0;
    fchmod(descriptor, existing ? existing->st_mode & PERMISSION_BITS : new_file_mode());
    return fdopen(descriptor, "wb");
}

static void release_target(Output *output)
{
    if (output->target) {
        remove_temporary();
        restore_signals();
    }
    free(output->target);
    *output = (Output){0};
}

bool output_open(Output *output, const char *path)
{
    if (!path || is_standard_stream(path)) {
        *output = (Output){.stream = stdout, .name = "<stdout>"};
        return true;
    }
    *output = (Output){.name = path};
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && (!S_ISREG(status.st_mode) || names_a_descriptor(path)))
        output->stream = fopen(path, S_ISREG(status.st_mode) ? "ab" : "wb");
    else if (exists || errno == ENOENT)
        output->stream = open_replacement(output, exists ? &status : NULL);
    if (output->stream)
        return true;
    write_failed(path);
    release_target(output);
    return false;
}

bool output_write(Output *output, const void *data, size_t size)
{
    return fwrite(data, 1, size, output->stream) == size || write_failed(output->name);
}

bool output_close(Output *output, bool keep)
{
    bool written = fflush(output->stream) == 0 && !ferror(output->stream);
    if (output->stream != stdout)
        written &= fclose(output->stream) == 0;
    if (keep && written && output->target) {
        written = rename(temporary_path, output->target) == 0;
        temporary_exists = !written;
    }
    keep = keep && (written || write_failed(output->name));
    release_target(output);
    return keep;
}

bool write_file(const char *path, Span content)
{
    Output output;
    return output_open(&output, path) &&
           output_close(&output, output_write(&output, content.data, content.length));
}
