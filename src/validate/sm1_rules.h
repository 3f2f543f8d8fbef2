// What the checks of every SM1-3 profile share.
#pragma once

#include "isa/sm1.h"

// ---- Operands ----

static inline uint32_t sm1_number(const Operand *operand)
{
    return operand->index[0].offset;
}

static inline bool sm1_same_register(const Operand *a, const Operand *b)
{
    return a->file == b->file && sm1_number(a) == sm1_number(b);
}

static inline bool sm1_is_scalar_output(const Operand *operand)
{
    return operand->file == REG_FOG || operand->file == REG_POINT_SIZE || operand->file == REG_DEPTH;
}

// `letters` is four of xyzw.
bool sm1_swizzle_is(const Operand *operand, const char *letters);
bool sm1_replicates(const Operand *operand);

// Each component of the result comes from the same component of the sources.
bool sm1_is_componentwise(Opcode opcode);
// The components of its register that source `operand` (an index into the operands) reads, after the swizzle.
// It knows all the arithmetic, but not the texture instructions of ps_1_x, which it takes to read as mov
// does.
uint32_t sm1_components_read(const Instruction *instruction, uint32_t operand);

// ---- For messages ----

typedef struct Sm1Name {
    char text[24];
} Sm1Name;

// "r3", "oFog".
Sm1Name sm1_register_name(RegisterFile file, uint32_t number);
Sm1Name sm1_operand_name(const Operand *operand);
// "xzw".
Sm1Name sm1_mask_name(uint32_t mask);

// ---- Checks. Those that return a verdict give false after an error ----

// instruction-not-in-profile.
bool sm1_check_opcode(Task *task, const Program *program, const Instruction *instruction);
// register-not-in-profile, register-range. After true, the number is below that of the software profiles.
bool sm1_check_register(Task *task, const Program *program, const Operand *operand);
// read-ports: the sources name at most `ports` different registers of `file`.
bool sm1_check_read_ports(Task *task, const Program *program, const Instruction *instruction,
                          RegisterFile file, uint32_t ports);
