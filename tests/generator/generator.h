// Seeded random shaders, as valid assembly text, and values to run them on. Every loop ends.
//
// The sign and payload of a NaN are unspecified, so the programs never let them reach an integer or a branch.
// Two correct runs therefore give the same bits, except in float and double outputs that are NaN in both.
#pragma once

#include <swizzle/swizzle.h>

enum { GENERATED_PROFILES = 11, GENERATED_OUTPUTS = 8 };

typedef struct Generated {
    uint64_t seed;
    const char *profile;
    char *text;
    swz_type output_types[GENERATED_OUTPUTS]; // in the order of swz_shader_output
} Generated;

// Consecutive seeds take the profiles in turn. The caller frees `text`.
Generated generate_program(uint64_t seed);

// The same, for other implementations to run: with tame literals and no index out of range, and without
// the bits of a computed float, or what vkd3d-shader 1.2 and MojoShader cannot translate.
Generated generate_tame_program(uint64_t seed);

// Sets every constant that the program reads.
swz_status generate_constants(const Generated *program, swz_bindings *bindings);

// Four words for a register, rich in zeros, denormals, infinities, NaNs and the ends of integer ranges.
void generate_register(uint64_t *state, uint32_t words[4]);

// Whether two values of an output register are equal, any NaN being equal to any other.
bool same_result(swz_type type, const uint32_t a[4], const uint32_t b[4]);
