// Tame, seeded values for everything that a shader reads.
#pragma once

#include "../../bench/peers/work.h"

// A float between -1 and 2 that is not near 0, or an integer below 4.
uint32_t seeded_word(uint64_t *state, swz_type type);

// Gives `stage` a binding for each constant file, resource and sampler that the shader declares.
void seed_bindings(const swz_shader *shader, const char *name, uint64_t seed, Stage *stage);

// The format with four 32-bit channels of a type.
swz_format format_of_words(swz_type type);

// A shader's name in lists and messages: its folder and file, without ".bin".
void name_corpus_shader(const char *path, char *name, size_t size);

// Whether invocations of the corpus shader race, so that its results depend on their order.
bool is_racy(const char *name);
