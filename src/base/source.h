// Where something came from.
#pragma once

#include "base/bits.h"

typedef struct Source {
    const char *name;
    const char *text; // UTF-8; NULL for bytecode
    size_t size;
    struct Lister *lister; // of bytecode, or NULL
} Source;

typedef struct Location {
    const Source *source; // NULL: nowhere in particular
    uint32_t offset;      // in bytes, into the text or the bytecode
    uint32_t line;        // from 1; 0 in bytecode
} Location;

#define NOWHERE ((Location){0})

// Finds where the instruction at an offset of some bytecode is in its listing. Any thread may call it.
typedef struct Lister {
    Location (*locate)(struct Lister *lister, uint32_t offset); // NOWHERE if it is not listed
} Lister;

// A place in text, for any place that has one: bytecode's is in its listing.
static inline Location listed_location(Location where)
{
    if (!where.source || where.source->text)
        return where;
    Lister *lister = where.source->lister;
    return lister ? lister->locate(lister, where.offset) : NOWHERE;
}
