// Encodes an SM4/5 Program, and loads the result again.
#pragma once

#include "support/sm4_load.h"

typedef struct Sm4Assembly {
    Arena arena;
    swz_diagnostics *diagnostics; // of encoding
    const uint8_t *data;
    size_t size;
    Sm4Load *reloaded;
} Sm4Assembly;

// Fails the test unless both steps succeed. `like` may be NULL.
Sm4Assembly *sm4_assemble(const Program *program, const Program *like);
Sm4Assembly *sm4_assemble_text(const char *text, const Program *like);
void sm4_assembly_free(Sm4Assembly *assembly);
