// Kernels for any CPU: SSE2 on x86-64, NEON on AArch64.
#include "interp/machine.h"

typedef uint32_t Vector VECTOR_OF(16);

#define unit_operation(...) false

static inline uint32_t lanes_at_most(const uint32_t *words, uint32_t most)
{
    uint32_t lanes = 0;
    for (uint32_t i = 0; i < LANES_PER_GROUP; i++)
        lanes |= words[i] <= most ? 1u << i : 0;
    return lanes;
}

static inline uint32_t lanes_set(const uint32_t *masks)
{
    uint32_t lanes = 0;
    for (uint32_t i = 0; i < LANES_PER_GROUP; i++)
        lanes |= masks[i] & 1u << i;
    return lanes;
}

static ALWAYS_INLINE void load_group(const uint8_t *base, const uint32_t *offsets, uint32_t *const *words)
{
    for (size_t lane = 0; lane < LANES_PER_GROUP; lane++) {
        uint32_t row[IR_MAX_PARTS];
        memcpy(row, base + offsets[lane], sizeof row);
        for (size_t i = 0; i < IR_MAX_PARTS; i++)
            words[i][lane] = row[i];
    }
}

static ALWAYS_INLINE void store_group(uint8_t *base, const uint32_t *offsets, const uint32_t *const *words,
                                      uint32_t bytes)
{
    for (size_t lane = 0; lane < LANES_PER_GROUP; lane++) {
        uint32_t row[] = {words[0][lane], words[1][lane], words[2][lane], words[3][lane]};
        memcpy(base + offsets[lane], row, bytes);
    }
}

#define KERNEL_SET baseline_kernels
#include "interp/kernels.h"
