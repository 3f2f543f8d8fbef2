// A hash table from strings to numbers, in an arena.
#pragma once

#include "base/hash_index.h"
#include "base/span.h"

// Starts as (Map){.arena = arena}.
typedef struct Map {
    Arena *arena;
    LIST(struct MapEntry) entries;
    HashIndex index;
} Map;

// The number of `key`, which starts as 0. The address lasts until the next call. The key is copied.
size_t *map_at(Map *map, Span key);
// 0 if the key is absent.
size_t map_get(const Map *map, Span key);
