// Compares what a resource holds with what a probe wants.
#include "player/contents.h"
#include "player/state.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

// ---- Values ----

static double number_of(const ProbeStep *probe, uint64_t bits)
{
    double wide;
    float narrow;
    uint32_t word = (uint32_t)bits;
    switch (probe->type) {
    case SWZ_TYPE_DOUBLE: memcpy(&wide, &bits, sizeof wide); return wide;
    case SWZ_TYPE_FLOAT: memcpy(&narrow, &word, sizeof narrow); return narrow;
    case SWZ_TYPE_INT: return probe->is_wide ? (double)(int64_t)bits : (int32_t)word;
    default: return (double)bits;
    }
}

// Neighbouring values have neighbouring ranks.
static uint64_t rank_of(const ProbeStep *probe, uint64_t bits)
{
    uint64_t sign = probe->is_wide ? UINT64_C(1) << 63 : UINT64_C(1) << 31;
    if (probe->type == SWZ_TYPE_FLOAT || probe->type == SWZ_TYPE_DOUBLE)
        return bits & sign ? sign - (bits ^ sign) : sign + bits;
    return probe->type == SWZ_TYPE_INT ? bits ^ sign : bits;
}

bool probe_matches(const ProbeStep *probe, uint32_t index, uint64_t actual)
{
    uint64_t wanted = probe->wanted[index];
    Tolerance tolerance = probe->tolerance;
    if (wanted == actual || probe->ignored >> index & 1)
        return true;
    if (probe->as_bits >> index & 1 && !tolerance.ulps && tolerance.distance == 0)
        return false;
    double wanted_number = number_of(probe, wanted), actual_number = number_of(probe, actual);
    if (isnan(wanted_number) || isnan(actual_number))
        return isnan(wanted_number) && isnan(actual_number);
    if (tolerance.distance > 0)
        return isfinite(wanted_number) &&
               fabs(wanted_number - actual_number) <=
                   tolerance.distance * (tolerance.is_relative ? fabs(wanted_number) : 1);
    uint64_t one = rank_of(probe, wanted), other = rank_of(probe, actual);
    return (one > other ? one - other : other - one) <= tolerance.ulps;
}

// Returns whether all of them match.
static bool read_values(const ProbeStep *probe, const char *memory, uint64_t actual[COMPONENTS])
{
    size_t bytes = probe->is_wide ? sizeof(uint64_t) : sizeof(uint32_t);
    bool all_match = true;
    for (uint32_t i = 0; i < probe->count; i++) {
        actual[i] = 0;
        memcpy(&actual[i], memory + i * bytes, bytes);
        all_match &= probe_matches(probe, i, actual[i]);
    }
    return all_match;
}

ProbeText probe_text(const ProbeStep *probe, const uint64_t values[COMPONENTS], uint32_t ignored)
{
    ProbeText list;
    char *end = list.text;
    for (uint32_t i = 0; i < probe->count; i++) {
        end = stpcpy(end, i ? ", " : "");
        if (ignored >> i & 1)
            end = stpcpy(end, "*");
        else if (probe->as_bits >> i & 1)
            end += snprintf(end, LONGEST_VALUE, "0x%08" PRIx64, values[i]);
        else if (!probe->is_wide)
            end += format_value((uint32_t)values[i], probe->type, end);
        else if (probe->type == SWZ_TYPE_DOUBLE)
            end += snprintf(end, LONGEST_VALUE, "%.17g", number_of(probe, values[i]));
        else if (probe->type == SWZ_TYPE_INT)
            end += snprintf(end, LONGEST_VALUE, "%" PRId64, (int64_t)values[i]);
        else
            end += format_count(values[i], end);
    }
    return list;
}

// ---- Areas ----

// Elements in rows, which start with the probe's first.
typedef struct Grid {
    const char *memory;
    size_t element_pitch, row_pitch;
    bool has_rows;
    const char *wanted; // from a file: the probe's count of words for each element; otherwise NULL
} Grid;

