#include "input.h"

#include "report.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_CAPACITY = 64 << 10 };

bool input_open(Input *input, const char *path)
{
    if (is_standard_stream(path))
        *input = (Input){.descriptor = STDIN_FILENO, .name = "<stdin>"};
    else
        *input = (Input){.descriptor = open(path, O_RDONLY), .name = path};
    if (input->descriptor < 0)
        return fail_in(path, "cannot-read", "cannot open this file: %s", strerror(errno));
    struct stat status;
    if (fstat(input->descriptor, &status) == 0 && S_ISREG(status.st_mode))
        input->size = (uint64_t)status.st_size;
    return true;
}

ssize_t input_read(Input *input, void *buffer, size_t size)
{
    ssize_t count;
    do
        count = read(input->descriptor, buffer, size);
    while (count < 0 && errno == EINTR);
    if (count < 0)
        (void)fail_in(input->name, "cannot-read", "cannot read this file: %s", strerror(errno));
    else
        input->consumed += (uint64_t)count;
    return count;
}

void input_close(Input *input)
{
    if (input->descriptor > STDIN_FILENO)
        close(input->descriptor);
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
        ssize_t count = input_read(input, file->data + file->size, capacity - file->size);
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
    void *data =
        size == input.size ? mmap(NULL, size, PROT_READ, MAP_PRIVATE, input.descriptor, 0) : MAP_FAILED;
    *file = (MappedFile){.is_mapped = data != MAP_FAILED};
    if (!file->is_mapped)
        return read_input(&input, SIZE_MAX / 2, &file->content);
    file->content = (FileData){input.name, data, size};
    input_close(&input);
    return true;
}

void unmap_file(MappedFile *file)
{
    if (file->is_mapped)
        munmap(file->content.data, file->content.size);
    else
        free(file->content.data);
}

char *path_beside(const char *file, const char *relative)
{
    const char *slash = relative[0] == '/' ? NULL : strrchr(file, '/');
    return format_string("%.*s%s", slash ? (int)(slash + 1 - file) : 0, file, relative);
}
