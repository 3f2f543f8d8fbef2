// The outputs and shown registers of one run, as a table.
#include "report.h"
#include "run/print.h"

enum { GAP = 2 };

// Printed twice: first with no stream, to measure the columns.
typedef struct Table {
    FILE *stream;
    const swz_runner *runner;
    bool is_geometry;
    Radix radix;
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

static void put_semantics(FILE *stream, const swz_result *result)
{
    const char *last = NULL;
    for (uint32_t component = 0; component < COMPONENTS; component++) {
        const char *semantic = result->semantics[component];
        if (!semantic || (last && strcmp(last, semantic) == 0))
            continue;
        fputs(last ? ", " : "  ", stream);
        write_printable(stream, semantic);
        last = semantic;
    }
}

static void put_result(Table *table, const swz_result *result)
{
    put_cell(table, 0, result->name);
    for (uint32_t component = 0; component < COMPONENTS; component++) {
        char text[SWZ_VALUE_TEXT_SIZE] = "-";
        if (result->mask >> component & 1)
            format_word(result->words[component], result->types[component], table->radix, text);
        put_cell(table, 1 + component, text);
    }
    if (table->stream) {
        put_semantics(table->stream, result);
        fputc('\n', table->stream);
    }
}

static void put_outputs(Table *table, uint32_t instance, uint32_t vertex)
{
    const swz_result *output;
    for (size_t i = 0; (output = swz_runner_output(table->runner, instance, vertex, i)); i++)
        put_result(table, output);
}

static void put_emitted(Table *table, uint32_t instance)
{
    const swz_runner *runner = table->runner;
    if (table->stream && swz_runner_get_info(runner)->instances > 1)
        fprintf(table->stream, "instance %u\n", instance);
    if (table->stream && !swz_runner_emitted(runner, instance, 0))
        fputs("no vertex is emitted\n", table->stream);
    const swz_emitted_vertex *vertex;
    for (uint32_t number = 0; (vertex = swz_runner_emitted(runner, instance, number)); number++) {
        if (table->stream)
            fprintf(table->stream, "vertex %u (stream %u, strip %u)\n", number, vertex->stream,
                    vertex->strip);
        put_outputs(table, instance, number);
    }
    if (table->stream && swz_runner_shown(runner, instance, 0))
        fputs("at the end\n", table->stream);
}

static void put_invocation(Table *table, uint32_t instance)
{
    if (table->is_geometry)
        put_emitted(table, instance);
    else
        put_outputs(table, 0, 0);
    const swz_result *shown;
    for (size_t i = 0; (shown = swz_runner_shown(table->runner, instance, i)); i++)
        put_result(table, shown);
}

static void put_table(Table *table)
{
    put_cell(table, 0, "");
    for (uint32_t component = 0; component < COMPONENTS; component++)
        put_cell(table, 1 + component, (char[]){COMPONENT_LETTERS[component], '\0'});
    if (table->stream)
        fputc('\n', table->stream);
    for (uint32_t instance = 0; instance < swz_runner_get_info(table->runner)->instances; instance++)
        put_invocation(table, instance);
}

void print_table(FILE *stream, const swz_runner *runner, swz_stage stage, Radix radix)
{
    Table table = {.runner = runner, .is_geometry = stage == SWZ_STAGE_GEOMETRY, .radix = radix};
    put_table(&table);
    table.stream = stream;
    if (table.is_geometry || swz_runner_output(runner, 0, 0, 0) || swz_runner_shown(runner, 0, 0))
        put_table(&table);
    else if (stage != SWZ_STAGE_COMPUTE)
        fputs("The shader writes no output.\n", stream);
    else if (!swz_runner_uav(runner, 0))
        fputs("No UAV is bound. Give one with --buffer, as in --buffer u0=size=64.\n", stream);
    if (swz_runner_get_info(runner)->is_discarded)
        fputs("The pixel is discarded.\n", stream);
    print_uavs(stream, runner, radix);
}
