#include "resource/expand.h"

#include "resource/blocks.h"

enum { OPAQUE = UINT8_MAX, COLOUR_BYTES = 4 };

typedef struct Expansion {
    const swz_format_info *format;
    Codec codec;
    const uint8_t *palette;
    size_t texel_bytes;
} Expansion;

static uint32_t rgba(uint32_t r, uint32_t g, uint32_t b, uint32_t a)
{
    return r | g << 8 | b << 16 | a << 24;
}

// Rounds and clamps a number of 256ths.
static uint32_t nearest_byte(int32_t fixed)
{
    return (uint32_t)MIN(MAX(fixed + 128, 0) >> 8, UINT8_MAX);
}

// BT.601 with black at 16 and white at 235, in the integer form that Microsoft gives for 8-bit video.
static uint32_t from_yuv(int32_t y, int32_t u, int32_t v, uint32_t alpha)
{
    int32_t luma = 298 * (y - 16), blue = u - 128, red = v - 128;
    return rgba(nearest_byte(luma + 409 * red), nearest_byte(luma - 100 * blue - 208 * red),
                nearest_byte(luma + 516 * blue), alpha);
}

static uint32_t from_palette(const Expansion *e, const uint8_t *texel)
{
    const uint8_t *colour = e->palette + (size_t)texel[0] * COLOUR_BYTES;
    return rgba(colour[0], colour[1], colour[2], e->codec == CODEC_A8P8 ? texel[1] : colour[3]);
}

// Texel 0 or 1 of four bytes that hold two.
static uint32_t from_pair(Codec codec, const uint8_t *pair, size_t texel)
{
    bool shared_is_first = codec == CODEC_RGBG || codec == CODEC_UYVY;
    const uint8_t *shared = pair + !shared_is_first;
    uint8_t own = pair[2 * texel + shared_is_first];
    return codec == CODEC_RGBG || codec == CODEC_GRGB ? rgba(shared[0], own, shared[2], OPAQUE)
                                                      : from_yuv(own, shared[0], shared[2], OPAQUE);
}

static void decode_block(const Expansion *e, const uint8_t *block, Texels texels)
{
    switch (e->codec) {
    case CODEC_BC6HU:
    case CODEC_BC6HS: decode_bc6h(block, e->codec == CODEC_BC6HS, texels); break;
    case CODEC_BC7: decode_bc7(block, texels); break;
    case CODEC_RGBG:
    case CODEC_GRGB:
    case CODEC_YUY2:
    case CODEC_UYVY:
        texels[0] = from_pair(e->codec, block, 0);
        texels[1] = from_pair(e->codec, block, 1);
        break;
    case CODEC_AYUV: texels[0] = from_yuv(block[2], block[1], block[0], block[3]); break;
    case CODEC_P8:
    case CODEC_A8P8: texels[0] = from_palette(e, block); break;
    case CODEC_COPY:
        texels[0] = 0;
        for (uint32_t i = 0; i < e->format->bytes; i++)
            texels[0] |= (uint64_t)block[i] << 8 * i;
        break;
    default: decode_bc1_to_5(e->codec, block, texels); break;
    }
}

size_t unexpanded_size(const swz_resource *resource)
{
    const swz_format_info *format = swz_format_get_info(resource->given_format);
    size_t texels = 0;
    for (uint32_t i = 0; i < resource->info.levels; i++) {
        const ResourceLevel *level = &resource->levels[i];
        texels += round_up(level->width, format->block_width) *
                  round_up(level->height, format->block_height) * level->depth;
    }
    return texels / format->block_width / format->block_height * resource->info.layers * format->bytes;
}

// A copy of a constant size is one store.
static void put_texel(uint8_t *to, uint64_t texel, size_t bytes)
{
    if (bytes == sizeof(uint32_t))
        memcpy(to, &texel, sizeof(uint32_t));
    else if (bytes == sizeof(uint16_t))
        memcpy(to, &texel, sizeof(uint16_t));
    else
        memcpy(to, &texel, bytes);
}

// Returns the block after the slice's last.
static const uint8_t *expand_slice(const Expansion *e, const uint8_t *block, const ResourceLevel *level,
                                   uint8_t *slice)
{
    const ResourceLevel shape = *level;
    size_t width = e->format->block_width, height = e->format->block_height, bytes = e->texel_bytes;
    Texels texels = {0};
    for (size_t top = 0; top < shape.height; top += height) {
        for (size_t left = 0; left < shape.width; left += width, block += e->format->bytes) {
            decode_block(e, block, texels);
            for (size_t y = 0; y < MIN(height, shape.height - top); y++)
                for (size_t x = 0; x < MIN(width, shape.width - left); x++)
                    put_texel(slice + (top + y) * shape.row_pitch + (left + x) * bytes, texels[y * width + x],
                              bytes);
        }
    }
    return block;
}

void expand_into(swz_resource *resource, const uint8_t *blocks, const void *palette)
{
    Expansion e = {swz_format_get_info(resource->given_format), format_codec(resource->given_format), palette,
                   resource->element_bytes};
    uint8_t *slice = resource->info.memory;
    for (uint32_t layer = 0; layer < resource->info.layers; layer++)
        for (const ResourceLevel *level = resource->levels; level < resource->levels + resource->info.levels;
             level++)
            for (uint32_t z = 0; z < level->depth; z++, slice += level->slice_pitch)
                blocks = expand_slice(&e, blocks, level, slice);
}
