// Opens and reads the files that the kit asks for, and remembers which they were. "-" is standard input.
#pragma once

#include "os.h"

static inline bool is_standard_stream(const char *path)
{
    return strcmp(path, "-") == 0;
}

// The callbacks of swz_kit_options; `user` is not used.
bool input_open(void *user, const char *path, swz_file_origin origin, swz_file *file);
ptrdiff_t input_read(void *user, swz_file *file, void *buffer, size_t size);
void input_close(void *user, swz_file *file);

// Whether this process has opened the file as an input.
bool is_input(FileIdentity file);
// Cancels one opening of `path`, for an input that the output is meant to replace.
void forget_input(const char *path);
