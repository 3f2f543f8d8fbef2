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

RowWriter row_writer(const Runner *runner, bool as_bits, swz_write_handler *write, void *user)
{
    size_t longest_line = (runner->result_count * COMPONENTS + MOST_COUNTERS) * VALUE_TEXT_SIZE;
    char *buffer = arena_allocate_uncleared(runner->job->scratch, BUFFER_SIZE + longest_line, 1);
    return (RowWriter){runner, as_bits, write, user, buffer, 0};
}

static bool hand_over(const RowWriter *writer, const char *start, const char *end)
{
    return start == end || writer->write(writer->user, start, (size_t)(end - start)) ||
           check(writer->runner->job, SWZ_ERROR_CANCELLED);
}

bool write_header(const RowWriter *writer)
{
    const Runner *runner = writer->runner;
    Text line = {.arena = runner->job->scratch};
    text_add(&line, "");
    if (runner->is_geometry)
        text_format(&line, "row,%sstream,strip,", runner->instances > 1 ? "instance," : "");
    for (size_t i = 0; i < runner->result_count; i++) {
        Span stem = runner->results[i].stem;
        for (uint32_t component = 0; component < COMPONENTS; component++)
            if (result_has(&runner->results[i], component)) {
                csv_write_text(&line, span_of(arena_format(line.arena, "%.*s.%c", (int)stem.length, stem.data,
                                                           COMPONENT_LETTERS[component])));
                text_add_char(&line, ',');
            }
    }
    if (runner->discarded)
        text_add(&line, "discarded,");
    return hand_over(writer, line.data, end_line(line.data, line.data + line.length));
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

bool write_rows(RowWriter *writer, size_t count)
{
    const Runner *runner = writer->runner;
    char *at = writer->buffer;
    for (size_t invocation = 0; invocation < count * runner->instances; invocation++)
        for (uint32_t number = 0; number < vertices_of(runner, invocation); number++) {
            at = put_line(at, runner, writer->rows, invocation * runner->vertices + number, writer->as_bits);
            if (at - writer->buffer < BUFFER_SIZE)
                continue;
            if (!hand_over(writer, writer->buffer, at))
                return false;
            at = writer->buffer;
        }
    writer->rows += count;
    return hand_over(writer, writer->buffer, at);
}
