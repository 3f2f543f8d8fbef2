// A job runs in rounds. Each is timed, and the next one's engine and threads follow from what is left.
#include "run/runner.h"

#include "base/cpu.h"
#include "base/diagnostics.h"
#include "base/os.h"

enum {
    SHARE_NANOSECONDS = 40000, // of work taken at once: short enough to end together
    BRIEF_NANOSECONDS = 5000,  // reading the clock would slow a job so short
    UNTIMED_JOBS = 63,         // brief ones, between two that are timed
    ALIGNMENT = 64,
};

// Compiled code still takes some of the time that it replaces.
static const float share_saved_by_compiling = 0.6f;

// The compiler may take its CPU from the workers. It may add this much to the time of interpreting alone.
static const float most_slowdown = 0.15f;

// The first moments of a run are slowed by cold caches and fresh pages, so the time ahead is taken as at most
// this many times the time spent.
static const float most_extrapolation = 8;

typedef struct Round {
    Runner *runner;
    const Job *job;
    size_t units_at_once;
    uint64_t deadline;      // 0: none
    const Compile *awaited; // or NULL. The round ends when it is done
    atomic_size_t next_unit;
    atomic_bool trapped;
    atomic_flag trap_lock;
    size_t trapped_unit; // the first of its share
} Round;

static uint32_t limit_word(const Runner *runner)
{
    uint64_t steps = runner->options.max_steps;
    return steps > INT32_MAX ? UINT32_MAX : (uint32_t)steps;
}

swz_status runner_init(Runner *runner, swz_context *context, const swz_run_options *options)
{
    swz_run_options *chosen = &runner->options;
    runner->context = context;
    if (!copy_options(chosen, sizeof *chosen, options) || (unsigned)chosen->engine > SWZ_ENGINE_JIT ||
        (unsigned)chosen->float_rules > SWZ_FLOAT_IEEE || (unsigned)chosen->precision > SWZ_PRECISION_LOW ||
        (chosen->stop_on & ~(SWZ_STOP_ON_NAN | SWZ_STOP_ON_INFINITY)) || chosen->reserved)
        return SWZ_ERROR_ARGUMENT;
    for (size_t stage = 0; stage < COUNT_OF(runner->modes); stage++)
        runner->modes[stage] = (LowerMode){
            .float_rules = chosen->float_rules, .precision = chosen->precision, .stop_on = chosen->stop_on};
    if (!chosen->max_steps)
        chosen->max_steps = SWZ_DEFAULT_MAX_STEPS;
    runner->limit = limit_word(runner);
    runner->engine_used = chosen->engine == SWZ_ENGINE_JIT ? SWZ_ENGINE_JIT : SWZ_ENGINE_INTERP;
    runner->runtime = context_runtime(context);
    if (!runner->runtime)
        return SWZ_ERROR_MEMORY;
    runner->workers = memory_allocate(&context->allocator, context->threads * sizeof(Worker));
    return runner->workers ? SWZ_OK : SWZ_ERROR_MEMORY;
}

void runner_release(Runner *runner)
{
    if (runner->watcher)
        runner->watcher->destroy(runner->watcher);
    for (uint32_t i = 0; runner->workers && i < runner->context->threads; i++)
        memory_release(&runner->context->allocator, runner->workers[i].buffers);
    memory_release(&runner->context->allocator, runner->workers);
    for (uint32_t i = 0; i < KERNELS_HELD; i++)
        kernel_release(runner->held[i]);
}

void runner_cancel(Runner *runner)
{
    runner->limit = 0;
}

bool runner_is_cancelled(void *runner)
{
    return !((Runner *)runner)->limit;
}

swz_status runner_end_cancelled(Runner *runner, swz_diagnostics *diagnostics)
{
    runner->limit = limit_word(runner);
    if (runner->watcher && runner->watcher->lacked_memory) {
        runner->watcher->lacked_memory = false;
        return SWZ_ERROR_MEMORY;
    }
    return report_failure(diagnostics, SWZ_ERROR_CANCELLED, NOWHERE, "cancelled", "the run was cancelled");
}

