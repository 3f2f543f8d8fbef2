// Memory that is handed out piece by piece and taken back all at once. Unlike an arena, it keeps its blocks
// for the next use, and needs no task.
#pragma once

#include "base/arena.h"

// Empty when zeroed, but for the allocator.
typedef struct Pile {
    const Allocator *allocator;
    struct PileBlock *first, *current;
    uint8_t *next, *end;
    size_t used; // the bytes of the blocks up to `next`
} Pile;

// Aligned to 16, and not zeroed. NULL when memory runs out.
void *pile_take(Pile *pile, size_t bytes);
void *pile_copy(Pile *pile, const void *data, size_t bytes);
// As pile_copy, but gives `earlier`, which may be NULL and has that size, if it holds the same.
void *pile_copy_if_changed(Pile *pile, const void *data, size_t bytes, const void *earlier);

void pile_empty(Pile *pile);
void pile_release(Pile *pile);
