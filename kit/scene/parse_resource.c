// The lines of resource, sampler and input layout sections.
#include "scene/parse.h"
#include "scene/plain_numbers.h"

enum { CUBE_FACES = 6, MOST_ANISOTROPY = 16, LARGEST_STRIDE = 1 << 16, MOST_ELEMENTS = 128 };

static bool is_plain_data(SlotKind kind)
{
    return kind == SLOT_VB || kind == SLOT_IB || kind == SLOT_CB;
}

ResourceStep default_resource(Slot slot)
{
    const char *format = slot.kind == SLOT_DSV                              ? "d32_float"
                         : slot.kind == SLOT_IB                             ? "r32_uint"
                         : is_plain_data(slot.kind) || slot.kind == SLOT_SO ? "r32_float"
                                                                            : "r32g32b32a32_float";
    return (ResourceStep){.slot = slot,
                          .format = swz_format_find(format),
                          .shape = SWZ_INIT(swz_resource_options),
                          .view = SWZ_INIT(swz_view)};
}

// A typeless resource is made in its view's format, which its values, clears and probes then have too.
static void adopt_view_format(ResourceStep *resource)
{
    const swz_format_info *own = resource->format, *viewed = swz_format_get_info(resource->view.format);
    if (!viewed || resource->content == CONTENT_VALUES || viewed->bytes != own->bytes ||
        viewed->block_width != own->block_width)
        return;
    // vkd3d's r32 typeless is r32 uint.
    if (strstr(own->name, "_typeless") || (own->format == SWZ_FORMAT_R32_UINT && viewed->is_depth))
        resource->format = viewed;
}

static bool parse_format(Cursor *cursor, Step *step)
{
    if (step->resource.content == CONTENT_VALUES)
        return refuse(*cursor, "scene-syntax", "the format must come before the values");
    if (take(cursor, "unknown"))
        return true;
    Cursor ahead = *cursor;
    step->resource.is_typeless = take(&ahead, "r32-typeless");
    step->resource.has_format = true;
    if (!expect_format(cursor, &step->resource.format))
        return false;
    adopt_view_format(&step->resource);
    return true;
}

// `letter` is one of the `extents` in parse_size.
static bool parse_extent(Cursor *cursor, char letter, swz_resource_options *shape)
{
    switch (letter) {
    case 'w': return expect_number(cursor, "the width", 1, UINT32_MAX, &shape->width);
    case 'h': return expect_number(cursor, "the height", 1, UINT32_MAX, &shape->height);
    case 'd': return expect_number(cursor, "the depth", 1, UINT32_MAX, &shape->depth);
    case 's': return expect_number(cursor, "the number of samples", 1, UINT32_MAX, &shape->samples);
    default: return expect_number(cursor, "the number of layers", 1, UINT32_MAX / CUBE_FACES, &shape->layers);
    }
}

static bool parse_size(Cursor *cursor, Step *step)
{
    static const struct {
        const char *name, *extents;
        swz_dimension dimension;
        bool is_raw, is_counter;
    } shapes[] = {
        {"buffer", "w", SWZ_DIMENSION_BUFFER, false, false},
        {"raw_buffer", "w", SWZ_DIMENSION_BUFFER, true, false},
        {"counter_buffer", "w", SWZ_DIMENSION_BUFFER, false, true},
        {"1d", "w", SWZ_DIMENSION_1D, false, false},
        {"1darray", "wl", SWZ_DIMENSION_1D, false, false},
        {"2d", "wh", SWZ_DIMENSION_2D, false, false},
        {"2darray", "whl", SWZ_DIMENSION_2D, false, false},
        {"2dms", "swh", SWZ_DIMENSION_2D, false, false},
        {"2dmsarray", "swhl", SWZ_DIMENSION_2D, false, false},
        {"3d", "whd", SWZ_DIMENSION_3D, false, false},
        {"cube", "w", SWZ_DIMENSION_CUBE, false, false},
        {"cubearray", "wl", SWZ_DIMENSION_CUBE, false, false},
    };
    Choice names[COUNT_OF(shapes) + 1] = {0};
    for (uint32_t i = 0; i < COUNT_OF(shapes); i++)
        names[i] = (Choice){shapes[i].name, i};
    ResourceStep *resource = &step->resource;
    if (resource->has_size)
        return refuse(*cursor, "scene-syntax", "this resource already has a size");
    uint32_t chosen;
    if (!expect(cursor, "("))
        return false;
    // vkd3d once knew only (W, H).
    Cursor ahead = *cursor, two_dimensions = {cursor->job, {.text = span_of("2d")}};
    bool is_bare = !parse_value(take_token(&ahead), SWZ_TYPE_UINT, '.', &(Value){0});
    if (!expect_choice(is_bare ? &two_dimensions : cursor, names, "a dimension", &chosen))
        return false;
    for (const char *letter = shapes[chosen].extents; *letter; letter++)
        if (!parse_extent(cursor, *letter, &resource->shape))
            return false;
    resource->has_size = true;
    resource->is_raw = shapes[chosen].is_raw;
    resource->is_counter = shapes[chosen].is_counter;
    resource->shape.dimension = shapes[chosen].dimension;
    if (resource->is_counter && !resource->shape.stride)
        resource->shape.stride = sizeof(uint32_t);
    if (resource->shape.dimension == SWZ_DIMENSION_CUBE) {
        resource->shape.height = resource->shape.width;
        resource->shape.layers *= CUBE_FACES;
    }
    return expect(cursor, ")");
}

