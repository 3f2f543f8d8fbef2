// Kernels for any CPU: SSE2 on x86-64, NEON on AArch64.
#include "interp/machine.h"

static inline bool all_at_most(const uint32_t *words, uint32_t most)
{
    uint32_t beyond = 0;
    for (size_t i = 0; i < LANES_PER_GROUP; i++)
        beyond |= words[i] > most;
    return !beyond;
}

static inline bool all_set(const uint32_t *masks)
{
    uint32_t all = UINT32_MAX;
    for (size_t i = 0; i < LANES_PER_GROUP; i++)
        all &= masks[i];
    return all;
}

static inline void load_group(const uint8_t *base, const uint32_t *offsets, uint32_t *const *words)
{
    for (size_t lane = 0; lane < LANES_PER_GROUP; lane++) {
        uint32_t row[IR_MAX_PARTS];
        memcpy(row, base + offsets[lane], sizeof row);
        for (size_t i = 0; i < IR_MAX_PARTS; i++)
            words[i][lane] = row[i];
    }
}

static inline void store_group(uint8_t *base, const uint32_t *offsets, const uint32_t *const *words)
{
    for (size_t lane = 0; lane < LANES_PER_GROUP; lane++) {
        uint32_t row[] = {words[0][lane], words[1][lane], words[2][lane], words[3][lane]};
        memcpy(base + offsets[lane], row, sizeof row);
    }
}

#define KERNEL_SET baseline_kernels
#include "interp/kernels.h"
