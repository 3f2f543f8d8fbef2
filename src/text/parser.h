// What the parsers of both instruction sets share: a cursor over the tokens, and errors with recovery.
//
// A statement's first syntax error sets `failed` and silences the rest, so code that parses one may go on
// with made-up values and check once at the end:
//
//     while (parser_begin_statement(parser)) {
//         ... parser_expect(parser, ','); ...
//         if (!parser->failed)
//             parser_add_instruction(parser, &instruction);
//     }
#pragma once

#include "isa/program.h"
#include "text/preprocess/preprocess.h"

enum { PARSER_LOOKAHEAD = 3 };

typedef struct Parser {
    Task *task;
    Program *program; // in task->result, with its version, dialect and location set
    Token token;      // the next one to take
    Token previous;
    bool failed; // this statement has had an error
    // All that come before `token`, and maybe a few more; so at first, at least the whole header.
    CommentList comments;

    Preprocessor *preprocessor;
    Token ahead[PARSER_LOOKAHEAD];
    uint32_t ahead_count;
    uint32_t taken; // by this statement
} Parser;

// Each starts after the version and reads to the end. An SM1-3 program also ends at the version of the
// SM4 program that holds it.
void parse_sm1(Parser *parser);
void parse_sm4(Parser *parser);

void parser_start(Parser *parser, Task *task, const Source *source, const swz_load_options *options);

// After a failed statement, skips to the start of a line. False at the end of the text.
bool parser_begin_statement(Parser *parser);
// fxc's /Ni and /No put an instruction's number and offset before it, and a colon.
void parser_skip_numbering(Parser *parser);
void parser_add_instruction(Parser *parser, const Instruction *instruction);

// Returns parser->token and moves on.
Token parser_take(Parser *parser);
// `distance` is 1 to PARSER_LOOKAHEAD tokens past parser->token.
Token parser_peek(Parser *parser, uint32_t distance);

// These take the token if it matches. Once the statement has failed, nothing matches.
bool parser_accept(Parser *parser, char symbol);
bool parser_accept_word(Parser *parser, const char *word);

// These also report an error if it does not. `what` completes "expected ...".
bool parser_expect(Parser *parser, char symbol);
bool parser_expect_word(Parser *parser, const char *what, Token *word);
// Decimal or hexadecimal; 0 on failure.
uint32_t parser_expect_unsigned(Parser *parser, const char *what);

// These fail the statement and return false.
bool parser_error(Parser *parser, Location where, const char *rule, const char *format, ...)
    PRINTF_LIKE(4, 5);
// "expected WHAT, but found ...", at the token, or at the end of the line that lacks it.
bool parser_expected(Parser *parser, const char *rule, const char *what);

// Whether the token is a version such as ps_4_0, with its profile unchecked.
bool token_version(Token token, Version *version);
