// swz_pipeline_draw and swz_pipeline_record: check that a draw's topology and stages fit together, and start
// it. A plain draw goes to recording.c. In any other, batches of primitives pass from vertices.c through
// tessellation.c and geometry.c to the rasteriser.
#include "base/cpu.h"
#include "base/diagnostics.h"
#include "base/limits.h"
#include "draw/draw_plan.h"
#include "draw/recording.h"
#include "draw/slips.h"
#include "draw/vertices.h"
#include "state/link.h"
#include "state/streams.h"

static const swz_shader *shader_of(const swz_pipeline *pipeline, swz_stage stage)
{
    return pipeline->stages[stage].shader;
}

static swz_status refuse_shader(const swz_shader *shader, const char *rule, const char *message,
                                swz_diagnostics *diagnostics)
{
    return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, shader->program->where, rule, "this %s shader %s",
                          shader->interface->info.profile, message);
}

static swz_status check_stages(const swz_pipeline *pipeline, swz_diagnostics *diagnostics)
{
    const swz_shader *hull = shader_of(pipeline, SWZ_STAGE_HULL),
                     *domain = shader_of(pipeline, SWZ_STAGE_DOMAIN);
    const swz_shader *after_vertices = hull ? hull : shader_of(pipeline, SWZ_STAGE_GEOMETRY);
    if (hull && !domain)
        return refuse_shader(hull, "missing-stage", "needs a domain shader after it", diagnostics);
    if (domain && !hull)
        return refuse_shader(domain, "missing-stage", "needs a hull shader before it", diagnostics);
    if (after_vertices && !shader_of(pipeline, SWZ_STAGE_VERTEX))
        return refuse_shader(after_vertices, "missing-stage", "needs a vertex shader before it", diagnostics);
    if (pipeline->stream_output && !shader_of(pipeline, SWZ_STAGE_VERTEX))
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "missing-stage",
                              "stream output needs a vertex shader");
    return SWZ_OK;
}

// Patches that no shader reads can only go to stream output.
static swz_status check_unread_patches(const swz_pipeline *pipeline, uint32_t size,
                                       swz_diagnostics *diagnostics)
{
    if (rasterised_stream(pipeline) != SWZ_NO_STREAM)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "topology-mismatch",
                              "patches need a hull and a domain shader, or a geometry shader");
    if (!size || size > LIMIT_INPUT_VERTICES)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "topology-mismatch",
                              "patch_size must be from 1 to %d, not %u", LIMIT_INPUT_VERTICES, size);
    return SWZ_OK;
}

static bool reads_control_points(const swz_shader *hull, const swz_shader *domain)
{
    return has_input_in(hull->interface, REG_INPUT) ||
           (is_transparent_hull(hull) && has_input_in(domain->interface, REG_INPUT_CONTROL_POINT));
}

// Fills in the patch size.
static swz_status check_patches(const swz_pipeline *pipeline, swz_draw_options *options,
                                swz_diagnostics *diagnostics)
{
    const swz_shader *hull = shader_of(pipeline, SWZ_STAGE_HULL);
    const swz_shader *reader = hull ? hull : shader_of(pipeline, SWZ_STAGE_GEOMETRY);
    if (options->topology != SWZ_TOPOLOGY_PATCH_LIST)
        return hull ? refuse_shader(hull, "topology-mismatch", "takes patches, so draw a patch list",
                                    diagnostics)
                    : SWZ_OK;
    if (!reader)
        return check_unread_patches(pipeline, options->patch_size, diagnostics);
    // A compiler declares one control point for a hull shader that reads none, and any patch will do for it.
    if (hull && options->patch_size && options->patch_size <= LIMIT_INPUT_VERTICES &&
        !reads_control_points(hull, shader_of(pipeline, SWZ_STAGE_DOMAIN)))
        return SWZ_OK;
    uint32_t declared = reader->interface->info.input_vertices;
    if (!declared)
        return refuse_shader(reader, "topology-mismatch", "must declare from 1 to 32 input control points",
                             diagnostics);
    if (options->patch_size && options->patch_size != declared)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, reader->program->where, "topology-mismatch",
                              "this shader takes patches of %u control points, and the draw's have %u",
                              declared, options->patch_size);
    options->patch_size = declared;
    return SWZ_OK;
}

static swz_status draw_primitives(swz_pipeline *pipeline, swz_draw_options *options,
                                  swz_diagnostics *diagnostics)
{
    swz_status status = check_patches(pipeline, options, diagnostics);
    if (status != SWZ_OK)
        return status;
    const swz_shader *shader = shader_of(pipeline, SWZ_STAGE_VERTEX);
    InputAssembler start = start_assembly(options, is_sm4(shader->program->version));
    bool tessellates = shader_of(pipeline, SWZ_STAGE_HULL);
    status = tessellates ? tessellation_begin(pipeline, shader, diagnostics)
                         : geometry_begin(pipeline, shader, start.corners,
                                          options->topology == SWZ_TOPOLOGY_PATCH_LIST, diagnostics);
    if (status == SWZ_OK && diagnostics)
        status = warn_of_unlinked_inputs(pipeline, rasterised_shader(pipeline), diagnostics);
    if (status != SWZ_OK)
        return status;
    return vertices_draw(pipeline, options, &start, tessellates ? tessellation_draw : geometry_draw,
                         diagnostics);
}

