// How listings spell the enums and flags of sm4.h.
#pragma once

#include "isa/sm4.h"

// A list of these ends with a NULL text. The first spelling of a value is fxc's; later ones are only read.
// Flags are in the order in which fxc prints them.
typedef struct Sm4Keyword {
    const char *text;
    uint32_t value;
} Sm4Keyword;

// NULL if the list lacks the value.
const char *sm4_keyword_text(const Sm4Keyword *list, uint32_t value);
// In either case. NULL if the list lacks the word.
const Sm4Keyword *sm4_keyword_find(const Sm4Keyword *list, const char *text, size_t length);

extern const Sm4Keyword sm4_dimensions[], sm4_return_types[], sm4_names[], sm4_precisions[];
// Other spellings of mnemonics, to their Opcode.
extern const Sm4Keyword sm4_mnemonic_aliases[];
// The mnemonics of custom data: to a message's identifier, and to an Sm4CustomClass.
extern const Sm4Keyword sm4_messages[], sm4_custom_classes[];

// How one kind of Instruction.controls is written.
typedef struct Sm4ControlSyntax {
    // A field with one value, spelled after the mnemonic and an underscore, or else among the operands.
    const Sm4Keyword *values; // NULL: the field, if any, is a number
    uint32_t field;
    bool is_suffix;
    // Bits in place. dcl_globalFlags joins them with bars; elsewhere each is a suffix.
    const Sm4Keyword *flags;
} Sm4ControlSyntax;

extern const Sm4ControlSyntax sm4_control_syntax[SM4_CONTROL_COUNT];

// The suffixes of any instruction.
#define SM4_SUFFIX_SATURATE "sat"
#define SM4_SUFFIX_OFFSETS "aoffimmi"
#define SM4_SUFFIX_INDEXABLE "indexable"

#define SM4_PRECISE "precise"
#define SM4_NON_UNIFORM "nonuniform"

// Starts the comment that holds an instruction's tokens beyond its operands.
#define SM4_SPARE "spare"
enum { SM4_MOST_SPARE_WORDS = 8 };

// In a message, each character is written as a backslash and its letter.
#define SM4_ESCAPED_CHARACTERS "\n\r\t\\"
#define SM4_ESCAPE_LETTERS "nrt\\"

// How a register file is written in SM4/5.
typedef struct Sm4RegisterSyntax {
    uint8_t least_indices, most_indices; // in code, before SM5.1
    bool has_ranges;                     // SM5.1 adds an index
    bool bracketed;                      // even its only index is in brackets
    Selection bare;                      // with no components written: nothing, scalar, or a mask of all
    bool declared_bare;                  // its declaration has no components, whatever `bare` says
    const char *spelling;
} Sm4RegisterSyntax;

Sm4RegisterSyntax sm4_register_syntax(RegisterFile file);

// Whether the components after the operand are a mask, not a swizzle.
static inline bool sm4_takes_mask(RegisterFile file, Sm4OperandKind kind, bool is_destination)
{
    return is_destination || (kind == SM4_KIND_DECLARED && file != REG_CONSTANT_BUFFER);
}

// What an operand with no components written selects.
Selection sm4_bare_selection(RegisterFile file, Sm4OperandKind kind, bool is_masked);

// The form that an index takes when it is read from text.
static inline Sm4IndexForm sm4_index_form(const Index *index)
{
    if (!index->relative)
        return SM4_INDEX_32;
    return index->offset ? SM4_INDEX_32_PLUS_RELATIVE : SM4_INDEX_RELATIVE;
}
