#include "player/contents.h"

#include "image/image.h"
#include "os.h"

#include <errno.h>

enum { LARGEST_DATA_FILE = 1 << 30 };

// Only a regular file counts: a scene must not make us wait on a pipe or a device.
bool read_named_file(Place place, const char *path, size_t limit, FileData *file)
{
    *file = (FileData){0};
    FileKind kind = os_file_kind(path);
    if (kind == FILE_UNREACHABLE)
        return fail_at(place, "missing-file", "cannot read '%s': %s", path, strerror(errno));
    if (kind != FILE_REGULAR || is_standard_stream(path))
        return fail_at(place, "missing-file", "'%s' is not a regular file", path);
    return read_file(path, limit, file);
}

bool holds_words(const swz_format_info *format)
{
    return format->bytes == format->channels * sizeof(uint32_t) &&
           strstr(format->name, "32") == format->name + 1;
}

static bool pack_values(const Host *host, const Step *step, Bytes *contents)
{
    const swz_format_info *format = step->resource.format;
    size_t words = step->data.size / sizeof(uint32_t), channels = format->channels;
    size_t texels = (words + channels - 1) / channels;
    uint32_t(*rgba)[COMPONENTS] = allocate(texels + 1, sizeof *rgba);
    for (size_t i = 0; i < words; i++)
        memcpy(&rgba[i / channels][component_of_channel(format, i % channels)],
               step->data.data + i * sizeof(uint32_t), sizeof(uint32_t));
    *contents = (Bytes){.data = allocate(texels + 1, format->bytes), .size = texels * format->bytes};
    swz_status status = swz_format_pack(host->context, format->format, rgba, texels, contents->data);
    free(rgba);
    return report_result_at(step->place, status, host->diagnostics);
}

bool read_contents(const Host *host, const Step *step, Bytes *contents)
{
    const ResourceStep *resource = &step->resource;
    *contents = (Bytes){0};
    if (resource->content == CONTENT_FILE) {
        char *path = path_beside(step->place.file, step->data.data);
        FileData file;
        bool ok = read_named_file(step->place, path, LARGEST_DATA_FILE, &file);
        *contents = (Bytes){.data = file.data, .size = file.size};
        free(path);
        return ok;
    }
    if (resource->content == CONTENT_VALUES && !holds_words(resource->format))
        return pack_values(host, step, contents);
    bytes_append(contents, resource->content ? step->data.data : "", resource->content ? step->data.size : 0);
    return true;
}

static uint32_t full_chain_levels(const swz_resource_options *shape)
{
    uint32_t levels = 1;
    for (uint32_t extents = shape->width | shape->height | shape->depth; extents > 1; extents /= 2)
        levels++;
    return levels;
}

// NULL on failure.
static swz_resource *create(const Host *host, const swz_resource_options *options, Place place)
{
    swz_resource *resource = NULL;
    report_result_at(place, swz_resource_create(host->context, options, &resource, host->diagnostics),
                     host->diagnostics);
    return resource;
}

swz_resource *create_empty(const Host *host, swz_resource_options shape, Place place)
{
    shape.row_pitch = 0;
    shape.memory = NULL;
    shape.data_size = 0;
    return create(host, &shape, place);
}

// A buffer grows to hold its values, as in vkd3d.
static void fit_buffer(swz_resource_options *shape, const swz_format_info *format, size_t bytes)
{
    size_t element = shape->format ? format->bytes : shape->stride ? shape->stride : sizeof(uint32_t);
    size_t needed = (bytes + element - 1) / element;
    if (needed > shape->width)
        shape->width = (uint32_t)needed;
}

