#include "image/dds_formats.h"

// A format's D3DFORMAT, which may stand in place of a four-letter code, and its masks. Either may be 0.
static const struct {
    const char *name;
    uint32_t number, kind, bits, masks[4];
} formats[] = {
    {"r8g8b8", 20, PIXELS_RGB, 24, {0xff0000, 0xff00, 0xff}},
    {"r8g8b8_unorm", 0, PIXELS_RGB, 24, {0xff, 0xff00, 0xff0000}},
    {"a8r8g8b8", 21, PIXELS_RGB, 32, {0xff0000, 0xff00, 0xff, 0xff000000}},
    {"x8r8g8b8", 22, PIXELS_RGB, 32, {0xff0000, 0xff00, 0xff}},
    {"r5g6b5", 23, PIXELS_RGB, 16, {0xf800, 0x7e0, 0x1f}},
    {"x1r5g5b5", 24, PIXELS_RGB, 16, {0x7c00, 0x3e0, 0x1f}},
    {"a1r5g5b5", 25, PIXELS_RGB, 16, {0x7c00, 0x3e0, 0x1f, 0x8000}},
    {"a4r4g4b4", 26, PIXELS_RGB, 16, {0xf00, 0xf0, 0xf, 0xf000}},
    {"r3g3b2", 27, PIXELS_RGB, 8, {0xe0, 0x1c, 0x3}},
    {"a8", 28, PIXELS_ALPHA | PIXELS_HAVE_ALPHA, 8, {0, 0, 0, 0xff}},
    {"a8r3g3b2", 29, PIXELS_RGB, 16, {0xe0, 0x1c, 0x3, 0xff00}},
    {"x4r4g4b4", 30, PIXELS_RGB, 16, {0xf00, 0xf0, 0xf}},
    {"a8b8g8r8", 32, PIXELS_RGB, 32, {0xff, 0xff00, 0xff0000, 0xff000000}},
    {"x8b8g8r8", 33, PIXELS_RGB, 32, {0xff, 0xff00, 0xff0000}},
    {"g16r16", 34, PIXELS_RGB, 32, {0xffff, 0xffff0000}},
    {"r8g8_unorm", 0, PIXELS_RGB, 16, {0xff, 0xff00}},
    {"a8p8", 40, PIXELS_PALETTE, 16, {0}},
    {"p8", 41, PIXELS_PALETTE, 8, {0}},
    {"l8", 50, PIXELS_LUMINANCE, 8, {0xff}},
    {"a8l8", 51, PIXELS_LUMINANCE | PIXELS_RGB, 16, {0xff, 0, 0, 0xff00}},
    {"a8l8", 0, PIXELS_LUMINANCE, 8, {0xff, 0, 0, 0xff00}}, // a wrong count of bits, which some files have
    {"l8", 0, PIXELS_LUMINANCE, 8, {0xff000000}},           // as Pillow writes it
    {"a4l4", 52, PIXELS_LUMINANCE, 8, {0xf, 0, 0, 0xf0}},
    {"l16", 81, PIXELS_LUMINANCE, 16, {0xffff}},
    {"v8u8", 60, PIXELS_BUMP, 16, {0xff, 0xff00}},
    {"l6v5u5", 61, PIXELS_BUMP_LUMINANCE, 16, {0x1f, 0x3e0, 0xfc00}},
    {"x8l8v8u8", 62, PIXELS_BUMP_LUMINANCE, 32, {0xff, 0xff00, 0xff0000}},
    {"q8w8v8u8", 63, PIXELS_BUMP, 32, {0xff, 0xff00, 0xff0000, 0xff000000}},
    {"v16u16", 64, PIXELS_BUMP, 32, {0xffff, 0xffff0000}},
    {"w11v11u10", 65, PIXELS_BUMP, 32, {0x3ff, 0x1ffc00, 0xffe00000}},
    {"a2w10v10u10", 67, PIXELS_BUMP, 32, {0x3ff, 0xffc00, 0x3ff00000, 0xc0000000}},
    {"d16", 70, PIXELS_DEPTH, 16, {0}},
    {"r32f", 114, PIXELS_RGB, 32, {0xffffffff}},

    // D3DX exchanges the first and third masks of 10:10:10:2.
    {"a2b10g10r10", 31, PIXELS_RGB, 32, {0x3ff00000, 0xffc00, 0x3ff, 0xc0000000}},
    {"a2r10g10b10", 35, PIXELS_RGB, 32, {0x3ff, 0xffc00, 0x3ff00000, 0xc0000000}},
    {"a2w10v10u10", 0, PIXELS_BUMP, 32, {0x3ff00000, 0xffc00, 0x3ff, 0xc0000000}},

    // NVTT 1 writes luminance as red, which Direct3D 9 has no format for.
    {"r8_or_l8", 0, PIXELS_RGB, 8, {0xff}},
    {"r16_or_l16", 0, PIXELS_RGB, 16, {0xffff}},

    {"a16b16g16r16", .number = 36},
    {"d16", .number = 80},
    {"d32f", .number = 82},
    {"q16w16v16u16", .number = 110},
    {"r16f", .number = 111},
    {"g16r16f", .number = 112},
    {"a16b16g16r16f", .number = 113},
    {"g32r32f", .number = 115},
    {"a32b32g32r32f", .number = 116},
    {"cxv8u8", .number = 117},
};