static bool parse_stride(Cursor *cursor, Step *step)
{
    step->resource.has_stride = true;
    return expect_number(cursor, "the stride", step->resource.slot.kind == SLOT_VB ? 0 : 1, LARGEST_STRIDE,
                         &step->resource.shape.stride);
}

static bool parse_levels(Cursor *cursor, Step *step)
{
    return expect_number(cursor, "the number of levels", 1, UINT32_MAX, &step->resource.shape.levels);
}

static bool parse_counter(Cursor *cursor, Step *step)
{
    return expect_number(cursor, "the counter's value", 0, UINT32_MAX, &step->resource.counter);
}

static bool parse_generate_mips(Cursor *cursor, Step *step)
{
    (void)cursor;
    step->resource.generates_mips = true;
    return true;
}

static bool parse_view(Cursor *cursor, Step *step)
{
    swz_view *view = &step->resource.view;
    const struct {
        const char *name;
        uint32_t *first, *count;
    } ranges[] = {{"levels", &view->first_level, &view->levels},
                  {"layers", &view->first_layer, &view->layers},
                  {"elements", &view->first_element, &view->elements}};
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (take(cursor, ranges[i].name))
            return expect_number(cursor, "the first of them", 0, UINT32_MAX, ranges[i].first) &&
                   expect_number(cursor, "their number", 0, UINT32_MAX, ranges[i].count);
    const swz_format_info *format;
    if (!take(cursor, "format"))
        return expected(cursor, "levels, layers, elements or format");
    if (!expect_format(cursor, &format))
        return false;
    view->format = format->format;
    adopt_view_format(&step->resource);
    return true;
}

// The colours from an index on, each as four numbers from 0 to 1.
static bool parse_palette(Cursor *cursor, Step *step)
{
    ResourceStep *resource = &step->resource;
    uint32_t index;
    if (!expect_number(cursor, "the first colour's index", 0, PALETTE_COLOURS - 1, &index))
        return false;
    if (!resource->palette)
        resource->palette = arena_allocate(step->data.arena, PALETTE_COLOURS, sizeof *resource->palette);
    do {
        if (!expect_words(cursor, SWZ_TYPE_FLOAT, resource->palette[index], COMPONENTS))
            return false;
    } while (++index < PALETTE_COLOURS && !at_end(cursor));
    return true;
}

static bool choose_content(const Cursor *cursor, Step *step, Content content)
{
    if (step->resource.content && step->resource.content != content)
        return refuse(*cursor, "scene-syntax", "a resource takes just one of values, bytes and a file");
    step->resource.content = content;
    return true;
}

static bool parse_file(Cursor *cursor, Step *step)
{
    return choose_content(cursor, step, CONTENT_FILE) && parse_path(cursor, step);
}

static bool parse_bytes(Cursor *cursor, Step *step)
{
    return choose_content(cursor, step, CONTENT_BYTES) && parse_hex(cursor, 1, step);
}

static bool parse_values(Cursor *cursor, Step *step, bool is_vkd3d)
{
    if (!choose_content(cursor, step, CONTENT_VALUES))
        return false;
    while (!at_end(cursor))
        if (!parse_resource_value(cursor, step, is_vkd3d))
            return false;
    return true;
}

