// Register files, from registers.def.
#pragma once

#include "base/bits.h"

typedef enum RegisterFile {
#define REGISTER(name, ...) REG_##name,
#include "isa/registers.def"
#undef REGISTER
    REGISTER_FILE_COUNT
} RegisterFile;

typedef enum RegisterRole {
    ROLE_TEMPORARY,
    ROLE_INPUT,
    ROLE_OUTPUT,
    ROLE_CONSTANT,
    ROLE_RESOURCE,
    ROLE_OTHER
} RegisterRole;

enum { REGISTER_NO_TYPE = -1, REGISTER_ANY_NUMBER = -1 };

typedef struct RegisterInfo {
    const char *spelling;
    RegisterRole role;
    int sm1_type, sm1_number, sm4_type;
} RegisterInfo;

extern const RegisterInfo register_infos[REGISTER_FILE_COUNT];
