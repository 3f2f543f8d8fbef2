// DirectDraw Surface files, with the Direct3D 9 header or the DX10 one. Their texels lie as a resource's do.
#include "image/decode.h"

enum { CUBE_FACES = 6, FIRST_D3D9_FORMAT = 1000, FOUR_CC_BYTES = 4 };
enum {
    PIXELS_HAVE_ALPHA = 0x1,
    PIXELS_ALPHA = 0x2,
    PIXELS_FOUR_CC = 0x4,
    PIXELS_RGB = 0x40,
    PIXELS_LUMINANCE = 0x20000,
    PIXELS_BUMP_LUMINANCE = 0x40000,
    PIXELS_BUMP = 0x80000
};
enum { CAPS_CUBE = 0x200, CAPS_ALL_FACES = 0xfc00, CAPS_VOLUME = 0x200000 };
enum { DX10_1D = 2, DX10_2D, DX10_3D, DX10_CUBE_FLAG = 0x4 };

typedef struct PixelFormat {
    uint32_t size, flags;
    char four_cc[FOUR_CC_BYTES];
    uint32_t bits, masks[4];
} PixelFormat;

typedef struct Header {
    char magic[FOUR_CC_BYTES];
    uint32_t size, flags, height, width, pitch, depth, levels, reserved[11];
    PixelFormat pixels;
    uint32_t caps, shape_caps, unused[3];
} Header;

typedef struct Dx10Header {
    uint32_t format, dimension, flags, array_size, alpha_mode;
} Dx10Header;

static const struct {
    uint32_t kind, bits, masks[4];
    const char *name;
} masked_formats[] = {
    {PIXELS_RGB, 32, {0xff0000, 0xff00, 0xff, 0xff000000}, "a8r8g8b8"},
    {PIXELS_RGB, 32, {0xff0000, 0xff00, 0xff}, "x8r8g8b8"},
    {PIXELS_RGB, 32, {0xff, 0xff00, 0xff0000, 0xff000000}, "a8b8g8r8"},
    {PIXELS_RGB, 32, {0xff, 0xff00, 0xff0000}, "x8b8g8r8"},
    {PIXELS_RGB, 32, {0x3ff, 0xffc00, 0x3ff00000, 0xc0000000}, "a2b10g10r10"},
    {PIXELS_RGB, 32, {0x3ff00000, 0xffc00, 0x3ff, 0xc0000000}, "a2r10g10b10"},
    {PIXELS_RGB, 32, {0xffff, 0xffff0000}, "g16r16"},
    {PIXELS_RGB, 32, {0xffffffff}, "r32f"},
    {PIXELS_RGB, 16, {0xf800, 0x7e0, 0x1f}, "r5g6b5"},
    {PIXELS_RGB, 16, {0x7c00, 0x3e0, 0x1f, 0x8000}, "a1r5g5b5"},
    {PIXELS_RGB, 16, {0x7c00, 0x3e0, 0x1f}, "x1r5g5b5"},
    {PIXELS_RGB, 16, {0xf00, 0xf0, 0xf, 0xf000}, "a4r4g4b4"},
    {PIXELS_RGB, 16, {0xf00, 0xf0, 0xf}, "x4r4g4b4"},
    {PIXELS_RGB, 16, {0xe0, 0x1c, 0x3, 0xff00}, "a8r3g3b2"},
    {PIXELS_RGB, 16, {0xff, 0xff00}, "r8g8_unorm"},
    {PIXELS_RGB, 16, {0xffff}, "r16_unorm"},
    {PIXELS_RGB, 8, {0xe0, 0x1c, 0x3}, "r3g3b2"},
    {PIXELS_RGB, 8, {0xff}, "r8_unorm"},
    {PIXELS_ALPHA, 8, {0, 0, 0, 0xff}, "a8"},
    {PIXELS_LUMINANCE, 8, {0xff}, "l8"},
    {PIXELS_LUMINANCE, 8, {0xf, 0, 0, 0xf0}, "a4l4"},
    {PIXELS_LUMINANCE, 16, {0xff, 0, 0, 0xff00}, "a8l8"},
    {PIXELS_LUMINANCE, 16, {0xffff}, "l16"},
    {PIXELS_BUMP, 16, {0xff, 0xff00}, "v8u8"},
    {PIXELS_BUMP, 32, {0xffff, 0xffff0000}, "v16u16"},
    {PIXELS_BUMP, 32, {0xff, 0xff00, 0xff0000, 0xff000000}, "q8w8v8u8"},
    {PIXELS_BUMP, 32, {0x3ff, 0xffc00, 0x3ff00000, 0xc0000000}, "a2w10v10u10"},
    {PIXELS_BUMP_LUMINANCE, 16, {0x1f, 0x3e0, 0xfc00}, "l6v5u5"},
    {PIXELS_BUMP_LUMINANCE, 32, {0xff, 0xff00, 0xff0000}, "x8l8v8u8"},
};

