// Opening and reading the files that the user names. "-" is standard input.
#pragma once

#include "os.h"

typedef struct Input {
    int descriptor;
    const char *name; // for messages
    uint64_t size;    // 0 unless it is a regular file
    uint64_t consumed;
} Input;

typedef struct FileData {
    const char *name;
    char *data; // with a NUL after it. The caller frees it
    size_t size;
} FileData;

static inline bool is_standard_stream(const char *path)
{
    return strcmp(path, "-") == 0;
}

// Each of these reports its own failure. `path` must outlive the result.
bool input_open(Input *input, const char *path);
// Returns the bytes read, 0 at the end, or -1.
ptrdiff_t input_read(Input *input, void *buffer, size_t size);
void input_close(Input *input);

// Whether this process has opened the file as an input.
bool is_input(FileIdentity file);
// Cancels one opening of `path`, for an input that the output is meant to replace.
void forget_input(const char *path);

// A file of more than `limit` bytes is an error.
bool read_file(const char *path, size_t limit, FileData *file);

// A file of any size, with no NUL after it. Only what cannot be mapped, such as a pipe, is read into memory.
typedef struct MappedFile {
    FileData content;
    bool is_mapped;
} MappedFile;

bool map_file(const char *path, MappedFile *file);
void unmap_file(MappedFile *file);
