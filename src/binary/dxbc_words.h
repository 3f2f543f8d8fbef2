// Little-endian words appended to a buffer, or stored into what it already holds.
#pragma once

#include "base/text.h"

static inline uint32_t bytes_written(const Text *bytes)
{
    return (uint32_t)bytes->length;
}

static inline void store_word(Text *bytes, size_t at, uint32_t word)
{
    for (unsigned i = 0; i < sizeof word; i++)
        bytes->data[at + i] = (char)(word >> 8 * i);
}

static inline void put_word(Text *bytes, uint32_t word)
{
    text_append(bytes, "\0\0\0", sizeof word);
    store_word(bytes, bytes->length - sizeof word, word);
}

static inline void put_words(Text *bytes, const uint32_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        put_word(bytes, words[i]);
}

#define PUT_WORDS(bytes, ...)                         \
    put_words(bytes, (const uint32_t[]){__VA_ARGS__}, \
              sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t))

static inline uint32_t halves(uint32_t low, uint32_t high)
{
    return (low & UINT16_MAX) | high << 16;
}

// With its NUL. Returns where it starts.
static inline uint32_t put_string(Text *bytes, const char *string)
{
    uint32_t at = bytes_written(bytes);
    text_append(bytes, string, strlen(string) + 1);
    return at;
}

// To a whole word, with the filler that fxc uses.
static inline void pad_to_word(Text *bytes)
{
    while (bytes->length % sizeof(uint32_t))
        text_add_char(bytes, '\xab');
}
