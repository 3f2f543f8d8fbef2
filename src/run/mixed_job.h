// Spreads over threads a job whose units each call any of several kernels, as the tiles of many draws do.
#pragma once

#include "run/runner.h"

// Units start in order, and may run at once.
typedef struct MixedJob {
    Kernel *const *kernels; // all that the units use; there may be none
    uint32_t kernel_count;
    uint32_t units;
    float nanoseconds;                                          // a guess at the work on one thread
    size_t worker_bytes;                                        // not kept from one unit to the next
    bool (*run)(void *argument, Worker *worker, uint32_t unit); // false: start no more units
    void *argument;
} MixedJob;

// Sets `done` to the number of units that ran. Traps are left to the job.
swz_status runner_run_mixed(Runner *runner, const MixedJob *job, uint32_t *done,
                            swz_diagnostics *diagnostics);

// Within a unit, these two enclose the calls of one kernel. The first sets the kernel's floating-point mode.
void worker_begin_kernel(Runner *runner, Worker *worker, Kernel *kernel);
void worker_end_kernel(Worker *worker);

// A guess, for MixedJob.nanoseconds.
static inline float kernel_nanoseconds(const Kernel *kernel, float invocations)
{
    return kernel->nanoseconds_each[kernel_is_compiled(kernel)] * invocations;
}