// Four letters, or a D3DFORMAT. The library knows DXT1 to DXT5, ATI1 and ATI2 by name.
static const struct {
    char code[FOUR_CC_BYTES + 1];
    const char *name;
} coded_formats[] = {
    {"BC4U", "bc4_unorm"},    {"BC4S", "bc4_snorm"},   {"BC5U", "bc5_unorm"}, {"BC5S", "bc5_snorm"},
    {{36}, "a16b16g16r16"},   {{110}, "q16w16v16u16"}, {{111}, "r16f"},       {{112}, "g16r16f"},
    {{113}, "a16b16g16r16f"}, {{114}, "r32f"},         {{115}, "g32r32f"},    {{116}, "a32b32g32r32f"},
};

// DXGI's typeless formats that pictures come in.
static const struct {
    uint32_t number;
    swz_format format;
} typeless_formats[] = {
    {27, SWZ_FORMAT_R8G8B8A8_UNORM}, {70, SWZ_FORMAT_BC1_UNORM},      {73, SWZ_FORMAT_BC2_UNORM},
    {76, SWZ_FORMAT_BC3_UNORM},      {79, SWZ_FORMAT_BC4_UNORM},      {82, SWZ_FORMAT_BC5_UNORM},
    {90, SWZ_FORMAT_B8G8R8A8_UNORM}, {92, SWZ_FORMAT_B8G8R8X8_UNORM},
};

bool is_dds(Span file)
{
    return file.length >= FOUR_CC_BYTES && memcmp(file.data, "DDS ", FOUR_CC_BYTES) == 0;
}

static bool take_header(Image *image, void *header, size_t bytes)
{
    swz_resource_options *options = &image->options;
    if (options->data_size < bytes)
        return image_fails(image, "the DDS file ends within its header");
    memcpy(header, options->data, bytes);
    options->data = (const char *)options->data + bytes;
    options->data_size -= bytes;
    return true;
}

static bool use_format(Image *image, const char *name)
{
    image->options.format = swz_format_find(name)->format;
    return true;
}

// No format has texels of three bytes, so they gain a fourth.
static bool widen_texels(Image *image, const char *name)
{
    enum { NARROW = 3, WIDE = 4 };
    const uint8_t *narrow = image->options.data;
    size_t count = image->options.data_size / NARROW;
    if (count > IMAGE_MAX_BYTES / WIDE)
        return image_fails(image, "the texture must be below 2 GiB");
    uint8_t *texels = arena_allocate(image->arena, count, WIDE);
    for (size_t i = 0; i < count; i++)
        memcpy(texels + i * WIDE, narrow + i * NARROW, NARROW);
    image->options.data = texels;
    image->options.data_size = count * WIDE;
    return use_format(image, name);
}

static bool read_masks(Image *image, PixelFormat pixels)
{
    // Writers leave anything in the masks that the flags do not call for.
    if (!(pixels.flags & (PIXELS_HAVE_ALPHA | PIXELS_ALPHA | PIXELS_BUMP)))
        pixels.masks[3] = 0;
    if (pixels.flags & PIXELS_LUMINANCE)
        pixels.masks[1] = pixels.masks[2] = 0;
    bool is_narrow = pixels.bits == 24;
    for (size_t i = 0; i < COUNT_OF(masked_formats); i++) {
        if (!(pixels.flags & masked_formats[i].kind) ||
            masked_formats[i].bits != (is_narrow ? 32 : pixels.bits) ||
            memcmp(pixels.masks, masked_formats[i].masks, sizeof pixels.masks) != 0)
            continue;
        return is_narrow ? widen_texels(image, masked_formats[i].name)
                         : use_format(image, masked_formats[i].name);
    }
    return image_fails(
        image, "no supported format has %u bits and the masks %#x, %#x, %#x, %#x; save it as A8R8G8B8",
        pixels.bits, pixels.masks[0], pixels.masks[1], pixels.masks[2], pixels.masks[3]);
}

