#include "resource/resource.h"

#include "base/diagnostics.h"
#include "isa/formats.h"
#include "resource/expand.h"

enum { CUBE_FACES = 6, WORD_BYTES = sizeof(uint32_t) };

#define REFUSE(status, rule, ...) report_failure(diagnostics, SWZ_ERROR_##status, NOWHERE, rule, __VA_ARGS__)

static void fill_defaults(swz_resource_options *info)
{
    info->height = MAX(info->height, 1);
    info->depth = MAX(info->depth, 1);
    info->levels = MAX(info->levels, 1);
    info->samples = MAX(info->samples, 1);
    if (!info->layers)
        info->layers = info->dimension == SWZ_DIMENSION_CUBE ? CUBE_FACES : 1;
}

// NULL if nothing is wrong.
static const char *shape_fault(const swz_resource_options *info)
{
    bool is_buffer = info->dimension == SWZ_DIMENSION_BUFFER, is_volume = info->dimension == SWZ_DIMENSION_3D;
    if (!info->width)
        return "the width is 0";
    if (info->height > 1 && info->dimension < SWZ_DIMENSION_2D)
        return "a buffer or 1D texture has no height";
    if (info->depth > 1 && !is_volume)
        return "only a 3D texture has depth";
    if (info->layers > 1 && (is_buffer || is_volume))
        return "a buffer or 3D texture has no layers";
    if (info->dimension == SWZ_DIMENSION_CUBE && (info->width != info->height || info->layers % CUBE_FACES))
        return "a cube needs square faces, and six layers for each cube";
    if (info->samples > 1 && (info->dimension != SWZ_DIMENSION_2D || info->levels > 1))
        return "only a 2D texture with one level has several samples";
    if (!is_power_of_two(info->samples) || info->samples > LIMIT_TEXTURE_SAMPLES)
        return "the number of samples must be 1, 2, 4, 8 or 16";
    if (is_buffer && (info->levels > 1 || info->row_pitch))
        return "a buffer has no levels or row pitch";
    if (info->row_pitch && info->levels > 1)
        return "only a texture with one level can have a row pitch";
    if (info->stride && (info->format || !is_buffer))
        return "only a buffer with no format has a stride";
    return NULL;
}

static swz_status check_size(const swz_resource_options *info, swz_diagnostics *diagnostics)
{
    if (info->dimension == SWZ_DIMENSION_BUFFER)
        return SWZ_OK;
    uint32_t side = MAX(info->width, info->height), most_levels = 0;
    if (side > LIMIT_TEXTURE_SIDE)
        return REFUSE(LIMIT, "resource-size", "the texture is %ux%u, and a side can be at most %d",
                      info->width, info->height, LIMIT_TEXTURE_SIDE);
    if (MAX(info->depth, info->layers) > LIMIT_TEXTURE_LAYERS)
        return REFUSE(LIMIT, "resource-size", "the texture has %u layers or slices, and the limit is %d",
                      MAX(info->depth, info->layers), LIMIT_TEXTURE_LAYERS);
    while (MAX(side, info->depth) >> most_levels)
        most_levels++;
    if (info->levels > most_levels)
        return REFUSE(ARGUMENT, "resource-shape", "a %ux%u texture can have at most %u levels, not %u",
                      info->width, info->height, most_levels, info->levels);
    return SWZ_OK;
}

static swz_status check_format(const swz_resource_options *info, swz_diagnostics *diagnostics)
{
    const swz_format_info *format = swz_format_get_info(info->format);
    if (info->format && !format)
        return REFUSE(ARGUMENT, "unknown-format", "there is no format %d", (int)info->format);
    if (!format && info->dimension != SWZ_DIMENSION_BUFFER)
        return REFUSE(ARGUMENT, "resource-format", "a texture needs a format");
    if (format && format->expands_to &&
        (info->dimension < (format->block_height > 1 ? SWZ_DIMENSION_2D : SWZ_DIMENSION_1D) ||
         info->samples > 1 || info->memory || info->row_pitch))
        return REFUSE(
            ARGUMENT, "resource-format",
            "%s is only for %s2D, 3D and cube textures with one sample, whose blocks are packed and copied",
            format->name, format->block_height > 1 ? "" : "1D, ");
    bool is_indexed = info->format == SWZ_FORMAT_P8 || info->format == SWZ_FORMAT_A8P8;
    if (is_indexed ? info->data && !info->palette : info->palette != NULL)
        return REFUSE(ARGUMENT, "resource-palette",
                      "the data of p8 and a8p8 needs a palette, and no other format takes one");
    return SWZ_OK;
}

static swz_status check_options(const swz_resource_options *info, swz_diagnostics *diagnostics)
{
    const char *fault = shape_fault(info);
    if (fault)
        return REFUSE(ARGUMENT, "resource-shape", "%s", fault);
    if ((info->data && info->memory) || (uintptr_t)info->memory % WORD_BYTES)
        return REFUSE(ARGUMENT, "resource-data", "give either data, or memory that is aligned to 4 bytes");
    swz_status status = check_format(info, diagnostics);
    return status ? status : check_size(info, diagnostics);
}

