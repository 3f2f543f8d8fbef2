// The cases of tests/opcodes/*.cases. README.md, beside them, describes the format.
#pragma once

#include "base/text.h"

#include <swizzle/swizzle.h>

typedef enum Match {
    MATCH_BITS,
    MATCH_ANY,
    MATCH_ZERO,
    MATCH_NAN,
    MATCH_DOUBLE_NAN, // the high word of one
    MATCH_NEAR
} Match;

typedef struct CaseWord {
    Match match;
    uint32_t bits;
    double near;
} CaseWord;

typedef LIST(CaseWord) CaseCell;

typedef struct CaseColumn {
    const char *name; // as the API takes it
    swz_type type;
    bool expected;
    bool spread; // written NAME.*: a cell is one value, and each component gets that of another row
} CaseColumn;

typedef struct CaseRow {
    uint32_t line;
    CaseCell *cells; // one for each column
} CaseRow;

typedef struct CaseConstant {
    const char *name;
    bool whole_buffer;
    uint32_t *words;
    uint32_t count;
} CaseConstant;

// Rows that run in one batch, after these constants are set on top of those of earlier groups.
typedef struct CaseGroup {
    LIST(CaseConstant) constants;
    LIST(CaseRow) rows;
} CaseGroup;

typedef struct OpcodeCase {
    const char *file, *title;
    uint32_t line;
    LIST(const char *) covers; // mnemonics
    Text source;
    swz_dialect dialect;
    swz_float_rules float_rules;
    double relative_error, absolute_error;
    const char *refusal; // the rule of the error that running it must give, or NULL
    bool only_loads;
    LIST(CaseColumn) columns;
    LIST(CaseGroup) groups;
} OpcodeCase;

typedef LIST(OpcodeCase) OpcodeCases;

// Every case of every file, in `arena`. A malformed file ends the program with a located message.
OpcodeCases read_opcode_cases(Arena *arena);

// Loads `source` in the case's dialect, or fails the test.
swz_shader *load_opcode_case(swz_context *context, const OpcodeCase *test, const char *source);
