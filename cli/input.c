#include "input.h"

#include "map.h"
#include "report.h"

#include <errno.h>

enum { FIRST_CAPACITY = 64 << 10 };

// How often each regular file has been opened.
static Map openings;

static Span key_of(const FileIdentity *file)
{
    return (Span){(const char *)file, sizeof *file};
}

bool is_input(FileIdentity file)
{
    return map_get(&openings, key_of(&file));
}

void forget_input(const char *path)
{
    FileIdentity file;
    if ((is_standard_stream(path) ? os_identify_open(fileno(stdin), &file) : os_identify(path, &file)) &&
        is_input(file))
        --*map_at(&openings, key_of(&file));
}

bool input_open(Input *input, const char *path)
{
    bool is_standard = is_standard_stream(path);
    *input = (Input){.name = is_standard ? "<stdin>" : path};
    input->descriptor = os_open(is_standard ? NULL : path, &input->size);
    if (input->descriptor < 0)
        return fail_in(path, "cannot-read", "cannot open this file: %s", strerror(errno));
    FileIdentity file;
    if (os_identify_open(input->descriptor, &file))
        ++*map_at(&openings, key_of(&file));
    return true;
}

ptrdiff_t input_read(Input *input, void *buffer, size_t size)
{
    ptrdiff_t count = os_read(input->descriptor, buffer, size);
    if (count < 0)
        (void)fail_in(input->name, "cannot-read", "cannot read this file: %s", strerror(errno));
    else
        input->consumed += (uint64_t)count;
    return count;
}

void input_close(Input *input)
{
    os_close(input->descriptor);
    input->descriptor = -1;
}

static bool read_to_end(Input *input, size_t limit, FileData *file)
{
    size_t capacity = 0;
    while (file->size <= limit && input->size <= limit) {
        if (file->size == capacity) {
            capacity = capacity ? capacity * 2 : FIRST_CAPACITY;
            capacity = capacity > limit ? limit + 1 : capacity;
            file->data = reallocate(file->data, capacity, 1);
        }
        ptrdiff_t count = input_read(input, file->data + file->size, capacity - file->size);
        if (count <= 0) {
            file->data[file->size] = '\0';
            return count == 0;
        }
        file->size += (size_t)count;
    }
    return fail_in(input->name, "file-too-large", "this file is larger than the limit of %zu MiB",
                   limit >> 20);
}

// Closes the input.
static bool read_input(Input *input, size_t limit, FileData *file)
{
    *file = (FileData){.name = input->name};
    bool ok = read_to_end(input, limit, file);
    input_close(input);
    if (!ok) {
        free(file->data);
        *file = (FileData){0};
    }
    return ok;
}

bool read_file(const char *path, size_t limit, FileData *file)
{
    Input input;
    *file = (FileData){0};
    return input_open(&input, path) && read_input(&input, limit, file);
}

bool map_file(const char *path, MappedFile *file)
{
    Input input;
    if (!input_open(&input, path))
        return false;
    size_t size = (size_t)input.size;
    void *data = size == input.size ? os_map(input.descriptor, size) : NULL;
    *file = (MappedFile){.is_mapped = data != NULL};
    if (!file->is_mapped)
        return read_input(&input, SIZE_MAX / 2, &file->content);
    file->content = (FileData){input.name, data, size};
    input_close(&input);
    return true;
}

void unmap_file(MappedFile *file)
{
    if (file->is_mapped)
        os_unmap(file->content.data, file->content.size);
    else
        free(file->content.data);
}
