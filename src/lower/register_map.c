#include "lower/register_map.h"

enum { FIRST_CAPACITY = 64 };

typedef struct RegisterEntry {
    Register reg;
    void *record;
} RegisterEntry;

static uint32_t hash_register(Register reg)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15u;
    uint64_t hash = reg.file;
    for (size_t i = 0; i < COUNT_OF(reg.index); i++)
        hash = (hash * golden_ratio ^ reg.index[i]) * golden_ratio;
    return (uint32_t)(hash >> 32);
}

// The register's entry, or the empty one where it belongs.
static RegisterEntry *probe(const RegisterMap *map, Register reg)
{
    for (uint32_t at = hash_register(reg);; at++) {
        RegisterEntry *entry = &map->entries[at & (map->capacity - 1)];
        if (!entry->record)
            return entry;
        if (entry->reg.file == reg.file && memcmp(entry->reg.index, reg.index, sizeof reg.index) == 0)
            return entry;
    }
}

static void grow(RegisterMap *map)
{
    RegisterMap old = *map;
    map->capacity = MAX(old.capacity * 2, FIRST_CAPACITY);
    map->entries = NEW_ARRAY(map->arena, RegisterEntry, map->capacity);
    for (uint32_t i = 0; i < old.capacity; i++)
        if (old.entries[i].record)
            *probe(map, old.entries[i].reg) = old.entries[i];
}

void *register_map_find(const RegisterMap *map, Register reg)
{
    return map->count ? probe(map, reg)->record : NULL;
}

void *register_map_at(RegisterMap *map, Register reg)
{
    if (map->count * 2 >= map->capacity)
        grow(map);
    RegisterEntry *entry = probe(map, reg);
    if (!entry->record) {
        *entry = (RegisterEntry){reg, arena_allocate(map->arena, 1, map->record_size)};
        map->count++;
    }
    return entry->record;
}
