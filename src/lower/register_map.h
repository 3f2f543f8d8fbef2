// A hash table from registers to records of one size.
#pragma once

#include "isa/interface.h"

// Empty when only `arena` and `record_size` are set.
typedef struct RegisterMap {
    Arena *arena;
    size_t record_size;
    struct RegisterEntry *entries;
    uint32_t count, capacity;
} RegisterMap;

// The register's record, or NULL.
void *register_map_find(const RegisterMap *map, Register reg);
// The register's record, which is added as zeros if there is none. Records never move.
void *register_map_at(RegisterMap *map, Register reg);
