// Loads an SM1-3 Program straight from the parser or the decoder, with its messages.
#pragma once

#include "support/test.h"

#include "isa/sm1.h"

typedef struct Sm1Load {
    swz_context *context;
    swz_diagnostics *diagnostics;
    Arena arena;
    const Program *program; // NULL if the load failed
} Sm1Load;

// `options` may be NULL.
Sm1Load sm1_load_text(const char *text, size_t size, const swz_load_options *options);
Sm1Load sm1_load_bytes(const void *data, size_t size);
void sm1_load_free(Sm1Load *load);
// Whether the program loaded and is valid. Adds to the messages.
bool sm1_load_validate(Sm1Load *load);

// "LINE:COLUMN rule" for each message, or "@OFFSET rule" in bytecode, joined by ", ". Valid until the next
// call.
const char *sm1_messages(const Sm1Load *load);

// What differs, comments and names aside, or NULL.
const char *sm1_difference(const Program *a, const Program *b);
// Fails the test unless both texts load, as the same Program.
void sm1_expect_same_text(const char *text, const swz_load_options *options, const char *plain);
// Fails the test unless sm1_messages gives `messages`.
void sm1_expect_messages(const char *text, const swz_load_options *options, const char *messages);
