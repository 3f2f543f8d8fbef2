// A hash table from registers to records of one size.
#pragma once

#include "isa/interface.h"

// Empty when only `arena` and `record_size` are set.
typedef struct RegisterMap {
    Arena *arena;
    size_t record_size;
    struct RegisterSlot *slots;
    uint32_t count, capacity;
} RegisterMap;

// NULL if there is none.
void *register_map_find(const RegisterMap *map, Register reg);
// Adds a zeroed record if there is none. Records never move.
void *register_map_at(RegisterMap *map, Register reg);
