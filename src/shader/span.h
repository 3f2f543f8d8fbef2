// Parses the numbers, subscripts and space at the end of a register's name.
#pragma once

#include "base/hash_index.h"
#include "base/text.h"
#include "text/span.h"

// Each of these removes something from the end of the span, or returns false and leaves it alone.

static inline bool take_number(Span *span, uint32_t *number)
{
    size_t start = span->length;
    while (start > 0 && is_digit(span->text[start - 1]))
        start--;
    if (start == span->length)
        return false;
    uint64_t value = 0;
    for (size_t i = start; i < span->length; i++)
        value = MIN(value * 10 + (uint64_t)(span->text[i] - '0'), UINT32_MAX);
    *number = (uint32_t)value;
    span->length = start;
    return true;
}

static inline bool take_char(Span *span, char c)
{
    bool found = span->length > 0 && span->text[span->length - 1] == c;
    span->length -= found;
    return found;
}

static inline bool take_subscript(Span *span, uint32_t *index)
{
    Span rest = *span;
    if (!take_char(&rest, ']') || !take_number(&rest, index) || !take_char(&rest, '['))
        return false;
    *span = rest;
    return true;
}

// Without a ",spaceN" at its end, leaves both alone.
static inline void take_space(Span *span, uint32_t *space)
{
    const char *comma = memchr(span->text, ',', span->length);
    Span rest = *span;
    uint32_t number;
    if (!comma || !take_number(&rest, &number))
        return;
    const char *word = comma + 1 + strspn(comma + 1, " ");
    if (same_word(word, (size_t)(rest.text + rest.length - word), "space")) {
        span->length = (size_t)(comma - span->text);
        *space = number;
    }
}

// The compiler puts '$' before a uniform parameter's name.
static inline bool is_reflected_name(Span span, const char *name)
{
    name += name[0] == '$' && span.text[0] != '$';
    return strncmp(name, span.text, span.length) == 0 && !name[span.length];
}

// The same with that '$' as without.
static inline uint32_t hash_reflected_name(Span span)
{
    bool has_prefix = span.length && span.text[0] == '$';
    return hash_text(span.text + has_prefix, span.length - has_prefix);
}
