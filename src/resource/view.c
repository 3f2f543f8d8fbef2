// The part of a resource that is bound or drawn to.
#include "base/diagnostics.h"
#include "isa/formats.h"
#include "resource/resource.h"
#include "resource/surface.h"

typedef struct ViewRange {
    const char *unit;
    uint32_t first, *count, available;
} ViewRange;

// A count of 0 becomes all that follow the first.
static swz_status resolve_range(ViewRange range, swz_diagnostics *diagnostics)
{
    if (range.first >= range.available || *range.count > range.available - range.first)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "view-range",
                              "the view reaches %s %llu, but the resource's last is %u", range.unit,
                              (unsigned long long)range.first + MAX(*range.count, 1) - 1,
                              range.available - 1);
    if (!*range.count)
        *range.count = range.available - range.first;
    return SWZ_OK;
}

static swz_status resolve_ranges(const swz_resource *resource, swz_view *view, swz_diagnostics *diagnostics)
{
    const swz_resource_options *info = &resource->info;
    swz_status status =
        resolve_range((ViewRange){"level", view->first_level, &view->levels, info->levels}, diagnostics);
    if (status)
        return status;
    ViewRange layers = {"layer", view->first_layer, &view->layers, info->layers};
    if (info->dimension == SWZ_DIMENSION_3D)
        layers =
            (ViewRange){"slice", view->first_layer, &view->layers, resource->levels[view->first_level].depth};
    status = resolve_range(layers, diagnostics);
    if (status)
        return status;
    if (info->dimension == SWZ_DIMENSION_BUFFER)
        return resolve_range((ViewRange){"element", view->first_element, &view->elements, info->width},
                             diagnostics);
    if (view->first_element || view->elements)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "view-range",
                              "only a view of a buffer has elements; choose a texture's levels or layers");
    return SWZ_OK;
}

static swz_status resolve_format(const swz_resource *resource, swz_view *view, swz_diagnostics *diagnostics)
{
    if (!view->format) {
        view->format = resource->info.format;
        return SWZ_OK;
    }
    const swz_format_info *format = swz_format_get_info(view->format);
    if (!format)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "unknown-format",
                              "there is no format %d", (int)view->format);
    Codec decoded_by = format_codec(resource->given_format);
    if (format->expands_to && decoded_by && decoded_by != format_codec(view->format))
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "view-format",
                              "the resource was expanded from %s, so make it as %s to view it so",
                              swz_format_get_info(resource->given_format)->name, format->name);
    if (format->expands_to)
        format = swz_format_get_info(format->expands_to);
    if (format->bytes != resource->element_bytes)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "view-format",
                              "the view's format, %s, takes %u bytes, but the resource's elements take %u",
                              format->name, format->bytes, resource->element_bytes);
    view->format = format->format;
    return SWZ_OK;
}

static ResourceView select_part(swz_resource *resource, const swz_view *view)
{
    ResourceView part = {.resource = resource,
                         .format = view->format,
                         .layers = view->layers,
                         .layer_pitch = resource->layer_pitch,
                         .level_count = view->levels};
    uint32_t start = resource->levels[view->first_level].offset;
    for (uint32_t i = 0; i < view->levels; i++) {
        part.levels[i] = resource->levels[view->first_level + i];
        part.levels[i].offset -= start;
    }

    ResourceLevel *first = &part.levels[0];
    if (resource->info.dimension == SWZ_DIMENSION_BUFFER) {
        start += view->first_element * resource->element_bytes;
        first->width = view->elements;
        first->row_pitch = first->slice_pitch = view->elements * resource->element_bytes;
    } else if (resource->info.dimension == SWZ_DIMENSION_3D) {
        start += view->first_layer * first->slice_pitch;
        part.level_count = view->layers == first->depth ? view->levels : 1;
        part.layers = 1;
        first->depth = view->layers;
    } else {
        start += view->first_layer * resource->layer_pitch;
    }

    const ResourceLevel *last = &part.levels[part.level_count - 1];
    uint32_t bytes = (part.layers - 1) * part.layer_pitch + last->offset + last->depth * last->slice_pitch;
    part.memory = (uint8_t *)resource->info.memory + start;
    part.bytes = MIN(bytes, (uint32_t)resource->info.data_size - start); // the last row has no padding
    return part;
}

swz_status resource_view(swz_resource *resource, const swz_view *view, ResourceView *resolved,
                         swz_diagnostics *diagnostics)
{
    swz_view chosen;
    if (!copy_options(&chosen, sizeof chosen, view) || chosen.reserved)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "view-options",
                              "the view was not made with SWZ_INIT, or sets a field that this version lacks");
    swz_format given_format = chosen.format ? chosen.format : resource->given_format;
    swz_status status = resolve_ranges(resource, &chosen, diagnostics);
    if (!status)
        status = resolve_format(resource, &chosen, diagnostics);
    if (status)
        return status;
    *resolved = select_part(resource, &chosen);
    resolved->given_format = given_format;
    return SWZ_OK;
}

swz_status resource_surface(swz_resource *resource, const swz_view *view, Surface *surface,
                            swz_diagnostics *diagnostics)
{
    ResourceView part = {0};
    swz_status status = resource_view(resource, view, &part, diagnostics);
    if (status)
        return status;
    const ResourceLevel *level = &part.levels[0];
    if (!part.format)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "target-format",
                              "a target needs a format, which a raw or structured buffer lacks");
    if (level->width > LIMIT_TEXTURE_SIDE)
        return report_failure(diagnostics, SWZ_ERROR_LIMIT, NOWHERE, "target-size",
                              "the target is %u wide, and the limit is %d", level->width, LIMIT_TEXTURE_SIDE);
    bool is_volume = resource->info.dimension == SWZ_DIMENSION_3D;
    *surface = (Surface){.memory = part.memory,
                         .bytes = part.bytes,
                         .format = part.format,
                         .width = level->width,
                         .height = level->height,
                         .layers = is_volume ? level->depth : part.layers,
                         .samples = resource->info.samples,
                         .row_pitch = level->row_pitch,
                         .layer_pitch = is_volume ? level->slice_pitch : part.layer_pitch};
    return SWZ_OK;
}
