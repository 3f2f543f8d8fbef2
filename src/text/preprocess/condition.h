// The expression of #if and #elif.
#pragma once

#include "text/lexer.h"

// `tokens` have had their macros expanded, and end in TOKEN_END. Arithmetic is signed, in 64 bits, and
// wraps. A malformed expression is an error, and false.
bool evaluate_condition(Task *task, const Token *tokens);
