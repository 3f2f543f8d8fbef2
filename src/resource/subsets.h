// What BC6H and BC7 share: a block is a stream of bits, and its texels fall into subsets, each of which
// interpolates between two endpoints (D3D11.3 sections 19.5.13 and 19.5.14).
#pragma once

#include "resource/blocks.h"

enum { MAX_SUBSETS = 3 };

typedef struct BlockBits {
    uint64_t low, high;
} BlockBits;

// Removes the lowest `count` bits, which are fewer than 32.
static inline uint32_t take_bits(BlockBits *bits, uint32_t count)
{
    uint32_t taken = (uint32_t)bits->low & ((1u << count) - 1);
    bits->low = bits->low >> count | bits->high << 1 << (63 - count);
    bits->high >>= count;
    return taken;
}

typedef struct Partition {
    uint32_t subsets; // two bits for each texel
    uint32_t anchors; // a bit for each texel whose index lacks its top bit
} Partition;

// `number` is below 64.
Partition find_partition(uint32_t subset_count, uint32_t number);

static inline size_t subset_of(Partition partition, uint32_t texel)
{
    return partition.subsets >> 2 * texel & 3;
}

// Takes an index of 2, 3 or 4 bits for each texel, and gives the weight of its second endpoint.
void take_weights(BlockBits *bits, Partition partition, uint32_t index_bits, uint8_t weights[BLOCK_TEXELS]);

// Weights are in 64ths.
static inline int32_t weigh_endpoints(int32_t first, int32_t second, int32_t weight)
{
    return (first * (64 - weight) + second * weight + 32) >> 6;
}
