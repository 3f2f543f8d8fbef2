// BC6H: section 19.5.13 of the Direct3D 11.3 functional specification, which fixes every bit of the result.
#include "resource/subsets.h"

enum { CHANNELS = 3, HALF_BITS = 16, HALF_SIGN = 0x8000, HALF_ONE = 0x3c00 };
enum { MODE_CODES = 32, MOST_RUNS = 21, PARTITION_BITS = 5 };

// The specification's names: red, green and blue of the first subset's endpoints w and x, and of the second's
// y and z.
enum { RW, GW, BW, RX, GX, BX, RY, GY, BY, RZ, GZ, BZ, FIELDS };

// Bits of a field that lie together, from bit `first` up or down to bit `last`.
typedef struct Run {
    uint8_t field, last, first;
} Run;

// Table 2 of section 19.5.13.5, by the mode's code. A run of zeros ends a row, and reserved modes have none.
// clang-format off
static const Run modes[MODE_CODES][MOST_RUNS + 1] = {
    [0x00] = {{GY, 4, 4}, {BY, 4, 4}, {BZ, 4, 4}, {RW, 9, 0}, {GW, 9, 0}, {BW, 9, 0}, {RX, 4, 0},
              {GZ, 4, 4}, {GY, 3, 0}, {GX, 4, 0}, {BZ, 0, 0}, {GZ, 3, 0}, {BX, 4, 0}, {BZ, 1, 1},
              {BY, 3, 0}, {RY, 4, 0}, {BZ, 2, 2}, {RZ, 4, 0}, {BZ, 3, 3}},
    [0x01] = {{GY, 5, 5}, {GZ, 5, 4}, {RW, 6, 0}, {BZ, 1, 0}, {BY, 4, 4}, {GW, 6, 0}, {BY, 5, 5},
              {BZ, 2, 2}, {GY, 4, 4}, {BW, 6, 0}, {BZ, 3, 3}, {BZ, 4, 5}, {RX, 5, 0}, {GY, 3, 0},
              {GX, 5, 0}, {GZ, 3, 0}, {BX, 5, 0}, {BY, 3, 0}, {RY, 5, 0}, {RZ, 5, 0}},
    [0x02] = {{RW, 9, 0}, {GW, 9, 0}, {BW, 9, 0}, {RX, 4, 0}, {RW, 10, 10}, {GY, 3, 0}, {GX, 3, 0},
              {GW, 10, 10}, {BZ, 0, 0}, {GZ, 3, 0}, {BX, 3, 0}, {BW, 10, 10}, {BZ, 1, 1}, {BY, 3, 0},
              {RY, 4, 0}, {BZ, 2, 2}, {RZ, 4, 0}, {BZ, 3, 3}},
    [0x06] = {{RW, 9, 0}, {GW, 9, 0}, {BW, 9, 0}, {RX, 3, 0}, {RW, 10, 10}, {GZ, 4, 4}, {GY, 3, 0},
              {GX, 4, 0}, {GW, 10, 10}, {GZ, 3, 0}, {BX, 3, 0}, {BW, 10, 10}, {BZ, 1, 1}, {BY, 3, 0},
              {RY, 3, 0}, {BZ, 0, 0}, {BZ, 2, 2}, {RZ, 3, 0}, {GY, 4, 4}, {BZ, 3, 3}},
    [0x0a] = {{RW, 9, 0}, {GW, 9, 0}, {BW, 9, 0}, {RX, 3, 0}, {RW, 10, 10}, {BY, 4, 4}, {GY, 3, 0},
              {GX, 3, 0}, {GW, 10, 10}, {BZ, 0, 0}, {GZ, 3, 0}, {BX, 4, 0}, {BW, 10, 10}, {BY, 3, 0},
              {RY, 3, 0}, {BZ, 2, 1}, {RZ, 3, 0}, {BZ, 3, 4}},
    [0x0e] = {{RW, 8, 0}, {BY, 4, 4}, {GW, 8, 0}, {GY, 4, 4}, {BW, 8, 0}, {BZ, 4, 4}, {RX, 4, 0},
              {GZ, 4, 4}, {GY, 3, 0}, {GX, 4, 0}, {BZ, 0, 0}, {GZ, 3, 0}, {BX, 4, 0}, {BZ, 1, 1},
              {BY, 3, 0}, {RY, 4, 0}, {BZ, 2, 2}, {RZ, 4, 0}, {BZ, 3, 3}},
    [0x12] = {{RW, 7, 0}, {GZ, 4, 4}, {BY, 4, 4}, {GW, 7, 0}, {BZ, 2, 2}, {GY, 4, 4}, {BW, 7, 0},
              {BZ, 4, 3}, {RX, 5, 0}, {GY, 3, 0}, {GX, 4, 0}, {BZ, 0, 0}, {GZ, 3, 0}, {BX, 4, 0},
              {BZ, 1, 1}, {BY, 3, 0}, {RY, 5, 0}, {RZ, 5, 0}},
    [0x16] = {{RW, 7, 0}, {BZ, 0, 0}, {BY, 4, 4}, {GW, 7, 0}, {GY, 4, 5}, {BW, 7, 0}, {GZ, 5, 5},
              {BZ, 4, 4}, {RX, 4, 0}, {GZ, 4, 4}, {GY, 3, 0}, {GX, 5, 0}, {GZ, 3, 0}, {BX, 4, 0},
              {BZ, 1, 1}, {BY, 3, 0}, {RY, 4, 0}, {BZ, 2, 2}, {RZ, 4, 0}, {BZ, 3, 3}},
    [0x1a] = {{RW, 7, 0}, {BZ, 1, 1}, {BY, 4, 4}, {GW, 7, 0}, {BY, 5, 5}, {GY, 4, 4}, {BW, 7, 0},
              {BZ, 4, 5}, {RX, 4, 0}, {GZ, 4, 4}, {GY, 3, 0}, {GX, 4, 0}, {BZ, 0, 0}, {GZ, 3, 0},
              {BX, 5, 0}, {BY, 3, 0}, {RY, 4, 0}, {BZ, 2, 2}, {RZ, 4, 0}, {BZ, 3, 3}},
    [0x1e] = {{RW, 5, 0}, {GZ, 4, 4}, {BZ, 1, 0}, {BY, 4, 4}, {GW, 5, 0}, {GY, 5, 5}, {BY, 5, 5},
              {BZ, 2, 2}, {GY, 4, 4}, {BW, 5, 0}, {GZ, 5, 5}, {BZ, 3, 3}, {BZ, 4, 5}, {RX, 5, 0},
              {GY, 3, 0}, {GX, 5, 0}, {GZ, 3, 0}, {BX, 5, 0}, {BY, 3, 0}, {RY, 5, 0}, {RZ, 5, 0}},
    [0x03] = {{RW, 9, 0}, {GW, 9, 0}, {BW, 9, 0}, {RX, 9, 0}, {GX, 9, 0}, {BX, 9, 0}},
    [0x07] = {{RW, 9, 0}, {GW, 9, 0}, {BW, 9, 0}, {RX, 8, 0}, {RW, 10, 10}, {GX, 8, 0}, {GW, 10, 10},
              {BX, 8, 0}, {BW, 10, 10}},
    [0x0b] = {{RW, 9, 0}, {GW, 9, 0}, {BW, 9, 0}, {RX, 7, 0}, {RW, 10, 11}, {GX, 7, 0}, {GW, 10, 11},
              {BX, 7, 0}, {BW, 10, 11}},
    [0x0f] = {{RW, 9, 0}, {GW, 9, 0}, {BW, 9, 0}, {RX, 3, 0}, {RW, 10, 15}, {GX, 3, 0}, {GW, 10, 15},
              {BX, 3, 0}, {BW, 10, 15}},
};
// clang-format on

