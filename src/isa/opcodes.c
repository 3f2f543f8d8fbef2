#include "isa/opcodes.h"

const char *const opcode_mnemonics[OPCODE_COUNT] = {
#define SM1(name, mnemonic, ...) mnemonic,
#include "isa/sm1.def"
#undef SM1
#define SM4(name, mnemonic, ...) mnemonic,
#include "isa/sm4.def"
#undef SM4
};
