// Part of a string, which need not end in a NUL.
#pragma once

#include "base/text.h"

typedef struct Span {
    const char *data;
    size_t length;
} Span;

static inline Span span_of(const char *string)
{
    return (Span){string, strlen(string)};
}

static inline char *span_copy(Arena *arena, Span span)
{
    return arena_string(arena, span.data, span.length);
}

// In either ASCII case.
static inline bool span_is(Span span, const char *word)
{
    return same_word(span.data, span.length, word);
}

// Without blanks, no-break spaces and end-of-file padding at either end.
Span span_trim(Span span);
// Moves past `prefix`, in either ASCII case, if the span starts with it.
bool span_skip(Span *span, const char *prefix);
// Takes what comes before `separator`, or all the rest, and moves past it. The result is trimmed.
Span span_take(Span *list, char separator);

// For "%.*s": no more of the span than suits a message.
enum { LONGEST_QUOTE = 60 };
#define QUOTED(span) (int)MIN((span).length, (size_t)LONGEST_QUOTE), (span).data
