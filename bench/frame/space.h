// Vectors and seeded noise. Space is Direct3D's: x to the right, y up and z away.
#pragma once

#include <math.h>
#include <stdint.h>

#define TURN 6.2831853f

typedef struct Vector {
    float x, y, z;
} Vector;

static inline Vector scaled(Vector a, float factor)
{
    return (Vector){a.x * factor, a.y * factor, a.z * factor};
}

// a + b * factor
static inline Vector moved(Vector a, Vector b, float factor)
{
    return (Vector){a.x + b.x * factor, a.y + b.y * factor, a.z + b.z * factor};
}

static inline float dot(Vector a, Vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vector cross(Vector a, Vector b)
{
    return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline Vector unit(Vector a)
{
    return scaled(a, 1 / sqrtf(dot(a, a)));
}

// From 0 to 1.
static inline float hashed(uint32_t seed, uint32_t x, uint32_t y)
{
    uint32_t bits = seed * 0x9e3779b1u + x * 0x85ebca77u + y * 0xc2b2ae3du;
    bits = (bits ^ bits >> 15) * 0x2c1b3c6du;
    bits = (bits ^ bits >> 13) * 0x297a2d39u;
    return (float)(bits >> 8) * 0x1p-24f;
}

typedef struct Dice {
    uint32_t seed, throws;
} Dice;

static inline float roll(Dice *dice, float low, float high)
{
    return low + (high - low) * hashed(dice->seed, dice->throws++, 0);
}

// Smooth, from 0 to 1, with `cells` (a power of two) across each unit, after which it repeats. Neither
// coordinate is below -1.
static inline float noise(uint32_t seed, float u, float v, uint32_t cells)
{
    float x = (u + 1) * (float)cells, y = (v + 1) * (float)cells;
    uint32_t left = (uint32_t)x, top = (uint32_t)y, mask = cells - 1;
    float across = x - (float)left, down = y - (float)top, rows[2];
    across *= across * (3 - 2 * across);
    down *= down * (3 - 2 * down);
    for (uint32_t i = 0; i < 2; i++)
        rows[i] = hashed(seed, left & mask, (top + i) & mask) * (1 - across) +
                  hashed(seed, (left + 1) & mask, (top + i) & mask) * across;
    return rows[0] * (1 - down) + rows[1] * down;
}

// Three octaves of it.
static inline float rough_noise(uint32_t seed, float u, float v, uint32_t cells)
{
    return 0.55f * noise(seed, u, v, cells) + 0.3f * noise(seed + 1, u, v, cells * 4) +
           0.15f * noise(seed + 2, u, v, cells * 16);
}
