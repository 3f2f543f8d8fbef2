// The UAVs after a run: a row for each element of their first level.
#include "json.h"
#include "run/print.h"

enum { COLUMN_WIDTH = 14, WORD_BYTES = sizeof(uint32_t) };

typedef struct Contents {
    const swz_resource_options *info;
    uint32_t *words;
    size_t elements, stride, columns; // the last two in words
} Contents;

// Free `words` either way.
static bool read_contents(const Host *host, const swz_resource *resource, Contents *contents)
{
    const swz_resource_options *info = swz_resource_get_info(resource);
    const swz_format_info *format = swz_format_get_info(info->format);
    size_t in_layer = (size_t)info->width * info->height * info->depth;
    size_t stride = format ? COMPONENTS : info->stride ? (info->stride + WORD_BYTES - 1) / WORD_BYTES : 1;
    *contents = (Contents){info, allocate(in_layer * info->layers, stride * WORD_BYTES),
                           in_layer * info->layers, stride, format ? format->channels : stride};
    if (!format) {
        memcpy(contents->words, info->memory, info->data_size);
        return true;
    }
    swz_status status = SWZ_OK;
    for (uint32_t layer = 0; layer < info->layers && !status; layer++) {
        swz_subresource level = SWZ_INIT(swz_subresource);
        status = swz_resource_locate(resource, layer, 0, &level);
        if (!status)
            status = swz_format_unpack(host->context, info->format, level.memory, in_layer,
                                       contents->words + layer * in_layer * stride);
    }
    return host_check(host, status);
}

static void put_address(FILE *stream, const swz_resource_options *info, size_t element)
{
    char text[3 * VALUE_TEXT_SIZE];
    size_t row = element / info->width, length = format_count(element % info->width, text);
    if (info->dimension >= SWZ_DIMENSION_2D) {
        text[length++] = ',';
        length += format_count(row % info->height, text + length);
    }
    if (info->depth * info->layers > 1) {
        text[length++] = ',';
        length += format_count(row / info->height, text + length);
    }
    fprintf(stream, "%8.*s", (int)length, text);
}

static void put_table(FILE *stream, const Attachment *uav, const Contents *contents, bool as_bits)
{
    write_printable(stream, span_of(uav->name));
    if (swz_resource_counter(uav->resource))
        fprintf(stream, " (counter %u)", swz_resource_counter(uav->resource));
    fputc('\n', stream);
    for (size_t element = 0; element < contents->elements; element++) {
        put_address(stream, contents->info, element);
        for (size_t column = 0; column < contents->columns; column++) {
            char text[VALUE_TEXT_SIZE];
            uint32_t word = contents->words[element * contents->stride + column];
            size_t length = as_bits ? format_bits(word, text) : format_value(word, uav->type, text);
            fprintf(stream, " %*.*s", COLUMN_WIDTH, (int)length, text);
        }
        fputc('\n', stream);
    }
}

static void put_array(FILE *stream, const Attachment *uav, const Contents *contents, bool as_bits)
{
    for (size_t element = 0; element < contents->elements; element++) {
        fputs(element ? "], [" : "[[", stream);
        for (size_t column = 0; column < contents->columns; column++) {
            uint32_t word = contents->words[element * contents->stride + column];
            fputs(column ? ", " : "", stream);
            if (as_bits)
                fprintf(stream, "\"0x%08x\"", word);
            else
                json_write_value(stream, word, uav->type);
        }
    }
    fputs("]]", stream);
}

static void put_member(FILE *stream, const Attachment *uav, const Contents *contents)
{
    json_write_string(stream, uav->name);
    fputs(": {\n      \"value\": ", stream);
    put_array(stream, uav, contents, false);
    fputs(",\n      \"bits\": ", stream);
    put_array(stream, uav, contents, true);
    if (contents->info->stride)
        fprintf(stream, ",\n      \"counter\": %u", swz_resource_counter(uav->resource));
    fputs("\n    }", stream);
}

size_t count_uavs(const Attachments *attachments)
{
    size_t count = 0;
    for (size_t i = 0; i < attachments->count; i++)
        count += attachments->items[i].is_uav;
    return count;
}

bool print_buffers(FILE *stream, const Host *host, const Attachments *attachments, Style style)
{
    bool ok = true;
    size_t count = 0;
    if (style == STYLE_JSON)
        fputs("\"buffers\": {", stream);
    for (const Attachment *uav = attachments->items; ok && uav < attachments->items + attachments->count;
         uav++) {
        if (!uav->is_uav)
            continue;
        Contents contents;
        ok = read_contents(host, uav->resource, &contents);
        if (ok && style == STYLE_JSON) {
            fputs(count++ ? ",\n    " : "\n    ", stream);
            put_member(stream, uav, &contents);
        } else if (ok) {
            put_table(stream, uav, &contents, style == STYLE_BITS);
        }
        free(contents.words);
    }
    if (style == STYLE_JSON)
        fputs(count ? "\n  }" : "}", stream);
    return ok;
}
