// Reads the values that `probe ... all file PATH` wants.
#include "image/image.h"
#include "player/state.h"

static const char *unpack(const Player *player, swz_format format, const void *texels, size_t count)
{
    char *rgba = arena_allocate(player->job->scratch, count, COMPONENTS * sizeof(uint32_t));
    return player_check(player, swz_format_unpack(player->job->context, format, texels, count, rgba)) ? rgba
                                                                                                      : NULL;
}

static bool image_fits(const Player *player, const swz_resource_options *image, const swz_format_info *format,
                       const swz_subresource *part)
{
    const Step *step = player->step;
    const swz_format_info *held = swz_format_get_info(image->format);
    if (image->width != part->width || image->height != part->height || image->depth != part->depth)
        return fail_at(player->job, step->place, "size-mismatch", "'%s' is %ux%ux%u, but %s is %ux%ux%u",
                       step->data.data, image->width, image->height, image->depth,
                       slot_name(step->probe.slot).text, part->width, part->height, part->depth);
    return held->type == format->type || fail_at(player->job, step->place, "format-mismatch",
                                                 "'%s' holds %s, whose values are not of the type of %s",
                                                 step->data.data, held->name, format->name);
}

static const char *read_image(const Player *player, FileData file, const swz_format_info *format,
                              const swz_subresource *part)
{
    const swz_resource *image =
        image_load(player->job, player->job->scratch, file, (swz_image_options){.is_srgb = format->is_srgb});
    const swz_resource_options *info = image ? swz_resource_get_info(image) : NULL;
    return info && image_fits(player, info, format, part)
               ? unpack(player, info->format, info->memory, (size_t)part->width * part->height * part->depth)
               : NULL;
}

const char *read_wanted(const Player *player, const swz_format_info *format, const swz_subresource *part,
                        bool is_buffer)
{
    const Step *step = player->step;
    FileData file;
    if (!read_named_file(player->job, step->place, step->data.data, LARGEST_IMAGE_FILE, &file))
        return NULL;
    if (!is_buffer && is_image(file.content))
        return read_image(player, file, format, part);
    size_t count = (size_t)part->width * part->height * part->depth;
    size_t bytes = count * (format ? format->bytes : sizeof(uint32_t));
    if (file.content.length == bytes)
        return format ? unpack(player, format->format, file.content.data, count) : file.content.data;
    report(player->job, SWZ_SEVERITY_ERROR, step->place, "size-mismatch",
           "'%s' has %zu bytes, but %s has %zu", step->data.data, file.content.length,
           slot_name(step->probe.slot).text, bytes);
    return NULL;
}
