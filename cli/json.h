// JSON, on Jansson: values as json_t, and a readable layout for them.
//
// The caller owns each json_t that is returned here, and gives up each one that it passes.
#pragma once

#include "util.h"

#include <jansson.h>
#include <stdio.h>

// Early in the program. From then on Jansson never lacks memory: the command ends first.
void json_start(void);

// Any bytes make a string: malformed UTF-8, and what could drive a terminal, is taken as Latin-1. NULL is
// null.
json_t *json_of_text(const char *text);
// A boolean, or a number with the fewest digits that read back. "inf", "-inf", "nan" and half of a double are
// strings.
json_t *json_of_word(uint32_t word, swz_type type);
json_t *json_of_double(double value);
// "0x3f800000"
json_t *json_of_bits(uint32_t word);
// {"value": [...], "bits": [...]}, with null for each component that is not in `mask`.
json_t *json_of_register(uint32_t mask, const uint32_t words[4], const swz_type types[4]);

// Adds a member whose key is any bytes.
void json_add(json_t *object, const char *key, json_t *value);

// Prints a whole document and an end of line.
void json_print(FILE *stream, json_t *document);

// Prints a document in pieces, so that a long one takes constant memory. Starts as (JsonWriter){.stream =
// ...}.
typedef struct JsonWriter {
    FILE *stream;
    int depth;        // containers that are open
    int inline_depth; // the innermost of those that keep to one line
    bool has_member;  // the innermost container is not empty
} JsonWriter;

// `key` is NULL in an array, and for the document. `bracket` is one of {}[].
void json_open(JsonWriter *writer, const char *key, char bracket);
// The same for a container that keeps to one line.
void json_open_inline(JsonWriter *writer, const char *key, char bracket);
void json_put(JsonWriter *writer, const char *key, json_t *value);
void json_close(JsonWriter *writer, char bracket);
