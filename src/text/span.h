// A part of a string, which need not end in a NUL.
#pragma once

#include <stddef.h>

typedef struct Span {
    const char *text;
    size_t length;
} Span;

enum { HEADER_LINE_WORDS = 16 };
