#include "json.h"
#include "run/print.h"

enum { INDENT = 2 };

// Starts a member of an object or an array, on a line of its own.
static void begin_member(FILE *stream, int depth, size_t *count)
{
    fprintf(stream, "%s\n%*s", (*count)++ ? "," : "", depth * INDENT, "");
}

static void end_members(FILE *stream, int depth, size_t count, char bracket)
{
    if (count)
        fprintf(stream, "\n%*s", depth * INDENT, "");
    fputc(bracket, stream);
}

static void put_result(FILE *stream, const Result *result, size_t element)
{
    uint32_t words[COMPONENTS];
    for (uint32_t component = 0; component < COMPONENTS; component++)
        words[component] = result_has(result, component) ? result_word(result, element, component) : 0;
    json_write_register(stream, result->name, result->mask, words, result->types);
}

// The outputs of a vertex, or the --show registers of an invocation.
static void put_results(FILE *stream, int depth, const Runner *runner, bool are_outputs, size_t element)
{
    size_t count = 0, end = are_outputs ? runner->output_count : runner->result_count;
    fprintf(stream, "\"%s\": {", are_outputs ? "outputs" : "registers");
    for (size_t i = are_outputs ? 0 : runner->output_count; i < end; i++) {
        const Result *result = &runner->results[i];
        if (are_outputs && !vertex_has(runner, element, result))
            continue;
        begin_member(stream, depth + 1, &count);
        put_result(stream, result, element);
    }
    end_members(stream, depth, count, '}');
}

static void put_emitted(FILE *stream, const Runner *runner)
{
    size_t count = 0;
    fputs("\"emitted\": [", stream);
    for (uint32_t instance = 0; instance < runner->instances; instance++)
        for (uint32_t number = 0; number < vertices_of(runner, instance); number++) {
            size_t vertex = instance * runner->vertices + number;
            begin_member(stream, 2, &count);
            fputc('{', stream);
            if (runner->instances > 1)
                fprintf(stream, "\"instance\": %u, ", instance);
            fprintf(stream, "\"stream\": %u, \"strip\": %u, ", runner->streams[vertex],
                    runner->strips[vertex]);
            put_results(stream, 2, runner, true, vertex);
            fputc('}', stream);
        }
    end_members(stream, 1, count, ']');
}

bool print_json(FILE *stream, const Runner *runner)
{
    size_t count = 0;
    begin_member(stream, 1, &count);
    if (runner->is_geometry)
        put_emitted(stream, runner);
    else
        put_results(stream, 1, runner, true, 0);
    if (runner->result_count > runner->output_count) {
        begin_member(stream, 1, &count);
        put_results(stream, 1, runner, false, runner->instances - 1);
    }
    if (count_uavs(&runner->attachments)) {
        begin_member(stream, 1, &count);
        if (!print_buffers(stream, runner->host, &runner->attachments, STYLE_JSON))
            return false;
    }
    begin_member(stream, 1, &count);
    fprintf(stream, "\"discarded\": %s\n}\n", runner->discarded && runner->discarded[0] ? "true" : "false");
    return true;
}
