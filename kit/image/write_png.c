// Writes a picture as a PNG file, with libpng.
#include "image/image.h"
#include "image/png_memory.h"
#include "job/owned.h"

enum { CHANNELS = 4, QUICK_COMPRESSION = 2 };

typedef struct Writing {
    Job *job;
    const swz_resource *picture;
    swz_png_options options;
    swz_write_handler *write;
    void *user;
    uint8_t *pixels; // r8g8b8a8
} Writing;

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

static swz_status convert(Job *job, const swz_resource *resource, uint8_t *pixels)
{
    const swz_resource_options *info = swz_resource_get_info(resource);
    const swz_format_info *format = swz_format_get_info(info->format);
    swz_format eight_bits = format->type != SWZ_TYPE_FLOAT ? SWZ_FORMAT_R8G8B8A8_UINT
                            : format->is_srgb              ? SWZ_FORMAT_R8G8B8A8_UNORM_SRGB
                                                           : SWZ_FORMAT_R8G8B8A8_UNORM;
    size_t count = (size_t)info->width * info->samples;
    uint32_t(*words)[CHANNELS] = arena_allocate(job->scratch, count, sizeof *words);
    swz_subresource level = SWZ_INIT(swz_subresource);
    swz_status status = swz_resource_locate(resource, 0, 0, &level);
    for (size_t y = 0; y < info->height && !status; y++) {
        status = swz_format_unpack(job->context, info->format, (uint8_t *)level.memory + y * level.row_pitch,
                                   count, words);
        arrange_row(info, words);
        if (!status)
            status = swz_format_pack(job->context, eight_bits, words, info->width,
                                     pixels + y * info->width * CHANNELS);
    }
    return status;
}

static swz_status resolve_and_convert(Job *job, const swz_resource *resource, uint8_t *pixels)
{
    swz_resource_options single = *swz_resource_get_info(resource);
    const swz_format_info *format = swz_format_get_info(single.format);
    if (single.samples == 1 || format->type != SWZ_TYPE_FLOAT || format->is_depth)
        return convert(job, resource, pixels);
    single.samples = 1;
    single.row_pitch = 0;
    single.memory = NULL;
    swz_resource **resolved = own_resource(job->scratch);
    swz_status status = swz_resource_create(job->context, &single, resolved, job->diagnostics);
    if (!status)
        status = swz_resource_resolve(*resolved, resource, job->diagnostics);
    return status ? status : convert(job, *resolved, pixels);
}

static void on_error(png_structp png, png_const_charp message)
{
    (void)fail(png_get_error_ptr(png), "cannot-write", "cannot make the PNG: %s", message);
    png_longjmp(png, 1);
}

// NOLINTNEXTLINE(readability-non-const-parameter): the signature is libpng's
static void write_bytes(png_structp png, png_bytep data, size_t count)
{
    const Writing *writing = png_get_io_ptr(png);
    if (!check(writing->job, writing->write(writing->user, data, count) ? SWZ_OK : SWZ_ERROR_CANCELLED))
        png_longjmp(png, 1);
}

// Without this, libpng would take the handler's argument for a FILE.
static void flush_nothing(png_structp png)
{
    (void)png;
}

static void write_rows(png_structp png, png_infop info, const Writing *writing)
{
    const swz_resource_options *picture = swz_resource_get_info(writing->picture);
    bool keep_alpha = writing->options.keeps_alpha;
    png_set_IHDR(png, info, picture->width, picture->height, 8,
                 keep_alpha ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_compression_level(png, QUICK_COMPRESSION);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_write_info(png, info);
    if (!keep_alpha)
        png_set_filler(png, 0, PNG_FILLER_AFTER);
    for (size_t y = 0; y < picture->height; y++)
        png_write_row(png, writing->pixels + y * picture->width * CHANNELS);
    png_write_end(png, NULL);
}

static bool write_or_escape(png_structp png, png_infop info, const Writing *writing)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    write_rows(png, info, writing);
    return true;
}

static bool write_picture(Job *job, void *argument)
{
    Writing *writing = argument;
    const swz_resource_options *shape = swz_resource_get_info(writing->picture);
    if (!shape->format)
        return fail(job, "not-a-picture", "a buffer with no format cannot be written as a picture");
    writing->job = job;
    writing->pixels = arena_allocate_uncleared(job->scratch, (size_t)shape->width * shape->height, CHANNELS);
    if (!check(job, resolve_and_convert(job, writing->picture, writing->pixels)))
        return false;
    png_structp png = png_create_write_struct_2(PNG_LIBPNG_VER_STRING, job, on_error, png_ignore_warning,
                                                job->scratch, png_allocate_in_arena, png_leave_in_arena);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, writing, write_bytes, flush_nothing);
    return info ? write_or_escape(png, info, writing) : fail(job, "cannot-write", "libpng could not start");
}

swz_status swz_image_write_png(const swz_kit *kit, const swz_resource *picture,
                               const swz_png_options *options, swz_write_handler *write, void *user,
                               swz_diagnostics *diagnostics)
{
    Writing writing = {.picture = picture, .write = write, .user = user};
    if (!kit || !picture || !write || !copy_options(&writing.options, sizeof writing.options, options) ||
        writing.options.reserved)
        return wrong_call(diagnostics, __func__);
    return job_once(kit, diagnostics, write_picture, &writing);
}
