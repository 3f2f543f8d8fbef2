// Clearing a resource, and filling it with averages: of the level before, or of samples.
#include "base/diagnostics.h"
#include "isa/formats.h"
#include "resource/converter.h"
#include "resource/resource.h"

enum { PATTERN_BYTES = 3 << 12 }; // a multiple of every format's size, that stays in the cache

static void repeat_pattern(uint8_t *to, size_t bytes, const uint8_t *pattern, size_t pattern_bytes)
{
    for (size_t at = 0; at < bytes; at += pattern_bytes)
        memcpy(to + at, pattern, MIN(pattern_bytes, bytes - at));
}

enum { LEAST_BYTES_PER_THREAD = 2 << 20 };

// Runs of `run` bytes, `pitch` apart.
typedef struct Clearing {
    uint8_t *memory;
    const uint8_t *pattern;
    size_t size, run, pitch;
    uint64_t kept; // the bits that stay, in each two words. They are 0 in the pattern
    uint32_t shares;
} Clearing;

static void merge_pattern(uint8_t *to, size_t bytes, const uint8_t *pattern, uint64_t kept)
{
    uint64_t value, pair = 0;
    memcpy(&value, pattern, sizeof value);
    for (; bytes >= sizeof pair; bytes -= sizeof pair, to += sizeof pair) {
        memcpy(&pair, to, sizeof pair);
        memcpy(to, &(uint64_t){(pair & kept) | value}, sizeof pair);
    }
    memcpy(&pair, to, bytes);
    memcpy(to, &(uint64_t){(pair & kept) | value}, bytes);
}

static void clear_share(void *argument, uint32_t share)
{
    const Clearing *c = argument;
    size_t each = round_up(c->size / c->shares + 1, c->pitch);
    for (size_t at = share * each; at < MIN((share + 1) * each, c->size); at += c->pitch) {
        if (c->kept)
            merge_pattern(c->memory + at, MIN(c->run, c->size - at), c->pattern, c->kept);
        else
            repeat_pattern(c->memory + at, MIN(c->run, c->size - at), c->pattern, PATTERN_BYTES);
    }
}

// `clearing` has its memory, size and kept bits. That memory starts at a row of the resource.
static void clear_to_texel(const swz_resource *resource, Clearing clearing, const uint8_t *texel)
{
    const swz_resource_options *info = &resource->info;
    uint8_t pattern[PATTERN_BYTES];
    repeat_pattern(pattern, sizeof pattern, texel, info->format ? resource->element_bytes : sizeof(uint32_t));
    clearing.pattern = pattern;
    clearing.run = clearing.pitch = sizeof pattern;
    if (info->row_pitch) { // what lies between the rows is the caller's
        clearing.run = (size_t)info->width * info->samples * resource->element_bytes;
        clearing.pitch = info->row_pitch;
    }
    Pool *pool = &context_runtime(resource->context)->pool; // attached with the resource
    clearing.shares = (uint32_t)MIN(pool->threads, clearing.size / LEAST_BYTES_PER_THREAD + 1);
    pool_run(pool, clearing.shares, clear_share, &clearing);
}

swz_status swz_resource_clear(swz_resource *resource, const void *rgba)
{
    if (!resource || !rgba)
        return SWZ_ERROR_ARGUMENT;
    const swz_resource_options *info = &resource->info;
    uint8_t texel[MAX_TEXEL_BYTES];
    memcpy(texel, rgba, sizeof(uint32_t));
    swz_status status =
        info->format ? swz_format_pack(resource->context, info->format, rgba, 1, texel) : SWZ_OK;
    if (!status)
        clear_to_texel(resource, (Clearing){.memory = info->memory, .size = info->data_size}, texel);
    return status;
}

static swz_status check_depth_view(const ResourceView *part, bool clears_stencil,
                                   swz_diagnostics *diagnostics)
{
    const swz_format_info *format = swz_format_get_info(part->format);
    if (!format || !format->is_depth)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "resource-format",
                              "%s has no depth or stencil to clear", format ? format->name : "the buffer");
    if (clears_stencil && !format_has_stencil(part->format))
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "no-stencil",
                              "%s has no stencil to clear; d24_unorm_s8_uint has one", format->name);
    return SWZ_OK;
}