static bool read_four_cc(Image *image, const PixelFormat *pixels)
{
    char code[FOUR_CC_BYTES + 1] = {0};
    memcpy(code, pixels->four_cc, FOUR_CC_BYTES);
    for (size_t i = 0; i < COUNT_OF(coded_formats); i++)
        if (memcmp(code, coded_formats[i].code, sizeof code) == 0)
            return use_format(image, coded_formats[i].name);
    if (swz_format_find(code))
        return use_format(image, code);
    if (!code[1])
        return image_fails(image, "D3DFORMAT %d is not supported; save it as DXT1-5 or uncompressed",
                           (uint8_t)code[0]);
    return image_fails(image, "the format '%s' is not supported; save it as DXT1-5 or uncompressed", code);
}

static bool read_d3d9(Image *image, const Header *header)
{
    if (header->shape_caps & CAPS_VOLUME) {
        image->options.dimension = SWZ_DIMENSION_3D;
        image->options.depth = header->depth;
    } else if (header->shape_caps & CAPS_CUBE) {
        if ((header->shape_caps & CAPS_ALL_FACES) != CAPS_ALL_FACES)
            return image_fails(image, "the cube lacks some of its six faces");
        image->options.dimension = SWZ_DIMENSION_CUBE;
    }
    return header->pixels.flags & PIXELS_FOUR_CC ? read_four_cc(image, &header->pixels)
                                                 : read_masks(image, header->pixels);
}

static bool read_dxgi_format(Image *image, uint32_t number)
{
    swz_format format = number < FIRST_D3D9_FORMAT ? (swz_format)number : SWZ_FORMAT_NONE;
    for (size_t i = 0; i < COUNT_OF(typeless_formats); i++)
        if (typeless_formats[i].number == number)
            format = typeless_formats[i].format;
    image->options.format = format;
    return swz_format_get_info(format) ||
           image_fails(image, "DXGI format %u is not supported; save it as BC1-5 or uncompressed", number);
}

static bool read_dx10(Image *image, const Header *header)
{
    swz_resource_options *options = &image->options;
    Dx10Header dx10;
    if (!take_header(image, &dx10, sizeof dx10))
        return false;
    if (dx10.dimension < DX10_1D || dx10.dimension > DX10_3D)
        return image_fails(image, "the DDS header's dimension, %u, is not that of a texture", dx10.dimension);
    if (dx10.array_size > UINT32_MAX / CUBE_FACES)
        return image_fails(image, "the DDS header claims %u layers", dx10.array_size);
    options->layers = dx10.array_size;
    if (dx10.dimension == DX10_1D) {
        options->dimension = SWZ_DIMENSION_1D;
    } else if (dx10.dimension == DX10_3D) {
        options->dimension = SWZ_DIMENSION_3D;
        options->depth = header->depth;
    } else if (dx10.flags & DX10_CUBE_FLAG) {
        options->dimension = SWZ_DIMENSION_CUBE;
        options->layers *= CUBE_FACES;
    }
    return read_dxgi_format(image, dx10.format);
}

bool decode_dds(Span file, Image *image)
{
    swz_resource_options *options = &image->options;
    *options = (swz_resource_options){
        .size = sizeof *options, .dimension = SWZ_DIMENSION_2D, .data = file.data, .data_size = file.length};
    Header header;
    if (!take_header(image, &header, sizeof header))
        return false;
    if (header.size != sizeof header - sizeof header.magic)
        return image_fails(image, "the DDS header is damaged: it gives its size as %u", header.size);
    options->width = header.width;
    options->height = header.height;
    options->levels = header.levels;
    bool is_dx10 =
        header.pixels.flags & PIXELS_FOUR_CC && memcmp(header.pixels.four_cc, "DX10", FOUR_CC_BYTES) == 0;
    return is_dx10 ? read_dx10(image, &header) : read_d3d9(image, &header);
}
