// The classes that a program may bind to an SM5 shader's interfaces: what a listing tells of the IFCE chunk.
#pragma once

#include "base/arena.h"

enum { LINKAGE_NO_SLOT = UINT16_MAX };

typedef struct ClassType {
    const char *name;
    uint32_t stride, textures, samplers; // that an instance takes, the first in registers
} ClassType;

typedef struct ClassInstance {
    const char *name;
    uint32_t type, buffer, offset;
    uint32_t texture, sampler; // the first, or LINKAGE_NO_SLOT
} ClassInstance;

typedef struct Linkage {
    LIST(ClassType) types;
    LIST(ClassInstance) instances;
    LIST(uint32_t) table_types; // the class of each function table of each dcl_interface, in order
} Linkage;
