#include "image/image.h"

#include "image/decode.h"
#include "input.h"
#include "report.h"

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
    const swz_format_info *format = swz_format_get_info(image->options.format);
    char *name = format_string("%s_srgb", format->name);
    const swz_format_info *srgb = format->is_srgb ? format : swz_format_find(name);
    free(name);
    if (!srgb)
        return image_fails(image, "its format, %s, has no sRGB form", format->name);
    image->options.format = srgb->format;
    return true;
}

// Like host_check, but the library's messages name the file.
static bool check_for_file(const Host *host, const char *name, swz_status status)
{
    const swz_diagnostic *message = swz_diagnostics_get(host->diagnostics, 0);
    if (status == SWZ_OK || !message)
        return host_check(host, status);
    report(SWZ_SEVERITY_ERROR, (Place){.file = name}, message->rule, "%s", message->message);
    swz_diagnostics_clear(host->diagnostics);
    return false;
}

static uint32_t full_chain(const swz_resource_options *info)
{
    uint32_t levels = 0;
    for (uint32_t sides = info->width | info->height | info->depth; sides; sides >>= 1)
        levels++;
    return levels;
}

// `single` has one level. NULL on failure.
static swz_resource *with_levels(const Host *host, const char *name, const swz_resource *single,
                                 uint32_t levels)
{
    swz_resource_options options = *swz_resource_get_info(single);
    options.memory = NULL;
    options.levels = levels == IMAGE_ALL_LEVELS ? full_chain(&options) : levels;
    swz_resource *chain;
    if (!check_for_file(host, name, swz_resource_create(host->context, &options, &chain, host->diagnostics)))
        return NULL;
    for (uint32_t layer = 0; layer < options.layers; layer++) {
        swz_subresource from = SWZ_INIT(swz_subresource), to = from;
        if (!swz_resource_locate(single, layer, 0, &from) && !swz_resource_locate(chain, layer, 0, &to))
            memcpy(to.memory, from.memory, to.bytes);
    }
    if (check_for_file(host, name, swz_resource_generate_mips(chain, host->diagnostics)))
        return chain;
    swz_resource_destroy(chain);
    return NULL;
}

swz_resource *image_load(const Host *host, const char *path, ImageOptions options)
{
    MappedFile file;
    if (!map_file(path, &file))
        return NULL;
    const char *name = file.content.name;
    Image image = {0};
    swz_resource *resource = NULL;
    if (decode((Span){file.content.data, file.content.size}, &image) &&
        (!options.is_srgb || make_srgb(&image)))
        check_for_file(host, name,
                       swz_resource_create(host->context, &image.options, &resource, host->diagnostics));
    else
        report(SWZ_SEVERITY_ERROR, (Place){.file = name}, "bad-image", "%s", image.fault);
    free(image.texels);
    free(image.fault);
    unmap_file(&file);

    if (!resource || options.levels <= 1 || swz_resource_get_info(resource)->levels > 1)
        return resource;
    swz_resource *chain = with_levels(host, name, resource, options.levels);
    swz_resource_destroy(resource);
    return chain;
}
