// A hash table from strings to numbers. It is empty when zeroed.
#pragma once

#include "util.h"

typedef struct Map {
    struct MapEntry *entries;
    size_t count, capacity;
} Map;

// The number of `key`, which starts as 0. The address lasts until the next call. The key is copied.
size_t *map_at(Map *map, Span key);
// 0 if the key is absent.
size_t map_get(const Map *map, Span key);
void map_release(Map *map);
