// As in runner.c the job runs in rounds, between which threads are woken and compiles started. A kernel's
// engine is chosen each time a unit turns to it.
#include "run/mixed_job.h"

#include "base/cpu.h"
#include "base/os.h"

typedef struct MixedRound {
    Runner *runner;
    const MixedJob *job;
    uint64_t deadline; // 0: none
    atomic_uint next_unit;
    atomic_bool is_over;
    _Atomic swz_engine engine;
} MixedRound;

// Code that was compiled during the round may need more scratch memory than the worker has.
void worker_begin_kernel(Runner *runner, Worker *worker, Kernel *kernel)
{
    bool compiled =
        runs_compiled(runner, kernel) && kernel->compile->code.scratch_bytes <= worker->scratch_bytes;
    worker_take_kernel(runner, worker, kernel, compiled);
    worker->timed = awaits_choice(runner, kernel) ? kernel : NULL;
    if (worker->timed)
        worker->timed_since = os_nanoseconds();
    float_mode_enter(kernel->function->hardware_flushes ? DENORMALS_FLUSHED : DENORMALS_KEPT);
}

void worker_end_kernel(Worker *worker)
{
    if (worker->timed)
        atomic_fetch_add_explicit(&worker->timed->interpreted_nanoseconds,
                                  (os_nanoseconds() - worker->timed_since) / worker->shares,
                                  memory_order_relaxed);
}

static void run_units(void *argument, uint32_t share)
{
    MixedRound *round = argument;
    const MixedJob *job = round->job;
    Worker *worker = &round->runner->workers[share];
    FloatMode callers_mode = float_mode_enter(DENORMALS_KEPT);
    worker->kernel = NULL;
    for (uint32_t unit; !round->is_over && round->runner->limit &&
                        (unit = atomic_fetch_add(&round->next_unit, 1)) < job->units;) {
        if (!job->run(job->argument, worker, unit))
            round->is_over = true;
        if (round->deadline && os_nanoseconds() > round->deadline)
            break;
    }
    if (worker->kernel)
        round->engine = worker->compiled ? SWZ_ENGINE_JIT : SWZ_ENGINE_INTERP;
    float_mode_restore(callers_mode);
}

// Every worker is prepared, used in this round or not, so that timing never decides which run allocates.
static bool reserve_workers(Runner *runner, const MixedJob *job, uint32_t shares)
{
    WorkerNeeds needs = {.job_bytes = job->worker_bytes};
    for (uint32_t i = 0; i < job->kernel_count; i++) {
        WorkerNeeds own = kernel_needs(job->kernels[i], runs_compiled(runner, job->kernels[i]));
        needs.buffers = MAX(needs.buffers, own.buffers);
        needs.scratch_bytes = MAX(needs.scratch_bytes, own.scratch_bytes);
    }
    for (uint32_t i = 0; i < MIN(runner->context->threads, job->units); i++) {
        if (!worker_reserve(runner, &runner->workers[i], needs))
            return false;
        runner->workers[i].shares = shares;
    }
    return true;
}

// Starts the compiles that would pay. Returns how long `auto` may go before it chooses again, or 0.
static uint64_t choose_engines(Runner *runner, const MixedJob *job, uint64_t elapsed, uint32_t done)
{
    uint64_t allowed = 0;
    for (uint32_t i = 0; i < job->kernel_count && runner->options.engine == SWZ_ENGINE_AUTO; i++) {
        Kernel *kernel = job->kernels[i];
        uint64_t behind = kernel->interpreted_nanoseconds;
        float ahead = done ? (float)MIN(behind, elapsed) * (float)(job->units - done) / (float)done : 0;
        if (awaits_choice(runner, kernel) && compiling_pays(runner, kernel, ahead))
            runner_start_compile(runner, kernel); // without memory for that, interpreting goes on
        if (!kernel_is_compiled(kernel))
            allowed = MAX(allowed, SHORTEST_TRIAL_NANOSECONDS + MAX(behind / 4, elapsed / 2));
    }
    return allowed;
}

static uint32_t most_threads(const Runner *runner, const MixedJob *job)
{
    for (uint32_t i = 0; i < job->kernel_count; i++)
        if (job->kernels[i]->function->has_hooks)
            return 1;
    return MIN(runner->context->threads, job->units);
}

// A job that is guessed to be brief starts on this thread alone.
static swz_status run_rounds(Runner *runner, const MixedJob *job, uint32_t *done)
{
    MixedRound round = {.runner = runner, .job = job, .engine = runner->engine_used};
    uint32_t threads = most_threads(runner, job);
    uint64_t start = job->units > 1 ? os_nanoseconds() : 0;
    for (uint64_t now = start;; now = os_nanoseconds()) {
        uint64_t allowed = choose_engines(runner, job, now - start, *done);
        uint32_t shares = MIN(threads, job->units - *done);
        if (shares > 1 && now - start < WORTH_THREADS_NANOSECONDS &&
            job->nanoseconds < WORTH_THREADS_NANOSECONDS) {
            shares = 1;
            allowed = WORTH_THREADS_NANOSECONDS;
        }
        if (!reserve_workers(runner, job, shares))
            return SWZ_ERROR_MEMORY;
        round.deadline = allowed && job->units > 1 ? now + allowed : 0;
        pool_run(&runner->runtime->pool, shares, run_units, &round);
        runner->engine_used = round.engine;
        *done = MIN(round.next_unit, job->units);
        if (*done == job->units || round.is_over || !runner->limit)
            return SWZ_OK;
    }
}

swz_status runner_run_mixed(Runner *runner, const MixedJob *job, uint32_t *done, swz_diagnostics *diagnostics)
{
    swz_status status = SWZ_OK;
    *done = 0;
    for (uint32_t i = 0;
         i < job->kernel_count && runner->options.engine == SWZ_ENGINE_JIT && status == SWZ_OK; i++)
        if (!kernel_is_compiled(job->kernels[i]))
            status = runner_compile(runner, job->kernels + i, job->kernel_count - i, diagnostics);
    if (status != SWZ_OK)
        return status;
    status = run_rounds(runner, job, done);
    return runner->limit ? status : runner_end_cancelled(runner, diagnostics);
}
