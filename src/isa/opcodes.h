// The opcodes of both instruction sets, from sm1.def and sm4.def. sm1.h and sm4.h have the other columns.
#pragma once

// clang-format off
typedef enum Opcode {
#define SM1(name, ...) SM1_##name,
#include "isa/sm1.def"
#undef SM1
    SM1_OPCODE_COUNT,
    SM1_LAST_OPCODE = SM1_OPCODE_COUNT - 1,
#define SM4(name, ...) SM4_##name,
#include "isa/sm4.def"
#undef SM4
    OPCODE_COUNT
} Opcode;
// clang-format on

extern const char *const opcode_mnemonics[OPCODE_COUNT];
