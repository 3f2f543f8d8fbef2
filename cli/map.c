#include "map.h"

enum { FIRST_CAPACITY = 16 };

typedef struct MapEntry {
    char *key; // NULL in an empty entry
    size_t length, value;
} MapEntry;

static MapEntry *find_entry(const Map *map, Span key)
{
    uint64_t hash = span_hash(key);
    for (size_t at = (size_t)(hash ^ hash >> 32);; at++) {
        MapEntry *entry = &map->entries[at & (map->capacity - 1)];
        if (!entry->key || (entry->length == key.length && memcmp(entry->key, key.data, key.length) == 0))
            return entry;
    }
}

static void grow(Map *map)
{
    Map old = *map;
    map->capacity = old.capacity ? 2 * old.capacity : FIRST_CAPACITY;
    map->entries = allocate(map->capacity, sizeof(MapEntry));
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].key)
            *find_entry(map, (Span){old.entries[i].key, old.entries[i].length}) = old.entries[i];
    free(old.entries);
}

size_t *map_at(Map *map, Span key)
{
    if (2 * map->count >= map->capacity)
        grow(map);
    MapEntry *entry = find_entry(map, key);
    if (!entry->key) {
        *entry = (MapEntry){span_copy(key), key.length, 0};
        map->count++;
    }
    return &entry->value;
}

size_t map_get(const Map *map, Span key)
{
    return map->capacity ? find_entry(map, key)->value : 0;
}

void map_release(Map *map)
{
    for (size_t i = 0; i < map->capacity; i++)
        free(map->entries[i].key);
    free(map->entries);
    *map = (Map){0};
}
