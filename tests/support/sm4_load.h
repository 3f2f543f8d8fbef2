// Loads an SM4/5 Program straight from the parser or the decoder, with its messages.
#pragma once

#include "support/test.h"

#include "isa/reflection.h"

typedef struct Sm4Load {
    Arena arena;
    swz_diagnostics *diagnostics;
    swz_status status;
    const Program *program; // NULL unless `status` is SWZ_OK
} Sm4Load;

Sm4Load *sm4_load_text(const char *text);
Sm4Load *sm4_load_bytes(const void *data, size_t size);
// Bytecode if its name ends in ".bin".
Sm4Load *sm4_load_file(const char *path);
void sm4_load_free(Sm4Load *load);

// Fails the test unless the load succeeded with no message at all.
const Program *sm4_clean_program(const Sm4Load *load);
// Fails the test unless that message exists and has this rule.
const swz_diagnostic *sm4_expect_message(const Sm4Load *load, size_t index, const char *rule);

// Fails the test unless the listing's Program says what the bytecode's does, as far as fxc prints it.
void sm4_expect_same(const Program *listed, const Program *compiled);
// The same for the bytecode at `path` and the listing beside it. `warning` is the bytecode's only one, or
// NULL.
void sm4_expect_listing_agrees(const char *path, const char *warning);
