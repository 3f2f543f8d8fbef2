// The instructions of Shader Models 1 to 3, from sm1.def, and what their controls and words mean.
#pragma once

#include "isa/profiles.h"

// What an instruction has beside its operands.
typedef enum Sm1Form {
    SM1_FORM_PLAIN,
    SM1_FORM_TEXTURE, // nothing, but its slots are texture slots
    SM1_FORM_COMPARE, // a comparison in the controls
    SM1_FORM_DECLARE, // one word, encoded before the operand
    SM1_FORM_FLOAT,   // four words
    SM1_FORM_INTEGER, // four words
    SM1_FORM_BOOLEAN, // one word
    SM1_FORM_COMMENT  // any number of words
} Sm1Form;

typedef struct Sm1Info {
    uint16_t token;
    Sm1Form form;
    uint8_t destinations; // texkill's operand is encoded as one, though it is only read
    uint8_t sources;      // see sm1_source_count
    ProfileSet profiles;
    uint8_t slots; // see sm1_slots
} Sm1Info;

extern const Sm1Info sm1_infos[SM1_OPCODE_COUNT];

// One way to write an opcode. The suffixes of comparisons, modifiers and `dcl` are not part of it.
typedef struct Sm1Spelling {
    const char *mnemonic;
    Opcode opcode;
    uint32_t controls;
    ProfileSet profiles;
} Sm1Spelling;

bool sm1_find_token(uint32_t token, Opcode *opcode);

// In either case. `compares` says that a comparison follows, which tells `if_lt` from `if`.
bool sm1_find_mnemonic(const char *text, size_t length, bool compares, Sm1Spelling *spelling);

// As the profile spells it: tex, texld, texldp, texcrd.
const char *sm1_mnemonic(const Instruction *instruction, ProfileSet profile);

uint32_t sm1_source_count(Opcode opcode, ProfileSet profile);
// 0 for a comment, whose length is its own.
uint32_t sm1_word_count(Opcode opcode);
// As the instruction reference counts them; the estimate under a listing is often lower.
// Reads of a cube map cost more; `cube` says whether the instruction's sampler is one.
uint32_t sm1_slots(const Instruction *instruction, ProfileSet profile, bool cube);

// ---- Operands ----

// As a source with no swizzle or modifier. Every SM1-3 source is SELECT_SWIZZLE, samplers and labels too,
// and every destination SELECT_MASK.
Operand sm1_operand(RegisterFile file, uint32_t number, Location where);

// Those in which a register can index this file.
ProfileSet sm1_relative_profiles(RegisterFile file);

// A modifier written after the register. Of two names for one modifier, listings use the first.
typedef struct Sm1SourceSuffix {
    const char *name;
    SourceModifier modifier;
    SourceModifier negated; // MODIFIER_NONE if it cannot be
    ProfileSet profiles;    // that assemble it; validation allows fewer
} Sm1SourceSuffix;

// Ends with a NULL name.
extern const Sm1SourceSuffix sm1_source_suffixes[];

// By Instruction.shift + SM1_LARGEST_SHIFT.
enum { SM1_LARGEST_SHIFT = 3, SM1_SHIFT_COUNT = 2 * SM1_LARGEST_SHIFT + 1 };
extern const char *const sm1_shift_names[SM1_SHIFT_COUNT];

// ---- Controls ----

enum { SM1_CONTROLS_SHIFT = 16, SM1_TEXLD_PROJECT = 1 << 16, SM1_TEXLD_BIAS = 2 << 16 };

// Bytecode may hold the two values without a name: 0 is never true and 7 always.
typedef enum Sm1Comparison {
    SM1_COMPARE_GT = 1,
    SM1_COMPARE_EQ,
    SM1_COMPARE_GE,
    SM1_COMPARE_LT,
    SM1_COMPARE_NE,
    SM1_COMPARE_LE,
    SM1_COMPARISON_COUNT = 8
} Sm1Comparison;

static inline Sm1Comparison sm1_comparison(const Instruction *instruction)
{
    return (Sm1Comparison)bit_field(instruction->controls, SM1_CONTROLS_SHIFT, 3);
}

static inline bool sm1_texld_projects(const Instruction *instruction)
{
    return instruction->controls & SM1_TEXLD_PROJECT;
}

static inline bool sm1_texld_biases(const Instruction *instruction)
{
    return instruction->controls & SM1_TEXLD_BIAS;
}

// ---- The word of `dcl` ----

typedef enum Sm1Usage {
    SM1_USAGE_POSITION,
    SM1_USAGE_BLEND_WEIGHT,
    SM1_USAGE_BLEND_INDICES,
    SM1_USAGE_NORMAL,
    SM1_USAGE_POINT_SIZE,
    SM1_USAGE_TEXCOORD,
    SM1_USAGE_TANGENT,
    SM1_USAGE_BINORMAL,
    SM1_USAGE_TESS_FACTOR,
    SM1_USAGE_POSITION_T,
    SM1_USAGE_COLOR,
    SM1_USAGE_FOG,
    SM1_USAGE_DEPTH,
    SM1_USAGE_SAMPLE,
    SM1_USAGE_COUNT = 16
} Sm1Usage;

typedef enum Sm1TextureType {
    SM1_TEXTURE_UNKNOWN,
    SM1_TEXTURE_2D = 2,
    SM1_TEXTURE_CUBE,
    SM1_TEXTURE_VOLUME,
    SM1_TEXTURE_TYPE_COUNT = 16
} Sm1TextureType;

enum { SM1_USAGE_INDEX_SHIFT = 16, SM1_USAGE_INDEX_COUNT = 16, SM1_TEXTURE_TYPE_SHIFT = 27 };

// Means nothing in ps_2_x, and for samplers, vPos and vFace.
static inline Sm1Usage sm1_dcl_usage(const Instruction *dcl)
{
    return (Sm1Usage)bit_field(dcl->words[0], 0, 4);
}

static inline uint32_t sm1_dcl_usage_index(const Instruction *dcl)
{
    return bit_field(dcl->words[0], SM1_USAGE_INDEX_SHIFT, 4);
}

static inline Sm1TextureType sm1_dcl_texture_type(const Instruction *dcl)
{
    return (Sm1TextureType)bit_field(dcl->words[0], SM1_TEXTURE_TYPE_SHIFT, 4);
}

// Suffixes, in lower case and without the underscore. NULL for a value that has none.
extern const char *const sm1_comparison_names[SM1_COMPARISON_COUNT];
extern const char *const sm1_usage_names[SM1_USAGE_COUNT];
extern const char *const sm1_texture_type_names[SM1_TEXTURE_TYPE_COUNT];
