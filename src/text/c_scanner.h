// Just enough of C's tokens to recognise a header or HLSL.
#pragma once

#include "base/source.h"

// A run of letters, digits, '_' and '.', or one other character. Empty at the end.
typedef struct CToken {
    const char *text;
    size_t length;
    Location where;
} CToken;

// Starts as c_scanner(source).
typedef struct CScanner {
    Location at;
    bool line_has_token;
} CScanner;

static inline CScanner c_scanner(const Source *source)
{
    return (CScanner){.at = {.source = source, .line = 1}};
}

// Skips comments, directives, `#if 0` blocks, and lines that start as assembly comments do.
CToken c_scanner_next(CScanner *scanner);

// Whether the token is one of `words`, which ends in NULL.
bool c_token_among(CToken token, const char *const *words);
