// The block decoders against independent ones, on random blocks of every mode.
#include "support/fixture.h"

#include <stdlib.h>

enum { BLOCKS = 4096, BLOCK_BYTES = 16, SIDE = 256 };

static swz_resource *expand(swz_format format, uint32_t side, const void *blocks, size_t bytes)
{
    swz_resource_options options = {.size = sizeof options,
                                    .dimension = SWZ_DIMENSION_2D,
                                    .format = format,
                                    .width = side,
                                    .height = side,
                                    .data = blocks,
                                    .data_size = bytes};
    swz_resource *texture;
    assert_ok(swz_resource_create(fixture.context, &options, &texture, fixture.diagnostics));
    return texture;
}

// Each byte is the top of the next state of a linear congruential generator. Then the mode's bits are set.
static uint32_t hash_of_mode(swz_format format, uint32_t mode, uint32_t mode_bits)
{
    static uint8_t blocks[BLOCKS * BLOCK_BYTES];
    uint32_t state = mode + 1, hash = 0x811c9dc5;
    for (size_t i = 0; i < sizeof blocks; i++) {
        state = state * 1664525 + 1013904223;
        blocks[i] = i % BLOCK_BYTES ? state >> 24 : state >> 24 >> mode_bits << mode_bits | mode;
    }
    swz_resource *texture = expand(format, SIDE, blocks, sizeof blocks);
    const swz_resource_options *info = swz_resource_get_info(texture);
    for (size_t i = 0; i < info->data_size; i++)
        hash = (hash ^ ((const uint8_t *)info->memory)[i]) * 0x01000193;
    swz_resource_destroy(texture);
    return hash;
}

// The hashes are FNV-1a of the texels that bcdec 0.98 gives, through the Python package imagecodecs.
// Pillow 12.3 gives the same for all but the reserved mode, which it makes opaque.
static void bc7_has_the_bits_of_bcdec(void **state)
{
    static const uint32_t hashes[] = {0x4607691c, 0x84b9cccd, 0xf7adc75c, 0xdf07112e, 0xa8c0b29b,
                                      0x24ea4016, 0x74aee4a4, 0x7038e7ae, 0xf5ec9dc5};
    for (uint32_t mode = 0; mode < COUNT_OF(hashes); mode++)
        assert_int_equal(hash_of_mode(SWZ_FORMAT_BC7_UNORM, 1u << mode & UINT8_MAX, MIN(mode + 1, 8)),
                         hashes[mode]);
}

// From bcdec too, with an alpha of 1 added. The last four modes are reserved.
static void bc6h_has_the_bits_of_bcdec(void **state)
{
    static const struct {
        uint32_t mode, as_unsigned, as_signed;
    } cases[] = {
        {0x00, 0xdfc5e94d, 0x8ff37f61}, {0x01, 0x9165ef95, 0x101ac494}, {0x02, 0x9fe9e913, 0x250276da},
        {0x06, 0x53cc235e, 0xb5c71eda}, {0x0a, 0x497516ac, 0xf4a369cd}, {0x0e, 0x26dd01f4, 0x7e8a5908},
        {0x12, 0x295f0d13, 0x4a05af2c}, {0x16, 0xfe93ee34, 0x5c1a325e}, {0x1a, 0x46ddf991, 0xcd66dbaf},
        {0x1e, 0x5c208ec9, 0xd13af598}, {0x03, 0xabf8d8d5, 0x9f407a10}, {0x07, 0xc17bc010, 0x6f37b07c},
        {0x0b, 0xd5f341ae, 0xdf5c8a3f}, {0x0f, 0x4725cabc, 0x19d0057d}, {0x13, 0x301c9dc5, 0x301c9dc5},
        {0x17, 0x301c9dc5, 0x301c9dc5}, {0x1b, 0x301c9dc5, 0x301c9dc5}, {0x1f, 0x301c9dc5, 0x301c9dc5},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint32_t mode = cases[i].mode, bits = mode < 2 ? 2 : 5;
        assert_int_equal(hash_of_mode(SWZ_FORMAT_BC6H_UF16, mode, bits), cases[i].as_unsigned);
        assert_int_equal(hash_of_mode(SWZ_FORMAT_BC6H_SF16, mode, bits), cases[i].as_signed);
    }
}

static uint8_t hex_byte(const char *digits, size_t index)
{
    return strtoul((char[]){digits[2 * index], digits[2 * index + 1], 0}, NULL, 16);
}

// Direct3D lets decoders of BC1-5 round as they like. Each case is a block, for each order of its endpoints,
// and the texels that Pillow 12.3 gives along its diagonal. Pillow adds 128 to a signed value.
static void bc1_to_5_are_near_pillow(void **state)
{
    static const struct {
        const char *format, *block, *diagonal;
    } cases[] = {
        {"bc1_unorm", "ffe42279f3bd0683", "9f4c5fff9f4c5fffe79effffc375afff"},
        {"bc1_unorm", "2279ffe4f3bd0683", "00000000000000007b2410ffb16187ff"},
        {"bc2_unorm", "66a852c1bb9651f3cd18ec08f6a4e724", "12196866081c63551219686618186bff"},
        {"bc2_unorm", "66a852c1bb9651f3ec08cd18f6a4e724", "0d1a656618186b550d1a6566081c63ff"},
        {"bc3_unorm", "d26facd2aeb0daf2a972cd3fa02fd44f", "73554aa74cc3609939fb6bc339fb6b7d"},
        {"bc3_unorm", "6fd2acd2aeb0daf2cd3fa972a02fd44f", "39fb6baa5f8c55be73554a8273554aff"},
        {"bc4_unorm", "487078de451f5f6c", "48586058"},
        {"bc4_unorm", "704878de451f5f6c", "70645e64"},
        {"bc5_unorm", "246dee453351e4d3ca3aca414c46c168", "00b500ca6d7700a0"},
        {"bc5_unorm", "6d24ee453351e4d33acaca414c46c168", "3856383a24ad3873"},
        {"bc5_snorm", "2afad1a4022cb28c6202f315321d0e07", "7ac68eb8aae295e2"},
        {"bc5_snorm", "fa2ad1a4022cb28c0262f315321d0e07", "aaa8a0bb7a829682"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const swz_format_info *format = swz_format_find(cases[i].format);
        uint8_t block[BLOCK_BYTES];
        for (size_t n = 0; n < format->bytes; n++)
            block[n] = hex_byte(cases[i].block, n);
        swz_resource *texture = expand(format->format, 4, block, format->bytes);
        float texels[16][4];
        assert_ok(swz_format_unpack(fixture.context, format->expands_to,
                                    swz_resource_get_info(texture)->memory, 16, texels));
        bool is_signed = strstr(format->name, "snorm");
        for (size_t n = 0; n < (size_t)4 * format->channels; n++) {
            float value = texels[n / format->channels * 5][n % format->channels];
            assert_float_equal(is_signed ? value * 127 + 128 : value * 255, hex_byte(cases[i].diagonal, n),
                               1.01);
        }
        swz_resource_destroy(texture);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(bc7_has_the_bits_of_bcdec),
                                       cmocka_unit_test(bc6h_has_the_bits_of_bcdec),
                                       cmocka_unit_test(bc1_to_5_are_near_pillow)};
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