// Sets the levels and pitches, and data_size to what they need.
static swz_status lay_out(swz_resource *resource, swz_diagnostics *diagnostics)
{
    swz_resource_options *info = &resource->info;
    uint64_t layer_bytes = 0, padding = 0;
    for (uint32_t i = 0; i < info->levels; i++) {
        ResourceLevel *level = &resource->levels[i];
        *level = (ResourceLevel){.offset = (uint32_t)layer_bytes,
                                 .width = MAX(info->width >> i, 1),
                                 .height = MAX(info->height >> i, 1),
                                 .depth = MAX(info->depth >> i, 1)};
        uint64_t row = (uint64_t)level->width * info->samples * resource->element_bytes;
        uint64_t pitch = info->row_pitch ? info->row_pitch : row;
        if (pitch < row)
            return REFUSE(ARGUMENT, "resource-shape", "the row pitch is %u, but a row takes %llu bytes",
                          info->row_pitch, (unsigned long long)row);
        padding = pitch - row;
        level->row_pitch = (uint32_t)pitch;
        level->slice_pitch = (uint32_t)(pitch * level->height);
        layer_bytes += pitch * level->height * level->depth;
    }
    uint64_t bytes = layer_bytes * info->layers;
    if (bytes > LIMIT_RESOURCE_BYTES)
        return REFUSE(LIMIT, "resource-size", "the resource would take %llu MiB, and must be below 2 GiB",
                      (unsigned long long)bytes >> 20);
    resource->layer_pitch = (uint32_t)layer_bytes;
    info->data_size = (size_t)(bytes - padding);
    return SWZ_OK;
}

static swz_status describe(swz_resource *resource, const swz_resource_options *given,
                           swz_diagnostics *diagnostics)
{
    const swz_format_info *format = swz_format_get_info(given->format);
    bool expands = format && format->expands_to;
    if (expands)
        format = swz_format_get_info(format->expands_to);
    resource->info = *given;
    // Programs copy this to make a like resource, and one built with release 1.0 copies only this much.
    resource->info.size = offsetof(swz_resource_options, palette);
    resource->info.data = resource->info.palette = NULL;
    resource->given_format = given->format;
    resource->info.format = format ? format->format : SWZ_FORMAT_NONE;
    resource->element_bytes = format ? format->bytes : given->stride ? given->stride : WORD_BYTES;
    swz_status status = lay_out(resource, diagnostics);
    if (status)
        return status;

    size_t needed = expands ? unexpanded_size(resource) : resource->info.data_size;
    if ((given->data || given->memory) && given->data_size < needed)
        return REFUSE(ARGUMENT, "resource-data", "the resource needs %zu bytes of data, but has %zu", needed,
                      given->data_size);
    return SWZ_OK;
}

static bool fill(swz_resource *resource, const swz_resource_options *given)
{
    swz_resource_options *info = &resource->info;
    resource->owns_memory = !info->memory;
    if (resource->owns_memory)
        info->memory = memory_allocate(&resource->context->allocator, info->data_size);
    if (!info->memory)
        return false;
    if (given->data && given->format != info->format)
        expand_into(resource, given->data, given->palette);
    else if (given->data)
        memcpy(info->memory, given->data, info->data_size);
    return true;
}

swz_status swz_resource_create(swz_context *context, const swz_resource_options *options,
                               swz_resource **resource, swz_diagnostics *diagnostics)
{
    swz_resource_options given;
    if (resource)
        *resource = NULL;
    if (!context || !options || !resource || !copy_options(&given, sizeof given, options) ||
        (unsigned)given.dimension > SWZ_DIMENSION_CUBE)
        return bad_call(diagnostics, __func__);
    fill_defaults(&given);
    swz_resource described = {.context = context};
    swz_status status = check_options(&given, diagnostics);
    if (!status)
        status = describe(&described, &given, diagnostics);
    if (status)
        return status;

    swz_resource *made = context_runtime(context) ? memory_allocate(&context->allocator, sizeof *made) : NULL;
    if (!made || !fill(&described, &given)) {
        memory_release(&context->allocator, made);
        return REFUSE(MEMORY, "out-of-memory", "no memory for a resource of %zu bytes",
                      described.info.data_size);
    }
    *made = described;
    *resource = made;
    return SWZ_OK;
}

void swz_resource_destroy(swz_resource *resource)
{
    if (!resource)
        return;
    const Allocator *allocator = &resource->context->allocator;
    if (resource->owns_memory)
        memory_release(allocator, resource->info.memory);
    memory_release(allocator, resource);
}

const swz_resource_options *swz_resource_get_info(const swz_resource *resource)
{
    return resource ? &resource->info : NULL;
}

swz_status swz_resource_locate(const swz_resource *resource, uint32_t layer, uint32_t level,
                               swz_subresource *subresource)
{
    if (!resource || !subresource || subresource->size < sizeof subresource->size ||
        layer >= resource->info.layers || level >= resource->info.levels)
        return SWZ_ERROR_ARGUMENT;
    const ResourceLevel *found = &resource->levels[level];
    size_t start = (size_t)layer * resource->layer_pitch + found->offset;
    swz_subresource located = {
        .memory = (uint8_t *)resource->info.memory + start,
        .bytes = MIN((size_t)found->slice_pitch * found->depth, resource->info.data_size - start),
        .row_pitch = found->row_pitch,
        .slice_pitch = found->slice_pitch,
        .width = found->width,
        .height = found->height,
        .depth = found->depth};
    copy_result(subresource, &located, sizeof located);
    return SWZ_OK;
}

uint32_t swz_resource_counter(const swz_resource *resource)
{
    return resource ? resource->counter : 0;
}

void swz_resource_set_counter(swz_resource *resource, uint32_t value)
{
    if (resource)
        resource->counter = value;
}
