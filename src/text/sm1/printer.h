// The parts of the SM1-3 printer.
#pragma once

#include "base/text.h"
#include "isa/constant_table.h"
#include "isa/sm1.h"

// What one profile's text can say. Starts as {version, profile}.
typedef struct Sm1Vocabulary {
    Version version;
    ProfileSet profile;
    uint32_t register_counts[REGISTER_FILE_COUNT]; // filled as they are needed
} Sm1Vocabulary;

// Whether the instruction's text assembles to the tokens that it came from.
bool sm1_reads_back(Sm1Vocabulary *vocabulary, const Instruction *instruction);

// The row that spells the modifier, or NULL if it has no suffix.
const Sm1SourceSuffix *sm1_suffix_of(SourceModifier modifier);

// With `digits` significant digits, as the C library of Microsoft's tools writes "%g".
void sm1_print_float(Text *text, uint32_t bits, int digits);

// The comments above the version. Microsoft's listings leave out default values unless asked.
void sm1_print_header(Arena *scratch, const ConstantTable *table, bool with_defaults, Text *text);
