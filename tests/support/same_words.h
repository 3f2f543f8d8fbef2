// Compares results as the engines promise them: bit for bit, but for the sign and payload of a NaN.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline bool is_nan_word(uint32_t word)
{
    return word << 1 > 0xffu << 24;
}

static inline bool same_words(const void *a, const void *b, size_t bytes)
{
    const uint32_t *x = a, *y = b;
    for (size_t i = 0; i < bytes / sizeof *x; i++)
        if (x[i] != y[i] && !(is_nan_word(x[i]) && is_nan_word(y[i])))
            return false;
    return true;
}