// Runs of codes, beside those that are a format's name, such as DXT1, ATI2 and YUY2.
static const struct {
    const char *name, *codes;
} coded_formats[] = {
    {"bc3_unorm", "A2D5 xGBR RxBG RBxG xRBG RGxB xGxR GXRB GRXB RXGB BRGX"}, // shaders reorder the channels
    {"bc4_unorm", "BC4U"},
    {"bc4_snorm", "BC4S"},
    {"bc5_unorm", "BC5U A2XY"},
    {"bc5_snorm", "BC5S"},
    {"bc6h_uf16", "BC6H"},
    {"bc7_unorm", "BC7L BC7"},
    {"r8g8_b8g8_unorm", "RGBG"},
    {"g8r8_g8b8_unorm", "GRGB"},
};

static const swz_format_info *match_masks(const PixelFormat *pixels)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (pixels->flags & formats[i].kind && formats[i].bits == pixels->bits &&
            memcmp(pixels->masks, formats[i].masks, sizeof pixels->masks) == 0)
            return swz_format_find(formats[i].name);
    return NULL;
}

// Writers leave anything in the fields that the flags do not call for.
static PixelFormat without_stray_fields(PixelFormat pixels)
{
    bool has_no_masks = pixels.flags & (PIXELS_PALETTE | PIXELS_DEPTH);
    if (has_no_masks || pixels.bits == 24 ||
        !(pixels.flags & (PIXELS_HAVE_ALPHA | PIXELS_ALPHA | PIXELS_BUMP)))
        pixels.masks[3] = 0;
    if (has_no_masks || (pixels.flags & ~(uint32_t)PIXELS_HAVE_ALPHA) == PIXELS_ALPHA)
        pixels.masks[0] = pixels.masks[1] = pixels.masks[2] = 0;
    if (pixels.flags & PIXELS_PALETTE && pixels.bits != 16)
        pixels.bits = 8;
    if (pixels.flags & PIXELS_LUMINANCE)
        pixels.masks[1] = pixels.masks[2] = 0;
    return pixels;
}

static const swz_format_info *find_by_masks(Image *image, PixelFormat pixels)
{
    PixelFormat tidied = without_stray_fields(pixels);
    const swz_format_info *format = match_masks(&tidied);
    format = format ? format : match_masks(&pixels);
    if (!format)
        (void)image_fails(
            image, "no supported format has %u bits and the masks %#x, %#x, %#x, %#x; save it as A8R8G8B8",
            pixels.bits, pixels.masks[0], pixels.masks[1], pixels.masks[2], pixels.masks[3]);
    return format;
}

static const swz_format_info *find_by_number(Image *image, uint32_t number)
{
    for (size_t i = 0; number && i < COUNT_OF(formats); i++)
        if (formats[i].number == number)
            return swz_format_find(formats[i].name);
    (void)image_fails(image, "D3DFORMAT %u is not supported; save it as DXT1-5 or uncompressed", number);
    return NULL;
}

static const swz_format_info *find_by_code(Image *image, const char *code)
{
    for (size_t i = 0; i < COUNT_OF(coded_formats); i++)
        for (Span codes = span_of(coded_formats[i].codes); codes.length;)
            if (span_is(span_take(&codes, ' '), code))
                return swz_format_find(coded_formats[i].name);
    const swz_format_info *format = swz_format_find(code);
    if (!format)
        (void)image_fails(image, "the format '%s' is not supported; save it as DXT1-5 or uncompressed", code);
    return format;
}

const swz_format_info *find_dds_format(Image *image, PixelFormat pixels)
{
    char code[FOUR_CC_BYTES + 1] = {0};
    memcpy(code, pixels.four_cc, FOUR_CC_BYTES);
    // Some files have a code and nothing else.
    if (!(pixels.flags & PIXELS_FOUR_CC) && (pixels.flags || !code[0]))
        return find_by_masks(image, pixels);
    return code[1] ? find_by_code(image, code) : find_by_number(image, (uint8_t)code[0]);
}
