// Every call that the command makes to the operating system. One that fails sets errno and reports nothing.
#pragma once

#include "util.h"

#include <stdio.h>

// Makes a closed pipe, or a file over its quota, an error from write and not the end of the process.
void os_ignore_write_signals(void);
// Calls `handler` at each Ctrl-C, until this is called with NULL.
void os_catch_interrupts(void (*handler)(int number));

// From a clock that never goes back.
double seconds_now(void);

bool os_is_terminal(FILE *stream);

typedef enum FileKind { FILE_UNREACHABLE, FILE_REGULAR, FILE_SPECIAL } FileKind;

FileKind os_file_kind(const char *path);
// One that exists already is no failure.
bool os_make_folder(const char *path);

// The same for every name of one file.
typedef struct FileIdentity {
    uint64_t device, number;
} FileIdentity;

// These are false for all but a regular file.
bool os_identify(const char *path, FileIdentity *identity);
bool os_identify_open(int descriptor, FileIdentity *identity);
// The open descriptor that a name such as /dev/stdout or /dev/fd/3 stands for, or -1.
int os_descriptor_named(const char *path);

// Returns a descriptor or -1. NULL is standard input. `size` is 0 unless it is a regular file.
int os_open(const char *path, uint64_t *size);
// Returns the bytes read, 0 at the end, or -1.
ptrdiff_t os_read(int descriptor, void *buffer, size_t size);
void os_close(int descriptor);

// For reading only; NULL on failure. It outlives the descriptor.
void *os_map(int descriptor, size_t size);
void os_unmap(void *memory, size_t size);

// A regular or new file is written as a temporary one, which does not outlive the process. Anything else is
// written in place. One may be open at a time.
FILE *os_begin_writing(const char *path);
// Once the stream is closed. With `keep`, the temporary file takes the place of the one that was named.
bool os_end_writing(bool keep);
