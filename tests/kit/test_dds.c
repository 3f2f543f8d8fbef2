// The DDS headers that D3DX, NVTT and DirectXTex write, and the faults that DirectXTex forgives.
#include "kit/fixture.h"
#include "support/test.h"

#include "base/bits.h"

// Words of a file.
enum {
    SIZE = 1,
    HAS,
    HEIGHT,
    WIDTH,
    PITCH,
    DEPTH,
    LEVELS,
    WRITER = 17,
    FLAGS = 20,
    CODE,
    BITS,
    MASKS,
    CAPS = 28,
    BODY = 32,
    DX10_BODY = 37,
    WORDS = 320
};
enum { ALPHA = 0x1, FOUR_CC = 0x4, PALETTE = 0x20, RGB = 0x40, LUMINANCE = 0x20000, BUMP = 0x80000 };

#define LETTERS(a, b, c, d) ((a) | (b) << 8 | (c) << 16 | (uint32_t)(d) << 24)
#define CODED(...) [FLAGS] = FOUR_CC, [CODE] = LETTERS(__VA_ARGS__)
#define DX10(...) CODED('D', 'X', '1', '0'), [BODY] = __VA_ARGS__

typedef struct File {
    uint32_t words[WORDS]; // a size, height or width of 0 stands for the usual one
    size_t bytes;          // 0: all
} File;

static KitFixture kit;
static swz_resource *texture;

static swz_status try_to_load(File file)
{
    file.words[0] = LETTERS('D', 'D', 'S', ' ');
    file.words[SIZE] = file.words[SIZE] ? file.words[SIZE] : 124;
    file.words[HEIGHT] = MAX(file.words[HEIGHT], 1);
    file.words[WIDTH] = MAX(file.words[WIDTH], 1);
    swz_source source = {
        .name = "a.dds", .data = file.words, .data_size = file.bytes ? file.bytes : sizeof file.words};
    swz_resource_destroy(texture);
    return swz_image_load(kit.kit, &source, NULL, &texture, kit.diagnostics);
}

static const swz_resource_options *load(File file)
{
    assert_int_equal(try_to_load(file), SWZ_OK);
    return swz_resource_get_info(texture);
}

