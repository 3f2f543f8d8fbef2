#include "run/trace.h"

#include "debug/print.h"
#include "json.h"
#include "values/values.h"

#include <errno.h>

const Option trace_option = {"trace",
                             .help = "print each executed instruction, and what it reads and writes"};
const Option traced_thread_option = {"thread", .value = "X,Y,Z",
                                     .help = "the compute thread to trace; 0,0,0 by default"};

static void put_json_accesses(FILE *stream, swz_invocation *invocation, AccessList *list)
{
    swz_access access;
    fputc('{', stream);
    for (size_t next = 0, count = 0; next_register(invocation, list, &next, &access); count++) {
        swz_type types[COMPONENTS] = {access.type, access.type, access.type, access.type};
        fputs(count ? ", " : "", stream);
        json_write_register(stream, access.name, access.mask, access.words, types);
    }
    fputc('}', stream);
}

static void put_json_step(const Trace *trace, swz_invocation *invocation, const swz_step *step)
{
    FILE *stream = trace->output->stream;
    fputs(trace->steps ? ",\n    {" : "{\n  \"trace\": [\n    {", stream);
    if (trace->instances > 1)
        fprintf(stream, "\"instance\": %u, ", step->id[0]);
    fprintf(stream, "\"line\": %u, \"text\": ", step->line);
    json_write_string(stream, step->text);
    fputs(", \"reads\": ", stream);
    put_json_accesses(stream, invocation, swz_invocation_reads);
    fputs(", \"writes\": ", stream);
    put_json_accesses(stream, invocation, swz_invocation_writes);
    fputc('}', stream);
}

static void put_heading(const Trace *trace, uint32_t invocation)
{
    FILE *stream = trace->output->stream;
    if (trace->positions)
        fprintf(stream, "row %zu%s", trace->positions[invocation / trace->instances].row,
                trace->instances > 1 ? ", " : "\n");
    if (trace->instances > 1)
        fprintf(stream, "instance %u\n", invocation % trace->instances);
}

static void put_text_step(const Trace *trace, swz_invocation *invocation, const swz_step *step)
{
    if (step->number == 0)
        put_heading(trace, step->id[0]);
    print_instruction(trace->output->stream, step->line, step->text);
    print_accesses(trace->output->stream, invocation, trace->style == STYLE_BITS ? RADIX_HEX : RADIX_NATURAL);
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

static bool take_step(void *user, swz_invocation *invocation, const swz_step *step)
{
    Trace *trace = user;
    trace->has_ended |= step->kind == SWZ_STEP_END;
    if (step->kind != SWZ_STEP_AFTER)
        return true;
    (trace->style == STYLE_JSON ? put_json_step : put_text_step)(trace, invocation, step);
    trace->steps++;
    exit_if_unwritable(trace->output);
    return true;
}

Trace trace_of(const Host *host, Output *output, Style style)
{
    return (Trace){.output = output,
                   .is_on = option_count(host->arguments, &trace_option),
                   .style = style,
                   .instances = 1};
}

static swz_watch_options watch_options(Trace *trace)
{
    swz_watch_options options = SWZ_INIT(swz_watch_options);
    options.handler = take_step;
    options.user = trace;
    return options;
}

swz_status trace_batch(Trace *trace, swz_batch *batch, swz_diagnostics *diagnostics)
{
    swz_watch_options options = watch_options(trace);
    options.every = true;
    return trace->is_on ? swz_batch_watch(batch, &options, diagnostics) : SWZ_OK;
}

swz_status trace_thread(Trace *trace, swz_pipeline *pipeline, const uint32_t id[3],
                        swz_diagnostics *diagnostics)
{
    swz_watch_options options = watch_options(trace);
    options.stage = SWZ_STAGE_COMPUTE;
    memcpy(options.id, id, sizeof options.id);
    return trace->is_on ? swz_pipeline_watch(pipeline, &options, diagnostics) : SWZ_OK;
}

static void end_json(const Trace *trace, const char *error)
{
    FILE *stream = trace->output->stream;
    fputs(trace->steps ? "\n  ]," : "{\n  \"trace\": [],", stream);
    if (!error)
        return;
    fputs("\n  \"error\": ", stream);
    json_write_string(stream, error);
    fputs("\n}\n", stream);
}

static const char *error_text(swz_status status, const swz_diagnostics *diagnostics)
{
    for (size_t i = 0; i < swz_diagnostics_count(diagnostics); i++)
        if (swz_diagnostics_get(diagnostics, i)->severity == SWZ_SEVERITY_ERROR)
            return swz_diagnostics_get(diagnostics, i)->message;
    return swz_status_text(status);
}

bool trace_finish(Trace *trace, const Host *host, swz_status status)
{
    if (trace->is_on) {
        if (trace->style == STYLE_JSON)
            end_json(trace, status ? error_text(status, host->diagnostics) : NULL);
        else if (!status)
            fputc('\n', trace->output->stream);
        fflush(trace->output->stream);
        exit_if_unwritable(trace->output);
    } else if (trace->style == STYLE_JSON && !status) {
        fputc('{', trace->output->stream);
    }
    return host_check(host, status);
}

bool trace_close(const Trace *trace, bool ok)
{
    return output_close(trace->output, ok || trace->steps) && ok;
}
