// Swizzle as a back end, through its public API.
#include "swizzle_stage.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Device {
    swz_context *context;
    swz_diagnostics *diagnostics;
    swz_run_options options;
} Device;

typedef struct Job {
    Device *device;
    Work *work;
    LoadedStage stages[STAGE_COUNT];
    swz_pipeline *pipeline;
    swz_resource *targets[SWZ_MAX_TARGETS], *depth;
    swz_batch *batch;
    Bytes captured;
    size_t captured_bytes;
} Job;

static bool succeeded(const Device *device, swz_status status, Failure *failure)
{
    if (status == SWZ_OK)
        return true;
    size_t count = device->diagnostics ? swz_diagnostics_count(device->diagnostics) : 0;
    refuse(failure, "%s",
           count ? swz_diagnostics_get(device->diagnostics, count - 1)->message : swz_status_text(status));
    failure->status = status;
    return false;
}

static void close_device(void *handle)
{
    Device *device = handle;
    swz_diagnostics_destroy(device->diagnostics);
    swz_context_destroy(device->context);
    free(device);
}

static void *open_device(const swz_context_options *context, const swz_run_options *run, Failure *failure)
{
    Device *device = allocate_bytes(sizeof *device).data;
    device->options = run ? *run : SWZ_INIT(swz_run_options);
    if (succeeded(device, swz_context_create(context, &device->context), failure) &&
        succeeded(device, swz_diagnostics_create(device->context, &device->diagnostics), failure))
        return device;
    close_device(device);
    return NULL;
}

static swz_status prepare_batch(Job *job, swz_diagnostics *diagnostics)
{
    const Work *work = job->work;
    char name[2 * NAME_SIZE];
    swz_status status = swz_batch_create(job->stages[SWZ_STAGE_VERTEX].shader, &job->device->options,
                                         &job->batch, diagnostics);
    for (uint32_t i = 0; i < work->attribute_count && status == SWZ_OK; i++) {
        const Attribute *attribute = &work->attributes[i];
        snprintf(name, sizeof name, "v%u.%.*s", attribute->input,
                 (int)swz_format_get_info(attribute->format)->channels, "xyzw");
        status = swz_batch_input(job->batch, name, (char *)work->vertices.data + attribute->offset,
                                 work->vertex_stride, diagnostics);
    }
    job->captured = allocate_bytes(work->captured.size);
    uint32_t *words = job->captured.data;
    for (uint32_t i = 0; i < work->capture_count && status == SWZ_OK; i++) {
        const Capture *capture = &work->captures[i];
        snprintf(name, sizeof name, "%s.%.*s", capture->output, (int)capture->count, &"xyzw"[capture->first]);
        status = swz_batch_output(job->batch, name, words, capture_stride(work), diagnostics);
        words += capture->count;
    }
    return status;
}

static swz_status attach_vertices(Job *job, swz_diagnostics *diagnostics)
{
    const Work *work = job->work;
    swz_status status = SWZ_OK;
    for (uint32_t i = 0; i < work->attribute_count && status == SWZ_OK; i++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "v%u", work->attributes[i].input);
        swz_attribute attribute = {.size = sizeof attribute,
                                   .name = name,
                                   .data = (char *)work->vertices.data + work->attributes[i].offset,
                                   .data_size = work->vertices.size - work->attributes[i].offset,
                                   .stride = work->vertex_stride,
                                   .format = work->attributes[i].format};
        status = swz_pipeline_attribute(job->pipeline, &attribute, diagnostics);
    }
    return status;
}

static swz_status attach_targets(Job *job, swz_diagnostics *diagnostics)
{
    const Work *work = job->work;
    swz_status status = SWZ_OK;
    for (uint32_t i = 0; i < work->target_count && status == SWZ_OK; i++) {
        status = load_surface(job->device->context, &work->targets[i], &job->targets[i], diagnostics);
        if (status == SWZ_OK)
            status = swz_pipeline_target(job->pipeline, i, job->targets[i], NULL, diagnostics);
    }
    if (status != SWZ_OK || !work->depth.bytes.data)
        return status;
    status = load_surface(job->device->context, &work->depth, &job->depth, diagnostics);
    return status == SWZ_OK ? swz_pipeline_depth_target(job->pipeline, job->depth, NULL, diagnostics)
                            : status;
}

static swz_status set_states(Job *job, swz_diagnostics *diagnostics)
{
    const Work *work = job->work;
    swz_raster_state raster = raster_state_of(work);
    swz_status status = swz_pipeline_raster_state(job->pipeline, &raster, diagnostics);
    if (status == SWZ_OK && work->stencil.size)
        status = swz_pipeline_stencil(job->pipeline, &work->stencil, diagnostics);
    for (uint32_t i = 0; i < work->target_count && status == SWZ_OK; i++)
        status =
            swz_pipeline_blend(job->pipeline, i, work->blends[i].size ? &work->blends[i] : NULL, diagnostics);
    return status;
}

