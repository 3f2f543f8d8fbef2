// The values of registers as text: what settings and CSV cells hold, and what results print.
#pragma once

#include "values/decimal.h"

#include <swizzle/formats.h>
#include <swizzle/kit/values.h>

enum { COMPONENTS = 4 };
#define COMPONENT_LETTERS "xyzw"

typedef struct Value {
    uint32_t words[2];
    uint32_t word_count; // 2 for a double
} Value;

// A plain number takes `type`; a suffix (i, u, f, l) or 0x overrides it. `point` is the decimal mark.
// Returns NULL, or what is wrong, as words that follow the quoted text in a message.
const char *parse_value(Span text, swz_type type, char point, Value *value);

// Each needs room for VALUE_TEXT_SIZE and returns the length. Bits are written as 0x3f800000, and so is half
// of a double.
enum { VALUE_TEXT_SIZE = FLOAT_TEXT_SIZE };
size_t format_value(uint32_t word, swz_type type, char text[VALUE_TEXT_SIZE]);
size_t format_bits(uint32_t word, char text[VALUE_TEXT_SIZE]);
size_t format_count(uint64_t count, char *text);

// Which component holds word `index` of a name with this mask.
uint32_t component_of_word(uint32_t mask, size_t index);
// The type of that word. The components of one port may differ.
swz_type type_of_word(const swz_shader *shader, const swz_name_info *name, size_t index);
// NULL when the name is no input or output of the shader.
const swz_port *port_of_name(const swz_shader *shader, const swz_name_info *name);
// Which of r, g, b and a holds value `channel` of a texel.
size_t component_of_channel(const swz_format_info *format, size_t channel);

// Whether each value of a texel is stored as the 32-bit word that a shader reads.
bool holds_words(const swz_format_info *format);
