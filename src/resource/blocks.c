// Section 19.5 of the Direct3D 11.3 functional specification, with each value rounded once.
#include "resource/blocks.h"

#include "isa/formats.h"

enum { BLOCK_TEXELS = BLOCK_SIDE * BLOCK_SIDE, HALF_BLOCK_BYTES = 8, ALPHA_SHIFT = 24 };

typedef uint32_t Texels[BLOCK_TEXELS];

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

static void put_channel(uint32_t *texel, Ramp ramp, uint32_t value)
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

static void expand_block(swz_format format, const uint8_t *block, Texels texels)
{
    const uint8_t *second = block + HALF_BLOCK_BYTES;
    const Ramp alpha = {.bits = 8, .shift = ALPHA_SHIFT};
    bool is_signed = format == SWZ_FORMAT_BC4_SNORM || format == SWZ_FORMAT_BC5_SNORM;
    switch (format) {
    case SWZ_FORMAT_BC1_UNORM:
    case SWZ_FORMAT_BC1_UNORM_SRGB: expand_colours(block, true, texels); break;
    case SWZ_FORMAT_BC2_UNORM:
    case SWZ_FORMAT_BC2_UNORM_SRGB:
        expand_colours(second, false, texels);
        for (uint32_t i = 0; i < BLOCK_TEXELS; i++)
            put_channel(&texels[i], alpha, bit_field(block[i / 2], i % 2 * 4, 4) * 0x11);
        break;
    case SWZ_FORMAT_BC3_UNORM:
    case SWZ_FORMAT_BC3_UNORM_SRGB:
        expand_colours(second, false, texels);
        expand_ramp(block, alpha, texels);
        break;
    case SWZ_FORMAT_BC5_UNORM:
    case SWZ_FORMAT_BC5_SNORM:
        expand_ramp(block, (Ramp){is_signed, 16, 0}, texels);
        expand_ramp(second, (Ramp){is_signed, 16, 16}, texels);
        break;
    default: expand_ramp(block, (Ramp){is_signed, 16, 0}, texels); break;
    }
}

static uint32_t blocks_along(uint32_t texels)
{
    return (texels + BLOCK_SIDE - 1) / BLOCK_SIDE;
}

size_t blocks_size(const swz_resource *resource, swz_format format)
{
    size_t blocks = 0;
    for (uint32_t i = 0; i < resource->info.levels; i++) {
        const ResourceLevel *level = &resource->levels[i];
        blocks += (size_t)blocks_along(level->width) * blocks_along(level->height) * level->depth;
    }
    return blocks * resource->info.layers * swz_format_get_info(format)->bytes;
}

static void put_texel(uint8_t *to, uint32_t texel, size_t bytes)
{
    if (bytes == sizeof texel)
        memcpy(to, &texel, sizeof texel);
    else
        memcpy(to, &texel, sizeof(uint16_t));
}

// Returns the block after the slice's last.
static const uint8_t *expand_slice(const swz_format_info *format, const uint8_t *block,
                                   const ResourceLevel *level, uint8_t *slice)
{
    size_t texel_bytes = level->row_pitch / level->width;
    for (size_t top = 0; top < level->height; top += BLOCK_SIDE) {
        for (size_t left = 0; left < level->width; left += BLOCK_SIDE, block += format->bytes) {
            Texels texels = {0};
            expand_block(format->format, block, texels);
            for (size_t y = 0; y < MIN(BLOCK_SIDE, level->height - top); y++)
                for (size_t x = 0; x < MIN(BLOCK_SIDE, level->width - left); x++)
                    put_texel(slice + (top + y) * level->row_pitch + (left + x) * texel_bytes,
                              texels[y * BLOCK_SIDE + x], texel_bytes);
        }
    }
    return block;
}

void blocks_expand(swz_resource *resource, swz_format format, const uint8_t *blocks)
{
    const swz_format_info *info = swz_format_get_info(format);
    uint8_t *slice = resource->info.memory;
    for (uint32_t layer = 0; layer < resource->info.layers; layer++)
        for (const ResourceLevel *level = resource->levels; level < resource->levels + resource->info.levels;
             level++)
            for (uint32_t z = 0; z < level->depth; z++, slice += level->slice_pitch)
                blocks = expand_slice(info, blocks, level, slice);
}
