// What a host program typically asks of the library. Needs nothing but the library, so it cross-builds.
#pragma once

#include <swizzle/swizzle.h>

// Returns from the calling function with any status but SWZ_OK.
#define TRY(call)                  \
    do {                           \
        swz_status tried = (call); \
        if (tried != SWZ_OK)       \
            return tried;          \
    } while (0)

typedef enum JobKind { JOB_BATCH, JOB_DRAW, JOB_DISPATCH, JOB_KINDS } JobKind;

// What threads may share.
typedef struct SharedJob {
    swz_context *context;
    JobKind kind;
    uint32_t side;   // there are side * side invocations; a multiple of 8
    uint32_t rounds; // of the loop in each
    swz_shader *vertex_shader, *shader;
    swz_bindings *bindings;
    swz_resource *texture;
} SharedJob;

// What each thread has to itself.
typedef struct JobRun {
    const SharedJob *job;
    swz_batch *batch;
    swz_pipeline *pipeline;
    swz_bindings *bindings;
    swz_resource *result;
} JobRun;

// These make the struct's handles, which start as NULL. It must be freed even if they fail.
swz_status job_load(SharedJob *job, swz_diagnostics *diagnostics);
swz_status job_prepare(JobRun *run, swz_engine engine, swz_diagnostics *diagnostics);
void job_free(SharedJob *job);
void job_run_free(JobRun *run);

// Adds the results to `hash`. There is no limit on steps.
swz_status perform_job(JobRun *run, uint64_t *hash, swz_diagnostics *diagnostics);
void job_cancel(JobRun *run);
// Prepares the code of perform_job.
swz_status job_prepare_code(JobRun *run, const swz_prepare_options *options);
swz_engine job_engine(const JobRun *run);

// All of the above.
swz_status perform_job_once(SharedJob job, swz_engine engine, uint64_t *hash, swz_diagnostics *diagnostics);

void hash_bytes(uint64_t *hash, const void *data, size_t size);
