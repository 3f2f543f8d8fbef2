// What a watched shader tells its debugger: the `detail` of each HOOK, and what its imm and words hold.
#pragma once

#include "isa/interface.h"

typedef enum WatchEvent {
    EVENT_BEGIN,  // every lane's. Words: its id. Gives back, first, whether it is the one to watch
    EVENT_BEFORE, // imm: a StepSite. Words: by StepWord
    EVENT_AFTER,  // words: by StepWord. A branch has none: it is over when the next step begins
    EVENT_END,    // likewise
    EVENT_PLACE,  // of the next three. imm: a PlaceSite. Words: the indices, then the components concerned
    EVENT_INPUT,  // words: what the register starts with
    EVENT_READ,   // words: what it holds. Gives back what the shader is to see
    EVENT_WRITE,  // words: what it will hold once the instruction, or its co-issued pair, has ended
    EVENT_EMIT
} WatchEvent;

typedef enum StepWord { STEP_DISCARDED, STEP_LOOP_COUNTER, STEP_PHASE_INSTANCE, STEP_OUTPUT_FILE } StepWord;

enum { PLACE_MASK = 3 };

typedef union StepSite {
    struct {
        uint32_t position : 21; // in Program.instructions
        uint32_t depth : 10;    // of calls
        uint32_t is_branch : 1;
    };
    uint32_t imm;
} StepSite;

// For a register that is none of the instruction's own operands: an index, say, or a matrix's row.
enum { IMPLIED_OPERAND = 0xff };

typedef union PlaceSite {
    struct {
        uint32_t file : 8, index_count : 8, operand : 16;
    };
    uint32_t imm;
} PlaceSite;
