// Finds the files of #include: beside the including file, then in the -I folders.
#pragma once

#include <swizzle/swizzle.h>

// The library takes no more, so reading further would only waste memory.
enum { LARGEST_SHADER = 64 << 20 };

typedef struct Includer {
    const char *const *folders; // ends with NULL
    char *path, *data;          // of the last file found
} Includer;

// For swz_load_options.include, with an Includer as `user`.
bool include_file(void *user, const char *path, const char *parent, bool angled, swz_included_file *file);
void includer_release(Includer *includer);
