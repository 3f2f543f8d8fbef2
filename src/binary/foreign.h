// Files that are often mistaken for shaders, known by their first bytes.
#pragma once

#include "base/bits.h"

#define WHAT_WE_READ "give shader assembly, Direct3D bytecode or a C header that holds bytecode"

typedef struct ForeignFormat {
    const char *what, *advice;
    bool hides_shaders; // any that it holds are compressed or in another form, so no search finds them
} ForeignFormat;

// NULL if the file is none of them.
const ForeignFormat *find_foreign_format(const uint8_t *data, size_t size);