static bool call_kernel(Worker *worker)
{
    return worker->compiled ? worker->compiled->run(&worker->call)
                            : interp_run(worker->kernel->interp, &worker->call);
}

bool worker_call(Worker *worker, uint32_t count)
{
    worker->call.count = count;
    if (!worker->stop_buffer)
        return call_kernel(worker);
    *worker->stop_buffer = (IrMemory){(uint8_t *)&worker->stop, sizeof worker->stop};
    worker->stop.rank = worker->stop.lane = NO_STOP;
    bool ended = call_kernel(worker);
    if (worker->stop.lane == NO_STOP || (!ended && worker->call.trap_lane < worker->stop.lane))
        return ended;
    worker->call.trap_code = TRAP_STOPPED;
    worker->call.trap_lane = worker->stop.lane;
    return false;
}

static IrMemory *find_stop_buffer(const Worker *worker)
{
    const IrFunction *function = worker->kernel->function;
    for (uint32_t i = 0; i < function->buffers.count; i++)
        if (function->buffers.items[i].kind == BUFFER_STOP)
            return &worker->buffers[i];
    return NULL;
}

WorkerNeeds kernel_needs(const Kernel *kernel, bool compiled)
{
    return (WorkerNeeds){.buffers = kernel->function->buffers.count,
                         .scratch_bytes = compiled ? kernel->compile->code.scratch_bytes
                                                   : interp_scratch_bytes(kernel->interp)};
}

bool worker_reserve(Runner *runner, Worker *worker, WorkerNeeds needs)
{
    size_t table_bytes = round_up(needs.buffers * sizeof(IrMemory), ALIGNMENT);
    size_t job_bytes = round_up(needs.job_bytes, ALIGNMENT);
    size_t bytes = table_bytes + job_bytes + ALIGNMENT + needs.scratch_bytes;
    if (bytes > worker->capacity) {
        memory_release(&runner->context->allocator, worker->buffers);
        worker->buffers = memory_allocate(&runner->context->allocator, bytes);
        worker->capacity = worker->buffers ? bytes : 0;
        if (!worker->buffers)
            return false;
    }
    worker->memory = (char *)worker->buffers + table_bytes;
    worker->scratch_bytes = worker->capacity - (bytes - needs.scratch_bytes);
    worker->call = (IrCall){
        .buffers = worker->buffers, .scratch = (char *)worker->memory + job_bytes, .limit = &runner->limit};
    return true;
}

void worker_take_kernel(Runner *runner, Worker *worker, const Kernel *kernel, bool compiled)
{
    worker->kernel = kernel;
    worker->compiled = compiled ? &kernel->compile->code : NULL;
    worker->stop_buffer = runner->options.stop_on ? find_stop_buffer(worker) : NULL;
    if (kernel->function->has_hooks) {
        worker->call.hook = runner->watcher->hook;
        worker->call.hook_user = runner->watcher;
        runner->watcher->is_busy = false;
    }
}

static bool prepare_worker(Runner *runner, Worker *worker, const Job *job, bool compiled)
{
    WorkerNeeds needs = kernel_needs(job->kernel, compiled);
    needs.job_bytes = job->worker_bytes;
    if (!worker_reserve(runner, worker, needs))
        return false;
    worker_take_kernel(runner, worker, job->kernel, compiled);
    return true;
}

// Units are taken in order, so the earliest trap is among those that threads report.
static void record_trap(Round *round, size_t unit, Trap trap)
{
    while (atomic_flag_test_and_set(&round->trap_lock))
        continue;
    if (!round->trapped || unit < round->trapped_unit) {
        round->runner->trap = trap;
        round->trapped_unit = unit;
    }
    round->trapped = true;
    atomic_flag_clear(&round->trap_lock);
}

