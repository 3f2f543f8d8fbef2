// Other libraries that read Direct3D bytecode.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct Reader {
    const char *name;
    bool (*read)(const void *bytecode, size_t size); // false if it refuses the shader
} Reader;

// Those that were installed at build time. Ends with a NULL name.
extern const Reader listing_peers[];
