#include "maths/snippet.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SOURCE = 1024, MAX_NAME = 32 };

// What surrounds a snippet. The first whose prefix fits the profile applies.
typedef struct Frame {
    const char *prefix, *declarations, *input, *ending;
} Frame;

#define SM4_DECLARATIONS "dcl_output o0.xyzw\ndcl_temps 2"

static const Frame frames[] = {
    {"vs.1.0", "", "v0", "mov oT0, r0"},
    {"vs_1", "dcl_texcoord v0", "v0", "mov oT0, r0"},
    {"vs_2", "dcl_texcoord v0", "v0", "mov oT0, r0"},
    {"vs_3", "dcl_texcoord v0\ndcl_texcoord o0", "v0", "mov o0, r0"},
    {"ps_2", "dcl t0", "t0", "mov oC0, r0"},
    {"ps_3", "dcl_texcoord v0", "v0", "mov oC0, r0"},
    {"vs", "dcl_input v0.xyzw\n" SM4_DECLARATIONS, "v0", "mov o0, r0\nret"},
    {"ps", "dcl_input_ps linear v0.xyzw\n" SM4_DECLARATIONS, "v0", "mov o0, r0\nret"},
    {"gs",
     "dcl_input v[1][0].xyzw\ndcl_inputprimitive point\ndcl_outputtopology pointlist\n"
     "dcl_maxout 1\n" SM4_DECLARATIONS,
     "v[0][0]", "mov o0, r0\nemit\nret"},
};

static void require(const Rig *rig, swz_status status)
{
    if (status == SWZ_OK)
        return;
    fprintf(stderr, "%s\n", swz_status_text(status));
    for (size_t i = 0; rig->diagnostics && i < swz_diagnostics_count(rig->diagnostics); i++)
        fputs(swz_diagnostics_get(rig->diagnostics, i)->text, stderr);
    exit(EXIT_FAILURE);
}

Rig rig_open_source(const char *source, swz_dialect dialect, const swz_run_options *options)
{
    Rig r = {0};
    swz_context_options context_options = SWZ_INIT(swz_context_options);
    context_options.threads = 1;
    swz_load_options load_options = SWZ_INIT(swz_load_options);
    load_options.dialect = dialect;
    require(&r, swz_context_create(&context_options, &r.context));
    require(&r, swz_diagnostics_create(r.context, &r.diagnostics));
    require(&r, swz_shader_load(r.context, source, strlen(source), &load_options, &r.shader, r.diagnostics));
    require(&r, swz_batch_create(r.shader, options, &r.batch, r.diagnostics));
    return r;
}

Rig rig_open(const Snippet *snippet, swz_engine engine)
{
    const Frame *frame = frames;
    while (strncmp(snippet->profile, frame->prefix, strlen(frame->prefix)) != 0)
        frame++;
    char source[MAX_SOURCE];
    snprintf(source, sizeof source, "%s\n%s\nmov r1, %s\nmov r0, r1\n%s\n%s\n", snippet->profile,
             frame->declarations, frame->input, snippet->code, frame->ending);
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = engine;
    options.float_rules = snippet->float_rules;
    return rig_open_source(source, snippet->dialect, &options);
}

void rig_close(Rig *rig)
{
    swz_batch_destroy(rig->batch);
    swz_shader_destroy(rig->shader);
    swz_diagnostics_destroy(rig->diagnostics);
    swz_context_destroy(rig->context);
}

void rig_run(Rig *r, const char *input_mask, const float *inputs, const char *output_mask, float *outputs,
             size_t count)
{
    char input[MAX_NAME], output[MAX_NAME];
    snprintf(input, sizeof input, "%s.%s", swz_shader_input(r->shader, 0)->name, input_mask);
    snprintf(output, sizeof output, "%s.%s", swz_shader_output(r->shader, 0)->name, output_mask);
    require(r, swz_batch_input(r->batch, input, inputs, strlen(input_mask) * sizeof(float), r->diagnostics));
    require(r,
            swz_batch_output(r->batch, output, outputs, strlen(output_mask) * sizeof(float), r->diagnostics));
    require(r, swz_batch_run(r->batch, NULL, count, r->diagnostics));
}

swz_engine fastest_engine(void)
{
    Rig rig = rig_open(&(Snippet){.profile = "vs_4_0", .code = ""}, SWZ_ENGINE_INTERP);
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = SWZ_ENGINE_JIT;
    swz_batch *batch = NULL;
    swz_status status = swz_batch_create(rig.shader, &options, &batch, rig.diagnostics);
    if (status == SWZ_OK)
        status = swz_batch_run(batch, NULL, 1, rig.diagnostics);
    if (status != SWZ_ERROR_UNSUPPORTED)
        require(&rig, status);
    swz_batch_destroy(batch);
    rig_close(&rig);
    return status == SWZ_OK ? SWZ_ENGINE_JIT : SWZ_ENGINE_INTERP;
}
