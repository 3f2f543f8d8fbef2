// Command-line options. Each is described once, by an Option, whose address also finds its values.
#pragma once

#include "util.h"

#include <stdio.h>

typedef struct Option {
    const char *name;     // without the dashes
    char letter;          // the short form, or 0
    const char *value;    // what help calls the value; NULL for a flag. "a|b|c" allows just those words
    uint64_t least, most; // when `most` is not 0, the value is a whole number in this range
    bool repeats;         // every value counts; otherwise giving the option twice is an error
    const char *help;
} Option;

typedef struct Argument {
    const Option *option; // NULL for an operand
    const char *text;
    uint64_t number; // a whole number, or the index of a word of "a|b|c"
} Argument;

typedef struct Arguments {
    Argument *items;
    size_t count;
    const Argument **by_option; // the same, with those of each option together
} Arguments;

void arguments_release(Arguments *arguments);

// `options` ends with NULL. Takes `--name V`, `--name=V`, `-n V` and `-nV`; `--` ends the options.
// Reports what is wrong. Release the arguments either way.
bool parse_arguments(const Option *const *options, char **words, size_t word_count, Arguments *arguments);

// Stands for the operands in the functions below.
#define OPERANDS ((const Option *)NULL)

size_t option_count(const Arguments *arguments, const Option *option);
// The value at `index` in the order given, or NULL past the end.
const char *option_text(const Arguments *arguments, const Option *option, size_t index);
// All the values. The caller frees the array.
const char **option_texts(const Arguments *arguments, const Option *option);
// 0 when the option is absent.
uint64_t option_number(const Arguments *arguments, const Option *option);

void print_options(FILE *stream, const Option *const *options);
