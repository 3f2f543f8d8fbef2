// Steps and the values of registers, as a trace and the debugger show them.
#pragma once

#include "util.h"

#include <stdio.h>

typedef enum Radix { RADIX_NATURAL, RADIX_FLOAT, RADIX_HEX, RADIX_DECIMAL } Radix;

// RADIX_NATURAL follows `type`. Returns the length.
size_t format_word(uint32_t word, swz_type type, Radix radix, char text[SWZ_VALUE_TEXT_SIZE]);
// The low word is first.
double double_of_words(const uint32_t words[2]);

// "0.5, 1, nan". A double takes two words.
void print_word_list(FILE *stream, const uint32_t *words, size_t count, swz_type type, Radix radix);
// "0.5", or "(0.5, 1, nan)" for several words.
void print_words(FILE *stream, const uint32_t *words, size_t count, swz_type type, Radix radix);
// "c4 (light) = ". `description` may be NULL.
void print_name(FILE *stream, const char *name, const char *description);

// swz_invocation_reads or swz_invocation_writes.
typedef const swz_access *AccessList(const swz_invocation *invocation, size_t index);
// Gives each register of the list once, with all its components that appear there. `next` starts as 0.
bool next_register(const swz_invocation *invocation, AccessList *list, size_t *next, swz_access *access);

// A line's number and its text, as one line.
void print_instruction(FILE *stream, uint32_t line, const char *text);
// Below that, a line for each value that a SWZ_STEP_AFTER has read or written.
void print_accesses(FILE *stream, swz_invocation *invocation, Radix radix);
// The start of such a line.
void print_label(FILE *stream, const char *label);