bool parse_resource_line(Cursor *cursor, Step *step, bool is_vkd3d)
{
    static const Directive directives[] = {{"format", parse_format},
                                           {"size", parse_size},
                                           {"stride", parse_stride},
                                           {"levels", parse_levels},
                                           {"counter", parse_counter},
                                           {"view", parse_view},
                                           {"generate mips", parse_generate_mips},
                                           {"palette", parse_palette},
                                           {"file", parse_file},
                                           {"bytes", parse_bytes},
                                           {0}};
    if (at_number(cursor))
        return parse_values(cursor, step, is_vkd3d);
    const Directive *directive = take_directive(cursor, directives);
    return directive ? directive->parse(cursor, step)
                     : fail_unknown_directive(*cursor, directives, NULL, "resource directive");
}

bool finish_resource(Job *job, const Step *step)
{
    const ResourceStep *resource = &step->resource;
    bool is_plain = is_plain_data(resource->slot.kind);
    if (!resource->has_size && !is_plain && resource->content != CONTENT_FILE)
        return fail_at(job, step->place, "missing-size",
                       "this resource needs a line like 'size (2d, 640, 480)'");
    bool is_buffer = is_plain || resource->slot.kind == SLOT_SO;
    if (resource->shape.dimension != SWZ_DIMENSION_BUFFER && (is_buffer || resource->shape.stride))
        return fail_at(job, step->place, "not-a-buffer", "%s must be a buffer; write 'size (buffer, N)'",
                       is_buffer ? "this resource" : "a resource with a stride");
    if (resource->content == CONTENT_VALUES && resource->format->expands_to)
        return fail_at(job, step->place, "compressed-values",
                       "%s is compressed or packed; give 'bytes' or a 'file'", resource->format->name);
    if (resource->slot.kind == SLOT_IB && resource->format != swz_format_find("r32_uint") &&
        resource->format != swz_format_find("r16_uint"))
        return fail_at(job, step->place, "index-format", "indices are r16 uint or r32 uint, not %s",
                       resource->format->name);
    return true;
}

// ---- Samplers ----

static bool parse_filter(Cursor *cursor, Step *step)
{
    static const Choice filters[] = {{"point", SWZ_FILTER_POINT}, {"linear", SWZ_FILTER_LINEAR}, {0}};
    static const Choice mip_filters[] = {
        {"point", SWZ_FILTER_POINT}, {"linear", SWZ_FILTER_LINEAR}, {"none", SWZ_FILTER_NONE}, {0}};
    swz_sampler *sampler = &step->sampler.state;
    return expect_choice(cursor, filters, "the filter for minifying", &sampler->min_filter) &&
           expect_choice(cursor, filters, "the filter for magnifying", &sampler->mag_filter) &&
           expect_choice(cursor, mip_filters, "the filter between levels", &sampler->mip_filter);
}

static bool parse_address(Cursor *cursor, Step *step)
{
    static const Choice modes[] = {{"clamp", SWZ_ADDRESS_CLAMP},   {"wrap", SWZ_ADDRESS_WRAP},
                                   {"mirror", SWZ_ADDRESS_MIRROR}, {"mirror_once", SWZ_ADDRESS_MIRROR_ONCE},
                                   {"border", SWZ_ADDRESS_BORDER}, {0}};
    for (size_t i = 0; i < COUNT_OF(step->sampler.state.address); i++)
        if (!expect_choice(cursor, modes, "an address mode", &step->sampler.state.address[i]))
            return false;
    return true;
}

static bool parse_comparison(Cursor *cursor, Step *step)
{
    return expect_choice(cursor, comparison_choices, "a comparison", &step->sampler.state.comparison);
}

static bool parse_border(Cursor *cursor, Step *step)
{
    return expect_words(cursor, SWZ_TYPE_FLOAT, step->sampler.state.border, COMPONENTS);
}

static bool parse_anisotropy(Cursor *cursor, Step *step)
{
    return expect_number(cursor, "the anisotropy", 1, MOST_ANISOTROPY, &step->sampler.state.max_anisotropy);
}

static bool parse_lod_bias(Cursor *cursor, Step *step)
{
    return expect_words(cursor, SWZ_TYPE_FLOAT, &step->sampler.state.lod_bias, 1);
}

static bool parse_min_lod(Cursor *cursor, Step *step)
{
    return expect_words(cursor, SWZ_TYPE_FLOAT, &step->sampler.state.min_lod, 1);
}

