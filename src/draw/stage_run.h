// Builds and runs the kernel of a stage whose invocations stand alone: any before the rasteriser.
#pragma once

#include "lower/lower.h"
#include "state/pipeline.h"

// What a batch's records may take, so that they stay in cache.
enum { BATCH_RECORD_BYTES = 2 << 20 };

// Memory that a stage's kernel reads or writes.
typedef struct StageArray {
    const void *base;
    uint32_t size;
    bool is_sliced; // then `size` is one invocation's, and the kernel sees those of its own call
} StageArray;

// The kernel's buffer for one of the arrays that run_stage is given.
uint32_t stage_buffer(Builder *b, uint32_t array, bool constant);
Value load_stage_word(Builder *b, uint32_t array, Value index);
// The invocation's number in the whole run. LANE counts only within one call.
Value stage_invocation(Builder *b);

// The options with which a `build` function of stage_kernel lowers its shader.
LowerOptions stage_lower_options(const swz_pipeline *pipeline, swz_stage stage);

// Finds or builds a kernel. `layout` holds the LowerMode, and all else but the bindings that its code depends
// on.
swz_status stage_kernel(swz_pipeline *pipeline, swz_stage stage, void (*build)(Builder *b, void *argument),
                        void *argument, Bytes layout, Kernel **kernel, swz_diagnostics *diagnostics);

// Calls the worker's kernel for some invocations, and uses the first word of its memory. On a trap it sets
// `invocation` and returns false.
bool call_stage(Worker *worker, const swz_bindings *bindings, const StageArray *arrays, uint32_t first,
                uint32_t count, size_t *invocation);

// Runs the kernel over the arrays. It returns as runner_run_job does.
swz_status run_stage(swz_pipeline *pipeline, swz_stage stage, Kernel *kernel, const StageArray *arrays,
                     uint32_t invocations, swz_diagnostics *diagnostics);
