#include "run/print.h"

enum { GAP = 2 };

// Printed twice: first with no stream, to measure the columns.
typedef struct Table {
    FILE *stream;
    const Runner *runner;
    bool as_bits;
    size_t widths[1 + COMPONENTS];
} Table;

// A number lines up on its right, and a name on its left.
static void put_cell(Table *table, size_t column, const char *text)
{
    size_t *width = &table->widths[column];
    if (strlen(text) > *width)
        *width = strlen(text);
    if (table->stream)
        fprintf(table->stream, "%*s", column ? (int)*width + GAP : -(int)*width, text);
}

static void put_semantics(FILE *stream, const Result *result)
{
    const char *last = NULL;
    for (uint32_t component = 0; component < COMPONENTS; component++) {
        const char *semantic = result_has(result, component) ? result->semantics[component] : NULL;
        if (!semantic || (last && strcmp(last, semantic) == 0))
            continue;
        fputs(last ? ", " : "  ", stream);
        write_printable(stream, span_of(semantic));
        last = semantic;
    }
}

static void put_result(Table *table, const Result *result, size_t element)
{
    put_cell(table, 0, result->name);
    for (uint32_t component = 0; component < COMPONENTS; component++) {
        char text[VALUE_TEXT_SIZE] = "-";
        if (result_has(result, component) && table->as_bits)
            format_bits(result_word(result, element, component), text);
        else if (result_has(result, component))
            format_value(result_word(result, element, component), result->types[component], text);
        put_cell(table, 1 + component, text);
    }
    if (table->stream) {
        put_semantics(table->stream, result);
        fputc('\n', table->stream);
    }
}

static void put_invocation(Table *table, uint32_t instance)
{
    const Runner *runner = table->runner;
    bool has_titles = table->stream && runner->is_geometry;
    if (has_titles && runner->instances > 1)
        fprintf(table->stream, "instance %u\n", instance);
    if (has_titles && vertices_of(runner, instance) == 0)
        fputs("no vertex is emitted\n", table->stream);
    for (uint32_t number = 0; number < vertices_of(runner, instance); number++) {
        size_t vertex = instance * runner->vertices + number;
        if (has_titles)
            fprintf(table->stream, "vertex %u (stream %u, strip %u)\n", number, runner->streams[vertex],
                    runner->strips[vertex]);
        for (size_t i = 0; i < runner->output_count; i++)
            if (vertex_has(runner, vertex, &runner->results[i]))
                put_result(table, &runner->results[i], vertex);
    }
    if (has_titles && runner->result_count > runner->output_count)
        fputs("at the end\n", table->stream);
    for (size_t i = runner->output_count; i < runner->result_count; i++)
        put_result(table, &runner->results[i], instance);
}

static void put_table(Table *table)
{
    put_cell(table, 0, "");
    for (uint32_t component = 0; component < COMPONENTS; component++)
        put_cell(table, 1 + component, (char[]){COMPONENT_LETTERS[component], '\0'});
    if (table->stream)
        fputc('\n', table->stream);
    for (uint32_t instance = 0; instance < table->runner->instances; instance++)
        put_invocation(table, instance);
}

bool print_table(FILE *stream, const Runner *runner, Style style)
{
    Table table = {.runner = runner, .as_bits = style == STYLE_BITS};
    put_table(&table);
    table.stream = stream;
    if (runner->result_count || runner->is_geometry)
        put_table(&table);
    else
        fputs("The shader writes no output.\n", stream);
    if (runner->discarded && runner->discarded[0])
        fputs("The pixel is discarded.\n", stream);
    return print_buffers(stream, runner->host, &runner->attachments, style);
}
