// A resource in the shape that its shader declares: [size=WxHxD,][format=NAME,][counter=N,][VALUES|FILE].
#include "job/files.h"
#include "job/owned.h"
#include "settings/parts.h"
#include "values/values.h"

enum { WORD_BYTES = sizeof(uint32_t), SIDES = 3 };

typedef struct Request {
    Job *job;
    const char *name;
    uint32_t sides[SIDES], counter;
    const swz_format_info *format; // of the texels; or of the words, if the buffer is raw or structured
    swz_resource_options options;
    uint32_t element_bytes;
} Request;

static bool parse_number(const Request *request, const char *key, Span text, uint32_t *number)
{
    Value value;
    const char *fault = parse_value(text, SWZ_TYPE_UINT, '.', &value);
    if (fault)
        return fail(request->job, "bad-value", "for the %s of '%s', '%.*s' %s", key, request->name,
                    QUOTED(text), fault);
    *number = value.words[0];
    return true;
}

static bool parse_size(Request *request, Span text)
{
    Span rest = text;
    bool is_size = text.length;
    for (size_t i = 0; is_size && i < SIDES && rest.length; i++) {
        if (!parse_number(request, "size", span_take(&rest, 'x'), &request->sides[i]))
            return false;
        is_size = request->sides[i];
    }
    return (is_size && !rest.length) ||
           fail(request->job, "bad-value", "for '%s', '%.*s' is no size; write one like 64 or 16x16",
                request->name, QUOTED(text));
}

static bool parse_format(Request *request, Span text)
{
    char *name = span_copy(request->job->scratch, text);
    request->format = swz_format_find(name);
    return (request->format && !request->format->expands_to) ||
           fail(request->job, "unknown-format",
                "for '%s', '%.*s' is no uncompressed format; write one like r32_uint", request->name,
                QUOTED(text));
}

// Leaves the values or the file's name in `text`.
static bool parse_keys(Request *request, Span *text)
{
    for (bool ok = true; ok;) {
        if (span_skip(text, "size="))
            ok = parse_size(request, span_take(text, ','));
        else if (span_skip(text, "format="))
            ok = parse_format(request, span_take(text, ','));
        else if (span_skip(text, "counter="))
            ok = parse_number(request, "counter", span_take(text, ','), &request->counter);
        else
            return true;
    }
    return false;
}

static swz_dimension dimension_of(const char *type)
{
    return strstr(type, "buffer")                         ? SWZ_DIMENSION_BUFFER
           : strstr(type, "1d")                           ? SWZ_DIMENSION_1D
           : strstr(type, "cube")                         ? SWZ_DIMENSION_CUBE
           : strstr(type, "3d") || strstr(type, "volume") ? SWZ_DIMENSION_3D
                                                          : SWZ_DIMENSION_2D;
}

static swz_format widest_format(const char *component_type)
{
    Span type = span_of(component_type ? component_type : "float");
    return span_is(type, "uint")   ? SWZ_FORMAT_R32G32B32A32_UINT
           : span_is(type, "sint") ? SWZ_FORMAT_R32G32B32A32_SINT
                                   : SWZ_FORMAT_R32G32B32A32_FLOAT;
}

static swz_format word_format(const swz_declared_resource *declared)
{
    swz_type type = declared->size ? declared->member_type : SWZ_TYPE_UINT;
    return type == SWZ_TYPE_FLOAT ? SWZ_FORMAT_R32_FLOAT
           : type == SWZ_TYPE_INT ? SWZ_FORMAT_R32_SINT
                                  : SWZ_FORMAT_R32_UINT;
}

static bool choose_shape(Request *request, const swz_declared_resource *declared)
{
    swz_resource_options *options = &request->options;
    options->dimension = dimension_of(declared && declared->type ? declared->type : "2d");
    bool is_typed = !declared || options->dimension != SWZ_DIMENSION_BUFFER || declared->format;
    if (!request->format)
        request->format = swz_format_get_info(is_typed ? widest_format(declared ? declared->format : NULL)
                                                       : word_format(declared));
    if (!is_typed && request->format->bytes != request->format->channels * WORD_BYTES)
        return fail(request->job, "resource-format",
                    "'%s' holds 32-bit words; its format can be r32_float, r32_uint or r32_sint",
                    request->name);
    options->format = is_typed ? request->format->format : SWZ_FORMAT_NONE;
    options->stride = is_typed ? 0 : declared->size;
    request->element_bytes = is_typed          ? request->format->bytes
                             : options->stride ? options->stride
                                               : WORD_BYTES;
    return true;
}

