// Steps and the values of registers, as a trace and the debugger show them.
#pragma once

#include <stdio.h>
#include <swizzle/swizzle.h>

typedef enum Radix { RADIX_NATURAL, RADIX_FLOAT, RADIX_HEX, RADIX_DECIMAL } Radix;

// "0.5", or "(0.5, 1, nan)" for several words. RADIX_NATURAL follows `type`.
void print_words(FILE *stream, const uint32_t *words, size_t count, swz_type type, Radix radix);
// "c4 (light) = (0, 1, 0, 0)", with no end of line. `description` may be NULL.
void print_named(FILE *stream, const char *name, const char *description, const uint32_t *words, size_t count,
                 swz_type type, Radix radix);
// The same for the components of an access that are in `mask`: "c4.xy (light) = (0, 1)".
void print_access(FILE *stream, const swz_access *access, uint32_t mask, const char *description,
                  Radix radix);
// The reflected name or semantic of those components, or NULL. It lasts until the next one is asked for.
const char *describe_access(swz_invocation *invocation, const swz_access *access, uint32_t mask);

// Adds the components in `mask` of another access to the same register.
void merge_access(swz_access *all, const swz_access *part, uint32_t mask);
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