swz_status swz_resource_clear_depth_stencil(swz_resource *resource, const swz_view *view, const float *depth,
                                            const uint8_t *stencil, swz_diagnostics *diagnostics)
{
    if (!resource)
        return bad_call(diagnostics, __func__);
    ResourceView part = {0};
    uint32_t channels[4] = {depth ? float_bits(*depth) : 0, stencil ? *stencil : 0};
    uint8_t texel[MAX_TEXEL_BYTES];
    swz_status status = resource_view(resource, view, &part, diagnostics);
    if (!status)
        status = check_depth_view(&part, stencil && !depth, diagnostics);
    if (!status)
        status = swz_format_pack(resource->context, part.format, channels, 1, texel);
    if (status)
        return status;
    TexelBits kept =
        kept_bits(part.format, (depth ? 0 : 1u << CHANNEL_DEPTH) | (stencil ? 0 : 1u << CHANNEL_STENCIL));
    Clearing clearing = {.size = part.bytes - (size_t)(part.layers - 1) * part.layer_pitch};
    repeat_pattern((uint8_t *)&clearing.kept, sizeof clearing.kept, (const uint8_t *)kept.words,
                   resource->element_bytes);
    for (uint32_t layer = 0; layer < part.layers; layer++) {
        clearing.memory = part.memory + (size_t)layer * part.layer_pitch;
        clear_to_texel(resource, clearing, texel);
    }
    return SWZ_OK;
}

// ---- Averaging ----

typedef struct Colour {
    float at[4];
} Colour;

// One level of one layer, with samples taken as texels side by side.
typedef struct Picture {
    uint8_t *memory;
    ResourceLevel shape;
} Picture;

static Picture picture_of(const swz_resource *resource, uint32_t layer, uint32_t level)
{
    Picture picture = {resource->info.memory, resource->levels[level]};
    picture.memory += (size_t)layer * resource->layer_pitch + picture.shape.offset;
    picture.shape.width *= resource->info.samples;
    return picture;
}

static uint8_t *row_of(const Picture *picture, size_t y, size_t z)
{
    return picture->memory + z * picture->shape.slice_pitch + y * picture->shape.row_pitch;
}

// The texels of a longer axis that lie under one of a shorter axis. If the lengths do not divide, those at
// the ends lie partly under it.
typedef struct BoxFilter {
    uint32_t first, last;
    float first_weight, inner_weight, last_weight;
} BoxFilter;

static BoxFilter box_filter(uint32_t index, uint32_t from, uint32_t to)
{
    uint64_t start = (uint64_t)index * from, end = start + from;
    uint64_t first = start / to, last = (end - 1) / to;
    return (BoxFilter){(uint32_t)first, (uint32_t)last, (float)((first + 1) * to - start) / (float)from,
                       (float)to / (float)from, (float)(end - last * to) / (float)from};
}

static float weight_in(const BoxFilter *under, uint32_t index)
{
    return index == under->first  ? under->first_weight
           : index == under->last ? under->last_weight
                                  : under->inner_weight;
}

typedef struct Averaging {
    swz_resource *destination;
    const swz_resource *source; // the destination itself, for mips
    Converter reader, writer;
    Colour *texels, *sums; // of a row
    BoxFilter *columns;
    swz_status status;
} Averaging;

static void convert_row(Averaging *a, Converter *converter, const void *from, size_t count, void *to)
{
    if (!a->status)
        a->status = converter_run(converter, from, count, to);
}

static void add_row(const Averaging *a, uint32_t width, float row_weight)
{
    for (uint32_t x = 0; x < width; x++) {
        const BoxFilter *under = &a->columns[x];
        Colour sum = a->sums[x];
        for (uint32_t column = under->first; column <= under->last; column++) {
            float weight = row_weight * weight_in(under, column);
            for (int i = 0; i < 4; i++)
                sum.at[i] += weight * a->texels[column].at[i];
        }
        a->sums[x] = sum;
    }
}