// The sides that the dimension has, then the layers.
static bool choose_size(Request *request, size_t content_bytes)
{
    swz_resource_options *options = &request->options;
    bool is_line = options->dimension == SWZ_DIMENSION_1D, is_volume = options->dimension == SWZ_DIMENSION_3D;
    size_t elements = (content_bytes + request->element_bytes - 1) / request->element_bytes;
    options->width = request->sides[0] ? request->sides[0] : (uint32_t)elements;
    options->height = is_line ? 1 : request->sides[1];
    options->depth = is_volume || is_line ? request->sides[2] : 1;
    options->layers = is_volume ? 1 : request->sides[is_line ? 1 : 2];
    return options->width ||
           fail(request->job, "bad-value", "'%s' is empty; give it values, a file or size=N", request->name);
}

// With the words of each texel four apart, as swz_format_pack takes them.
static bool parse_words(const Request *request, Span list, uint32_t *words, size_t *count)
{
    const swz_format_info *format = request->format;
    while (list.length) {
        Span text = span_take(&list, ',');
        Value value;
        const char *fault = parse_value(text, format->type, '.', &value);
        if (fault)
            return fail(request->job, "bad-value", "for '%s', '%.*s' %s", request->name, QUOTED(text), fault);
        for (uint32_t i = 0; i < value.word_count; i++, ++*count) {
            size_t in_texels = *count / format->channels * COMPONENTS +
                               component_of_channel(format, *count % format->channels);
            words[request->options.format ? in_texels : *count] = value.words[i];
        }
    }
    return true;
}

static bool parse_content(const Request *request, Span list, Span *content)
{
    // A value takes at least one character and a comma, and gives at most two words.
    uint32_t *words = arena_allocate(request->job->scratch, list.length + 1, COMPONENTS * sizeof *words);
    size_t count = 0;
    bool ok = parse_words(request, list, words, &count);
    if (!ok || !request->options.format) {
        *content = (Span){(const char *)words, count * WORD_BYTES};
        return ok;
    }
    const swz_format_info *format = request->format;
    size_t texels = (count + format->channels - 1) / format->channels;
    char *packed = arena_allocate(request->job->scratch, texels, format->bytes);
    *content = (Span){packed, texels * format->bytes};
    return check(request->job, swz_format_pack(request->job->context, format->format, words, texels, packed));
}

static bool is_list(Span text)
{
    Value value;
    return !text.length || !parse_value(text, SWZ_TYPE_FLOAT, '.', &value) ||
           (memchr(text.data, ',', text.length) && !memchr(text.data, '/', text.length));
}

static bool create(Request *request, Span content, swz_resource **resource)
{
    Job *job = request->job;
    if (!choose_size(request, content.length) ||
        !check(job, swz_resource_create(job->context, &request->options, resource, job->diagnostics)))
        return false;
    const swz_resource_options *made = swz_resource_get_info(*resource);
    if (content.length > made->data_size)
        return fail(request->job, "too-many-values",
                    "the size of '%s' makes room for %zu bytes, but it is given %zu", request->name,
                    made->data_size, content.length);
    memcpy(made->memory, content.data, content.length);
    swz_resource_set_counter(*resource, request->counter);
    return true;
}

bool make_buffer(Job *job, Arena *arena, const swz_declared_resource *declared, const char *text,
                 Attachment *attachment)
{
    Request request = {.job = job, .name = attachment->name, .options = SWZ_INIT(swz_resource_options)};
    Span rest = span_of(text);
    if (!parse_keys(&request, &rest) || !choose_shape(&request, declared))
        return false;
    attachment->type = request.format->type;
    FileData file = {0};
    swz_resource **resource = own_resource(arena);
    bool ok = (is_list(rest) ? parse_content(&request, rest, &file.content)
                             : read_given_file(job, (swz_source){.name = rest.data}, INT32_MAX, &file)) &&
              create(&request, file.content, resource);
    attachment->resource = *resource;
    return ok;
}
