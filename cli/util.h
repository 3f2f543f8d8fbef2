// Memory and strings. Running out of memory ends the command with a message.
#pragma once

#include <stdlib.h>
#include <string.h>
#include <swizzle/kit.h>

#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])
#define PRINTF_LIKE(format_index, first) __attribute__((format(printf, format_index, first)))

enum { COMPONENTS = 4 };
#define COMPONENT_LETTERS "xyzw"

// Zeroed. The caller frees what these return.
void *allocate(size_t count, size_t size);
char *format_string(const char *format, ...) PRINTF_LIKE(1, 2);

// Ends the command if `memory` is NULL.
void *checked(void *memory);

// Reads all `length` bytes as one 32-bit value of `type`.
bool parse_word(const char *text, size_t length, swz_type type, void *word);
