// Spreads a kernel's work over threads, and chooses its engine as it goes.
#pragma once

#include "base/cpu.h"
#include "lower/instrument/stop.h"
#include "run/runtime.h"

#include <swizzle/shader.h>

// What one thread uses for one share of a job.
typedef struct Worker {
    _Alignas(CACHE_LINE_BYTES) const Kernel *kernel;
    const JitCode *compiled; // or NULL, to interpret
    IrMemory *buffers;       // for the job to fill: one for each of the kernel's
    void *memory;            // Job.worker_bytes for the job's own use, aligned to 64
    IrCall call;
    size_t capacity, scratch_bytes;
    IrMemory *stop_buffer; // among `buffers`, or NULL
    StopRecord stop;

    // In a MixedJob.
    Kernel *timed; // or NULL
    uint64_t timed_since;
    uint32_t shares;
} Worker;

// Calls the kernel for `count` invocations. False after a trap, which worker->call describes.
// A NaN or infinity that `stop_on` names counts as a trap, with the code TRAP_STOPPED.
bool worker_call(Worker *worker, uint32_t count);

#define TRAP_STOPPED UINT32_MAX

typedef struct Trap {
    uint32_t code;
    size_t invocation; // in the job's own numbering
    StopRecord stop;   // with TRAP_STOPPED
} Trap;

// Work in units that may run in any order, or at once.
typedef struct Job {
    Kernel *kernel;
    size_t units;
    float invocations_per_unit; // about
    size_t worker_bytes;
    // Runs some consecutive units. On a trap it sets `invocation` and returns false.
    bool (*run)(void *argument, Worker *worker, size_t first, size_t count, size_t *invocation);
    void *argument;
} Job;

// The receiver of the hooks of a runner's kernels. Kernels with hooks are interpreted, on the calling thread.
typedef struct Watcher {
    IrHook *hook; // its `user` is the watcher
    void (*destroy)(struct Watcher *watcher);
    bool sees_all;      // so a call must have only one invocation
    bool is_busy;       // with an invocation of this call
    bool lacked_memory; // which is why it cancelled the run
    uint32_t first_row; // of a batch's call, whose ids count from there
} Watcher;

enum { KERNELS_HELD = 16 }; // more than one draw needs

// For one thread at a time, but for runner_cancel. It keeps its memory from job to job.
typedef struct Runner {
    swz_context *context;
    Runtime *runtime;
    swz_run_options options;
    LowerMode modes[SWZ_STAGE_COMPUTE + 1];
    _Atomic uint32_t limit; // for IrCall; 0 once cancelled
    swz_engine engine_used;
    uint32_t untimed_jobs_left;
    Trap trap;
    Worker *workers;
    Watcher *watcher;           // or NULL
    Kernel *held[KERNELS_HELD]; // the most recently found first, and then NULL
    uint32_t found_count;       // of those, since preparing began
} Runner;

// `runner` is zeroed.
swz_status runner_init(Runner *runner, swz_context *context, const swz_run_options *options);
void runner_release(Runner *runner);
void runner_cancel(Runner *runner);
bool runner_is_cancelled(void *runner);
// Reports the cancellation, and lets the next call run.
swz_status runner_end_cancelled(Runner *runner, swz_diagnostics *diagnostics);

// After a trap it returns SWZ_ERROR_STEPS with `trap` set, and leaves the message to the caller.
swz_status runner_run_job(Runner *runner, const Job *job, swz_diagnostics *diagnostics);

// ---- For mixed_job.c ----

enum {
    WORTH_THREADS_NANOSECONDS = 80000,
    SHORTEST_TRIAL_NANOSECONDS = 300000, // of interpreting, before `auto` chooses again
};

typedef struct WorkerNeeds {
    size_t buffers, job_bytes, scratch_bytes;
} WorkerNeeds;

WorkerNeeds kernel_needs(const Kernel *kernel, bool compiled);
// False when memory runs out.
bool worker_reserve(Runner *runner, Worker *worker, WorkerNeeds needs);
// The worker has the memory for it.
void worker_take_kernel(Runner *runner, Worker *worker, const Kernel *kernel, bool compiled);

// Whether `auto` has yet to start compiling the kernel.
static inline bool awaits_choice(const Runner *runner, const Kernel *kernel)
{
    return runner->options.engine == SWZ_ENGINE_AUTO && !kernel->compile && !kernel->function->has_hooks;
}

static inline bool runs_compiled(const Runner *runner, const Kernel *kernel)
{
    return runner->options.engine != SWZ_ENGINE_INTERP && kernel_is_compiled(kernel);
}

// `ahead` is how long the kernel is likely to be interpreted for in the rest of the job.
bool compiling_pays(const Runner *runner, const Kernel *kernel, float ahead);

// ---- runner_kernels.c ----

// Finds the kernel of `shader`, which may be NULL, or builds it from `argument`. The runner holds it until it
// has found KERNELS_HELD others. To keep it for longer, use kernel_retain and kernel_release.
swz_status runner_kernel(Runner *runner, const swz_shader *shader, const KernelKey *key, void *argument,
                         Kernel **kernel, swz_diagnostics *diagnostics);

// The kernel's compile, which the first call starts. NULL when memory runs out.
Compile *runner_start_compile(Runner *runner, Kernel *kernel);

// Has the kernels compiled, if the engine and their hooks allow it, and waits for that.
swz_status runner_compile(Runner *runner, Kernel *const *kernels, uint32_t count,
                          swz_diagnostics *diagnostics);

// The second compiles what runner_kernel has found since the first, which is false for wrong options.
bool runner_begin_preparing(Runner *runner, const swz_prepare_options *options, swz_prepare_options *chosen);
swz_status runner_end_preparing(Runner *runner, const swz_prepare_options *chosen,
                                swz_diagnostics *diagnostics);