static void headers_name_their_formats(void **state)
{
    static const struct {
        const char *held;
        File file;
    } cases[] = {
        {"r10g10b10a2_unorm", {{[FLAGS] = RGB | ALPHA, 0, 32, 0x3ff00000, 0xffc00, 0x3ff, 0xc0000000}}},
        {"b10g10r10a2_unorm", {{[FLAGS] = RGB | ALPHA, 0, 32, 0x3ff, 0xffc00, 0x3ff00000, 0xc0000000}}},
        {"a2w10v10u10", {{[FLAGS] = BUMP | ALPHA, 0, 32, 0x3ff00000, 0xffc00, 0x3ff, 0xc0000000}}},
        {"a8l8", {{[FLAGS] = RGB | ALPHA, 0, 16, 0xff, 0, 0, 0xff00}}},
        {"l16", {{[FLAGS] = LUMINANCE, 0, 16, 0xffff, 0xffff, 0xffff}}},
        {"a8_unorm", {{[FLAGS] = 0x2, 0, 8, 0xff, 0xff, 0xff, 0xff}}},
        {"r8g8b8x8_unorm", {{[FLAGS] = RGB, 0, 24, 0xff, 0xff00, 0xff0000, 0xff000000}}},
        {"d16_unorm", {{[FLAGS] = 0x400, 0, 16, 0, 0xffff}}},
        {"b5g6r5_unorm", {{[FLAGS] = FOUR_CC, 23}}},
        {"cxv8u8", {{[FLAGS] = FOUR_CC, 117}}},
        {"r16g16_unorm", {{CODED('A', '2', 'X', 'Y')}}},
        {"r8g8b8a8_unorm", {{CODED('R', 'X', 'G', 'B')}}},
        {"r8g8b8a8_unorm", {{CODED('B', 'C', '7', 0)}}},
        {"r8g8b8a8_unorm", {{CODED('U', 'Y', 'V', 'Y')}}},
        {"r16g16b16a16_float", {{CODED('B', 'C', '6', 'H')}}},
        {"r8g8b8a8_unorm", {{[SIZE] = 24, [CODE] = LETTERS('D', 'X', 'T', '1')}}},
        {"r8g8b8a8_unorm", {{[FLAGS] = 0x40000000 | FOUR_CC, LETTERS('D', 'X', 'T', '1')}}},
        {"r8g8b8a8_unorm_srgb",
         {{[WRITER] = LETTERS('N', 'V', 'T', 'T'),
           [FLAGS] = 0xc0000000 | FOUR_CC,
           LETTERS('D', 'X', 'T', '1')}}},
        {"r8g8b8a8_unorm_srgb", {{DX10(99, 3)}}},
        {"b8g8r8a8_unorm", {{DX10(90, 0)}}},
        {"r32g32_float", {{DX10(15, 3)}}},
        {"r24g8_typeless", {{DX10(44, 3)}}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(swz_format_get_info(load(cases[i].file)->format)->name, cases[i].held);
}

static void a_palette_comes_before_the_texels(void **state)
{
    File file = {{[FLAGS] = PALETTE, 0, 8, [BODY + 2] = 0x44332211, [BODY + 256] = 0x9902}};
    assert_memory_equal(load(file)->memory, "\x11\x22\x33\x44", 4);
    file.words[FLAGS] |= ALPHA;
    file.words[BITS] = 16;
    assert_memory_equal(load(file)->memory, "\x11\x22\x33\x99", 4);
    file.bytes = 1000;
    assert_int_not_equal(try_to_load(file), SWZ_OK);
    assert_non_null(strstr(expect_rule(&kit, "bad-image")->message, "within its palette"));
}

static void wrong_counts_are_mended(void **state)
{
    assert_int_equal(load((File){{[WIDTH] = 4, [LEVELS] = 9, CODED('D', 'X', 'T', '1')}})->levels, 3);
    assert_int_equal(load((File){{[HEIGHT] = 7, DX10(28, 2)}})->height, 1);
    assert_int_equal(load((File){{[HAS] = 0x800000, [DEPTH] = 1, CODED('D', 'X', 'T', '1')}})->dimension,
                     SWZ_DIMENSION_2D);
    // The levels take 32, 8, 8 and 8 bytes.
    File cut = {{[HEIGHT] = 8, 8, [LEVELS] = 4, CODED('D', 'X', 'T', '1')}, BODY * sizeof(uint32_t) + 32};
    assert_int_equal(load(cut)->levels, 1);
    cut.bytes += 4;
    assert_int_equal(try_to_load(cut), SWZ_ERROR_ARGUMENT);
    cut.bytes += 6;
    assert_int_equal(load(cut)->levels, 2);
    // An array's size counts cubes, unless the file has only that many faces.
    assert_int_equal(load((File){{DX10(28, 3, 4, 6)}, (DX10_BODY + 36) * sizeof(uint32_t)})->layers, 36);
    assert_int_equal(load((File){{DX10(28, 3, 4, 6)}, (DX10_BODY + 6) * sizeof(uint32_t)})->layers, 6);
}

static void rows_may_be_padded_to_words(void **state)
{
    File file = {
        {[HEIGHT] = 2, 3, 4, [LEVELS] = 2, [FLAGS] = LUMINANCE, 0, 8, 0xff, [BODY] = 0x030201, 0x060504, 7},
        (BODY + 3) * sizeof(uint32_t)};
    assert_memory_equal(load(file)->memory, "\1\2\3\4\5\6\7", 7);
    file.bytes = BODY * sizeof(uint32_t) + 7; // the pitch alone is not believed
    assert_memory_equal(load(file)->memory, "\1\2\3\0\4\5\6", 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(headers_name_their_formats), cmocka_unit_test(a_palette_comes_before_the_texels),
        cmocka_unit_test(wrong_counts_are_mended), cmocka_unit_test(rows_may_be_padded_to_words)};
    kit_fixture_open(&kit, NULL, NULL);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    swz_resource_destroy(texture);
    kit_fixture_close(&kit);
    return failures;
}
