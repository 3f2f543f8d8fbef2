// Reads PNG files, with libpng.
#include "image/decode.h"
#include "image/png_memory.h"

enum { SIGNATURE_BYTES = 8, BEST_DEFLATE_RATIO = 1032 };

bool is_png(Span file)
{
    return file.length >= SIGNATURE_BYTES && png_sig_cmp((png_const_bytep)file.data, 0, SIGNATURE_BYTES) == 0;
}

static void on_error(png_structp png, png_const_charp message)
{
    Image *image = png_get_error_ptr(png);
    (void)image_fails(image, "the PNG is damaged: %s", message);
    png_longjmp(png, 1);
}

static void read_bytes(png_structp png, png_bytep to, size_t count)
{
    Span *rest = png_get_io_ptr(png);
    if (count > rest->length)
        png_error(png, "it ends early");
    memcpy(to, rest->data, count);
    *rest = (Span){rest->data + count, rest->length - count};
}

static bool read_picture(png_structp png, png_infop info, size_t file_bytes, Image *image)
{
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    uint32_t width = png_get_image_width(png, info), height = png_get_image_height(png, info);
    swz_format format =
        png_get_bit_depth(png, info) > 8 ? SWZ_FORMAT_R16G16B16A16_UNORM : SWZ_FORMAT_R8G8B8A8_UNORM;
    uint64_t row_bytes = (uint64_t)width * swz_format_get_info(format)->bytes;
    if (width > IMAGE_MAX_SIDE || height > IMAGE_MAX_SIDE || row_bytes * height > IMAGE_MAX_BYTES)
        return image_fails(
            image, "the picture is %ux%u; a side can be at most %d, and the whole must be below 2 GiB", width,
            height, IMAGE_MAX_SIDE);
    if (png_get_rowbytes(png, info) * height / BEST_DEFLATE_RATIO > file_bytes)
        return image_fails(image, "the PNG is damaged: it is too short for %ux%u pixels", width, height);

    png_set_expand(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, UINT16_MAX, PNG_FILLER_AFTER);
    png_set_swap(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);

    uint8_t *texels = arena_allocate(image->arena, height, row_bytes);
    for (int pass = 0; pass < passes; pass++)
        for (uint32_t y = 0; y < height; y++)
            png_read_row(png, texels + y * row_bytes, NULL);
    image->options = (swz_resource_options){.size = sizeof image->options,
                                            .dimension = SWZ_DIMENSION_2D,
                                            .format = format,
                                            .width = width,
                                            .height = height,
                                            .data = texels,
                                            .data_size = row_bytes * height};
    return true;
}

static bool read_or_escape(png_structp png, png_infop info, size_t file_bytes, Image *image)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    return read_picture(png, info, file_bytes, image);
}

bool decode_png(Span file, Image *image)
{
    png_structp png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, image, on_error, png_ignore_warning,
                                               image->arena, png_allocate_in_arena, png_leave_in_arena);
    png_infop info = png_create_info_struct(png);
    Span rest = file;
    png_set_read_fn(png, &rest, read_bytes);
    return info ? read_or_escape(png, info, file.length, image)
                : image_fails(image, "libpng could not start");
}
