// A growing string in an arena.
#pragma once

#include "base/arena.h"

#include <stdarg.h>

// Starts as (Text){.arena = arena}.
typedef struct Text {
    Arena *arena;
    char *data;
    size_t length, capacity;
} Text;

void text_append(Text *text, const void *data, size_t length);
void text_add(Text *text, const char *string);
void text_add_char(Text *text, char c);
void text_format(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_format_list(Text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
// The bytes of the character that starts `text`, which is not empty; 0 if it is malformed UTF-8 or could
// drive a terminal.
size_t printable_length(const char *text, size_t available);
// With each control character or malformed UTF-8 byte, which could drive a terminal, as '?'.
void text_add_printable(Text *text, const char *data, size_t length);

static inline const char *text_string(const Text *text)
{
    return text->data ? text->data : "";
}

char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char ascii_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}

// Whether the `length` bytes at `data` spell `word`, in either ASCII case.
bool same_word(const char *data, size_t length, const char *word);
