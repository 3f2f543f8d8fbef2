// Encodes and lists SM1-3 programs, and reads the corpus of assembler cases.
#pragma once

#include "support/sm1_load.h"

#include <jansson.h>
#include <swizzle/tools.h>

// The caller frees `data`, which a NUL follows.
typedef struct Sm1Output {
    char *data;
    size_t size;
} Sm1Output;

// These fail the test if `program` is NULL. `like` may be.
Sm1Output sm1_encode(const Program *program, const Program *like);
Sm1Output sm1_list(const Program *program, swz_listing_style style);
// Fails the test if the text does not load.
Sm1Output sm1_assemble(const char *text, const Program *like);

// Fails the test unless the listing assembles to these bytes.
void sm1_expect_round_trip(const Program *program, swz_listing_style style, const Program *like,
                           const void *data, size_t size);

#define CASES_WITH_TOKENS corpus_count(848, 2739)
#define VALID_CASES corpus_count(627, 1808)
// Microsoft's assembler refuses these, and we read them.
#define UPPER_CASE_CASES corpus_count(5, 5)

// Fails the test if a case is missing.
void for_each_assembler_case(void (*visit)(const json_t *object, void *user), void *user);
// The bytes of a case's "tokens"; `data` is NULL if it has none.
Sm1Output assembler_case_tokens(const json_t *object);