static swz_status attach_stream(Job *job, swz_diagnostics *diagnostics)
{
    const Work *work = job->work;
    swz_stream_entry entries[MAX_CAPTURES];
    for (uint32_t i = 0; i < work->capture_count; i++)
        entries[i] =
            (swz_stream_entry){.name = work->captures[i].semantic, .components = work->captures[i].count};
    job->captured = allocate_bytes(work->captured.size);
    swz_stream_output output = {sizeof output, entries, work->capture_count, SWZ_NO_STREAM, {0}};
    swz_stream_buffer buffer = {sizeof buffer, job->captured.data, job->captured.size, &job->captured_bytes};
    swz_status status = swz_pipeline_stream_output(job->pipeline, &output, diagnostics);
    return status == SWZ_OK ? swz_pipeline_stream_buffer(job->pipeline, 0, &buffer, diagnostics) : status;
}

static swz_status prepare_pipeline(Job *job, swz_diagnostics *diagnostics)
{
    swz_status status =
        swz_pipeline_create(job->device->context, &job->device->options, &job->pipeline, diagnostics);
    for (swz_stage s = 0; s <= SWZ_STAGE_COMPUTE && status == SWZ_OK; s++)
        status = swz_pipeline_shader(job->pipeline, s, job->stages[s].shader, job->stages[s].bindings,
                                     diagnostics);
    if (status == SWZ_OK)
        status = attach_vertices(job, diagnostics);
    if (status == SWZ_OK)
        status = set_states(job, diagnostics);
    return status == SWZ_OK
               ? (job->work->kind == WORK_STREAM ? attach_stream : attach_targets)(job, diagnostics)
               : status;
}

static void release(void *handle)
{
    Job *job = handle;
    swz_batch_destroy(job->batch);
    swz_pipeline_destroy(job->pipeline);
    for (int i = 0; i < SWZ_MAX_TARGETS; i++)
        swz_resource_destroy(job->targets[i]);
    swz_resource_destroy(job->depth);
    for (int s = 0; s < STAGE_COUNT; s++)
        unload_stage(&job->stages[s]);
    free(job->captured.data);
    free(job);
}

static void *prepare(void *handle, Work *work, Failure *failure)
{
    Device *device = handle;
    Job *job = allocate_bytes(sizeof *job).data;
    job->device = device;
    job->work = work;
    swz_diagnostics_clear(device->diagnostics);
    swz_status status = SWZ_OK;
    for (int s = 0; s < STAGE_COUNT && status == SWZ_OK; s++)
        if (work->stages[s].bytecode.data)
            status = load_stage(device->context, &work->stages[s], &job->stages[s], device->diagnostics);
    if (status == SWZ_OK)
        status = (work->kind == WORK_CAPTURE ? prepare_batch : prepare_pipeline)(job, device->diagnostics);
    if (succeeded(device, status, failure))
        return job;
    release(job);
    return NULL;
}

static swz_status draw(Job *job, swz_diagnostics *diagnostics)
{
    static const float zeros[4], farthest[4] = {1};
    const Work *work = job->work;
    swz_status status = work->clears && job->depth ? swz_resource_clear(job->depth, farthest) : SWZ_OK;
    for (uint32_t i = 0; i < work->target_count && work->clears && status == SWZ_OK; i++)
        status = swz_resource_clear(job->targets[i], zeros);
    swz_draw_options options = {.size = sizeof options,
                                .topology = work->patch_size ? SWZ_TOPOLOGY_PATCH_LIST : work->topology,
                                .patch_size = work->patch_size,
                                .count = work->count,
                                .indices = work->indices.data,
                                .index_bytes = sizeof(uint32_t)};
    job->captured_bytes = 0;
    return status == SWZ_OK ? swz_pipeline_draw(job->pipeline, &options, diagnostics) : status;
}

static bool run(void *handle, Failure *failure)
{
    Job *job = handle;
    const Work *work = job->work;
    swz_diagnostics *diagnostics = job->device->diagnostics;
    swz_status status;
    if (work->kind == WORK_CAPTURE)
        status = swz_batch_run(job->batch, job->stages[SWZ_STAGE_VERTEX].bindings, work->count, diagnostics);
    else if (work->kind == WORK_DISPATCH)
        status = swz_pipeline_dispatch(job->pipeline, work->groups[0], work->groups[1], work->groups[2],
                                       diagnostics);
    else
        status = draw(job, diagnostics);
    return succeeded(job->device, status, failure);
}

static void collect(void *handle)
{
    Job *job = handle;
    Work *work = job->work;
    for (int s = 0; s < STAGE_COUNT; s++)
        collect_stage(&job->stages[s], &work->stages[s]);
    for (uint32_t i = 0; i < work->target_count; i++)
        collect_surface(job->targets[i], &work->targets[i]);
    if (job->depth)
        collect_surface(job->depth, &work->depth);
    work->captured_bytes = job->captured_bytes;
    if (job->captured.data)
        memcpy(work->captured.data, job->captured.data,
               job->batch ? work->captured.size : job->captured_bytes);
}

const Backend swizzle_backend = {"Swizzle", open_device, prepare, run, collect, release, close_device};
