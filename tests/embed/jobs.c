#include "embed/jobs.h"

#include "support/random.h"

#include <string.h>

enum { TEXTURE_SIDE = 16, TEXTURE_LEVELS = 5, GROUP_SIDE = 8, REGISTER_BYTES = 16 };

// Adds r0 to r1 as often as cb0[0].x says.
#define ROUNDS                                \
    "mov r1, l(0, 0, 0, 0)\n"                 \
    "mov r2.x, cb0[0].x\n"                    \
    "loop\n"                                  \
    "breakc_z r2.x\n"                         \
    "mad r1, r1, l(0.5, 0.5, 0.5, 0.5), r0\n" \
    "iadd r2.x, r2.x, l(-1)\n"                \
    "endloop\n"
#define COMMON "dcl_constantbuffer cb0[1], immediateIndexed\ndcl_temps 3\n"
#define TEXTURE "dcl_sampler s0, mode_default\ndcl_resource_texture2d (float,float,float,float) t0\n"

static const char *const sources[JOB_KINDS] = {
    [JOB_BATCH] = "vs_5_0\n" COMMON "dcl_input v0.xyzw\n"
                  "dcl_output o0.xyzw\n"
                  "mov r0, v0\n" ROUNDS "mov o0, r1\n"
                  "ret\n",
    [JOB_DRAW] = "ps_5_0\n" COMMON TEXTURE "dcl_input_ps linear v1.xy\n"
                 "dcl_output o0.xyzw\n"
                 "sample r0, v1.xyxx, t0.xyzw, s0\n" ROUNDS "mov o0, r1\n"
                 "ret\n",
    [JOB_DISPATCH] =
        "cs_5_0\n" COMMON TEXTURE "dcl_uav_typed_texture2d (float,float,float,float) u0\n"
        "dcl_input vThreadID.xy\n"
        "dcl_thread_group 8, 8, 1\n"
        "utof r0, vThreadID.xyxy\n"
        "mul r0, r0, l(0.03, 0.07, 0, 0)\n"
        "sample_l r0, r0.xyxx, t0.xyzw, s0, l(0.5)\n" ROUNDS "store_uav_typed u0.xyzw, vThreadID.xyyy, r1\n"
        "ret\n",
};

static const char vertex_source[] = "vs_5_0\n"
                                    "dcl_input v0.xyzw\n"
                                    "dcl_output_siv o0.xyzw, position\n"
                                    "dcl_output o1.xy\n"
                                    "mov o0, v0\n"
                                    "mul o1.xy, v0.xyxx, l(5.0, 3.0, 0, 0)\n"
                                    "ret\n";

// A strip in perspective that is clipped, and leaves some of the target bare.
static const float corners[][4] = {{-1.5F, -0.9F, 0, 1}, {-1.7F, 1.9F, 1, 2}, {0.9F, -1, 0, 1}, {3, 2, 1, 3}};

void hash_bytes(uint64_t *hash, const void *data, size_t size)
{
    const uint64_t fnv_prime = 0x100000001b3;
    for (size_t i = 0; i < size; i++)
        *hash = (*hash ^ ((const uint8_t *)data)[i]) * fnv_prime + 1;
}

static swz_resource_options square(swz_format format, uint32_t side)
{
    swz_resource_options options = SWZ_INIT(swz_resource_options);
    options.dimension = SWZ_DIMENSION_2D;
    options.format = format;
    options.width = options.height = side;
    return options;
}

static swz_status make_texture(SharedJob *job, swz_diagnostics *diagnostics)
{
    swz_resource_options options = square(SWZ_FORMAT_R8G8B8A8_UNORM, TEXTURE_SIDE);
    options.levels = TEXTURE_LEVELS;
    TRY(swz_resource_create(job->context, &options, &job->texture, diagnostics));
    uint32_t *texels = swz_resource_get_info(job->texture)->memory;
    uint64_t seed = 1;
    for (int i = 0; i < TEXTURE_SIDE * TEXTURE_SIDE; i++)
        texels[i] = random_word(&seed);
    return swz_resource_generate_mips(job->texture, diagnostics);
}

static swz_status bind(const SharedJob *job, swz_bindings **bindings, swz_diagnostics *diagnostics)
{
    TRY(swz_bindings_create(job->shader, bindings));
    TRY(swz_bindings_set(*bindings, "cb0[0].x", &job->rounds, 1, diagnostics));
    if (job->kind == JOB_BATCH)
        return SWZ_OK;
    swz_sampler sampler = SWZ_INIT(swz_sampler);
    sampler.min_filter = sampler.mag_filter = sampler.mip_filter = SWZ_FILTER_LINEAR;
    sampler.address[0] = SWZ_ADDRESS_WRAP;
    sampler.address[1] = SWZ_ADDRESS_MIRROR;
    TRY(swz_bindings_sampler(*bindings, "s0", &sampler, diagnostics));
    return swz_bindings_resource(*bindings, "t0", job->texture, NULL, diagnostics);
}

swz_status job_load(SharedJob *job, swz_diagnostics *diagnostics)
{
    const char *source = sources[job->kind];
    TRY(swz_shader_load(job->context, source, strlen(source), NULL, &job->shader, diagnostics));
    if (job->kind == JOB_DRAW)
        TRY(swz_shader_load(job->context, vertex_source, strlen(vertex_source), NULL, &job->vertex_shader,
                            diagnostics));
    if (job->kind != JOB_BATCH)
        TRY(make_texture(job, diagnostics));
    return bind(job, &job->bindings, diagnostics);
}