static void run_share(void *argument, uint32_t share)
{
    Round *round = argument;
    const Job *job = round->job;
    Worker *worker = &round->runner->workers[share];
    FloatMode callers_mode =
        float_mode_enter(job->kernel->function->hardware_flushes ? DENORMALS_FLUSHED : DENORMALS_KEPT);
    while (!round->trapped && round->runner->limit) {
        size_t first = atomic_fetch_add(&round->next_unit, round->units_at_once), invocation;
        if (first >= job->units)
            break;
        size_t count = MIN(round->units_at_once, job->units - first);
        if (!job->run(job->argument, worker, first, count, &invocation))
            record_trap(round, first, (Trap){worker->call.trap_code, invocation, worker->stop});
        if (first + count == job->units || (round->deadline && os_nanoseconds() > round->deadline) ||
            (round->awaited && round->awaited->state == COMPILE_DONE))
            break;
    }
    float_mode_restore(callers_mode);
}

static float unit_nanoseconds(const Job *job, bool compiled)
{
    return job->kernel->nanoseconds_each[compiled] * job->invocations_per_unit;
}

// The work left counts only after a timed round of this job, as an earlier estimate may be far out.
static float nanoseconds_ahead(const Runner *runner, const Job *job, size_t units_left)
{
    float threads = (float)MIN(runner->context->threads, units_left);
    return units_left < job->units ? unit_nanoseconds(job, false) * (float)units_left / threads : 0;
}

// True once compiling at the start would have saved time by the end of this job, and a compile that came too
// late would cost no more than most_slowdown.
bool compiling_pays(const Runner *runner, const Kernel *kernel, float ahead)
{
    uint64_t behind = kernel->interpreted_nanoseconds;
    if (behind < SHORTEST_TRIAL_NANOSECONDS)
        return false;
    ahead = MIN(ahead, (float)behind * most_extrapolation);
    float share = MIN(share_saved_by_compiling, most_slowdown * (float)runner->context->threads);
    return compiler_nanoseconds((Compiler *)runner->runtime->compiler, kernel->function) <
           ((float)behind + ahead) * share;
}

// How long a round may last before its engine and threads are chosen again, or 0 for no limit.
static uint64_t round_nanoseconds(const Runner *runner, const Kernel *kernel, bool compiled, uint32_t shares)
{
    if (!kernel->timed[compiled] || (shares == 1 && runner->context->threads > 1))
        return WORTH_THREADS_NANOSECONDS;
    if (awaits_choice(runner, kernel))
        return SHORTEST_TRIAL_NANOSECONDS + kernel->interpreted_nanoseconds / 4;
    return 0;
}

static void count_interpreting(Kernel *kernel, uint64_t nanoseconds)
{
    atomic_store_explicit(&kernel->interpreted_nanoseconds, kernel->interpreted_nanoseconds + nanoseconds,
                          memory_order_relaxed);
}

static void record_round(const Job *job, bool compiled, size_t units, uint32_t shares, uint64_t nanoseconds)
{
    float invocations = (float)units * job->invocations_per_unit;
    if (invocations > 0)
        atomic_store_explicit(&job->kernel->nanoseconds_each[compiled],
                              (float)(nanoseconds * shares + 1) / invocations, memory_order_relaxed);
    atomic_store_explicit(&job->kernel->timed[compiled], true, memory_order_relaxed);
    if (!compiled)
        count_interpreting(job->kernel, nanoseconds);
}

