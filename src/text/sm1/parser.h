// The parts of the SM1-3 parser.
#pragma once

#include "isa/sm1.h"
#include "text/parser.h"

typedef struct Sm1Parser {
    Parser *parser;
    Version version;
    ProfileSet profile;
} Sm1Parser;

// Reports `what`, a part of the text, unless the profile is among `profiles`. The statement goes on.
bool sm1_require(Sm1Parser *sm1, ProfileSet profiles, const char *rule, Token what);

// Takes the part of `word` up to its next underscore, leaving in `word` what follows that.
// What is taken is TOKEN_END once nothing is left.
Token sm1_take_part(Token *word);

// The mnemonic with its suffixes: fills in the opcode, controls, result modifiers and the word of `dcl`.
// `has_usage` says whether a `dcl` named a usage.
void sm1_parse_mnemonic(Sm1Parser *sm1, Instruction *instruction, bool *has_usage);

void sm1_parse_destination(Sm1Parser *sm1, Operand *operand);
void sm1_parse_source(Sm1Parser *sm1, Operand *operand);

// ---- What the text can say. The printer asks these too ----

// Those that assemble the opcode, which for a few is more than validation allows.
ProfileSet sm1_assembling_profiles(Opcode opcode, ProfileSet documented);
enum {
    SM1_SATURATE_PROFILES = PS_ALL | VS_3_UP,
    SM1_PARTIAL_PROFILES = PS_2_UP,
    SM1_SHIFT_PROFILES = PS_1_ALL
};
#define SM1_DECLARATION_MARK 0x80000000u
bool sm1_takes_centroid(Opcode opcode);
bool sm1_needs_usage(ProfileSet profile, RegisterFile file);
// Whether the assembler puts .w where this instruction's source has no swizzle.
bool sm1_implies_w(const Instruction *instruction, ProfileSet profile);
// How many registers the assembler takes, which is more than profile_register_count in two places.
uint32_t sm1_nameable_count(Version version, RegisterFile file);
bool sm1_is_scalar(RegisterFile file);

// Fills program->names from the Parameters and Registers tables in the comments read so far.
void sm1_read_header(Parser *parser);
