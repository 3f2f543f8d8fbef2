// Where something came from.
#pragma once

#include "base/bits.h"

typedef struct Source {
    const char *name;
    const char *text; // UTF-8; NULL for bytecode
    size_t size;
} Source;

typedef struct Location {
    const Source *source; // NULL: nowhere in particular
    uint32_t offset;      // in bytes, into the text or the bytecode
    uint32_t line;        // from 1; 0 in bytecode
} Location;

#define NOWHERE ((Location){0})