void job_free(SharedJob *job)
{
    swz_bindings_destroy(job->bindings);
    swz_resource_destroy(job->texture);
    swz_shader_destroy(job->shader);
    swz_shader_destroy(job->vertex_shader);
}

static swz_status prepare_batch(JobRun *run, const swz_run_options *options, swz_diagnostics *diagnostics)
{
    void *array = swz_resource_get_info(run->result)->memory;
    TRY(swz_batch_create(run->job->shader, options, &run->batch, diagnostics));
    TRY(swz_batch_input(run->batch, "v0", array, REGISTER_BYTES, diagnostics));
    return swz_batch_output(run->batch, "o0", array, REGISTER_BYTES, diagnostics);
}

static swz_status prepare_draw(JobRun *run, swz_diagnostics *diagnostics)
{
    const SharedJob *job = run->job;
    swz_attribute position = SWZ_INIT(swz_attribute);
    position.name = "v0";
    position.data = corners;
    position.data_size = sizeof corners;
    position.stride = sizeof corners[0];
    position.format = SWZ_FORMAT_R32G32B32A32_FLOAT;
    TRY(swz_pipeline_attribute(run->pipeline, &position, diagnostics));
    TRY(swz_pipeline_shader(run->pipeline, SWZ_STAGE_VERTEX, job->vertex_shader, NULL, diagnostics));
    TRY(swz_pipeline_shader(run->pipeline, SWZ_STAGE_PIXEL, job->shader, job->bindings, diagnostics));
    return swz_pipeline_target(run->pipeline, 0, run->result, NULL, diagnostics);
}

// Bindings name the UAV, so each run has its own.
static swz_status prepare_dispatch(JobRun *run, swz_diagnostics *diagnostics)
{
    TRY(bind(run->job, &run->bindings, diagnostics));
    TRY(swz_bindings_resource(run->bindings, "u0", run->result, NULL, diagnostics));
    return swz_pipeline_shader(run->pipeline, SWZ_STAGE_COMPUTE, run->job->shader, run->bindings,
                               diagnostics);
}

swz_status job_prepare(JobRun *run, swz_engine engine, swz_diagnostics *diagnostics)
{
    const SharedJob *job = run->job;
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = engine;
    options.max_steps = UINT64_MAX;
    swz_resource_options result = square(SWZ_FORMAT_R32G32B32A32_FLOAT, job->side);
    TRY(swz_resource_create(job->context, &result, &run->result, diagnostics));
    if (job->kind == JOB_BATCH)
        return prepare_batch(run, &options, diagnostics);
    TRY(swz_pipeline_create(job->context, &options, &run->pipeline, diagnostics));
    return job->kind == JOB_DRAW ? prepare_draw(run, diagnostics) : prepare_dispatch(run, diagnostics);
}

void job_run_free(JobRun *run)
{
    swz_batch_destroy(run->batch);
    swz_pipeline_destroy(run->pipeline);
    swz_bindings_destroy(run->bindings);
    swz_resource_destroy(run->result);
}

static swz_status execute(JobRun *run, swz_diagnostics *diagnostics)
{
    uint32_t side = run->job->side;
    if (run->job->kind == JOB_BATCH)
        return swz_batch_run(run->batch, run->job->bindings, side * side, diagnostics);
    if (run->job->kind == JOB_DISPATCH)
        return swz_pipeline_dispatch(run->pipeline, side / GROUP_SIDE, side / GROUP_SIDE, 1, diagnostics);
    swz_draw_options draw = SWZ_INIT(swz_draw_options);
    draw.topology = SWZ_TOPOLOGY_TRIANGLE_STRIP;
    draw.count = sizeof corners / sizeof corners[0];
    return swz_pipeline_draw(run->pipeline, &draw, diagnostics);
}

swz_status perform_job(JobRun *run, uint64_t *hash, swz_diagnostics *diagnostics)
{
    const swz_resource_options *result = swz_resource_get_info(run->result);
    float *values = result->memory;
    for (size_t i = 0; i < result->data_size / sizeof(float); i++)
        values[i] = (float)i;
    TRY(execute(run, diagnostics));
    hash_bytes(hash, result->memory, result->data_size);
    return SWZ_OK;
}

void job_cancel(JobRun *run)
{
    if (run->batch)
        swz_batch_cancel(run->batch);
    else
        swz_pipeline_cancel(run->pipeline);
}

swz_status job_prepare_code(JobRun *run, const swz_prepare_options *options)
{
    if (run->job->kind == JOB_BATCH)
        return swz_batch_prepare(run->batch, run->job->bindings, options, NULL);
    if (run->job->kind == JOB_DISPATCH)
        return swz_pipeline_prepare_dispatch(run->pipeline, options, NULL);
    return swz_pipeline_prepare_draw(run->pipeline, NULL, options, NULL);
}

swz_engine job_engine(const JobRun *run)
{
    return run->batch ? swz_batch_engine(run->batch) : swz_pipeline_engine(run->pipeline);
}

swz_status perform_job_once(SharedJob job, swz_engine engine, uint64_t *hash, swz_diagnostics *diagnostics)
{
    JobRun run = {.job = &job};
    swz_status status = job_load(&job, diagnostics);
    if (status == SWZ_OK)
        status = job_prepare(&run, engine, diagnostics);
    if (status == SWZ_OK)
        status = perform_job(&run, hash, diagnostics);
    job_run_free(&run);
    job_free(&job);
    return status;
}
