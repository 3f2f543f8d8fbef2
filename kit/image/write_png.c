#include "image/image.h"
#include "output.h"
#include "report.h"

#include <png.h>

enum { CHANNELS = 4, QUICK_COMPRESSION = 2 };

typedef struct Picture {
    uint32_t width, height;
    uint8_t *pixels; // r8g8b8a8
} Picture;

// Keeps each texel's first sample, as values that an unsigned colour format can take.
static void arrange_row(const swz_resource_options *info, uint32_t (*words)[CHANNELS])
{
    const swz_format_info *format = swz_format_get_info(info->format);
    for (size_t x = 0; x < info->width; x++) {
        uint32_t *texel = memmove(words[x], words[x * info->samples], sizeof *words);
        if (format->is_depth)
            texel[1] = texel[2] = texel[0];
        for (size_t i = 0; format->type == SWZ_TYPE_INT && i < CHANNELS; i++)
            texel[i] = texel[i] > INT32_MAX ? 0 : texel[i];
        if (format->type != SWZ_TYPE_FLOAT && format->channels < CHANNELS)
            texel[3] = UINT8_MAX;
    }
}

static swz_status convert(swz_context *context, const swz_resource *resource, uint8_t *pixels)
{
    const swz_resource_options *info = swz_resource_get_info(resource);
    const swz_format_info *format = swz_format_get_info(info->format);
    swz_format eight_bits = format->type != SWZ_TYPE_FLOAT ? SWZ_FORMAT_R8G8B8A8_UINT
                            : format->is_srgb              ? SWZ_FORMAT_R8G8B8A8_UNORM_SRGB
                                                           : SWZ_FORMAT_R8G8B8A8_UNORM;
    size_t count = (size_t)info->width * info->samples;
    uint32_t(*words)[CHANNELS] = allocate(count, sizeof *words);
    swz_subresource level = SWZ_INIT(swz_subresource);
    swz_status status = swz_resource_locate(resource, 0, 0, &level);
    for (size_t y = 0; y < info->height && !status; y++) {
        status = swz_format_unpack(context, info->format, (uint8_t *)level.memory + y * level.row_pitch,
                                   count, words);
        arrange_row(info, words);
        if (!status)
            status =
                swz_format_pack(context, eight_bits, words, info->width, pixels + y * info->width * CHANNELS);
    }
    free(words);
    return status;
}

static swz_status resolve_and_convert(const Host *host, const swz_resource *resource, uint8_t *pixels)
{
    swz_resource_options single = *swz_resource_get_info(resource);
    const swz_format_info *format = swz_format_get_info(single.format);
    if (single.samples == 1 || format->type != SWZ_TYPE_FLOAT || format->is_depth)
        return convert(host->context, resource, pixels);
    single.samples = 1;
    single.row_pitch = 0;
    single.memory = NULL;
    swz_resource *resolved;
    swz_status status = swz_resource_create(host->context, &single, &resolved, host->diagnostics);
    if (!status)
        status = swz_resource_resolve(resolved, resource, host->diagnostics);
    if (!status)
        status = convert(host->context, resolved, pixels);
    swz_resource_destroy(resolved);
    return status;
}

static void on_error(png_structp png, png_const_charp message)
{
    const Output *output = png_get_error_ptr(png);
    report(SWZ_SEVERITY_ERROR, (Place){.file = output->name}, "cannot-write", "cannot make the PNG: %s",
           message);
    png_longjmp(png, 1);
}

// output_close notices a failure, and knows its reason.
// NOLINTNEXTLINE(readability-non-const-parameter): the signature is libpng's
static void write_bytes(png_structp png, png_bytep data, size_t count)
{
    (void)fwrite(data, 1, count, png_get_io_ptr(png));
}

static void write_rows(png_structp png, png_infop info, const Picture *picture, bool keep_alpha)
{
    png_set_IHDR(png, info, picture->width, picture->height, 8,
                 keep_alpha ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_compression_level(png, QUICK_COMPRESSION);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_write_info(png, info);
    if (!keep_alpha)
        png_set_filler(png, 0, PNG_FILLER_AFTER);
    for (size_t y = 0; y < picture->height; y++)
        png_write_row(png, picture->pixels + y * picture->width * CHANNELS);
    png_write_end(png, NULL);
}

static bool write_or_escape(png_structp png, png_infop info, const Picture *picture, bool keep_alpha)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    write_rows(png, info, picture, keep_alpha);
    return true;
}

static bool encode(Output *output, const Picture *picture, bool keep_alpha)
{
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, output, on_error, NULL);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, output->stream, write_bytes, NULL);
    bool ok = info ? write_or_escape(png, info, picture, keep_alpha)
                   : fail_in(output->name, "cannot-write", "libpng could not start");
    png_destroy_write_struct(&png, &info);
    return ok;
}

bool image_write_png(const Host *host, const swz_resource *resource, bool keep_alpha, const char *path)
{
    const swz_resource_options *info = swz_resource_get_info(resource);
    if (!info->format)
        return fail_in(path, "not-a-picture", "a buffer with no format cannot be written as a picture");
    Picture picture = {info->width, info->height, allocate((size_t)info->width * info->height, CHANNELS)};
    Output output;
    bool ok = host_check(host, resolve_and_convert(host, resource, picture.pixels)) &&
              output_open(&output, path) && output_close(&output, encode(&output, &picture, keep_alpha));
    free(picture.pixels);
    return ok;
}