static void average_row(Averaging *a, const Picture *from, const Picture *to, uint32_t y, uint32_t z)
{
    BoxFilter rows = box_filter(y, from->shape.height, to->shape.height);
    BoxFilter slices = box_filter(z, from->shape.depth, to->shape.depth);
    memset(a->sums, 0, to->shape.width * sizeof *a->sums);
    for (uint32_t slice = slices.first; slice <= slices.last; slice++) {
        for (uint32_t row = rows.first; row <= rows.last; row++) {
            convert_row(a, &a->reader, row_of(from, row, slice), from->shape.width, a->texels);
            add_row(a, to->shape.width, weight_in(&slices, slice) * weight_in(&rows, row));
        }
    }
    convert_row(a, &a->writer, a->sums, to->shape.width, row_of(to, y, z));
}

static void average_picture(Averaging *a, Picture from, Picture to)
{
    for (uint32_t x = 0; x < to.shape.width; x++)
        a->columns[x] = box_filter(x, from.shape.width, to.shape.width);
    for (uint32_t z = 0; z < to.shape.depth; z++)
        for (uint32_t y = 0; y < to.shape.height; y++)
            average_row(a, &from, &to, y, z);
}

static void average_layers(Task *task, void *argument)
{
    Averaging *a = argument;
    const swz_resource_options *info = &a->source->info;
    a->texels = NEW_ARRAY(&task->scratch, Colour, (size_t)info->width * info->samples);
    a->sums = NEW_ARRAY(&task->scratch, Colour, info->width);
    a->columns = NEW_ARRAY(&task->scratch, BoxFilter, info->width);
    for (uint32_t layer = 0; layer < info->layers; layer++) {
        if (a->source != a->destination)
            average_picture(a, picture_of(a->source, layer, 0), picture_of(a->destination, layer, 0));
        else
            for (uint32_t level = 1; level < info->levels; level++)
                average_picture(a, picture_of(a->source, layer, level - 1),
                                picture_of(a->source, layer, level));
    }
}

static swz_status average(swz_resource *destination, const swz_resource *source, swz_diagnostics *diagnostics)
{
    const swz_format_info *format = swz_format_get_info(source->info.format);
    if (!format || format->type != SWZ_TYPE_FLOAT ||
        format_layout(format->format).channels[1].encoding == ENCODING_UINT)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "resource-format",
                              "%s holds integers, which cannot be averaged",
                              format ? format->name : "the buffer");
    swz_context *context = destination->context;
    Averaging a = {.destination = destination, .source = source};
    swz_status status = converter_open(&a.reader, context, format->format, FORMAT_OF_WORDS);
    swz_status writer_status = converter_open(&a.writer, context, FORMAT_OF_WORDS, format->format);
    status = status ? status : writer_status;
    if (!status)
        status = task_run(&context->allocator, NULL, diagnostics, average_layers, &a);
    converter_close(&a.reader);
    converter_close(&a.writer);
    return status ? status : a.status;
}

swz_status swz_resource_generate_mips(swz_resource *resource, swz_diagnostics *diagnostics)
{
    if (!resource)
        return bad_call(diagnostics, __func__);
    return resource->info.levels > 1 ? average(resource, resource, diagnostics) : SWZ_OK;
}

swz_status swz_resource_resolve(swz_resource *destination, const swz_resource *source,
                                swz_diagnostics *diagnostics)
{
    if (!destination || !source || destination == source)
        return bad_call(diagnostics, __func__);
    const swz_resource_options *to = &destination->info, *from = &source->info;
    if (from->dimension != SWZ_DIMENSION_2D || to->samples > 1 || to->format != from->format ||
        to->width != from->width || to->height != from->height || to->depth != from->depth ||
        to->layers != from->layers)
        return report_failure(
            diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "resolve-mismatch",
            "a 2D texture resolves only into one with its size, layers and format, and one sample");
    return average(destination, source, diagnostics);
}
