#include "lower/register_map.h"

enum { FIRST_CAPACITY = 64 };

typedef struct RegisterSlot {
    Register reg;
    void *record;
} RegisterSlot;

static uint32_t hash_register(Register reg)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15u;
    uint64_t hash = reg.file;
    for (size_t i = 0; i < COUNT_OF(reg.index); i++)
        hash = (hash * golden_ratio ^ reg.index[i]) * golden_ratio;
    return (uint32_t)(hash >> 32);
}

// The register's slot, or the empty one where it belongs.
static RegisterSlot *probe(const RegisterMap *map, Register reg)
{
    for (uint32_t at = hash_register(reg);; at++) {
        RegisterSlot *slot = &map->slots[at & (map->capacity - 1)];
        if (!slot->record)
            return slot;
        if (slot->reg.file == reg.file && memcmp(slot->reg.index, reg.index, sizeof reg.index) == 0)
            return slot;
    }
}

static void grow(RegisterMap *map)
{
    RegisterMap old = *map;
    map->capacity = MAX(old.capacity * 2, FIRST_CAPACITY);
    map->slots = NEW_ARRAY(map->arena, RegisterSlot, map->capacity);
    for (uint32_t i = 0; i < old.capacity; i++)
        if (old.slots[i].record)
            *probe(map, old.slots[i].reg) = old.slots[i];
}

void *register_map_find(const RegisterMap *map, Register reg)
{
    return map->count ? probe(map, reg)->record : NULL;
}

void *register_map_at(RegisterMap *map, Register reg)
{
    if (map->count * 2 >= map->capacity)
        grow(map);
    RegisterSlot *slot = probe(map, reg);
    if (!slot->record) {
        *slot = (RegisterSlot){reg, arena_allocate(map->arena, 1, map->record_size)};
        map->count++;
    }
    return slot->record;
}