// Advances `done`.
static swz_status run_round(Runner *runner, const Job *job, size_t *done)
{
    size_t left = job->units - *done;
    if (awaits_choice(runner, job->kernel) &&
        compiling_pays(runner, job->kernel, nanoseconds_ahead(runner, job, left)))
        runner_start_compile(runner, job->kernel); // without memory for that, interpreting goes on
    bool compiled = runs_compiled(runner, job->kernel);
    float each = MAX(unit_nanoseconds(job, compiled), 1.0f);
    uint32_t shares = job->kernel->function->has_hooks || each * (float)left < WORTH_THREADS_NANOSECONDS
                          ? 1
                          : (uint32_t)MIN(runner->context->threads, left);
    // Every worker is prepared, used in this round or not, so that timing never decides which run allocates.
    for (uint32_t i = 0; i < MIN(runner->context->threads, job->units); i++)
        if (!prepare_worker(runner, &runner->workers[i], job, compiled))
            return SWZ_ERROR_MEMORY;

    uint64_t start = os_nanoseconds(), allowed = round_nanoseconds(runner, job->kernel, compiled, shares);
    Round round = {.runner = runner,
                   .job = job,
                   .next_unit = *done,
                   .trap_lock = ATOMIC_FLAG_INIT,
                   .units_at_once = job->kernel->timed[compiled] ? (size_t)(SHARE_NANOSECONDS / each) + 1 : 1,
                   .deadline = allowed ? start + allowed : 0,
                   .awaited =
                       !compiled && runner->options.engine == SWZ_ENGINE_AUTO ? job->kernel->compile : NULL};
    pool_run(&runner->runtime->pool, shares, run_share, &round);

    size_t reached = MIN(round.next_unit, job->units);
    record_round(job, compiled, reached - *done, shares, os_nanoseconds() - start);
    runner->engine_used = compiled ? SWZ_ENGINE_JIT : SWZ_ENGINE_INTERP;
    *done = reached;
    return round.trapped ? SWZ_ERROR_STEPS : SWZ_OK;
}

// Whether the job is brief and like the last, so that it can run on this thread without reading the clock.
static bool can_run_untimed(const Runner *runner, const Job *job, bool compiled)
{
    const Worker *worker = &runner->workers[0];
    return job->units == 1 && runner->untimed_jobs_left && worker->kernel == job->kernel &&
           (worker->compiled != NULL) == compiled && job->kernel->timed[compiled] &&
           unit_nanoseconds(job, compiled) < BRIEF_NANOSECONDS;
}

static swz_status run_untimed(Runner *runner, const Job *job, bool compiled)
{
    Worker *worker = &runner->workers[0];
    runner->untimed_jobs_left--;
    if (!prepare_worker(runner, worker, job, compiled))
        return SWZ_ERROR_MEMORY;
    if (!compiled)
        count_interpreting(job->kernel, (uint32_t)unit_nanoseconds(job, false));
    if (job->run(job->argument, worker, 0, 1, &runner->trap.invocation))
        return SWZ_OK;
    runner->trap.code = worker->call.trap_code;
    runner->trap.stop = worker->stop;
    return SWZ_ERROR_STEPS;
}

static swz_status run_rounds(Runner *runner, const Job *job)
{
    bool compiled = runs_compiled(runner, job->kernel);
    if (runner->limit && can_run_untimed(runner, job, compiled))
        return run_untimed(runner, job, compiled);
    runner->untimed_jobs_left = UNTIMED_JOBS;
    swz_status status = SWZ_OK;
    for (size_t done = 0; done < job->units && status == SWZ_OK && runner->limit;)
        status = run_round(runner, job, &done);
    return status;
}

swz_status runner_run_job(Runner *runner, const Job *job, swz_diagnostics *diagnostics)
{
    bool must_wait = runner->options.engine == SWZ_ENGINE_JIT && !kernel_is_compiled(job->kernel);
    swz_status status = must_wait ? runner_compile(runner, &job->kernel, 1, diagnostics) : SWZ_OK;
    if (status != SWZ_OK)
        return status;
    // The estimates are floats, and must neither raise the caller's flags nor trip its traps.
    FloatMode callers_mode =
        float_mode_enter(job->kernel->function->hardware_flushes ? DENORMALS_FLUSHED : DENORMALS_KEPT);
    status = run_rounds(runner, job);
    float_mode_restore(callers_mode);
    return runner->limit ? status : runner_end_cancelled(runner, diagnostics);
}
