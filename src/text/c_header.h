// The arrays of numbers in a C header, as `fxc /Fh` and the older assemblers write them.
#pragma once

#include "base/arena.h"
#include "base/source.h"

typedef struct CArray {
    const char *name;
    Location where;
    LIST(uint8_t) bytes; // as a little-endian machine stores the elements, which are bytes or 32-bit words
    const char *problem; // why the bytes stop short of the closing brace, or NULL
    Location problem_at;
} CArray;

typedef LIST(CArray) CArrayList;

// Any text may be given: what is not such an array is passed over.
CArrayList find_c_arrays(Arena *arena, const Source *source);
