// BC1 to BC5: section 19.5 of the Direct3D 11.3 functional specification, with each value rounded once.
#include "resource/blocks.h"

enum { HALF_BLOCK_BYTES = 8, ALPHA_SHIFT = 24 };

static uint64_t read_half_block(const uint8_t *bytes)
{
    uint64_t bits;
    memcpy(&bits, bytes, sizeof bits);
    return bits;
}

static int32_t divide_rounding(int32_t numerator, int32_t denominator)
{
    return (numerator + (numerator < 0 ? -denominator : denominator) / 2) / denominator;
}

// Interpolates `step` / `steps` of the way between two B5G6R5 colours. Gives opaque R8G8B8A8.
static uint32_t mix_colours(uint32_t from, uint32_t to, uint32_t step, uint32_t steps)
{
    static const struct {
        uint8_t first_bit, bits;
    } fields[] = {{11, 5}, {5, 6}, {0, 5}};
    uint32_t colour = (uint32_t)UINT8_MAX << ALPHA_SHIFT;
    for (uint32_t i = 0; i < COUNT_OF(fields); i++) {
        uint32_t first = fields[i].first_bit, bits = fields[i].bits;
        uint32_t sum = bit_field(from, first, bits) * (steps - step) + bit_field(to, first, bits) * step;
        uint32_t whole = steps * ((1u << bits) - 1);
        colour |= (sum * UINT8_MAX + whole / 2) / whole << 8 * i;
    }
    return colour;
}

static void expand_colours(const uint8_t *block, bool may_be_transparent, Texels texels)
{
    uint64_t bits = read_half_block(block);
    uint32_t from = (uint16_t)bits, to = (uint16_t)(bits >> 16), indices = (uint32_t)(bits >> 32);
    bool has_transparent = may_be_transparent && from <= to;
    uint32_t palette[] = {mix_colours(from, to, 0, 1), mix_colours(from, to, 1, 1),
                          mix_colours(from, to, 1, has_transparent ? 2 : 3),
                          has_transparent ? 0 : mix_colours(from, to, 2, 3)};
    for (uint32_t i = 0; i < BLOCK_TEXELS; i++)
        texels[i] = palette[bit_field(indices, 2 * i, 2)];
}

// What a ramp expands to, and where in the texel.
typedef struct Ramp {
    bool is_signed;
    uint32_t bits, shift;
} Ramp;

static void put_channel(uint64_t *texel, Ramp ramp, uint32_t value)
{
    uint32_t mask = ((1u << ramp.bits) - 1) << ramp.shift;
    *texel = (*texel & ~mask) | (value << ramp.shift & mask);
}

// One channel from two ends and an index of three bits for each texel.
static void expand_ramp(const uint8_t *block, Ramp ramp, Texels texels)
{
    int32_t high = ramp.is_signed ? INT8_MAX : UINT8_MAX, low = ramp.is_signed ? -high : 0;
    int32_t from = ramp.is_signed ? (int8_t)block[0] : block[0],
            to = ramp.is_signed ? (int8_t)block[1] : block[1];
    int32_t steps = from > to ? 7 : 5, one = (1 << (ramp.bits - ramp.is_signed)) - 1;
    from = MAX(from, low);
    to = MAX(to, low);

    int32_t palette[] = {from * steps, to * steps, 0, 0, 0, 0, low * steps, high * steps};
    for (int32_t step = 1; step < steps; step++)
        palette[step + 1] = from * (steps - step) + to * step;
    for (size_t i = 0; i < COUNT_OF(palette); i++)
        palette[i] = divide_rounding(palette[i] * one, steps * high);

    uint64_t indices = read_half_block(block) >> 16;
    for (uint32_t i = 0; i < BLOCK_TEXELS; i++, indices >>= 3)
        put_channel(&texels[i], ramp, (uint32_t)palette[indices % COUNT_OF(palette)]);
}

void decode_bc1_to_5(Codec codec, const uint8_t *block, Texels texels)
{
    const uint8_t *second = block + HALF_BLOCK_BYTES;
    const Ramp alpha = {.bits = 8, .shift = ALPHA_SHIFT};
    bool is_signed = codec == CODEC_BC4S || codec == CODEC_BC5S;
    memset(texels, 0, sizeof(Texels));
    switch (codec) {
    case CODEC_BC1: expand_colours(block, true, texels); break;
    case CODEC_BC2:
        expand_colours(second, false, texels);
        for (uint32_t i = 0; i < BLOCK_TEXELS; i++)
            put_channel(&texels[i], alpha, bit_field(block[i / 2], i % 2 * 4, 4) * 0x11);
        break;
    case CODEC_BC3:
        expand_colours(second, false, texels);
        expand_ramp(block, alpha, texels);
        break;
    case CODEC_BC5U:
    case CODEC_BC5S:
        expand_ramp(block, (Ramp){is_signed, 16, 0}, texels);
        expand_ramp(second, (Ramp){is_signed, 16, 16}, texels);
        break;
    default: expand_ramp(block, (Ramp){is_signed, 16, 0}, texels); break;
    }
}
