#include "base/map.h"

typedef struct MapEntry {
    Span key;
    size_t value;
} MapEntry;

static MapEntry *find_entry(const Map *map, Span key)
{
    FOR_EACH_CANDIDATE (at, &map->index, hash_text(key.data, key.length)) {
        MapEntry *entry = &map->entries.items[at];
        if (entry->key.length == key.length && memcmp(entry->key.data, key.data, key.length) == 0)
            return entry;
    }
    return NULL;
}

size_t *map_at(Map *map, Span key)
{
    MapEntry *entry = find_entry(map, key);
    if (entry)
        return &entry->value;
    LIST_PUSH(map->arena, &map->entries, (MapEntry){.key = {span_copy(map->arena, key), key.length}});
    hash_index_add(map->arena, &map->index, hash_text(key.data, key.length));
    return &LIST_LAST(&map->entries)->value;
}

size_t map_get(const Map *map, Span key)
{
    const MapEntry *entry = find_entry(map, key);
    return entry ? entry->value : 0;
}