typedef struct Fields {
    int32_t values[FIELDS];
    uint32_t widths[FIELDS];
} Fields;

static Fields take_fields(BlockBits *bits, const Run *run)
{
    Fields fields = {0};
    for (; run->field || run->last; run++) {
        uint32_t count = 1u + MAX(run->first, run->last) - MIN(run->first, run->last), value = 0;
        if (run->first <= run->last)
            value = take_bits(bits, count) << run->first;
        else
            for (uint32_t i = 0; i < count; i++)
                value |= take_bits(bits, 1) << (run->first - i);
        fields.values[run->field] |= (int32_t)value;
        fields.widths[run->field] += count;
    }
    return fields;
}

static int32_t with_sign(int32_t code, uint32_t bits)
{
    int32_t sign = 1 << bits >> 1;
    return (code ^ sign) - sign;
}

// Spreads a code over 16 bits.
static int32_t unquantise(int32_t code, uint32_t bits, bool is_signed)
{
    if (is_signed)
        code = with_sign(code, bits);
    if (bits == HALF_BITS || !code)
        return code;
    int32_t magnitude = code < 0 ? -code : code;
    if (magnitude >= (1 << (bits - is_signed)) - 1)
        magnitude = is_signed ? INT16_MAX : UINT16_MAX;
    else
        magnitude = (2 * magnitude + 1) << (HALF_BITS - 1 - bits);
    return code < 0 ? -magnitude : magnitude;
}

// A field that is narrower than w is a difference from it.
static int32_t endpoint_of(const Fields *fields, uint32_t field, bool is_signed)
{
    uint32_t bits = fields->widths[RW];
    int32_t code = fields->values[field];
    if (fields->widths[field] < bits)
        code =
            (fields->values[field % CHANNELS] + with_sign(code, fields->widths[field])) & ((1 << bits) - 1);
    return unquantise(code, bits, is_signed);
}

static uint64_t half_of(int32_t value, bool is_signed)
{
    uint64_t magnitude = (uint64_t)(value < 0 ? -value : value) * 31 >> (is_signed ? 5 : 6);
    return value < 0 && magnitude ? magnitude | HALF_SIGN : magnitude;
}

void decode_bc6h(const uint8_t *block, bool is_signed, Texels texels)
{
    for (uint32_t i = 0; i < BLOCK_TEXELS; i++)
        texels[i] = (uint64_t)HALF_ONE << CHANNELS * HALF_BITS;
    BlockBits bits;
    memcpy(&bits, block, sizeof bits);
    uint32_t code = take_bits(&bits, block[0] & 2 ? 5 : 2);
    Fields fields = take_fields(&bits, modes[code]);
    if (!fields.widths[RW]) // a reserved mode is opaque black
        return;
    int32_t endpoints[FIELDS];
    for (uint32_t field = 0; field < FIELDS; field++)
        endpoints[field] = endpoint_of(&fields, field, is_signed);

    bool is_split = fields.widths[RY];
    Partition partition = find_partition(1 + is_split, take_bits(&bits, is_split ? PARTITION_BITS : 0));
    uint8_t weights[BLOCK_TEXELS];
    take_weights(&bits, partition, is_split ? 3 : 4, weights);
    for (uint32_t i = 0; i < BLOCK_TEXELS; i++) {
        const int32_t *pair = &endpoints[subset_of(partition, i) ? RY : RW];
        for (uint32_t c = 0; c < CHANNELS; c++)
            texels[i] |= half_of(weigh_endpoints(pair[c], pair[CHANNELS + c], weights[i]), is_signed)
                         << c * HALF_BITS;
    }
}
