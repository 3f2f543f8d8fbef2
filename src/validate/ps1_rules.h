// What the rules of ps_1_x share: the state of a shader part of the way through it.
#pragma once

#include "validate/sm1_rules.h"

enum {
    PS1_REGISTERS = 6,  // the most that r# or t# has
    PS1_DEPTH_TEMP = 5, // texdepth's
    MASK_RG = MASK_X | MASK_Y
};

// Why a register's components hold nothing.
typedef enum Ps1Loss { PS1_NEVER_WRITTEN, PS1_LOST_AT_PHASE, PS1_NO_RESULT, PS1_SPENT_ON_DEPTH } Ps1Loss;

typedef struct Ps1Register {
    uint8_t written;
    uint8_t unclamped; // components last written by arithmetic without _sat
    Ps1Loss loss;
    bool feeds_bump;       // texbem has read it
    bool is_stage_used;    // the operand of a texture instruction in this phase
    bool is_fresh_texture; // written by one
} Ps1Register;

typedef struct Ps1Checker {
    Task *task;
    const Program *program;
    ProfileSet profile;
    ProfileName name;
    bool in_first_phase; // before a `phase` that is yet to come
    bool after_phase;
    bool has_code, has_arithmetic; // the second, in this phase
    Ps1Register temps[PS1_REGISTERS], textures[PS1_REGISTERS];
    uint32_t arithmetic_slots, texture_slots; // in this phase
    uint32_t uses[SM1_OPCODE_COUNT];

    const Instruction *pad; // the last of an unfinished texm3x* sequence
    uint32_t pads;          // in that sequence
    uint32_t highest_stage;
    uint8_t third_coordinate[PS1_REGISTERS]; // ps_1_4: MASK_Z or MASK_W, once t# has been read
    uint32_t z_divisions;
} Ps1Checker;

static inline const char *ps1_name(const Ps1Checker *checker, const Instruction *instruction)
{
    return sm1_mnemonic(instruction, checker->profile);
}

// ---- ps1_values.c ----

// NULL unless the operand is a register that instructions can write.
Ps1Register *ps1_register(Ps1Checker *checker, const Operand *operand);
void ps1_read(Ps1Checker *checker, const Instruction *instruction, const Operand *operand, uint32_t mask);
void ps1_write_arithmetic(Ps1Checker *checker, const Instruction *instruction);
void ps1_begin_second_phase(Ps1Checker *checker);
void ps1_check_result(Ps1Checker *checker);

// ---- ps1_arithmetic.c ----

// All but its write, which waits for the other half of a pair.
void ps1_check_arithmetic(Ps1Checker *checker, const Instruction *instruction);
// Both are arithmetic, with a destination.
void ps1_check_pair(Ps1Checker *checker, const Instruction *first, const Instruction *second);

// ---- ps1_texture.c, for ps_1_0 to ps_1_3 ----

void ps1_check_texture(Ps1Checker *checker, const Instruction *instruction);
// At anything that cannot continue a texm3x* sequence.
void ps1_end_matrix(Ps1Checker *checker);

// ---- ps1_texture_1_4.c ----

void ps1_check_texture_1_4(Ps1Checker *checker, const Instruction *instruction);
