// Macros: their definitions, and their expansion in a stream of tokens.
#pragma once

#include "base/limits.h"
#include "text/lexer.h"

typedef LIST(Token) TokenList;

// Tokens that are read before the stream goes on.
typedef struct Expansion {
    TokenList tokens;
    uint32_t next;
    struct Macro *macro; // NULL for a list expanded on its own, past whose end nothing is read
} Expansion;

// Starts zeroed, but for the first three fields. All its memory is in task->scratch.
typedef struct Expander {
    Task *task;
    Token (*read)(void *stream);
    void *stream;

    struct Macro *macros;
    Expansion expansions[LIMIT_MACRO_DEPTH];
    uint32_t depth;
    Token put_back; // TOKEN_END: none
    size_t spent;
} Expander;

// `line` is what follows #define: the name, any parameters and the body, then TOKEN_END.
void macro_define(Expander *expander, const Token *line);
void macro_undefine(Expander *expander, Token name);
bool macro_is_defined(Expander *expander, Token name);

Token expander_next(Expander *expander);
TokenList expander_expand(Expander *expander, TokenList tokens, Location where);
// Counts work against LIMIT_MACRO_TOKENS.
void expander_spend(Expander *expander, size_t tokens, Location where);
