// The tokens of one file, for both instruction sets and the preprocessor.
#pragma once

#include "base/task.h"

typedef enum TokenKind {
    TOKEN_END,
    TOKEN_WORD,   // letters, digits and underscores: dcl_2d, r0, xyz
    TOKEN_NUMBER, // unsigned and unchecked: 12, 0x1f, .5, 1e-3f, 1.#INF00, and the .1.1 of vs.1.1
    TOKEN_STRING, // with its quotes
    TOKEN_SYMBOL  // any other single character
} TokenKind;

typedef struct Token {
    const char *text; // not terminated
    uint32_t length;
    uint8_t kind;
    bool starts_line; // true for TOKEN_END too
    bool after_space;
    bool never_expands; // a macro's name, met inside that macro
    Location where;     // for a token of a macro's body, where the macro was used
} Token;

// Without its `;`, `//` or `/* */`, and without the line's end.
typedef struct Comment {
    const char *text;
    uint32_t length;
    Location where; // of `text`
} Comment;

typedef LIST(Comment) CommentList;

typedef struct Lexer {
    Task *task;
    const Source *source;
    CommentList *comments; // grows in task->scratch; may be NULL
    const char *at, *end;
    uint32_t line;
    bool at_line_start;
} Lexer;

Lexer lexer_start(Task *task, const Source *source, CommentList *comments);
Token lexer_next(Lexer *lexer);

static inline bool token_is_symbol(Token token, char symbol)
{
    return token.kind == TOKEN_SYMBOL && token.text[0] == symbol;
}

// In either case.
bool token_is_word(Token token, const char *word);

// The arguments of a "%.*s" that shows a token, cut short if it is very long.
enum { TOKEN_SHOWN_BYTES = 64 };
#define TOKEN_TEXT(token) (int)MIN((token).length, TOKEN_SHOWN_BYTES), (token).text
