// Memory and strings. Running out of memory ends the command with a message.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])
#define PRINTF_LIKE(format_index, first) __attribute__((format(printf, format_index, first)))

// Zeroed. The caller frees what these return.
void *allocate(size_t count, size_t size);
void *reallocate(void *memory, size_t count, size_t size);
char *format_string(const char *format, ...) PRINTF_LIKE(1, 2);

// `relative` as seen from the folder of `file`; an absolute path stays as it is. The caller frees the result.
char *path_beside(const char *file, const char *relative);

// Part of a string, which need not end in a NUL.
typedef struct Span {
    const char *data;
    size_t length;
} Span;

static inline Span span_of(const char *string)
{
    return (Span){string, strlen(string)};
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

char *span_copy(Span span);
// Without blanks, no-break spaces and end-of-file padding at either end.
Span span_trim(Span span);
// In either ASCII case.
bool span_is(Span span, const char *word);
// Moves past `prefix`, in either ASCII case, if the span starts with it.
bool span_skip(Span *span, const char *prefix);
// Takes what comes before `separator`, or all the rest, and moves past it. The result is trimmed.
Span span_take(Span *list, char separator);

// FNV-1a.
uint64_t span_hash(Span span);

// The bytes of the character that starts `text`, or 0 if it is malformed UTF-8 or could drive a terminal.
size_t printable_character(Span text);

// Finds what a mistyped word was meant to be. Starts as (Hint){.typed = word}.
typedef struct Hint {
    Span typed;
    const char *best; // NULL while nothing is close
    size_t distance;
} Hint;

void hint_consider(Hint *hint, const char *candidate);
