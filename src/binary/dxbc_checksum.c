// The container's checksum: the MD5 rounds of RFC 1321, with a padding of its own.
#include "binary/dxbc.h"

enum { BLOCK_BYTES = 64, BLOCK_WORDS = 16, STEPS = 64, END_MARK = 0x80 };

// floor(2^32 * |sin(step + 1)|)
static const uint32_t sines[STEPS] = {
    0xd76aa478, 0xe8c7b756, 0x242070db, 0xc1bdceee, 0xf57c0faf, 0x4787c62a, 0xa8304613, 0xfd469501,
    0x698098d8, 0x8b44f7af, 0xffff5bb1, 0x895cd7be, 0x6b901122, 0xfd987193, 0xa679438e, 0x49b40821,
    0xf61e2562, 0xc040b340, 0x265e5a51, 0xe9b6c7aa, 0xd62f105d, 0x02441453, 0xd8a1e681, 0xe7d3fbc8,
    0x21e1cde6, 0xc33707d6, 0xf4d50d87, 0x455a14ed, 0xa9e3e905, 0xfcefa3f8, 0x676f02d9, 0x8d2a4c8a,
    0xfffa3942, 0x8771f681, 0x6d9d6122, 0xfde5380c, 0xa4beea44, 0x4bdecfa9, 0xf6bb4b60, 0xbebfbc70,
    0x289b7ec6, 0xeaa127fa, 0xd4ef3085, 0x04881d05, 0xd9d4d039, 0xe6db99e5, 0x1fa27cf8, 0xc4ac5665,
    0xf4292244, 0x432aff97, 0xab9423a7, 0xfc93a039, 0x655b59c3, 0x8f0ccc92, 0xffeff47d, 0x85845dd1,
    0x6fa87e4f, 0xfe2ce6e0, 0xa3014314, 0x4e0811a1, 0xf7537e82, 0xbd3af235, 0x2ad7d2bb, 0xeb86d391,
};

static const uint8_t rotations[4][4] = {{7, 12, 17, 22}, {5, 9, 14, 20}, {4, 11, 16, 23}, {6, 10, 15, 21}};

static void absorb(uint32_t state[DXBC_CHECKSUM_WORDS], const uint8_t *block)
{
    uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
#pragma GCC unroll 64
    for (unsigned step = 0; step < STEPS; step++) {
        unsigned round = step / BLOCK_WORDS;
        const uint32_t mixes[] = {(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d, c ^ (b | ~d)};
        const unsigned words[] = {step, 5 * step + 1, 3 * step + 5, 7 * step};
        uint32_t word = dxbc_word(block + words[round] % BLOCK_WORDS * DXBC_WORD_BYTES);
        uint32_t sum = a + mixes[round] + sines[step] + word;
        unsigned rotation = rotations[round][step % 4];
        a = d;
        d = c;
        c = b;
        b += sum << rotation | sum >> (32 - rotation);
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
}

static void put_word(uint8_t *bytes, uint32_t word)
{
    for (unsigned i = 0; i < DXBC_WORD_BYTES; i++)
        bytes[i] = (uint8_t)(word >> 8 * i);
}

void dxbc_checksum(const uint8_t *container, size_t size, uint32_t checksum[DXBC_CHECKSUM_WORDS])
{
    static const uint32_t start[DXBC_CHECKSUM_WORDS] = {0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476};
    memcpy(checksum, start, sizeof start);

    const uint8_t *data = container + DXBC_VERSION_AT;
    size_t left = size - DXBC_VERSION_AT;
    uint32_t bits = (uint32_t)left * 8;
    for (; left >= BLOCK_BYTES; left -= BLOCK_BYTES, data += BLOCK_BYTES)
        absorb(checksum, data);

    // The last block starts and ends with a form of the length. The tail lies between them if it fits.
    uint8_t block[BLOCK_BYTES] = {0};
    bool fits = left < BLOCK_BYTES - 2 * DXBC_WORD_BYTES;
    uint8_t *tail = fits ? block + DXBC_WORD_BYTES : block;
    memcpy(tail, data, left);
    tail[left] = END_MARK;
    if (!fits) {
        absorb(checksum, block);
        memset(block, 0, sizeof block);
    }
    put_word(block, bits);
    put_word(block + BLOCK_BYTES - DXBC_WORD_BYTES, bits >> 2 | 1);
    absorb(checksum, block);
}
