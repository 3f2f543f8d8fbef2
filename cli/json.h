// Pieces of JSON. Numbers are our own text, which is the shortest that reads back as the same float.
#pragma once

#include "util.h"

#include <stdio.h>
#include <swizzle/swizzle.h>

// Any bytes make a valid string: malformed UTF-8 is taken as Latin-1.
void json_write_string(FILE *stream, const char *string);
// A number or a boolean; "inf", "-inf" and "nan" are strings.
void json_write_value(FILE *stream, uint32_t word, swz_type type);
// The member "r0": {"value": [...], "bits": [...]}, with null for each component that is not in `mask`.
void json_write_register(FILE *stream, const char *name, uint32_t mask, const uint32_t words[4],
                         const swz_type types[4]);