static void compare(Player *player, const ProbeStep *given, Grid grid)
{
    ProbeStep current = *given, first_wrong = current, *probe = &current;
    uint64_t actual[COMPONENTS], first_actual[COMPONENTS];
    size_t wrong = 0, total = (size_t)(probe->right - probe->left) * (probe->bottom - probe->top);
    char where[sizeof " at (4294967295, 4294967295)"] = "";
    for (uint32_t y = probe->top; y < probe->bottom; y++)
        for (uint32_t x = probe->left; x < probe->right; x++) {
            size_t offset = (y - probe->top) * grid.row_pitch + (x - probe->left) * grid.element_pitch;
            for (uint32_t i = 0; grid.wanted && i < probe->count; i++, grid.wanted += sizeof(uint32_t))
                memcpy(&probe->wanted[i], grid.wanted, sizeof(uint32_t));
            if (read_values(probe, grid.memory + offset, actual) || wrong++)
                continue;
            first_wrong = current;
            memcpy(first_actual, actual, sizeof actual);
            snprintf(where, sizeof where, grid.has_rows ? " at (%u, %u)" : " at (%u)", x, y);
        }
    if (!wrong) {
        player_judge(player, SWZ_VERDICT_PASSED, "");
        return;
    }
    char *share = total > 1 ? arena_format(player->job->scratch, "; %zu of %zu differ", wrong, total) : NULL;
    char *message = arena_format(player->job->scratch, "%s%s: wanted (%s), got (%s)%s",
                                 probe->is_stencil ? "stencil" : slot_name(probe->slot).text,
                                 probe->is_counter ? " counter" : where,
                                 probe_text(probe, first_wrong.wanted, probe->ignored).text,
                                 probe_text(probe, first_actual, 0).text, share ? share : "");
    player_judge(player, SWZ_VERDICT_FAILED, message);
}

static bool fit_area(const Player *player, ProbeStep *probe, uint32_t width, uint32_t height, uint32_t depth)
{
    if (probe->is_everywhere) {
        probe->right = width ? width : 1;
        probe->bottom = height;
    }
    if (probe->right <= width && probe->bottom <= height && probe->slice < depth)
        return true;
    char *size = depth > 1    ? arena_format(player->job->scratch, "is %ux%ux%u", width, height, depth)
                 : height > 1 ? arena_format(player->job->scratch, "is %ux%u", width, height)
                              : arena_format(player->job->scratch, "has one row of %u", width);
    report(player->job, SWZ_SEVERITY_ERROR, player->step->place, "probe-outside",
           "this probe reaches outside %s, which %s", slot_name(probe->slot).text, size);
    return false;
}

static bool probe_words(Player *player, ProbeStep probe, const Entry *entry)
{
    const swz_resource_options *buffer = swz_resource_get_info(entry->resource);
    if (probe.has_file) {
        probe.type = entry->step->resource.format->type;
        probe.count = 1;
    }
    size_t unit = probe.count * (probe.is_wide ? sizeof(uint64_t) : sizeof(uint32_t));
    swz_subresource part = {.width = (uint32_t)(buffer->data_size / unit), .height = 1, .depth = 1};
    if (!fit_area(player, &probe, part.width, 1, 1))
        return false;
    Grid grid = {.memory = (const char *)buffer->memory + probe.left * unit, .element_pitch = unit};
    if (probe.has_file && !(grid.wanted = read_wanted(player, NULL, &part, true)))
        return false;
    compare(player, &probe, grid);
    return true;
}

static bool probe_slice(Player *player, const ProbeStep *probe, const swz_resource_options *info,
                        const swz_subresource *part)
{
    const size_t rgba_bytes = COMPONENTS * sizeof(uint32_t);
    const swz_format_info *format = probe->is_stencil ? stencil_format(find_entry(player, probe->slot))
                                                      : swz_format_get_info(info->format);
    size_t bytes = format->bytes, row = part->row_pitch / bytes;
    size_t first = probe->top * row + (size_t)probe->left * info->samples + probe->sample;
    size_t end = (probe->bottom - 1) * row + (size_t)probe->right * info->samples;
    const char *texels = (const char *)part->memory + probe->slice * part->slice_pitch + first * bytes;
    char *rgba = arena_allocate(player->job->scratch, end - first, rgba_bytes);
    Grid grid = {rgba + (probe->is_stencil ? sizeof(uint32_t) : 0), info->samples * rgba_bytes,
                 row * rgba_bytes, info->dimension > SWZ_DIMENSION_1D, NULL};
    if (probe->has_file &&
        !(grid.wanted = read_wanted(player, format, part, info->dimension == SWZ_DIMENSION_BUFFER)))
        return false;
    bool ok = player_check(
        player, swz_format_unpack(player->job->context, format->format, texels, end - first, rgba));
    if (ok)
        compare(player, probe, grid);
    return ok;
}

