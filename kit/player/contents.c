#include "player/contents.h"

#include "image/decode.h"
#include "image/image.h"
#include "job/owned.h"

static bool pack_values(Job *job, const Step *step, Span *contents)
{
    const swz_format_info *format = step->resource.format;
    size_t words = step->data.length / sizeof(uint32_t), channels = format->channels;
    size_t texels = (words + channels - 1) / channels;
    uint32_t(*rgba)[COMPONENTS] = arena_allocate(job->scratch, texels + 1, sizeof *rgba);
    for (size_t i = 0; i < words; i++)
        memcpy(&rgba[i / channels][component_of_channel(format, i % channels)],
               step->data.data + i * sizeof(uint32_t), sizeof(uint32_t));
    char *packed = arena_allocate(job->scratch, texels, format->bytes);
    *contents = (Span){packed, texels * format->bytes};
    return check_at(job, step->place, swz_format_pack(job->context, format->format, rgba, texels, packed));
}

bool read_contents(Job *job, const Step *step, FileData *contents)
{
    const ResourceStep *resource = &step->resource;
    *contents = (FileData){.content = {text_string(&step->data), step->data.length}};
    if (resource->content == CONTENT_FILE)
        return read_named_file(job, step->place, step->data.data, LARGEST_IMAGE_FILE, contents);
    return resource->content != CONTENT_VALUES || holds_words(resource->format) ||
           pack_values(job, step, &contents->content);
}

static swz_resource *create(Job *job, Arena *arena, const swz_resource_options *options, Place place)
{
    swz_resource **resource = own_resource(arena);
    return check_at(job, place, swz_resource_create(job->context, options, resource, job->diagnostics))
               ? *resource
               : NULL;
}

swz_resource *create_empty(Job *job, Arena *arena, swz_resource_options shape, Place place)
{
    shape.row_pitch = 0;
    shape.memory = NULL;
    shape.data_size = 0;
    return create(job, arena, &shape, place);
}

// A buffer grows to hold its values, as in vkd3d.
static void fit_buffer(swz_resource_options *shape, const swz_format_info *format, size_t bytes)
{
    size_t element = shape->format ? format->bytes : shape->stride ? shape->stride : sizeof(uint32_t);
    size_t needed = (bytes + element - 1) / element;
    if (needed > shape->width)
        shape->width = (uint32_t)needed;
}

static swz_resource *create_from_contents(Job *job, Arena *arena, const Step *step, Span contents)
{
    const ResourceStep *given = &step->resource;
    swz_resource_options options = given->shape;
    options.format = given->is_raw || options.stride ? SWZ_FORMAT_NONE : given->format->format;
    if (options.dimension == SWZ_DIMENSION_BUFFER)
        fit_buffer(&options, given->format, contents.length);
    if (given->generates_mips && !options.levels)
        options.levels = full_chain_levels(&options);
    if (given->format->expands_to && contents.length) {
        options.data = contents.data;
        options.data_size = contents.length;
    }
    uint32_t palette[PALETTE_COLOURS];
    if (given->palette) {
        options.palette = palette;
        if (!check_at(job, step->place,
                      swz_format_pack(job->context, SWZ_FORMAT_R8G8B8A8_UNORM, given->palette,
                                      PALETTE_COLOURS, palette)))
            return NULL;
    }
    swz_resource *resource = create(job, arena, &options, step->place);
    if (!resource || options.data)
        return resource;
    const swz_resource_options *info = swz_resource_get_info(resource);
    if (contents.length <= info->data_size) {
        memcpy(info->memory, contents.data, contents.length);
        return resource;
    }
    size_t unit = given->content == CONTENT_VALUES ? given->format->bytes : 1;
    report(job, SWZ_SEVERITY_ERROR, step->place, "too-many-values",
           "this resource holds %zu %s, but %zu are given", info->data_size / unit,
           given->content == CONTENT_VALUES ? "texels" : "bytes", contents.length / unit);
    return NULL;
}

static bool agrees_with_image(Job *job, const Step *step, const swz_resource_options *image)
{
    const ResourceStep *given = &step->resource;
    const swz_format_info *typed = with_type(given->format);
    bool is_viewed = given->view.format == given->format->format; // the view is checked when it is bound
    if (given->has_format && !is_viewed &&
        (typed->expands_to ? typed->expands_to : typed->format) != image->format)
        return fail_at(job, step->place, "format-mismatch", "'%s' holds %s, not %s; leave out the format",
                       step->data.data, swz_format_get_info(image->format)->name, given->format->name);
    if (given->has_size &&
        (given->shape.dimension != image->dimension || given->shape.width != image->width ||
         (given->shape.height && given->shape.height != image->height)))
        return fail_at(job, step->place, "size-mismatch",
                       "'%s' is a %ux%u image, unlike this size; leave out the size", step->data.data,
                       image->width, image->height);
    return true;
}

static swz_resource *create_from_image(Job *job, Arena *arena, const Step *step, FileData file)
{
    const ResourceStep *given = &step->resource;
    swz_image_options options = {.levels = given->shape.levels, .is_srgb = given->format->is_srgb};
    if (given->generates_mips && !options.levels)
        options.levels = SWZ_ALL_LEVELS;
    swz_resource *resource = image_load(job, arena, file, options);
    return resource && agrees_with_image(job, step, swz_resource_get_info(resource)) ? resource : NULL;
}

static swz_resource *create_filled(Job *job, Arena *arena, const Step *step, FileData contents)
{
    const ResourceStep *given = &step->resource;
    bool is_buffer = given->has_size && given->shape.dimension == SWZ_DIMENSION_BUFFER;
    if (given->content == CONTENT_FILE && !is_buffer && is_image(contents.content))
        return create_from_image(job, arena, step, contents);
    if (!given->has_size) {
        (void)fail_at(job, step->place, "missing-size",
                      "'%s' is neither PNG nor DDS, so it needs a size and a format", step->data.data);
        return NULL;
    }
    swz_resource *resource = create_from_contents(job, arena, step, contents.content);
    if (!resource || !given->generates_mips)
        return resource;
    return check_at(job, step->place, swz_resource_generate_mips(resource, job->diagnostics)) ? resource
                                                                                              : NULL;
}

swz_resource *create_resource(Job *job, Arena *arena, const Step *step)
{
    FileData contents;
    swz_resource *resource =
        read_contents(job, step, &contents) ? create_filled(job, arena, step, contents) : NULL;
    if (resource)
        swz_resource_set_counter(resource, step->resource.counter);
    return resource;
}

swz_resource *create_resolved(Job *job, Arena *arena, const swz_resource *source, Place place)
{
    swz_resource_options options = *swz_resource_get_info(source);
    options.samples = 1;
    swz_resource *resolved = create_empty(job, arena, options, place);
    return resolved && check_at(job, place, swz_resource_resolve(resolved, source, job->diagnostics))
               ? resolved
               : NULL;
}
