#include "job/files.h"

enum { FIRST_CAPACITY = 4 << 10 };

static void close_file(void *item)
{
    File *file = item;
    if (file->is_open)
        file->job->kit->options.close_file(file->job->kit->options.user, &file->handle);
    file->is_open = false;
}

static const char *reason_of(const swz_file *handle)
{
    return handle->error ? handle->error : "the reason is unknown";
}

File *file_try_open(Job *job, Arena *arena, const char *path, swz_file_origin origin, const char **error)
{
    const swz_kit_options *options = &job->kit->options;
    File *file = arena_allocate_with_cleanup(arena, sizeof(File), close_file);
    file->job = job;
    file->is_open = options->open_file && options->open_file(options->user, path, origin, &file->handle);
    *error = options->open_file ? reason_of(&file->handle) : "the kit has no callbacks for files";
    if (!file->is_open)
        return NULL;
    file->name = span_copy(arena, span_of(file->handle.name ? file->handle.name : path));
    return file;
}

File *file_open(Job *job, Arena *arena, const char *path)
{
    const char *error;
    File *file = file_try_open(job, arena, path, SWZ_FILE_FROM_CALLER, &error);
    if (!file)
        (void)fail_in(job, path, "cannot-read", "cannot open this file: %s", error);
    return file;
}

ptrdiff_t file_read(File *file, void *buffer, size_t size)
{
    const swz_kit_options *options = &file->job->kit->options;
    ptrdiff_t count = options->read_file(options->user, &file->handle, buffer, size);
    if (count < 0)
        (void)fail_in(file->job, file->name, "cannot-read", "cannot read this file: %s",
                      reason_of(&file->handle));
    else
        file->consumed += (uint64_t)count;
    return count;
}

bool read_rest(File *file, size_t limit, FileData *data)
{
    char *bytes = NULL;
    size_t size = 0, capacity = 0;
    while (size <= limit && file->handle.length <= limit) {
        if (size == capacity) {
            // One byte more than the file should have shows its end without growing again.
            capacity = MAX(MAX(2 * capacity, (size_t)FIRST_CAPACITY), (size_t)file->handle.length + 1);
            capacity = MIN(capacity, limit + 1);
            char *larger = arena_allocate_uncleared(file->job->scratch, capacity, 1);
            bytes = size ? memcpy(larger, bytes, size) : larger;
        }
        ptrdiff_t count = file_read(file, bytes + size, capacity - size);
        if (count <= 0) {
            close_file(file);
            *data = (FileData){file->name, {bytes, size}};
            return count == 0;
        }
        size += (size_t)count;
    }
    return fail_in(file->job, file->name, "file-too-large", "this file is larger than the limit of %zu MiB",
                   limit >> 20);
}

bool read_given_file(Job *job, swz_source source, size_t limit, FileData *data)
{
    *data = (FileData){source.name, {source.data, source.data_size}};
    if (source.data)
        return true;
    File *file = file_open(job, job->scratch, source.name);
    return file && read_rest(file, limit, data);
}

bool read_named_file(Job *job, Place place, const char *relative, size_t limit, FileData *data)
{
    const char *path = path_beside(job->scratch, place.file, relative), *error;
    File *file = file_try_open(job, job->scratch, path, SWZ_FILE_FROM_FILE, &error);
    return file ? read_rest(file, limit, data)
                : fail_at(job, place, "missing-file", "cannot read '%s': %s", path, error);
}

char *path_beside(Arena *arena, const char *file, const char *relative)
{
    const char *slash = relative[0] == '/' ? NULL : strrchr(file, '/');
    return arena_format(arena, "%.*s%s", slash ? (int)(slash + 1 - file) : 0, file, relative);
}
