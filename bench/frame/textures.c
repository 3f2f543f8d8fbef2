#include "textures.h"

#include "player.h"

#include <stdlib.h>
#include <string.h>

enum { CHANNELS = 4, ALPHA = 3, BLOCK_SIDE = 4, BLOCK_TEXELS = BLOCK_SIDE * BLOCK_SIDE };

typedef float Texel[CHANNELS];

const Vector towards_sun = {-0.6f, 0.64f, -0.48f};

// ---- Painters ----

static void set_texel(float rgba[CHANNELS], float red, float green, float blue, float alpha)
{
    memcpy(rgba, (Texel){red, green, blue, alpha}, sizeof(Texel));
}

void paint_bricks(uint32_t seed, uint32_t face, float u, float v, float rgba[4])
{
    const uint32_t rows = 8u << seed % 2, columns = rows / 2;
    float y = v * (float)rows, x = u * (float)columns + (float)((uint32_t)y % 2) / 2;
    uint32_t row = (uint32_t)y, column = (uint32_t)x;
    bool is_mortar = x - (float)column < 0.04f || y - (float)row < 0.08f;
    float wear = rough_noise(seed, u, v, 16), brick = hashed(seed, column % columns, row);
    for (uint32_t i = 0; i < ALPHA; i++)
        rgba[i] =
            (is_mortar ? 0.35f : 0.45f + 0.3f * hashed(seed, face, i) + 0.2f * brick) * (0.55f + wear / 2);
    rgba[ALPHA] = is_mortar ? 0.15f : 0.2f + 0.3f * brick + 0.3f * wear;
}

void paint_bumps(uint32_t seed, uint32_t face, float u, float v, float rgba[4])
{
    (void)face;
    set_texel(rgba, 0.3f + 0.4f * noise(seed, u, v, 64), 0.3f + 0.4f * noise(seed + 1, u, v, 64), 1, 1);
}

void paint_grain(uint32_t seed, uint32_t face, float u, float v, float rgba[4])
{
    (void)face;
    float grey = 0.35f + 0.3f * rough_noise(seed, u, v, 8);
    set_texel(rgba, grey, grey, grey, 1);
}

void paint_light(uint32_t seed, uint32_t face, float u, float v, float rgba[4])
{
    (void)face;
    float light = 0.2f + 0.6f * noise(seed, u, v, 8);
    set_texel(rgba, light, 0.05f + 0.9f * light, 0.12f + 0.7f * light, 1);
}

void paint_smoke(uint32_t seed, uint32_t face, float u, float v, float rgba[4])
{
    (void)face;
    float cloud = rough_noise(seed, u, v, 4), grey = 0.6f + 0.4f * cloud;
    set_texel(rgba, grey, grey, grey, fminf(fmaxf(1 - 2 * hypotf(u - 0.5f, v - 0.5f), 0) * 2.5f * cloud, 1));
}

void paint_directions(uint32_t seed, uint32_t face, float u, float v, float rgba[4])
{
    float angle = TURN * hashed(seed + face, (uint32_t)(u * 256), (uint32_t)(v * 256));
    set_texel(rgba, cosf(angle), sinf(angle), 0, 1);
}

void paint_sky(uint32_t seed, uint32_t face, float u, float v, float rgba[4])
{
    float s = 2 * u - 1, t = 1 - 2 * v;
    const Vector rays[CUBE_FACES] = {{1, t, -s}, {-1, t, s}, {s, 1, -t}, {s, -1, t}, {s, t, 1}, {-s, t, -1}};
    Vector ray = unit(rays[face]);
    float cloud = rough_noise(seed, ray.x / 2, ray.z / 2, 8), sky = 0.9f + 0.7f * ray.y;
    float sun = 12 * expf(60 * (dot(ray, towards_sun) - 1));
    set_texel(rgba, sky * (0.4f + cloud) + sun, sky * (0.6f + cloud) + sun, sky * (1 + cloud) + sun, 1);
}

// ---- Block compression: the end points are the corners of a block's bounding box ----

static uint16_t to_565(const Texel colour)
{
    return (uint16_t)((unsigned)(colour[0] * 31 + 0.5f) << 11 | (unsigned)(colour[1] * 63 + 0.5f) << 5 |
                      (unsigned)(colour[2] * 31 + 0.5f));
}

