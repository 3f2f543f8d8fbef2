// Small helpers on words, floats and arrays.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define VECTOR_OF(bytes) __attribute__((vector_size(bytes), may_alias))
#define PRINTF_LIKE(format_at, arguments_at) __attribute__((format(printf, format_at, arguments_at)))

#define FLOAT_SIGN 0x80000000u
#define FLOAT_EXPONENT 0x7f800000u
#define FLOAT_FRACTION 0x007fffffu
#define FLOAT_NAN 0x7fc00000u

static inline uint32_t float_bits(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float bits_float(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline uint32_t bit_field(uint32_t word, unsigned first, unsigned count)
{
    return (uint32_t)(word >> first & ((1ull << count) - 1));
}

static inline uint32_t bit_count(uint32_t word)
{
    return (uint32_t)__builtin_popcount(word);
}

// `word` is not 0.
static inline uint32_t lowest_bit(uint32_t word)
{
    return (uint32_t)__builtin_ctz(word);
}

static inline bool is_power_of_two(uint32_t word)
{
    return word && !(word & (word - 1));
}

static inline size_t round_up(size_t value, size_t multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}
