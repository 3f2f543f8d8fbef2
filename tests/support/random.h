// Seeded random numbers, the same on every machine.
#pragma once

#include <stdint.h>

uint32_t random_word(uint64_t *state);
uint32_t random_below(uint64_t *state, uint32_t bound);
