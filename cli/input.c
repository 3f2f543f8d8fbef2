#include "input.h"

#include <errno.h>
#include <search.h>

typedef struct Opened {
    FileIdentity file;
    size_t times;
} Opened;

// A tree of Opened, for each regular file.
static void *opened_files;

static int compare_files(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(FileIdentity));
}

static size_t *times_opened(FileIdentity file)
{
    Opened **found = tfind(&file, &opened_files, compare_files);
    if (!found) {
        Opened *added = allocate(1, sizeof *added);
        added->file = file;
        found = checked(tsearch(added, &opened_files, compare_files));
    }
    return &(*found)->times;
}

bool is_input(FileIdentity file)
{
    return *times_opened(file);
}

void forget_input(const char *path)
{
    FileIdentity file;
    if ((is_standard_stream(path) ? os_identify_open(fileno(stdin), &file) : os_identify(path, &file)) &&
        is_input(file))
        --*times_opened(file);
}

static int descriptor_of(const swz_file *file)
{
    return (int)(intptr_t)file->handle;
}

bool input_open(void *user, const char *path, swz_file_origin origin, swz_file *file)
{
    (void)user;
    bool is_standard = origin == SWZ_FILE_FROM_CALLER && is_standard_stream(path);
    // A shader or a scene must not make us wait on a pipe or a device.
    if (origin == SWZ_FILE_FROM_FILE && os_file_kind(path) == FILE_SPECIAL) {
        file->error = "it is not a regular file";
        return false;
    }
    int descriptor = os_open(is_standard ? NULL : path, &file->length);
    if (descriptor < 0) {
        file->error = strerror(errno);
        return false;
    }
    file->handle = (void *)(intptr_t)descriptor; // NOLINT(performance-no-int-to-ptr): it is never followed
    file->name = is_standard ? "<stdin>" : path;
    FileIdentity identity;
    if (os_identify_open(descriptor, &identity))
        ++*times_opened(identity);
    return true;
}

ptrdiff_t input_read(void *user, swz_file *file, void *buffer, size_t size)
{
    (void)user;
    ptrdiff_t count = os_read(descriptor_of(file), buffer, size);
    file->error = count < 0 ? strerror(errno) : NULL;
    return count;
}

void input_close(void *user, swz_file *file)
{
    (void)user;
    os_close(descriptor_of(file));
}
