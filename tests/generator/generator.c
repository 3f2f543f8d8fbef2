#include "generator/writer.h"

#include <math.h>
#include <stdlib.h>

static const struct {
    const char *name;
    Version version;
} profiles[GENERATED_PROFILES] = {
    {"vs_5_0", {SWZ_STAGE_VERTEX, 5, 0}},   {"vs_3_0", {SWZ_STAGE_VERTEX, 3, 0}},
    {"ps_5_0", {SWZ_STAGE_PIXEL, 5, 0}},    {"ps_3_0", {SWZ_STAGE_PIXEL, 3, 0}},
    {"gs_5_0", {SWZ_STAGE_GEOMETRY, 5, 0}}, {"vs_2_x", {SWZ_STAGE_VERTEX, 2, MINOR_EXTENDED}},
    {"vs_4_0", {SWZ_STAGE_VERTEX, 4, 0}},   {"vs_1_1", {SWZ_STAGE_VERTEX, 1, 1}},
    {"ps_4_0", {SWZ_STAGE_PIXEL, 4, 0}},    {"ps_1_4", {SWZ_STAGE_PIXEL, 1, 4}},
    {"gs_4_0", {SWZ_STAGE_GEOMETRY, 4, 0}},
};

static Generated generate(uint64_t seed, bool tame)
{
    Generated program = {.seed = seed, .profile = profiles[seed % GENERATED_PROFILES].name};
    size_t length;
    Writer w = {open_memstream(&program.text, &length), seed, profiles[seed % GENERATED_PROFILES].version, 0,
                tame};
    if (!w.out)
        abort();
    put(&w, "%s\n", program.profile);
    if (is_sm4(w.version))
        write_sm4(&w, program.output_types);
    else
        write_sm1(&w);
    fclose(w.out);
    return program;
}

Generated generate_program(uint64_t seed)
{
    return generate(seed, false);
}

Generated generate_tame_program(uint64_t seed)
{
    return generate(seed, true);
}

uint32_t ordinary_float(uint64_t *state)
{
    enum { QUARTERS = 12, STEPS = 1 << 20 };
    if (random_below(state, 2))
        return float_bits((float)((int)random_below(state, 2 * QUARTERS + 1) - QUARTERS) / 4);
    return float_bits((float)random_below(state, 6 * STEPS) / STEPS - 2);
}

uint32_t edge_word(uint64_t *state)
{
    // Each comes with either sign.
    static const uint32_t edges[] = {
        0x00000000, 0x00000000, 0x00000001, 0x00400000, 0x007fffff, // zeros and denormals
        0x00800000, 0x00800001, 0x01000000, 0x1fffffff, 0x20000000, // sums and squares that underflow
        0x3effffff, 0x3f000000, 0x3f7fffff, 0x3f800000, 0x3f800001, // around 0.5 and 1
        0x42fc0000, 0x42fe0000, 0x43000000, 0x477fe000, 0x477ff000, // the ends of exp and of halves
        0x4affffff, 0x4b000000, 0x4effffff, 0x4f000000, 0x4f800000, // the ends of fractions and integers
        0x7e800000, 0x7f7fffff, 0x7f800000, 0x7f800001, 0x7fc00000, // huge, infinite and NaN
        0x7fffffff, 0x7ff00000, 0x7fefffff, 0x00100000, 0x41e00000, // the high words of such doubles
    };
    switch (random_below(state, 8)) {
    case 0: return random_word(state);
    case 1: return random_below(state, 40) - 4;
    case 2:
    case 3:
    case 4: {
        uint32_t sign = random_word(state) & FLOAT_SIGN;
        return sign | edges[random_below(state, COUNT_OF(edges))];
    }
    default: return ordinary_float(state);
    }
}

// Half of all registers are tame, or few results would be finite.
void generate_register(uint64_t *state, uint32_t words[4])
{
    bool tame = random_below(state, 2);
    for (int i = 0; i < 4; i++)
        words[i] = tame ? ordinary_float(state) : edge_word(state);
}

swz_status generate_constants(const Generated *program, swz_bindings *bindings)
{
    uint64_t state = ~program->seed;
    uint32_t words[CONSTANT_REGISTERS + CONTROL_REGISTERS][4], flags[CONTROL_REGISTERS];
    for (int i = 0; i < CONSTANT_REGISTERS; i++)
        generate_register(&state, words[i]);
    for (int i = 0; i < CONTROL_REGISTERS; i++) {
        flags[i] = random_below(&state, 2);
        for (int c = 0; c < 4; c++)
            words[CONSTANT_REGISTERS + i][c] = random_below(&state, 4);
    }

    Version version = profiles[program->seed % GENERATED_PROFILES].version;
    if (is_sm4(version))
        return swz_bindings_set(bindings, "cb0", words, COUNT_OF(words) * 4, NULL);
    swz_status status = swz_bindings_set(bindings, "c0", words, CONSTANT_REGISTERS * 4, NULL);
    if (status == SWZ_OK && version.major > 1)
        status = swz_bindings_set(bindings, "i0", words[CONSTANT_REGISTERS], CONTROL_REGISTERS * 4, NULL);
    if (status == SWZ_OK && version.major > 1)
        status = swz_bindings_set(bindings, "b0", flags, CONTROL_REGISTERS, NULL);
    return status;
}

static bool is_nan(swz_type type, const uint32_t *words, int component)
{
    double wide;
    memcpy(&wide, words + (component & ~1), sizeof wide);
    return type == SWZ_TYPE_DOUBLE ? isnan(wide)
                                   : type == SWZ_TYPE_FLOAT && isnan(bits_float(words[component]));
}

bool same_result(swz_type type, const uint32_t a[4], const uint32_t b[4])
{
    for (int c = 0; c < 4; c++)
        if (a[c] != b[c] && !(is_nan(type, a, c) && is_nan(type, b, c)))
            return false;
    return true;
}
