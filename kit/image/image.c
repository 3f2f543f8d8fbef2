#include "image/image.h"

#include "image/decode.h"
#include "job/owned.h"

bool is_image(Span content)
{
    return is_png(content) || is_dds(content);
}

static bool decode(Span file, Image *image)
{
    if (is_png(file))
        return decode_png(file, image);
    if (is_dds(file))
        return decode_dds(file, image);
    return image_fails(image, "this is neither a PNG nor a DDS file; convert it to one");
}

static bool make_srgb(Image *image)
{
    const swz_format_info *format = swz_format_get_info(image->options.format), *srgb = with_srgb(format);
    if (!srgb)
        return image_fails(image, "its format, %s, has no sRGB form", format->name);
    image->options.format = srgb->format;
    return true;
}

uint32_t full_chain_levels(const swz_resource_options *shape)
{
    uint32_t levels = 1;
    for (uint32_t sides = shape->width | shape->height | shape->depth; sides > 1; sides /= 2)
        levels++;
    return levels;
}

// `single` has one level, and was made from `format`.
static swz_status add_levels(Job *job, const swz_resource *single, swz_format format, uint32_t levels,
                             swz_resource **chain)
{
    swz_resource_options options = *swz_resource_get_info(single);
    options.format = format;
    options.memory = NULL;
    options.levels = levels == SWZ_ALL_LEVELS ? full_chain_levels(&options) : levels;
    swz_status status = swz_resource_create(job->context, &options, chain, job->diagnostics);
    for (uint32_t layer = 0; !status && layer < options.layers; layer++) {
        swz_subresource from = SWZ_INIT(swz_subresource), to = from;
        if (!swz_resource_locate(single, layer, 0, &from) && !swz_resource_locate(*chain, layer, 0, &to))
            memcpy(to.memory, from.memory, to.bytes);
    }
    return status ? status : swz_resource_generate_mips(*chain, job->diagnostics);
}

static bool load_into(Job *job, FileData file, swz_image_options options, swz_resource **texture)
{
    Image image = {.arena = arena_child(job->scratch)};
    if (!decode(file.content, &image) || (options.is_srgb && !make_srgb(&image)))
        return fail_in(job, file.name, "bad-image", "%s", image.fault);
    bool gains_levels = options.levels > 1 && image.options.levels <= 1;
    swz_resource **decoded = gains_levels ? own_resource(image.arena) : texture;
    swz_status status = swz_resource_create(job->context, &image.options, decoded, job->diagnostics);
    if (!status && gains_levels)
        status = add_levels(job, *decoded, image.options.format, options.levels, texture);
    arena_release(image.arena);
    return check_at(job, (Place){.file = file.name}, status);
}

swz_resource *image_load(Job *job, Arena *arena, FileData file, swz_image_options options)
{
    swz_resource **texture = own_resource(arena);
    return load_into(job, file, options, texture) ? *texture : NULL;
}

typedef struct LoadCall {
    swz_source source;
    swz_image_options options;
    swz_resource **texture;
} LoadCall;

static bool load_for_caller(Job *job, void *argument)
{
    const LoadCall *call = argument;
    swz_resource **texture = own_resource(job->scratch);
    FileData file;
    if (!read_given_file(job, call->source, LARGEST_IMAGE_FILE, &file) ||
        !load_into(job, file, call->options, texture))
        return false;
    *call->texture = *texture;
    *texture = NULL;
    return true;
}

swz_status swz_image_load(const swz_kit *kit, const swz_source *source, const swz_image_options *options,
                          swz_resource **texture, swz_diagnostics *diagnostics)
{
    LoadCall call = {.texture = texture};
    if (texture)
        *texture = NULL;
    if (!kit || !is_source(source) || !texture || !copy_options(&call.options, sizeof call.options, options))
        return wrong_call(diagnostics, __func__);
    call.source = *source;
    return job_once(kit, diagnostics, load_for_caller, &call);
}
