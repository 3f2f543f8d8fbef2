// Writing results. A regular file appears whole or not at all; devices and pipes are written as they are.
#pragma once

#include "util.h"

#include <stdio.h>

typedef struct Output {
    FILE *stream;
    const char *name; // for messages
} Output;

// First and last in the program. output_finish reports whether standard output took everything.
void output_start(void);
bool output_finish(void);

// NULL, "-", or a name such as /dev/stdout.
bool is_standard_output(const char *path);

// Each of these reports its own failure. One file may be open at a time. A file that the command has read is
// refused, so open the inputs first.
bool output_open(Output *output, const char *path);
// Writing to `stream` directly is fine too: output_close notices a failure.
// It is a swz_write_handler, whose `user` is an Output.
bool output_write(void *user, const void *data, size_t size);
// Without `keep`, an existing file stays as it was. Returns whether the output was kept.
bool output_close(Output *output, bool keep);

// All three at once.
bool write_file(const char *path, const void *data, size_t size);
