// Characters to and from UTF-8, UTF-16 and UTF-32, and the colour codes among them.
#pragma once

#include "base/bits.h"

enum {
    REPLACEMENT_CHARACTER = 0xfffd,
    WIDEST_CHARACTER = 4 // in bytes, in any of the encodings
};

// Each of these reads the start of `text`, which is not empty, and returns the bytes that it used.
//
// 0 if the character is malformed or cut short.
size_t decode_utf8(const uint8_t *text, size_t available, uint32_t *code);
// `unit` is 2 for UTF-16 and 4 for UTF-32. A malformed character is REPLACEMENT_CHARACTER. 0 if the character
// is cut short.
size_t decode_wide(const uint8_t *text, size_t available, size_t unit, bool is_big_endian, uint32_t *code);
// The escape sequence that colours a terminal's text, which text captured from one has. 0 if there is none.
size_t colour_code_length(const char *text, size_t available);

// Writes at most WIDEST_CHARACTER bytes, and returns how many.
size_t encode_utf8(uint32_t code, char *text);