// Which of steps + 1 even places from `high` down to `low` is nearest.
static unsigned step_between(float high, float low, float value, unsigned steps)
{
    return high > low ? (unsigned)((high - value) / (high - low) * (float)steps + 0.5f) : 0;
}

static float brightness(const Texel colour)
{
    return colour[0] + colour[1] + colour[2];
}

// Writes BC3's two words. The second alone is BC1.
static void compress_block(const float *const texels[BLOCK_TEXELS], uint64_t words[2])
{
    static const uint64_t colour_codes[] = {0, 2, 3, 1}, alpha_codes[] = {0, 2, 3, 4, 5, 6, 7, 1};
    Texel low = {1, 1, 1, 1}, high = {0};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        for (int c = 0; c < CHANNELS; c++) {
            low[c] = texels[i][c] < low[c] ? texels[i][c] : low[c];
            high[c] = texels[i][c] > high[c] ? texels[i][c] : high[c];
        }
    }
    uint64_t colours[] = {to_565(high), to_565(low)};
    uint64_t alphas[] = {(uint8_t)lroundf(high[ALPHA] * 255), (uint8_t)lroundf(low[ALPHA] * 255)};
    words[0] = alphas[0] | alphas[1] << 8;
    words[1] = colours[0] | colours[1] << 16;
    // Equal end points choose the modes in which other codes mean black, 0 or 1.
    for (int i = 0; i < BLOCK_TEXELS && alphas[0] != alphas[1]; i++)
        words[0] |= alpha_codes[step_between(high[ALPHA], low[ALPHA], texels[i][ALPHA], 7)] << (16 + 3 * i);
    for (int i = 0; i < BLOCK_TEXELS && colours[0] != colours[1]; i++)
        words[1] |= colour_codes[step_between(brightness(high), brightness(low), brightness(texels[i]), 3)]
                    << (32 + 2 * i);
}

static void compress(Texel *texels, uint32_t side, size_t block_bytes, char *to)
{
    for (uint32_t top = 0; top < side; top += BLOCK_SIDE) {
        for (uint32_t left = 0; left < side; left += BLOCK_SIDE, to += block_bytes) {
            const float *block[BLOCK_TEXELS];
            for (uint32_t i = 0; i < BLOCK_TEXELS; i++)
                block[i] = texels[(top + i / BLOCK_SIDE) % side * side + (left + i % BLOCK_SIDE) % side];
            uint64_t words[2];
            compress_block(block, words);
            memcpy(to, (char *)words + sizeof words - block_bytes, block_bytes);
        }
    }
}

// ---- Levels ----

// In place, to a picture of that side.
static void halve(Texel *texels, uint32_t side)
{
    for (uint32_t y = 0; y < side; y++) {
        for (uint32_t x = 0; x < side; x++) {
            Texel *upper = texels + 4 * y * side + 2 * x, *lower = upper + 2 * side;
            for (int c = 0; c < CHANNELS; c++)
                texels[y * side + x][c] = (upper[0][c] + upper[1][c] + lower[0][c] + lower[1][c]) / 4;
        }
    }
}

Picture paint_texture(Painter *paint, uint32_t seed, swz_format format, uint32_t side, uint32_t faces)
{
    const swz_format_info *info = swz_format_get_info(format);
    Picture picture = {format, side, side, faces, (uint32_t)__builtin_ctz(side) + 1, {0}};
    picture.texels = allocate_bytes(picture_level(&picture, faces * picture.levels).offset);
    Texel *texels = allocate_bytes(sizeof(Texel) * side * side).data;
    for (uint32_t i = 0; i < faces * picture.levels; i++) {
        Level at = picture_level(&picture, i);
        if (at.level)
            halve(texels, at.width);
        for (uint32_t y = 0; y < side && !at.level; y++)
            for (uint32_t x = 0; x < side; x++)
                paint(seed, at.layer, ((float)x + 0.5f) / (float)side, ((float)y + 0.5f) / (float)side,
                      texels[y * side + x]);
        char *to = (char *)picture.texels.data + at.offset;
        if (info->expands_to)
            compress(texels, at.width, info->bytes, to);
        else if (swz_format_pack(shared_context(), format, texels, (size_t)at.width * at.height, to))
            die("cannot pack %s", info->name);
    }
    free(texels);
    return picture;
}
