#include "base/text.h"

#include "base/unicode.h"

#include <stdio.h>

static char *reserve(Text *text, size_t more)
{
    if (text->length + more >= text->capacity) {
        size_t capacity = MAX(text->capacity * 2, text->length + more + 64);
        char *data = arena_allocate_uncleared(text->arena, 1, capacity);
        if (text->length)
            memcpy(data, text->data, text->length);
        data[text->length] = '\0';
        text->data = data;
        text->capacity = capacity;
    }
    return text->data + text->length;
}

void text_append(Text *text, const void *data, size_t length)
{
    char *end = reserve(text, length);
    if (length)
        memcpy(end, data, length);
    end[length] = '\0';
    text->length += length;
}

void text_add(Text *text, const char *string)
{
    text_append(text, string, strlen(string));
}

void text_add_char(Text *text, char c)
{
    text_append(text, &c, 1);
}

void text_format_list(Text *text, const char *format, va_list arguments)
{
    char *end = reserve(text, 0);
    size_t room = text->capacity - text->length;
    va_list first_try;
    va_copy(first_try, arguments);
    int written = vsnprintf(end, room, format, first_try);
    va_end(first_try);
    size_t length = written > 0 ? (size_t)written : 0;
    if (length >= room)
        vsnprintf(reserve(text, length), length + 1, format, arguments);
    text->length += length;
}

void text_format(Text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format_list(text, format, arguments);
    va_end(arguments);
}

char *arena_format(Arena *arena, const char *format, ...)
{
    Text text = {.arena = arena};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&text, format, arguments);
    va_end(arguments);
    return text.data;
}

size_t printable_length(const char *text, size_t available)
{
    const uint8_t *at = (const uint8_t *)text;
    if (at[0] < 0x80)
        return (at[0] >= ' ' && at[0] != 0x7f) || at[0] == '\t';
    uint32_t code;
    size_t length = decode_utf8(at, available, &code);
    bool is_control = code < 0xa0;
    bool reorders_the_line = (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    return is_control || reorders_the_line ? 0 : length;
}

void text_add_printable(Text *text, const char *data, size_t length)
{
    for (size_t at = 0; at < length;) {
        size_t bytes = printable_length(data + at, length - at);
        if (bytes)
            text_append(text, data + at, bytes);
        else
            text_add_char(text, '?');
        at += MAX(bytes, 1);
    }
}

bool same_word(const char *data, size_t length, const char *word)
{
    for (size_t i = 0; i < length; i++)
        if (!word[i] || ascii_lower(data[i]) != ascii_lower(word[i]))
            return false;
    return !word[length];
}
