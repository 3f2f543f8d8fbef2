// Threads share a context, a shader and its bindings; the host lends its threads; another thread cancels.
#include "embed/jobs.h"
#include "support/fixture.h"

#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

enum { CALLERS = 6, WORKERS = 3, REPEATS = 2, SIDE = 256, ROUNDS = 5, HEAD_START_NANOSECONDS = 30000000 };

typedef struct Caller {
    pthread_t thread;
    JobRun run;
    swz_engine engine;
    swz_status status;
    uint64_t hashes[REPEATS];
} Caller;

static swz_context *make_context(swz_context_options options)
{
    swz_context *context;
    options.size = sizeof options;
    assert_int_equal(swz_context_create(&options, &context), SWZ_OK);
    return context;
}

static SharedJob usual_job(swz_context *context, JobKind kind)
{
    return (SharedJob){.context = context, .kind = kind, .side = SIDE, .rounds = ROUNDS};
}

static uint64_t hash_of(swz_context *context, JobKind kind)
{
    uint64_t hash = 0;
    assert_int_equal(perform_job_once(usual_job(context, kind), SWZ_ENGINE_INTERP, &hash, NULL), SWZ_OK);
    return hash;
}

static uint64_t hash_on_one_thread(JobKind kind)
{
    swz_context *context = make_context((swz_context_options){.threads = 1});
    uint64_t hash = hash_of(context, kind);
    swz_context_destroy(context);
    return hash;
}

static int count_engines(swz_context *context)
{
    return have_jit(context) ? SWZ_ENGINE_JIT + 1 : SWZ_ENGINE_JIT;
}

static void *call(void *argument)
{
    Caller *caller = argument;
    caller->status = job_prepare(&caller->run, caller->engine, NULL);
    for (int i = 0; i < REPEATS && caller->status == SWZ_OK; i++)
        caller->status = perform_job(&caller->run, &caller->hashes[i], NULL);
    job_run_free(&caller->run);
    return NULL;
}

static void many_threads_share_a_shader(void **state)
{
    swz_context *context = make_context((swz_context_options){.threads = WORKERS});
    for (JobKind kind = 0; kind < JOB_KINDS; kind++) {
        SharedJob job = usual_job(context, kind);
        assert_int_equal(job_load(&job, NULL), SWZ_OK);
        Caller callers[CALLERS];
        for (int i = 0; i < CALLERS; i++) {
            callers[i] = (Caller){.run.job = &job, .engine = i % count_engines(context)};
            assert_int_equal(pthread_create(&callers[i].thread, NULL, call, &callers[i]), 0);
        }
        for (int i = 0; i < CALLERS; i++)
            pthread_join(callers[i].thread, NULL);
        uint64_t expected = hash_on_one_thread(kind);
        for (int i = 0; i < CALLERS; i++) {
            assert_int_equal(callers[i].status, SWZ_OK);
            for (int repeat = 0; repeat < REPEATS; repeat++)
                assert_int_equal(callers[i].hashes[repeat], expected);
        }
        job_free(&job);
    }
    swz_context_destroy(context);
}

typedef struct HostLoop {
    void (*job)(void *argument, uint32_t i);
    void *argument;
    atomic_int left;
} HostLoop;

static void *take_from_the_end(void *argument)
{
    HostLoop *loop = argument;
    for (int i = --loop->left; i >= 0; i = --loop->left)
        loop->job(loop->argument, (uint32_t)i);
    return NULL;
}

typedef struct Host {
    int helpers, calls;
} Host;

static void parallel_for(void *user, uint32_t count, void (*job)(void *argument, uint32_t i), void *argument)
{
    Host *host = user;
    host->calls++;
    HostLoop loop = {job, argument, (int)count};
    pthread_t helpers[WORKERS];
    for (int i = 0; i < host->helpers; i++)
        assert_int_equal(pthread_create(&helpers[i], NULL, take_from_the_end, &loop), 0);
    take_from_the_end(&loop);
    for (int i = 0; i < host->helpers; i++)
        pthread_join(helpers[i], NULL);
}

// With no helpers the shares run one by one and backwards, so none may wait for another.
static void the_host_lends_its_threads(void **state)
{
    for (JobKind kind = 0; kind < JOB_KINDS; kind++) {
        uint64_t expected = hash_on_one_thread(kind);
        for (int helpers = 0; helpers <= WORKERS; helpers += WORKERS) {
            Host host = {.helpers = helpers};
            swz_context *context = make_context(
                (swz_context_options){.threads = WORKERS, .user = &host, .parallel_for = parallel_for});
            assert_int_equal(hash_of(context, kind), expected);
            assert_true(host.calls > 0);
            swz_context_destroy(context);
        }
    }
}

static void *cancel_soon(void *run)
{
    nanosleep(&(struct timespec){.tv_nsec = HEAD_START_NANOSECONDS}, NULL);
    job_cancel(run);
    return NULL;
}

// Left alone, each run would take days. The second finds its code ready, and so is cancelled in its loop.
static void another_thread_cancels(void **state)
{
    swz_context *context = make_context((swz_context_options){.threads = WORKERS});
    for (JobKind kind = 0; kind < JOB_KINDS; kind++) {
        SharedJob job = usual_job(context, kind);
        job.rounds = UINT32_MAX;
        assert_int_equal(job_load(&job, NULL), SWZ_OK);
        for (int engine = 0; engine < count_engines(context); engine++) {
            JobRun run = {.job = &job};
            assert_int_equal(job_prepare(&run, engine, NULL), SWZ_OK);
            for (int i = 0; i < REPEATS; i++) {
                pthread_t canceller;
                uint64_t hash = 0;
                assert_int_equal(pthread_create(&canceller, NULL, cancel_soon, &run), 0);
                swz_status status = perform_job(&run, &hash, NULL);
                pthread_join(canceller, NULL);
                assert_int_equal(status, SWZ_ERROR_CANCELLED);
            }
            job_run_free(&run);
        }
        job_free(&job);
    }
    swz_context_destroy(context);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(many_threads_share_a_shader),
                                       cmocka_unit_test(the_host_lends_its_threads),
                                       cmocka_unit_test(another_thread_cancels)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
