// DirectDraw Surface files, with the Direct3D 9 header or the DX10 one. Their texels lie as a resource's do.
// Where writers depart from the documented header, docs/resources.md lists what is read.
#include "image/dds_formats.h"
#include "image/image.h"

enum { CUBE_FACES = 6, FIRST_D3D9_FORMAT = 1000, PALETTE_BYTES = 1024, ROW_ALIGNMENT = 4 };
enum { HAS_HEIGHT = 0x2, HAS_DEPTH = 0x800000 };
enum { CAPS_CUBE = 0x200, CAPS_ALL_FACES = 0xfc00, CAPS_VOLUME = 0x200000 };
enum { DX10_UNKNOWN, DX10_1D = 2, DX10_2D, DX10_3D, DX10_CUBE_FLAG = 0x4 };
enum { WRITER_WORD = 9, NVTT_SRGB = 0x40000000 };
enum { MISSTATED_HEADER_SIZE = 24 };

typedef struct Header {
    char magic[FOUR_CC_BYTES];
    uint32_t size, flags, height, width, pitch, depth, levels, reserved[11];
    PixelFormat pixels;
    uint32_t caps, shape_caps, unused[3];
} Header;

typedef struct Dx10Header {
    uint32_t format, dimension, flags, array_size, alpha_mode;
} Dx10Header;

bool is_dds(Span file)
{
    return file.length >= FOUR_CC_BYTES && memcmp(file.data, "DDS ", FOUR_CC_BYTES) == 0;
}

// Gives the next bytes of the file, or NULL.
static const void *take(Image *image, size_t bytes)
{
    swz_resource_options *options = &image->options;
    const char *start = options->data;
    if (options->data_size < bytes)
        return NULL;
    options->data = start + bytes;
    options->data_size -= bytes;
    return start;
}

static bool take_header(Image *image, void *header, size_t bytes)
{
    const void *start = take(image, bytes);
    if (!start)
        return image_fails(image, "the DDS file ends within its header");
    memcpy(header, start, bytes);
    return true;
}

// ---- The size of the texels ----

typedef struct Rows {
    size_t count, bytes;
} Rows;

// Rows of blocks, in all the slices of one level.
static Rows rows_of_level(const swz_resource_options *options, uint32_t level)
{
    const swz_format_info *format = swz_format_get_info(options->format);
    size_t across = (MAX(options->width >> level, 1) - 1) / format->block_width + 1;
    size_t down = (MAX(options->height >> level, 1) - 1) / format->block_height + 1;
    return (Rows){down * MAX(options->depth >> level, 1), across * format->bytes};
}

static uint64_t layer_bytes(const swz_resource_options *options, size_t row_alignment)
{
    uint64_t bytes = 0;
    for (uint32_t level = 0; level < options->levels; level++) {
        Rows rows = rows_of_level(options, level);
        bytes += (uint64_t)rows.count * round_up(rows.bytes, row_alignment);
    }
    return bytes;
}

// DirectDraw's writers pad each row to four bytes, and say so in the pitch.
static void remove_row_padding(Image *image, uint32_t pitch)
{
    swz_resource_options *options = &image->options;
    size_t row = rows_of_level(options, 0).bytes;
    if (pitch == row || pitch != round_up(row, ROW_ALIGNMENT) ||
        options->data_size != layer_bytes(options, ROW_ALIGNMENT) * options->layers)
        return;
    uint8_t *packed = arena_allocate(image->arena, options->data_size, 1), *to = packed;
    for (uint32_t i = 0; i < options->layers * options->levels; i++) {
        Rows rows = rows_of_level(options, i % options->levels);
        for (size_t n = 0; n < rows.count; n++, to += rows.bytes)
            memcpy(to, take(image, round_up(rows.bytes, ROW_ALIGNMENT)), rows.bytes);
    }
    options->data = packed;
    options->data_size = (size_t)(to - packed);
}

// Some writers count levels that they leave out, or give too few bytes to those that are smaller than a
// block. A file that ends within any other level is damaged.
static void drop_missing_levels(swz_resource_options *options)
{
    const swz_format_info *format = swz_format_get_info(options->format);
    swz_resource_options whole = *options;
    while (whole.levels > 1 && layer_bytes(&whole, 1) > options->data_size)
        whole.levels--;
    bool next_is_small = MIN(options->width, options->height) >> whole.levels < format->block_height &&
                         format->block_height > 1;
    if (options->layers == 1 && (next_is_small || layer_bytes(&whole, 1) == options->data_size))
        options->levels = whole.levels;
}

