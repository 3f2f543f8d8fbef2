// How two shaders are matched. A trial gives each variable a word, and the settings of each shader are made
// of variables, so that what the shaders have in common is the same in both.
#pragma once

#include "base/map.h"
#include "settings/setting.h"
#include "values/values.h"

#include <swizzle/kit/diff.h>

enum { DIFF_SIDES = 2 };
#define NO_VARIABLE UINT32_MAX

// What values a variable takes, from the widest choice to the narrowest. The first two hold a float's bits.
typedef enum VariableKind {
    VARIABLE_FLOAT,
    VARIABLE_UNTYPED, // a float, or in some trials a small integer
    VARIABLE_INTEGER,
    VARIABLE_INDEX, // or a loop count: small and not negative
    VARIABLE_BOOLEAN,
    VARIABLE_FACE // a boolean, which as a float is 1 or -1
} VariableKind;

typedef struct Variable {
    VariableKind kind;
    uint32_t resting; // the value that needs no setting, or the one that it is pinned to
    uint8_t readers;  // a bit for each side
    bool is_pinned;
} Variable;

// Where one word of a setting comes from.
typedef struct WordOrigin {
    uint32_t variable; // or NO_VARIABLE
    uint32_t unset;    // what the shader reads if nothing sets it
    swz_type type;
    bool converts;     // takes the variable's number, not its bits
    uint32_t *in_bank; // of a constant: its place in ConstantBank.values
} WordOrigin;

typedef enum SeededKind { SEEDED_INPUT, SEEDED_CONSTANT, SEEDED_RESOURCE } SeededKind;

// A setting whose words change from trial to trial.
typedef struct SeededSetting {
    SeededKind kind;
    const char *name;
    const char *shape; // of a resource: "size=4x4"
    WordOrigin *origins;
    uint32_t *words; // as of the last diff_apply
    size_t count;
} SeededSetting;

typedef struct BankWord {
    uint32_t variable;
    swz_type type;
    bool is_typed;
} BankWord;

// A constant register file, or a constant buffer.
typedef struct ConstantBank {
    char letter; // 'c', 'i' or 'b' in SM1-3; otherwise 0
    uint32_t slot, space, registers;
    uint32_t width;     // the words of a register
    const char *start;  // the name of its first register
    bool is_all_read;   // as the code indexes it, or declares just what it reads
    bool *is_read;      // for each register
    bool *is_defined;   // likewise: the shader gives it a value, so it cannot be set
    BankWord *words;    // `width` for each register
    uint32_t *values;   // likewise, as of the last diff_apply
    size_t value_count; // up to the last that a setting gives
} ConstantBank;

// One of the two shaders.
typedef struct DiffSide {
    const char *name;
    const swz_shader *shader;
    swz_precision precision;

    const swz_shader_info *info;
    const swz_reflection *reflection;
    bool is_sm4;
    bool has_integer_code;      // so a word with no known type may be an integer
    LIST(SeededSetting) seeded; // the inputs come first, in the order of the shader's ports
    LIST(swz_setting) fixed;    // the textures, samplers and buffers that are the same in every trial
    LIST(ConstantBank) banks;
    Map bank_numbers;     // from 1
    Map constant_numbers; // by name: its first record in the reflection, from 1
} DiffSide;

// One component of an output.
typedef struct OutputPair {
    const char *name;          // "COLOR0.x"
    uint32_t port[DIFF_SIDES]; // SWZ_NO_PORT in a shader that does not write it
    uint32_t component[DIFF_SIDES];
    bool is_clamped;
} OutputPair;

typedef struct UavPair {
    const char *name[DIFF_SIDES]; // NULL in a shader that lacks it
} UavPair;

typedef LIST(uint32_t) LiteralWords;
typedef LIST(uint32_t) VariableGroup; // the variable of each word of an input, a constant or a resource

typedef struct DiffPlan {
    Job *job;
    Arena *arena;
    const swz_diff_options *options;
    DiffSide sides[DIFF_SIDES];

    LIST(Variable) variables;
    LIST(VariableGroup) groups;
    Map group_numbers; // by what both shaders call it, from 1
    LIST(OutputPair) outputs;
    LIST(UavPair) uavs;
    LiteralWords floats, integers;
} DiffPlan;

static inline bool holds_float(VariableKind kind)
{
    return kind <= VARIABLE_UNTYPED;
}

static inline size_t side_number(const DiffPlan *plan, const DiffSide *side)
{
    return (size_t)(side - plan->sides);
}

static inline const DiffSide *other_side(const DiffPlan *plan, const DiffSide *side)
{
    return &plan->sides[side == plan->sides];
}
