// The same case with its inputs as constants, so that its rows also reach scalar code and folding.
#pragma once

#include "opcodes/cases.h"

enum { REWRITTEN_INPUTS = 8 }; // v0 to v7

typedef struct InputValues {
    uint32_t words[REWRITTEN_INPUTS][4];
} InputValues;

// Whether all its inputs are plain v# registers, for which a constant can stand.
bool can_rewrite_inputs(const OpcodeCase *test, const swz_shader_info *info);

// The constant that stands for v0. Those for the other inputs follow it.
const char *first_input_constant(const swz_shader_info *info);

// The source, reading constants in place of inputs.
const char *inputs_as_constants(Arena *arena, const OpcodeCase *test, const swz_shader_info *info);

// The source with these values written into it, or NULL if assembly cannot spell one of them.
const char *inputs_as_literals(Arena *arena, const OpcodeCase *test, const swz_shader_info *info,
                               const InputValues *values);

// The components of `name` ("v1.xz") take `words` in order.
void set_input_value(InputValues *values, const char *name, const uint32_t *words);
