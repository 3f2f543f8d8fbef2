#include "run/compute.h"

#include "output.h"

enum { AXES = 3 };

const Option dispatch_option = {"dispatch", .value = "X,Y,Z",
                                .help = "the groups of a compute shader; 1,1,1 by default"};

static bool parse_groups(const char *text, uint32_t groups[AXES])
{
    Span rest = span_of(text ? text : "1");
    bool ok = rest.length;
    for (size_t axis = 0; ok && axis < AXES; axis++) {
        Value value = {{1}, 1};
        ok = !rest.length || !parse_value(span_take(&rest, ','), SWZ_TYPE_UINT, '.', &value);
        groups[axis] = value.words[0];
    }
    return (ok && !rest.length) ||
           fail("bad-value", "--dispatch takes up to three counts, like 4,2,1, not '%s'", text);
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

static bool dispatch(const Host *host, const Recipient *compute, const uint32_t groups[AXES])
{
    swz_pipeline *pipeline = NULL;
    swz_status status = swz_pipeline_create(host->context, &host->run_options, &pipeline, host->diagnostics);
    if (!status)
        status = swz_pipeline_shader(pipeline, SWZ_STAGE_COMPUTE, compute->shader, compute->bindings,
                                     host->diagnostics);
    if (!status)
        status = swz_pipeline_dispatch(pipeline, groups[0], groups[1], groups[2], host->diagnostics);
    swz_pipeline_destroy(pipeline);
    return host_check(host, status);
}

static bool print_results(const Host *host, const Attachments *attachments, Style style)
{
    Output output;
    if (!output_open(&output, option_text(host->arguments, &output_option, 0)))
        return false;
    if (style == STYLE_JSON)
        fputs("{\n  ", output.stream);
    bool ok = print_buffers(output.stream, host, attachments, style);
    if (style == STYLE_JSON)
        fputs("\n}\n", output.stream);
    else if (!count_uavs(attachments))
        fputs("No UAV is bound. Give one with --buffer, as in --buffer u0=size=64.\n", output.stream);
    return output_close(&output, ok);
}

bool run_compute(const Host *host, const swz_shader *shader, Style style)
{
    uint32_t groups[AXES];
    Recipient compute = {.shader = shader};
    Attachments attachments = {0};
    bool ok = parse_groups(option_text(host->arguments, &dispatch_option, 0), groups) &&
              host_check(host, swz_bindings_create(shader, &compute.bindings)) &&
              set_constants(host, &compute) && attach(host, &compute, 1, &attachments) &&
              dispatch(host, &compute, groups) && print_results(host, &attachments, style);
    swz_bindings_destroy(compute.bindings);
    attachments_release(&attachments);
    return ok;
}