// A file's texels are compared in the channels that the resource has.
static void adopt_format(ProbeStep *probe, const swz_format_info *format)
{
    probe->type = format->type;
    probe->count = COMPONENTS;
    probe->ignored = (1u << COMPONENTS) - 1;
    for (size_t channel = 0; channel < format->channels; channel++)
        probe->ignored &= ~(1u << component_of_channel(format, channel));
}

static bool probe_texels(Player *player, ProbeStep probe, const swz_resource *resource)
{
    const swz_resource_options *info = swz_resource_get_info(resource);
    if (probe.is_wide && probe.count > COMPONENTS / 2)
        return fail_at(player->job, player->step->place, "probe-outside",
                       "a texel holds at most two values of 64 bits");
    if (probe.has_file)
        adopt_format(&probe, swz_format_get_info(info->format));
    swz_subresource part = SWZ_INIT(swz_subresource);
    if (!player_check(player, swz_resource_locate(resource, probe.layer, probe.level, &part)) ||
        !fit_area(player, &probe, part.width, part.height, part.depth))
        return false;
    // The slices of a whole volume follow each other as rows do.
    if (probe.is_everywhere)
        probe.bottom *= part.depth;
    return probe_slice(player, &probe, info, &part);
}

static void probe_counter(Player *player, const swz_resource *resource)
{
    uint64_t words[COMPONENTS] = {swz_resource_counter(resource)};
    ProbeStep probe = player->step->probe;
    probe.is_counter = true;
    probe.left = probe.top = 0;
    probe.right = probe.bottom = 1;
    compare(player, &probe, (Grid){.memory = (const char *)words});
}

static bool probe_sample_count(Player *player)
{
    const ProbeStep *probe = &player->step->probe;
    const uint64_t actual[COMPONENTS] = {player->state.fixed.sample_count};
    if (!player->state.fixed.counts_samples)
        return fail_at(player->job, player->step->place, "not-counting",
                       "this probe needs 'count samples' before the draws");
    if (player->options.width)
        player_judge(player, SWZ_VERDICT_SKIPPED, "this probe is for a target of the scene's own size");
    else if (probe_matches(probe, 0, actual[0]))
        player_judge(player, SWZ_VERDICT_PASSED, "");
    else
        player_judge(player, SWZ_VERDICT_FAILED,
                     arena_format(player->job->scratch, "samples: wanted (%s), got (%s)",
                                  probe_text(probe, probe->wanted, 0).text,
                                  probe_text(probe, actual, 0).text));
    return true;
}

static bool check_part(const Player *player, const char *what, uint32_t index, uint32_t count)
{
    return index < count ||
           fail_at(player->job, player->step->place, "probe-outside", "%s has no %s %u; its last is %u",
                   slot_name(player->step->probe.slot).text, what, index, count - 1);
}

static bool probe_part(Player *player, ProbeStep probe, const Entry *entry)
{
    const swz_resource *resource = entry->resource;
    const swz_resource_options *info = swz_resource_get_info(resource);
    // In an array, the third coordinate is the layer.
    if (info->layers > 1) {
        probe.layer += probe.slice;
        probe.slice = 0;
    }
    if (!check_part(player, "layer", probe.layer, info->layers) ||
        !check_part(player, "level", probe.level, info->levels) ||
        !check_part(player, "sample", probe.sample, info->samples))
        return false;
    if (info->dimension == SWZ_DIMENSION_BUFFER &&
        (!info->format || holds_words(swz_format_get_info(info->format))))
        return probe_words(player, probe, entry);
    if (info->samples > 1 && !probe.has_sample)
        resource = create_resolved(player->job, player->job->scratch, resource, player->step->place);
    return resource && probe_texels(player, probe, resource);
}

bool play_probe(Player *player)
{
    const ProbeStep *probe = &player->step->probe;
    if (probe->is_sample_count)
        return probe_sample_count(player);
    const Entry *entry = require_entry(player, probe->slot);
    if (!entry)
        return false;
    if (entry->written_size.width) {
        player_judge(player, SWZ_VERDICT_SKIPPED, "this probe is for a target of the scene's own size");
        return true;
    }
    if (probe->is_stencil && !stencil_format(entry))
        return fail_at(player->job, player->step->place, "no-stencil",
                       "dsv has no stencil to probe; give it a format such as d24_unorm_s8_uint");
    if (probe->is_counter || (entry->step && entry->step->resource.is_counter && !probe->has_file)) {
        probe_counter(player, entry->resource);
        return true;
    }
    return probe_part(player, *probe, entry);
}
