// What the generators of both instruction sets share.
#pragma once

#include "generator/generator.h"
#include "isa/program.h"
#include "support/random.h"

#include <stdio.h>

enum {
    CONSTANT_REGISTERS = 8, // c#, or the values in cb0
    CONTROL_REGISTERS = 4,  // i# and b#, or the small integers that follow those values in cb0
    SUBROUTINES = 2,
    DEEPEST_BLOCK = 4,
};

// No expression may draw two random numbers in an unspecified order, or a seed would depend on the compiler.
typedef struct Writer {
    FILE *out;
    uint64_t random;
    Version version;
    uint32_t depth; // of blocks
    bool tame;
} Writer;

static inline uint32_t below(Writer *w, uint32_t bound)
{
    return random_below(&w->random, bound);
}

static inline bool one_in(Writer *w, uint32_t n)
{
    return below(w, n) == 0;
}

#define PICK(w, array) ((array)[below(w, COUNT_OF(array))])

void put(Writer *w, const char *format, ...) PRINTF_LIKE(2, 3);
void put_indent(Writer *w);
// One of the alternatives, which '/' separates.
void put_choice(Writer *w, const char *alternatives);
void put_component(Writer *w);
void put_mask(Writer *w);
void put_swizzle(Writer *w);

// Writes lines from a pattern, indented. `expand` writes what each '%' and the letter after it stand for.
void put_lines(Writer *w, const char *pattern, void (*expand)(void *user, char letter), void *user);

uint32_t ordinary_float(uint64_t *state);
uint32_t edge_word(uint64_t *state);

void write_sm1(Writer *w);
void write_sm4(Writer *w, swz_type output_types[GENERATED_OUTPUTS]);
