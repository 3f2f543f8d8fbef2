// How two shaders are matched. A trial gives each cell a value, and each shader's settings read cells, so
// that what they have in common is the same in both.
#pragma once

#include "map.h"
#include "settings/attach.h"
#include "values/values.h"

enum { SIDES = 2 };
#define NO_CELL UINT32_MAX

// What values a cell takes. The first two hold a float's bits, and the others an integer.
typedef enum Role {
    ROLE_FLOAT,
    ROLE_UNTYPED, // a float, or in some trials a small integer
    ROLE_INTEGER,
    ROLE_COUNT, // a loop count or an index, which is small and not negative
    ROLE_BOOLEAN,
    ROLE_FACE // a boolean, which as a float is 1 or -1
} Role;

typedef struct Cell {
    Role role;
    uint32_t plain; // the value that needs no setting, or the one that it is pinned to
    uint8_t sides;  // a bit for each shader that reads it
    bool is_pinned;
} Cell;

// One word of a setting.
typedef struct Use {
    uint32_t cell;  // or NO_CELL
    uint32_t unset; // what the shader reads if nothing sets it
    swz_type type;
    bool converts; // takes the cell's number, not its bits
} Use;

typedef enum TargetKind { TARGET_INPUT, TARGET_CONSTANT, TARGET_RESOURCE } TargetKind;

// What one --set or --buffer would give.
typedef struct Target {
    TargetKind kind;
    char *name;
    char *shape; // of a resource: "size=4x4"
    Use *uses;
    uint32_t *words; // as of the last plan_apply
    size_t count;
} Target;

// A --texture, --sampler or --buffer that is the same in every trial.
typedef struct Fixture {
    const Option *option;
    char *text;
} Fixture;

// A constant register file, or a constant buffer.
typedef struct BankWord {
    uint32_t cell;
    swz_type type;
    bool is_read, is_typed;
} BankWord;

typedef struct Bank {
    char letter; // 'c', 'i' or 'b' in SM1-3; otherwise 0
    uint32_t slot, space, registers;
    BankWord *words;
} Bank;

typedef struct Side {
    const char *path;
    const swz_shader *shader;
    const swz_shader_info *info;
    swz_reflection *reflection;
    Map constant_numbers; // by name: its first record in the reflection, from 1
    swz_precision precision;
    bool has_integer_code;
    Target *targets; // the inputs come first, in the order of the shader's ports
    Fixture *fixtures;
    Bank *banks;
    size_t target_count, fixture_count, bank_count;
} Side;

// One component of an output.
typedef struct OutputPair {
    char *key;                              // "COLOR0.x"
    uint32_t port[SIDES], component[SIDES]; // the port is SWZ_NO_PORT in a shader that does not write it
    bool is_clamped;
} OutputPair;

typedef struct UavPair {
    char *key;
    char *name[SIDES]; // NULL in a shader that lacks it
} UavPair;

typedef struct Variable {
    uint32_t *cells;
    size_t count;
} Variable;

typedef struct Literals {
    uint32_t *words;
    size_t count;
} Literals;

typedef struct Plan {
    const Host *host;
    Side sides[SIDES];
    Cell *cells;
    Variable *variables;
    Map variable_numbers; // by key, from 1
    OutputPair *outputs;
    UavPair *uavs;
    size_t cell_count, variable_count, output_count, uav_count;
    Literals floats, integers;
} Plan;

extern const Option ignore_option, clamp_option;

// Needs the host, and each side's path, shader and precision. Reports its own failure. Release it either way.
bool plan_build(Plan *plan);
void plan_release(Plan *plan);

// Fills the words of the side's targets from a value for each cell.
void plan_apply(const Plan *plan, const Side *side, const uint32_t *values);

static inline bool holds_float(Role role)
{
    return role <= ROLE_UNTYPED;
}

static inline float float_of(uint32_t word)
{
    float number;
    memcpy(&number, &word, sizeof number);
    return number;
}

static inline uint32_t bits_of(float number)
{
    uint32_t word;
    memcpy(&word, &number, sizeof word);
    return word;
}