// Mends the counts that writers get wrong. A size beyond the limits is left for swz_resource_create.
static void fit_to_data(Image *image, const Header *header)
{
    swz_resource_options *options = &image->options;
    if (MAX(MAX(options->width, options->height), MAX(options->depth, options->layers)) > IMAGE_MAX_SIDE)
        return;
    options->levels = MIN(MAX(header->levels, 1), full_chain_levels(options));
    bool counts_faces =
        options->dimension == SWZ_DIMENSION_CUBE && options->layers % (CUBE_FACES * CUBE_FACES) == 0;
    if (counts_faces && options->data_size < layer_bytes(options, 1) * options->layers)
        options->layers /= CUBE_FACES;
    remove_row_padding(image, header->pitch);
    drop_missing_levels(options);
}

// ---- Headers ----

static bool read_d3d9(Image *image, const Header *header)
{
    swz_resource_options *options = &image->options;
    bool is_cube = header->shape_caps & CAPS_CUBE;
    if (header->shape_caps & CAPS_VOLUME || (header->flags & HAS_DEPTH && header->depth > 1 && !is_cube)) {
        options->dimension = SWZ_DIMENSION_3D;
        options->depth = header->depth;
    } else if (is_cube) {
        if ((header->shape_caps & CAPS_ALL_FACES) != CAPS_ALL_FACES)
            return image_fails(image, "the cube lacks some of its six faces");
        options->dimension = SWZ_DIMENSION_CUBE;
        options->layers = CUBE_FACES;
    }
    const swz_format_info *format = find_dds_format(image, header->pixels);
    if (!format)
        return false;
    bool is_srgb = header->pixels.flags & NVTT_SRGB &&
                   memcmp(&header->reserved[WRITER_WORD], "NVTT", FOUR_CC_BYTES) == 0;
    const swz_format_info *srgb = is_srgb ? with_srgb(format) : NULL;
    options->format = (srgb ? srgb : format)->format;
    if (options->format != SWZ_FORMAT_P8 && options->format != SWZ_FORMAT_A8P8)
        return true;
    options->palette = take(image, PALETTE_BYTES);
    return options->palette || image_fails(image, "the DDS file ends within its palette");
}

static bool read_dx10(Image *image, const Header *header)
{
    swz_resource_options *options = &image->options;
    Dx10Header dx10;
    if (!take_header(image, &dx10, sizeof dx10))
        return false;
    if (dx10.dimension != DX10_UNKNOWN && (dx10.dimension < DX10_1D || dx10.dimension > DX10_3D))
        return image_fails(image, "the DDS header's dimension, %u, is not that of a texture", dx10.dimension);
    if (dx10.array_size > UINT32_MAX / CUBE_FACES)
        return image_fails(image, "the DDS header claims %u layers", dx10.array_size);
    options->layers = MAX(dx10.array_size, 1);
    if (dx10.dimension == DX10_1D) {
        options->dimension = SWZ_DIMENSION_1D;
        options->height = header->flags & HAS_HEIGHT ? header->height : 1;
    } else if (dx10.dimension == DX10_3D) {
        options->dimension = SWZ_DIMENSION_3D;
        options->depth = header->depth;
    } else if (dx10.flags & DX10_CUBE_FLAG) {
        options->dimension = SWZ_DIMENSION_CUBE;
        options->layers *= CUBE_FACES;
    }
    const swz_format_info *format =
        dx10.format < FIRST_D3D9_FORMAT ? swz_format_get_info((swz_format)dx10.format) : NULL;
    if (!format)
        return image_fails(image, "DXGI format %u is not supported; save it as BC1-7 or uncompressed",
                           dx10.format);
    options->format = with_type(format)->format;
    return true;
}

bool decode_dds(Span file, Image *image)
{
    swz_resource_options *options = &image->options;
    *options = (swz_resource_options){.size = sizeof *options,
                                      .dimension = SWZ_DIMENSION_2D,
                                      .layers = 1,
                                      .data = file.data,
                                      .data_size = file.length};
    Header header;
    if (!take_header(image, &header, sizeof header))
        return false;
    if (header.size != sizeof header - sizeof header.magic && header.size != MISSTATED_HEADER_SIZE)
        return image_fails(image, "the DDS header is damaged: it gives its size as %u", header.size);
    options->width = header.width;
    options->height = header.height;
    bool is_dx10 =
        header.pixels.flags & PIXELS_FOUR_CC && memcmp(header.pixels.four_cc, "DX10", FOUR_CC_BYTES) == 0;
    if (!(is_dx10 ? read_dx10(image, &header) : read_d3d9(image, &header)))
        return false;
    fit_to_data(image, &header);
    return true;
}
