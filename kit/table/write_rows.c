#include "table/write_rows.h"

#include "table/csv.h"

enum { BUFFER_SIZE = 64 << 10, MOST_COUNTERS = 5 };

// Every cell is written with a comma after it; this makes the last one the end of the line.
static char *end_line(const char *line, char *at)
{
    at -= at > line;
    *at = '\n';
    return at + 1;
}

bool write_header(Output *output, const Runner *runner)
{
    const char *comma = "";
    if (runner->is_geometry) {
        fprintf(output->stream, "row,%sstream,strip", runner->instances > 1 ? "instance," : "");
        comma = ",";
    }
    for (size_t i = 0; i < runner->result_count; i++) {
        Span stem = runner->results[i].stem;
        for (uint32_t component = 0; component < COMPONENTS; component++)
            if (result_has(&runner->results[i], component)) {
                char *heading =
                    format_string("%.*s.%c", (int)stem.length, stem.data, COMPONENT_LETTERS[component]);
                fputs(comma, output->stream);
                csv_write_text(output->stream, span_of(heading));
                free(heading);
                comma = ",";
            }
    }
    if (runner->discarded)
        fprintf(output->stream, "%sdiscarded", comma);
    return output_write(output, "\n", 1);
}

static char *put_count(char *at, uint64_t count)
{
    at += format_count(count, at);
    *at = ',';
    return at + 1;
}

// The cells of an output that the vertex's stream lacks stay empty.
static char *put_result(char *at, const Result *result, size_t element, bool is_present, bool as_bits)
{
    for (uint32_t component = 0; component < COMPONENTS; component++) {
        if (!result_has(result, component))
            continue;
        uint32_t word = result_word(result, element, component);
        if (is_present)
            at += as_bits ? format_bits(word, at) : format_value(word, result->types[component], at);
        *at++ = ',';
    }
    return at;
}

static char *put_line(char *line, const Runner *runner, uint64_t earlier, size_t vertex, bool as_bits)
{
    char *at = line;
    size_t invocation = vertex / runner->vertices;
    if (runner->is_geometry) {
        at = put_count(at, earlier + invocation / runner->instances);
        if (runner->instances > 1)
            at = put_count(at, invocation % runner->instances);
        at = put_count(at, runner->streams[vertex]);
        at = put_count(at, runner->strips[vertex]);
    }
    for (size_t i = 0; i < runner->output_count; i++)
        at = put_result(at, &runner->results[i], vertex, vertex_has(runner, vertex, &runner->results[i]),
                        as_bits);
    for (size_t i = runner->output_count; i < runner->result_count; i++)
        at = put_result(at, &runner->results[i], invocation, true, as_bits);
    if (runner->discarded)
        at = put_count(at, runner->discarded[invocation]);
    return end_line(line, at);
}

bool write_rows(Output *output, const Runner *runner, uint64_t earlier, size_t count, bool as_bits)
{
    size_t longest_line = (runner->result_count * COMPONENTS + MOST_COUNTERS) * VALUE_TEXT_SIZE;
    char *buffer = reallocate(NULL, BUFFER_SIZE + longest_line, 1), *at = buffer;
    bool ok = true;
    for (size_t invocation = 0; ok && invocation < count * runner->instances; invocation++)
        for (uint32_t number = 0; ok && number < vertices_of(runner, invocation); number++) {
            at = put_line(at, runner, earlier, invocation * runner->vertices + number, as_bits);
            if (at - buffer >= BUFFER_SIZE) {
                ok = output_write(output, buffer, (size_t)(at - buffer));
                at = buffer;
            }
        }
    ok = ok && output_write(output, buffer, (size_t)(at - buffer));
    free(buffer);
    return ok;
}