static bool copy_draw_options(swz_draw_options *chosen, const swz_draw_options *options)
{
    return copy_options(chosen, sizeof *chosen, options) &&
           (unsigned)chosen->topology <= SWZ_TOPOLOGY_PATCH_LIST;
}

static swz_status start_draw(swz_pipeline *pipeline, swz_draw_options *options, bool may_wait,
                             swz_diagnostics *diagnostics)
{
    bool is_plain = is_plain_draw(pipeline, options->topology);
    swz_status status = may_wait && is_plain ? SWZ_OK : flush_draws(pipeline, diagnostics);
    if (status != SWZ_OK)
        return status;
    if (is_plain)
        return add_plain_draw(pipeline, options, may_wait, diagnostics);
    return shader_of(pipeline, SWZ_STAGE_VERTEX) ? draw_primitives(pipeline, options, diagnostics)
                                                 : raster_fill(pipeline, diagnostics);
}

static swz_status check_and_start(swz_pipeline *pipeline, const swz_draw_options *options, bool may_wait,
                                  const char *function, swz_diagnostics *diagnostics)
{
    swz_draw_options chosen;
    if (!pipeline || !copy_draw_options(&chosen, options))
        return bad_call(diagnostics, function);
    if (chosen.indices && chosen.index_bytes != sizeof(uint16_t) && chosen.index_bytes != sizeof(uint32_t))
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "index-size",
                              "an index has 2 or 4 bytes, not %u", chosen.index_bytes);
    chosen.instances = MAX(chosen.instances, 1);
    swz_status status = check_stages(pipeline, diagnostics);
    if (status != SWZ_OK)
        return status;
    FloatMode callers_mode = float_mode_enter(DENORMALS_KEPT);
    status = start_draw(pipeline, &chosen, may_wait, diagnostics);
    float_mode_restore(callers_mode);
    return status;
}

swz_status swz_pipeline_draw(swz_pipeline *pipeline, const swz_draw_options *options,
                             swz_diagnostics *diagnostics)
{
    return check_and_start(pipeline, options, false, __func__, diagnostics);
}

swz_status swz_pipeline_record(swz_pipeline *pipeline, const swz_draw_options *options, uint64_t label,
                               swz_diagnostics *diagnostics)
{
    if (pipeline)
        pipeline->failed_draw = label;
    return check_and_start(pipeline, options, true, __func__, diagnostics);
}

swz_status swz_pipeline_flush(swz_pipeline *pipeline, swz_diagnostics *diagnostics)
{
    if (!pipeline)
        return bad_call(diagnostics, __func__);
    FloatMode callers_mode = float_mode_enter(DENORMALS_KEPT);
    swz_status status = flush_draws(pipeline, diagnostics);
    float_mode_restore(callers_mode);
    return status;
}

void swz_pipeline_discard(swz_pipeline *pipeline)
{
    if (pipeline)
        discard_draws(pipeline);
}

uint64_t swz_pipeline_failed_draw(const swz_pipeline *pipeline)
{
    return pipeline ? pipeline->failed_draw : 0;
}

// A draw of no vertices finds the kernels of every stage but the rasteriser.
static swz_status find_kernels(swz_pipeline *pipeline, const swz_draw_options *draw,
                               swz_diagnostics *diagnostics)
{
    bool is_fill = !shader_of(pipeline, SWZ_STAGE_VERTEX);
    swz_draw_options empty = {.topology = draw->topology, .patch_size = draw->patch_size, .instances = 1};
    swz_status status = check_stages(pipeline, diagnostics);
    if (status == SWZ_OK && is_plain_draw(pipeline, draw->topology))
        return find_plain_kernels(pipeline, start_assembly(&empty, false).corners, diagnostics);
    if (status == SWZ_OK)
        status = is_fill ? raster_begin(pipeline, NULL, 3, diagnostics)
                         : draw_primitives(pipeline, &empty, diagnostics);
    if (status == SWZ_OK && (is_fill || rasterised_shader(pipeline)))
        status = raster_find_kernels(pipeline, diagnostics);
    return status;
}

swz_status swz_pipeline_prepare_draw(swz_pipeline *pipeline, const swz_draw_options *draw,
                                     const swz_prepare_options *options, swz_diagnostics *diagnostics)
{
    swz_draw_options chosen_draw;
    swz_prepare_options chosen;
    if (!pipeline || !copy_draw_options(&chosen_draw, draw) ||
        !runner_begin_preparing(&pipeline->runner, options, &chosen))
        return bad_call(diagnostics, __func__);
    FloatMode callers_mode = float_mode_enter(DENORMALS_KEPT);
    swz_status status = find_kernels(pipeline, &chosen_draw, diagnostics);
    float_mode_restore(callers_mode);
    return status == SWZ_OK ? runner_end_preparing(&pipeline->runner, &chosen, diagnostics) : status;
}
