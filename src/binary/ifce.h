// Reads the IFCE chunk: the classes that may be bound to an SM5 shader's interfaces.
#pragma once

#include "isa/program.h"

// Of one dcl_interface. A list that is not inside the chunk is empty.
typedef struct InterfaceRecord {
    uint32_t slots;
    LIST(uint32_t) types, tables;
} InterfaceRecord;

typedef struct Ifce {
    Linkage linkage;
    uint32_t slots;
    LIST(InterfaceRecord) records;
} Ifce;

// Empty without the chunk, and a damaged one only shortens the lists. Names point into the chunk.
Ifce ifce_decode(Arena *arena, const Program *program);
