// What the HLSL compiler records about the constants of an SM1-3 shader, from bytecode or from a listing. The
// enums have the numbers of d3dx9shader.h.
#pragma once

#include "base/task.h"
#include "isa/program.h"

enum { CONSTANT_TYPE_MAX_DEPTH = 32 };

// With the numbers of the CTAB format.
typedef enum ConstantClass {
    CONSTANT_SCALAR,
    CONSTANT_VECTOR,
    CONSTANT_MATRIX_ROWS, // a register for each row
    CONSTANT_MATRIX_COLUMNS,
    CONSTANT_OBJECT,
    CONSTANT_STRUCT
} ConstantClass;

// A constant or a member of a struct, with its type.
typedef struct ConstantVariable {
    const char *name;
    const char *listed_type; // "float4x3", when read from a listing that gives it; otherwise NULL
    ConstantClass kind;
    uint16_t base_type; // the CTAB format's number; 0 when read from a listing
    uint16_t rows, columns;
    uint16_t elements;                     // 1 if it is not an array
    LIST(struct ConstantVariable) members; // nested at most CONSTANT_TYPE_MAX_DEPTH deep
} ConstantVariable;

// A variable has one of these for each register file that it is in.
typedef struct Constant {
    ConstantVariable variable;
    RegisterFile file;
    uint32_t first, registers; // those at the end that the shader never reads are left out
    uint16_t reserved;
    uint32_t default_count;
    const uint32_t *defaults; // four words for each register, or one for b#
} Constant;

typedef struct ConstantTable {
    const char *creator, *target; // may be NULL
    uint32_t version, flags;
    LIST(Constant) constants;
} ConstantTable;

// Adds the constants, and the members of those that are structs, to program->names.
void name_constants(Task *task, const ConstantTable *table, Program *program);
