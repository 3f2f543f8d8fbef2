// BC7: section 19.5.14 of the Direct3D 11.3 functional specification, which fixes every bit of the result.
#include "resource/subsets.h"

enum { CHANNELS = 4, ALPHA = 3, CHANNEL_BITS = 8 };

// The widths of a mode's fields, in the order that they lie in.
typedef struct Mode {
    uint8_t subsets;
    uint8_t partition, rotation, selector;
    uint8_t colour, alpha;
    uint8_t endpoint_low_bit, subset_low_bit; // the P-bit, which all channels share
    uint8_t index, second_index;
} Mode;

static const Mode modes[] = {
    {3, .partition = 4, .colour = 4, .endpoint_low_bit = 1, .index = 3},
    {2, .partition = 6, .colour = 6, .subset_low_bit = 1, .index = 3},
    {3, .partition = 6, .colour = 5, .index = 2},
    {2, .partition = 6, .colour = 7, .endpoint_low_bit = 1, .index = 2},
    {1, .rotation = 2, .selector = 1, .colour = 5, .alpha = 6, .index = 2, .second_index = 3},
    {1, .rotation = 2, .colour = 7, .alpha = 8, .index = 2, .second_index = 2},
    {1, .colour = 7, .alpha = 7, .endpoint_low_bit = 1, .index = 4},
    {2, .partition = 6, .colour = 5, .alpha = 5, .endpoint_low_bit = 1, .index = 2},
};

typedef int32_t Endpoint[CHANNELS];

// The top bits repeat in those that are missing.
static int32_t widen(uint32_t code, uint32_t bits)
{
    code <<= CHANNEL_BITS - bits;
    return (int32_t)(code | code >> bits);
}

static void take_endpoints(BlockBits *bits, const Mode *mode, Endpoint *endpoints)
{
    uint32_t count = 2u * mode->subsets, codes[2 * MAX_SUBSETS][CHANNELS] = {0};
    const uint32_t widths[] = {mode->colour, mode->colour, mode->colour, mode->alpha};
    for (uint32_t c = 0; c < CHANNELS; c++)
        for (uint32_t i = 0; i < count; i++)
            codes[i][c] = take_bits(bits, widths[c]);

    uint32_t extra = mode->endpoint_low_bit | mode->subset_low_bit, low_bit = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (i % 2 == 0 || mode->endpoint_low_bit)
            low_bit = take_bits(bits, extra);
        for (uint32_t c = 0; c < CHANNELS; c++)
            endpoints[i][c] =
                widths[c] ? widen(codes[i][c] << extra | low_bit, widths[c] + extra) : UINT8_MAX;
    }
}

void decode_bc7(const uint8_t *block, Texels texels)
{
    memset(texels, 0, sizeof(Texels));
    if (!block[0]) // the reserved mode is transparent black
        return;
    BlockBits bits;
    memcpy(&bits, block, sizeof bits);
    uint32_t number = lowest_bit(block[0]);
    const Mode *mode = &modes[number];
    take_bits(&bits, number + 1);
    Partition partition = find_partition(mode->subsets, take_bits(&bits, mode->partition));
    uint32_t rotation = take_bits(&bits, mode->rotation), selector = take_bits(&bits, mode->selector);
    Endpoint endpoints[2 * MAX_SUBSETS] = {0};
    take_endpoints(&bits, mode, endpoints);

    uint8_t weights[2][BLOCK_TEXELS];
    take_weights(&bits, partition, mode->index, weights[0]);
    if (mode->second_index)
        take_weights(&bits, partition, mode->second_index, weights[1]);
    else
        memcpy(weights[1], weights[0], sizeof weights[0]);

    uint32_t scalar = (rotation + ALPHA) % CHANNELS; // the channel that changes places with alpha
    for (uint32_t c = 0; c < CHANNELS; c++) {
        uint32_t stored = c == scalar ? ALPHA : c == ALPHA ? scalar : c;
        const uint8_t *weight = weights[(stored == ALPHA) ^ selector];
        for (uint32_t i = 0; i < BLOCK_TEXELS; i++) {
            Endpoint *pair = &endpoints[2 * subset_of(partition, i)];
            texels[i] |= (uint64_t)weigh_endpoints(pair[0][stored], pair[1][stored], weight[i])
                         << CHANNEL_BITS * c;
        }
    }
}
