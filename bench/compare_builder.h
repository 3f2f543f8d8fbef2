// What the files that build a trial share.
#pragma once

#include "base/bits.h"
#include "compare.h"

#include <stdio.h>

enum { SEED = 7, TARGET_SIZE = 32 };

typedef struct Builder {
    swz_context *context;
    const Subject *subject;
    swz_shader *shader;
    swz_blob *listing;
    Trial *trial;
    Work *work;
    swz_type types[MAX_ATTRIBUTES][4];
} Builder;

// `text` is an array.
#define APPEND(text, ...) snprintf(text + strlen(text), sizeof(text) - strlen(text), __VA_ARGS__)

// compare_work.c

// Gives the work another stage, with seeded bindings. The caller destroys the result.
swz_shader *add_text_stage(const Builder *builder, const char *text);
// Whether the listing holds one of the words, which end with NULL.
bool uses_any(const Builder *builder, const char *const *words);
void add_attribute(Builder *builder, uint32_t input, const swz_type types[4], swz_type format);
void seed_vertices(Builder *builder, uint32_t count);
// Captures every output of the shader's first stream.
void add_captures(Builder *builder, const swz_shader *shader);
Surface make_target(swz_format format, uint32_t samples);

// compare_stages.c: puts shaders around a geometry, hull or domain shader.
bool build_stream(Builder *builder, Failure *failure);
