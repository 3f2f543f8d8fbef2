// swizzle info, for people.
#include "debug/print.h"
#include "info/describe.h"
#include "report.h"

enum { REGISTER_WIDTH = 14, NAME_WIDTH = 24, TYPE_WIDTH = 18, GAP = 2 };

// Padding waits until something follows it, so that no line ends in blanks.
typedef struct Row {
    FILE *stream;
    int padding;
} Row;

static Row begin_row(FILE *stream, const char *heading, size_t index)
{
    if (index == 0)
        fprintf(stream, "\n%s:\n", heading);
    return (Row){stream, GAP};
}

// `text` may be NULL.
static void put_cell(Row *row, const char *text, int width)
{
    size_t length = text ? strlen(text) : 0;
    if (length) {
        fprintf(row->stream, "%*s", row->padding, "");
        write_printable(row->stream, text);
        row->padding = 0;
    }
    row->padding += GAP + (length < (size_t)width ? width - (int)length : 0);
}

// Frees the text.
static void put_made_cell(Row *row, char *text, int width)
{
    put_cell(row, text, width);
    free(text);
}

static void put_values(Row *row, swz_values values)
{
    if (!values.count)
        return;
    put_cell(row, "= ", 0);
    print_word_list(row->stream, values.words, values.count, values.type, RADIX_NATURAL);
}

static void put_summary(FILE *stream, const swz_shader_info *shader, const swz_reflection_info *info)
{
    fprintf(stream, "Profile:       %s (%s shader)\n", shader->profile, stage_names[shader->stage]);
    if (info->creator) {
        fputs("Creator:       ", stream);
        write_printable(stream, info->creator);
        fputc('\n', stream);
    }
    fprintf(stream, "Instructions:  %u\nSlots:         %u", info->instructions, info->slots);
    if (info->texture_slots)
        fprintf(stream, " (%u texture, %u arithmetic)", info->texture_slots,
                info->slots - info->texture_slots);
    fprintf(stream, "\nTemporaries:   %u\n", info->temps);
    if (shader->stage == SWZ_STAGE_COMPUTE)
        fprintf(stream, "Thread group:  %u x %u x %u\n", info->thread_group[0], info->thread_group[1],
                info->thread_group[2]);
    if (shader->input_vertices)
        fprintf(stream, "Vertices in:   %u\n", shader->input_vertices);
    if (shader->max_output_vertices)
        fprintf(stream, "Vertices out:  at most %u\n", shader->max_output_vertices);
}

static void put_ports(FILE *stream, const char *heading, const swz_shader *shader, PortGetter *get)
{
    const swz_port *port;
    for (size_t i = 0, rows = 0; (port = get(shader, i)); i++)
        for (uint32_t mask = port->mask; mask;) {
            PortPart part = take_port_part(port, &mask);
            Row row = begin_row(stream, heading, rows++);
            put_made_cell(&row, format_string("%s.%s", port->name, part.components), REGISTER_WIDTH);
            put_cell(&row, part.semantic, NAME_WIDTH);
            put_cell(&row, type_names[part.type], 0);
            fputc('\n', stream);
        }
}

static void put_constant(Row row, const swz_constant *constant)
{
    put_cell(&row, constant->location, REGISTER_WIDTH);
    put_cell(&row, constant->name, NAME_WIDTH);
    put_cell(&row, constant->type, TYPE_WIDTH);
    if (!constant->used)
        put_cell(&row, "unused", 0);
    put_values(&row, constant->defaults);
    fputc('\n', row.stream);
}

static void put_resource(Row row, const swz_declared_resource *resource)
{
    put_cell(&row, resource->location, REGISTER_WIDTH);
    put_cell(&row, resource->name, NAME_WIDTH);
    put_cell(&row, resource_kind_names[resource->kind], 0);
    if (resource->type)
        put_cell(&row, resource->type, 0);
    if (resource->format)
        put_cell(&row, resource->format, 0);
    if (resource->size)
        put_made_cell(&row, format_string("%u bytes", resource->size), 0);
    if (resource->count == SWZ_UNBOUNDED)
        put_cell(&row, "unbounded", 0);
    else if (resource->count > 1)
        put_made_cell(&row, format_string("%u slots", resource->count), 0);
    if (resource->space)
        put_made_cell(&row, format_string("space %u", resource->space), 0);
    fputc('\n', row.stream);
}

void describe_in_text(FILE *stream, const swz_shader *shader, const swz_reflection *reflection)
{
    const swz_reflection_info *info = swz_reflection_get_info(reflection);
    put_summary(stream, swz_shader_get_info(shader), info);
    put_ports(stream, "Inputs", shader, swz_shader_input);
    put_ports(stream, "Outputs", shader, swz_shader_output);
    for (size_t i = 0; i < info->constant_count; i++)
        put_constant(begin_row(stream, "Constants", i), swz_reflection_constant(reflection, i));
    for (size_t i = 0; i < info->definition_count; i++) {
        const swz_definition *definition = swz_reflection_definition(reflection, i);
        Row row = begin_row(stream, "Definitions", i);
        put_cell(&row, definition->location, REGISTER_WIDTH);
        put_values(&row, definition->values);
        fputc('\n', stream);
    }
    for (size_t i = 0; i < info->resource_count; i++)
        put_resource(begin_row(stream, "Resources", i), swz_reflection_resource(reflection, i));
    for (size_t i = 0; i < info->chunk_count; i++) {
        const swz_chunk *chunk = swz_reflection_chunk(reflection, i);
        Row row = begin_row(stream, "Chunks", i);
        put_cell(&row, chunk->tag, REGISTER_WIDTH);
        put_made_cell(&row, format_string("%zu bytes", chunk->size), 0);
        fputc('\n', stream);
    }
}
