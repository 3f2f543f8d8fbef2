#include "run/trace.h"

#include "report.h"

#include <errno.h>

static void put_json_accesses(JsonWriter *json, const char *key, swz_invocation *invocation, AccessList *list)
{
    swz_access access;
    json_open(json, key, '{');
    for (size_t next = 0; next_register(invocation, list, &next, &access);) {
        swz_type types[COMPONENTS] = {access.type, access.type, access.type, access.type};
        json_put(json, access.name, json_of_register(access.mask, access.words, types));
    }
    json_close(json, '}');
}

// Not until the first step, so that a trace of a thread that does not exist prints nothing.
static void begin_json(const Trace *trace)
{
    if (trace->steps)
        return;
    json_open(trace->json, NULL, '{');
    json_open(trace->json, "trace", '[');
}

static void put_json_step(const Trace *trace, swz_invocation *invocation, const swz_step *step)
{
    JsonWriter *json = trace->json;
    begin_json(trace);
    json_open_inline(json, NULL, '{');
    if (trace->row.instances > 1)
        json_put(json, "instance", json_integer(step->id[0]));
    json_put(json, "line", json_integer(step->line));
    json_put(json, "text", json_of_text(step->text));
    put_json_accesses(json, "reads", invocation, swz_invocation_reads);
    put_json_accesses(json, "writes", invocation, swz_invocation_writes);
    json_close(json, '}');
}

static void put_heading(const Trace *trace, uint32_t invocation)
{
    FILE *stream = trace->output->stream;
    uint32_t instances = trace->row.instances;
    if (trace->row.number)
        fprintf(stream, "row %llu%s", (unsigned long long)trace->row.number, instances > 1 ? ", " : "\n");
    if (instances > 1)
        fprintf(stream, "instance %u\n", invocation % instances);
}

static void put_text_step(const Trace *trace, swz_invocation *invocation, const swz_step *step)
{
    if (step->number == 0)
        put_heading(trace, step->id[0]);
    print_instruction(trace->output->stream, step->line, step->text);
    print_accesses(trace->output->stream, invocation, trace->radix);
}

// A reader such as head may leave when it has seen enough, which calls for no message.
static void exit_if_unwritable(Output *output)
{
    if (!ferror(output->stream))
        return;
    if (errno != EPIPE)
        output_close(output, true);
    exit(EXIT_FAILURE);
}

bool trace_step(void *user, swz_invocation *invocation, const swz_step *step)
{
    Trace *trace = user;
    trace->has_ended |= step->kind == SWZ_STEP_END;
    if (step->kind != SWZ_STEP_AFTER)
        return true;
    (trace->json ? put_json_step : put_text_step)(trace, invocation, step);
    trace->steps++;
    exit_if_unwritable(trace->output);
    return true;
}

static const char *error_text(swz_status status)
{
    const swz_diagnostic *message;
    for (size_t i = 0; (message = swz_diagnostics_get(messages, i)); i++)
        if (message->severity == SWZ_SEVERITY_ERROR)
            return message->message;
    return swz_status_text(status);
}

static void end_json(const Trace *trace, swz_status status)
{
    begin_json(trace);
    json_close(trace->json, ']');
    if (status == SWZ_OK)
        return;
    char *error = spell_options(error_text(status));
    json_put(trace->json, "error", json_of_text(error));
    json_close(trace->json, '}');
    free(error);
}

void trace_finish(Trace *trace, swz_status status)
{
    if (trace->json)
        end_json(trace, status);
    else if (status == SWZ_OK)
        fputc('\n', trace->output->stream);
    fflush(trace->output->stream);
    exit_if_unwritable(trace->output);
}
