#include "run/compute.h"

#include "run/trace.h"

typedef struct Grid {
    uint32_t groups[AXES];
    uint32_t thread[AXES]; // to trace
} Grid;

const Option dispatch_option = {"dispatch", .value = "X,Y,Z",
                                .help = "the groups of a compute shader; 1,1,1 by default"};

bool parse_axes(const Host *host, const Option *option, uint32_t usual, uint32_t axes[AXES])
{
    const char *text = option_text(host->arguments, option, 0);
    Span rest = span_of(text ? text : "");
    bool ok = !text || rest.length;
    for (size_t axis = 0; ok && axis < AXES; axis++) {
        Value value = {{usual}, 1};
        ok = !rest.length || !parse_value(span_take(&rest, ','), SWZ_TYPE_UINT, '.', &value);
        axes[axis] = value.words[0];
    }
    return (ok && !rest.length) ||
           fail("bad-value", "--%s takes up to three counts, like 4,2,1, not '%s'", option->name, text);
}

static bool set_constants(const Host *host, const Recipient *compute)
{
    bool ok = true;
    const char *text;
    for (size_t i = 0; ok && (text = option_text(host->arguments, &set_option, i)); i++) {
        Setting setting;
        ok = parse_setting(host, compute->shader, text, (Place){0}, &setting) &&
             (setting.info.kind != SWZ_NAME_INPUT ||
              fail("not-settable", "each thread has its own '%s'; choose the threads with --dispatch",
                   setting.name)) &&
             host_check(host, swz_bindings_set(compute->bindings, setting.name, setting.words,
                                               setting.word_count, host->diagnostics));
        setting_release(&setting);
    }
    return ok;
}

static swz_status dispatch(const Host *host, const Recipient *compute, const Grid *grid, Trace *trace)
{
    swz_pipeline *pipeline = NULL;
    swz_status status = swz_pipeline_create(host->context, &host->run_options, &pipeline, host->diagnostics);
    if (!status)
        status = swz_pipeline_shader(pipeline, SWZ_STAGE_COMPUTE, compute->shader, compute->bindings,
                                     host->diagnostics);
    if (!status)
        status = trace_thread(trace, pipeline, grid->thread, host->diagnostics);
    if (!status)
        status = swz_pipeline_dispatch(pipeline, grid->groups[0], grid->groups[1], grid->groups[2],
                                       host->diagnostics);
    swz_pipeline_destroy(pipeline);
    return status;
}

static bool print_results(FILE *stream, const Host *host, const Attachments *attachments, Style style)
{
    if (style == STYLE_JSON)
        fputs("\n  ", stream);
    bool ok = print_buffers(stream, host, attachments, style);
    if (style == STYLE_JSON)
        fputs("\n}\n", stream);
    else if (!count_uavs(attachments))
        fputs("No UAV is bound. Give one with --buffer, as in --buffer u0=size=64.\n", stream);
    return ok;
}

static bool run_grid(const Host *host, const Recipient *compute, const Grid *grid,
                     const Attachments *attachments, Style style)
{
    Output output;
    if (!output_open(&output, option_text(host->arguments, &output_option, 0)))
        return false;
    Trace trace = trace_of(host, &output, style);
    swz_status status = dispatch(host, compute, grid, &trace);
    bool ok = !status && trace.is_on && !trace.has_ended
                  ? fail("no-such-thread", "the dispatch has no thread %u,%u,%u; add groups with --dispatch",
                         grid->thread[0], grid->thread[1], grid->thread[2])
                  : trace_finish(&trace, host, status);
    return trace_close(&trace, ok && print_results(output.stream, host, attachments, style));
}

bool run_compute(const Host *host, const swz_shader *shader, Style style)
{
    Grid grid;
    Recipient compute = {.shader = shader};
    Attachments attachments = {0};
    bool ok = parse_axes(host, &dispatch_option, 1, grid.groups) &&
              parse_axes(host, &traced_thread_option, 0, grid.thread) &&
              host_check(host, swz_bindings_create(shader, &compute.bindings)) &&
              set_constants(host, &compute) && attach(host, &compute, 1, &attachments) &&
              run_grid(host, &compute, &grid, &attachments, style);
    swz_bindings_destroy(compute.bindings);
    attachments_release(&attachments);
    return ok;
}