static bool parse_max_lod(Cursor *cursor, Step *step)
{
    step->sampler.state.has_max_lod = true;
    return expect_words(cursor, SWZ_TYPE_FLOAT, &step->sampler.state.max_lod, 1);
}

static bool parse_bump_matrix(Cursor *cursor, Step *step)
{
    swz_sampler *sampler = &step->sampler.state;
    return expect_words(cursor, SWZ_TYPE_FLOAT, sampler->bump_matrix, COUNT_OF(sampler->bump_matrix));
}

static bool parse_luminance(Cursor *cursor, Step *step)
{
    return expect_words(cursor, SWZ_TYPE_FLOAT, &step->sampler.state.luminance_scale, 1) &&
           expect_words(cursor, SWZ_TYPE_FLOAT, &step->sampler.state.luminance_offset, 1);
}

static bool parse_projected(Cursor *cursor, Step *step)
{
    return expect_number(cursor, "the number of coordinates", 0, COMPONENTS, &step->sampler.state.projected);
}

static bool parse_srgb(Cursor *cursor, Step *step)
{
    step->sampler.state.srgb = take(cursor, "on") || !take(cursor, "off");
    return true;
}

static bool parse_fetch4(Cursor *cursor, Step *step)
{
    step->sampler.state.fetch4 = take(cursor, "on") || !take(cursor, "off");
    return true;
}

bool parse_sampler_line(Cursor *cursor, Step *step)
{
    static const Directive directives[] = {{"filter", parse_filter},           {"address", parse_address},
                                           {"comparison", parse_comparison},   {"border", parse_border},
                                           {"anisotropy", parse_anisotropy},   {"lod bias", parse_lod_bias},
                                           {"min lod", parse_min_lod},         {"max lod", parse_max_lod},
                                           {"bump matrix", parse_bump_matrix}, {"luminance", parse_luminance},
                                           {"projected", parse_projected},     {"srgb", parse_srgb},
                                           {"fetch4", parse_fetch4},           {0}};
    const Directive *directive = take_directive(cursor, directives);
    return directive ? directive->parse(cursor, step)
                     : fail_unknown_directive(*cursor, directives, NULL, "sampler directive");
}

// ---- Input layouts ----

uint32_t vertex_stride(const ResourceStep *buffer, const LayoutElement *elements, size_t count)
{
    uint32_t stride = 0;
    for (size_t i = 0; i < count; i++)
        if (elements[i].slot == buffer->slot.index && elements[i].offset + elements[i].format->bytes > stride)
            stride = elements[i].offset + elements[i].format->bytes;
    return buffer->has_stride ? buffer->shape.stride : stride;
}

static bool parse_semantic(Cursor *cursor, LayoutElement *element)
{
    Cursor start = *cursor;
    Span name = take_token(cursor);
    if (!name.length || name.length + sizeof "4294967295" > sizeof element->name)
        return expected(&start, "a semantic, such as POSITION");
    memcpy(element->name, name.data, name.length);
    uint32_t index = 0;
    if (at_number(cursor) && !expect_number(cursor, "the semantic's index", 0, UINT32_MAX, &index))
        return false;
    if (index)
        format_count(index, element->name + name.length);
    return true;
}

bool parse_layout_line(Cursor *cursor, Step *step)
{
    LayoutElement element = {0};
    const LayoutElement *earlier = (const void *)step->data.data;
    size_t count = step->data.length / sizeof element;
    if (count == MOST_ELEMENTS)
        return refuse(*cursor, "too-many-elements", "a layout may have %d elements", MOST_ELEMENTS);
    if (!expect_number(cursor, "the slot's number", 0, UINT32_MAX, &element.slot) ||
        !expect_format(cursor, &element.format) || !parse_semantic(cursor, &element))
        return false;
    for (size_t i = 0; i < count; i++)
        if (earlier[i].slot == element.slot)
            element.offset = earlier[i].offset + earlier[i].format->bytes;
    for (bool ok = true; ok;) {
        if (take(cursor, "offset")) {
            ok = expect_number(cursor, "the offset", 0, LARGEST_STRIDE, &element.offset);
        } else if (take(cursor, "instance")) {
            ok = expect_number(cursor, "the instance step", 1, UINT32_MAX, &element.instance_step);
        } else {
            text_append(&step->data, &element, sizeof element);
            return true;
        }
    }
    return false;
}
