// The groups of rules for vertex shaders and for pixel shaders from ps_2_0 on.
#pragma once

#include "isa/matrix.h"
#include "validate/sm1_rules.h"

// No profile has more r#, v#, t#, o# or s# registers.
enum { SM1_TRACKED_REGISTERS = 32 };

typedef struct Sm1Validator {
    Task *task;
    const Program *program;
    ProfileSet profile;
    ProfileName name;
    bool is_d3d8;
    bool owes_d3d8_warning;  // the dialect is a guess, and nothing has relied on it yet
    bool has_many_constants; // and has been told so

    // What the declarations so far say.
    uint8_t declared[REGISTER_FILE_COUNT][SM1_TRACKED_REGISTERS]; // masks
    Sm1TextureType samplers[SM1_TRACKED_REGISTERS];
    uint16_t input_usages[SM1_USAGE_COUNT], output_usages[SM1_USAGE_COUNT]; // a bit for each index
    bool *defined[REGISTER_FILE_COUNT];                                     // by def, defi and defb
    bool has_code;

    struct Sm1Flow *flow;
    struct Sm1Values *values;
} Sm1Validator;

#define SM1_ERROR(validator, ...) task_error((validator)->task, __VA_ARGS__)

static inline const char *sm1_name(const Sm1Validator *validator, const Instruction *instruction)
{
    return sm1_mnemonic(instruction, validator->profile);
}

// The constants of software processing, which no device exceeds.
static inline uint32_t sm1_most_registers(RegisterFile file)
{
    return profile_register_count((Version){SWZ_STAGE_VERTEX, 3, MINOR_SOFTWARE}, file);
}

// A matrix takes a register for each row.
static inline uint32_t sm1_registers_read(const Instruction *instruction, uint32_t operand)
{
    return operand == SM1_MATRIX_OPERAND ? MAX(sm1_matrix(instruction->opcode).rows, 1) : 1;
}

// dcl, def, defi or defb.
static inline bool sm1_declares(const Instruction *instruction)
{
    return sm1_word_count(instruction->opcode) != 0;
}

// Whether to let pass what only Direct3D 8 allows. Ask only about a rule that is broken.
bool sm1_d3d8_allows(Sm1Validator *validator, Location where);

// Each is called for every instruction that the profile has, in order.
void sm1_check_operands(Sm1Validator *validator, const Instruction *instruction);
void sm1_check_signature(Sm1Validator *validator, const Instruction *instruction);
void sm1_check_declaration(Sm1Validator *validator, const Instruction *instruction);
void sm1_check_values(Sm1Validator *validator, const Instruction *instruction);
void sm1_check_flow(Sm1Validator *validator, const Instruction *instruction);

void sm1_begin_values(Sm1Validator *validator);
void sm1_end_values(Sm1Validator *validator);
void sm1_begin_flow(Sm1Validator *validator);
void sm1_end_flow(Sm1Validator *validator);

// SM1_TEXTURE_UNKNOWN unless the instruction reads a declared sampler.
Sm1TextureType sm1_sampled_type(const Sm1Validator *validator, const Instruction *instruction);
