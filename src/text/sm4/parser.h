// The parts of parse_sm4. A statement is one line, except inside braces.
#pragma once

#include "isa/sm4_keywords.h"
#include "text/parser.h"

typedef LIST(uint32_t) Sm4Words;

static inline bool sm4_line_goes_on(const Parser *parser)
{
    return !parser->failed && !parser->token.starts_line;
}

// As parser_accept, but never into the next line.
static inline bool sm4_accept(Parser *parser, char symbol)
{
    return sm4_line_goes_on(parser) && parser_accept(parser, symbol);
}

// ---- values.c ----

// `what` completes "expected ...". Each returns 0 on failure.
uint32_t sm4_parse_number(Parser *parser, const char *what, uint32_t most);
int32_t sm4_parse_signed(Parser *parser, const char *what, int32_t least, int32_t most);
uint32_t sm4_parse_keyword(Parser *parser, const Sm4Keyword *list, const char *what);
// "(float,float,float,float)", packed as in a declaration's word.
uint32_t sm4_parse_return_types(Parser *parser);
// One word of a literal. Only for SM4_KIND_FLOAT is a decimal integer converted to a float.
uint32_t sm4_parse_value(Parser *parser, Sm4OperandKind kind);
// What follows the l or d of a literal whose `file` is set.
void sm4_parse_literal(Parser *parser, Sm4OperandKind kind, Operand *operand);
// "a, b, c", in task->scratch.
const char *sm4_list_keywords(Parser *parser, const Sm4Keyword *list);

// ---- sm4_operands.c ----

// A register's name with any number that is part of it, as the first index.
bool sm4_parse_register(Parser *parser, Operand *operand);
uint8_t sm4_parse_mask(Parser *parser);
void sm4_parse_operand(Parser *parser, Sm4OperandKind kind, bool is_destination, Operand *operand);

// ---- sm4_declarations.c ----

// All that follows the mnemonic and its suffixes.
void sm4_parse_declaration(Parser *parser, Instruction *instruction);

// ---- custom_data.c ----

// Whether the next statement was custom data, which then is in `instruction`.
bool sm4_parse_custom_data(Parser *parser, Instruction *instruction);

// ---- directives.c ----

// A statement that starts with a dot. `has_code_chunk` is whether one so far has placed the code's chunk.
void sm4_parse_directive(Parser *parser, bool *has_code_chunk);
// Takes the line that fxc lists for custom data that it cannot show, if that is next.
bool sm4_accept_undecipherable(Parser *parser);
// Adds to the instruction that has just been read the words of a comment such as `// spare 0x00000000`.
void sm4_read_spare_words(Parser *parser, Instruction *instruction);

// ---- level9.c ----

// Whether the comments from `first_comment` on announce parser->program as part of an SM4 one.
bool sm4_read_level9(Parser *parser, uint32_t first_comment, Level9 *level9);

// ---- header.c ----

// The program's signatures, reflection and names, from the comments so far.
void sm4_read_header(Parser *parser);