static swz_resource *create_from_contents(const Host *host, const Step *step, Bytes contents)
{
    const ResourceStep *given = &step->resource;
    swz_resource_options options = given->shape;
    options.format = given->is_raw || options.stride ? SWZ_FORMAT_NONE : given->format->format;
    if (options.dimension == SWZ_DIMENSION_BUFFER)
        fit_buffer(&options, given->format, contents.size);
    if (given->generates_mips && !options.levels)
        options.levels = full_chain_levels(&options);
    if (given->format->expands_to && contents.size) {
        options.data = contents.data;
        options.data_size = contents.size;
    }
    swz_resource *resource = create(host, &options, step->place);
    if (!resource || options.data)
        return resource;
    const swz_resource_options *info = swz_resource_get_info(resource);
    if (contents.size <= info->data_size) {
        memcpy(info->memory, contents.data, contents.size);
        return resource;
    }
    size_t unit = given->content == CONTENT_VALUES ? given->format->bytes : 1;
    report(SWZ_SEVERITY_ERROR, step->place, "too-many-values",
           "this resource holds %zu %s, but %zu are given", info->data_size / unit,
           given->content == CONTENT_VALUES ? "texels" : "bytes", contents.size / unit);
    swz_resource_destroy(resource);
    return NULL;
}

static bool agrees_with_image(const Step *step, const swz_resource_options *image)
{
    const ResourceStep *given = &step->resource;
    swz_format format = given->format->expands_to ? given->format->expands_to : given->format->format;
    if (given->has_format && format != image->format)
        return fail_at(step->place, "format-mismatch", "'%s' holds %s, not %s; leave out the format",
                       step->data.data, swz_format_get_info(image->format)->name, given->format->name);
    if (given->has_size &&
        (given->shape.dimension != image->dimension || given->shape.width != image->width ||
         (given->shape.height && given->shape.height != image->height)))
        return fail_at(step->place, "size-mismatch",
                       "'%s' is a %ux%u image, unlike this size; leave out the size", step->data.data,
                       image->width, image->height);
    return true;
}

static swz_resource *create_from_image(const Host *host, const Step *step)
{
    const ResourceStep *given = &step->resource;
    ImageOptions options = {.levels = given->shape.levels, .is_srgb = given->format->is_srgb};
    if (given->generates_mips && !options.levels)
        options.levels = IMAGE_ALL_LEVELS;
    char *path = path_beside(step->place.file, step->data.data);
    swz_resource *resource = image_load(host, path, options);
    free(path);
    if (!resource || agrees_with_image(step, swz_resource_get_info(resource)))
        return resource;
    swz_resource_destroy(resource);
    return NULL;
}

static swz_resource *create_filled(const Host *host, const Step *step, Bytes contents)
{
    const ResourceStep *given = &step->resource;
    bool is_buffer = given->has_size && given->shape.dimension == SWZ_DIMENSION_BUFFER;
    if (given->content == CONTENT_FILE && !is_buffer && is_image((Span){contents.data, contents.size}))
        return create_from_image(host, step);
    if (!given->has_size) {
        (void)fail_at(step->place, "missing-size",
                      "'%s' is neither PNG nor DDS, so it needs a size and a format", step->data.data);
        return NULL;
    }
    swz_resource *resource = create_from_contents(host, step, contents);
    if (!resource || !given->generates_mips ||
        report_result_at(step->place, swz_resource_generate_mips(resource, host->diagnostics),
                         host->diagnostics))
        return resource;
    swz_resource_destroy(resource);
    return NULL;
}

swz_resource *create_resource(const Host *host, const Step *step)
{
    Bytes contents;
    swz_resource *resource =
        read_contents(host, step, &contents) ? create_filled(host, step, contents) : NULL;
    free(contents.data);
    if (resource)
        swz_resource_set_counter(resource, step->resource.counter);
    return resource;
}

swz_resource *create_resolved(const Host *host, const swz_resource *source, Place place)
{
    swz_resource_options options = *swz_resource_get_info(source);
    options.samples = 1;
    swz_resource *resolved = create_empty(host, options, place);
    if (!resolved ||
        report_result_at(place, swz_resource_resolve(resolved, source, host->diagnostics), host->diagnostics))
        return resolved;
    swz_resource_destroy(resolved);
    return NULL;
}
