#include "os.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { MOST_LINKS = 40, NEW_FILE_MODE = 0666, NEW_FOLDER_MODE = 0777, PERMISSION_BITS = 0777 };

void os_ignore_write_signals(void)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void os_catch_interrupts(void (*handler)(int number))
{
    static struct sigaction earlier;
    if (handler)
        sigaction(SIGINT, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART}, &earlier);
    else
        sigaction(SIGINT, &earlier, NULL);
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

bool os_is_terminal(FILE *stream)
{
    return isatty(fileno(stream));
}

FileKind os_file_kind(const char *path)
{
    struct stat status;
    return stat(path, &status) != 0  ? FILE_UNREACHABLE
           : S_ISREG(status.st_mode) ? FILE_REGULAR
                                     : FILE_SPECIAL;
}

bool os_make_folder(const char *path)
{
    return mkdir(path, NEW_FOLDER_MODE) == 0 || errno == EEXIST;
}

static bool identify(const struct stat *status, FileIdentity *identity)
{
    *identity = (FileIdentity){status->st_dev, status->st_ino};
    return S_ISREG(status->st_mode);
}

bool os_identify(const char *path, FileIdentity *identity)
{
    struct stat status;
    return stat(path, &status) == 0 && identify(&status, identity);
}

bool os_identify_open(int descriptor, FileIdentity *identity)
{
    struct stat status;
    return fstat(descriptor, &status) == 0 && identify(&status, identity);
}

// ---- Reading ----

int os_open(const char *path, uint64_t *size)
{
    int descriptor = path ? open(path, O_RDONLY) : STDIN_FILENO;
    struct stat status;
    bool is_regular = descriptor >= 0 && fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    *size = is_regular ? (uint64_t)status.st_size : 0;
    return descriptor;
}

ptrdiff_t os_read(int descriptor, void *buffer, size_t size)
{
    ssize_t count;
    do
        count = read(descriptor, buffer, size);
    while (count < 0 && errno == EINTR);
    return count;
}

void os_close(int descriptor)
{
    if (descriptor > STDIN_FILENO)
        close(descriptor);
}

void *os_map(int descriptor, size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

void os_unmap(void *memory, size_t size)
{
    munmap(memory, size);
}

// `name` in the folder of `path`. The caller frees it.
static char *sibling_of(const char *path, const char *name)
{
    char *copy = format_string("%s", path), *sibling = format_string("%s/%s", dirname(copy), name);
    free(copy);
    return sibling;
}

// ---- The temporary file, which must not outlive the process ----

static const int ending_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU};
static struct sigaction earlier_actions[COUNT_OF(ending_signals)];
static char temporary_path[PATH_MAX];
static char *replaced_path; // NULL while a file is written in place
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
    static bool is_removed_at_exit;
    is_removed_at_exit = is_removed_at_exit || atexit(remove_temporary) == 0;
    char *pattern = sibling_of(target, ".swizzle-XXXXXX");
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

// ---- Writing ----

// By its spelling alone; otherwise -1.
static int descriptor_in_name(const char *path)
{
    static const char *const standard[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
    for (size_t i = 0; i < COUNT_OF(standard); i++)
        if (strcmp(path, standard[i]) == 0)
            return (int)i;
    const char *digits = strrchr(path, '/');
    if (!digits || (strstr(path, "/dev/fd/") != path && strstr(path, "/proc/self/fd/") != path))
        return -1;
    char *end;
    unsigned long number = strtoul(++digits, &end, 10);
    return end == digits || *end || number > INT_MAX ? -1 : (int)number;
}

// The name at the end of any symbolic links. The file need not exist yet.
static char *follow_links(const char *path)
{
    char *current = format_string("%s", path), link[PATH_MAX];
    for (int hops = 0; hops < MOST_LINKS && descriptor_in_name(current) < 0; hops++) {
        ssize_t length = readlink(current, link, sizeof link - 1);
        if (length < 0)
            break;
        link[length] = '\0';
        char *next = link[0] == '/' ? format_string("%s", link) : sibling_of(current, link);
        free(current);
        current = next;
    }
    return current;
}

int os_descriptor_named(const char *path)
{
    char *name = follow_links(path);
    int descriptor = descriptor_in_name(name);
    free(name);
    return descriptor;
}

static mode_t new_file_mode(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return NEW_FILE_MODE & ~mask;
}

static FILE *open_replacement(const char *path, const struct stat *existing)
{
    if (existing && access(path, W_OK) != 0)
        return NULL;
    replaced_path = follow_links(path);
    int descriptor = create_temporary(replaced_path);
    if (descriptor < 0)
        return NULL;
    // Keeping the owner and mode is a courtesy, which some users and file systems cannot give.
    if (existing && fchown(descriptor, existing->st_uid, existing->st_gid) != 0)
        errno = 0;
    fchmod(descriptor, existing ? existing->st_mode & PERMISSION_BITS : new_file_mode());
    return fdopen(descriptor, "wb");
}

FILE *os_begin_writing(const char *path)
{
    // Opening such a name again would give a second position in the file.
    int descriptor = os_descriptor_named(path);
    if (descriptor >= 0)
        return fdopen(dup(descriptor), "wb");
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        return fopen(path, "wb");
    FILE *stream = exists || errno == ENOENT ? open_replacement(path, exists ? &status : NULL) : NULL;
    if (!stream)
        os_end_writing(false);
    return stream;
}

bool os_end_writing(bool keep)
{
    if (!replaced_path)
        return keep;
    keep = keep && rename(temporary_path, replaced_path) == 0;
    int reason = errno;
    temporary_exists = temporary_exists && !keep;
    remove_temporary();
    restore_signals();
    free(replaced_path);
    replaced_path = NULL;
    errno = reason;
    return keep;
}
