// The cache of kernels keeps to its budget, keeps what is in use, and is safe among threads.
#include "embed/host.h"
#include "embed/jobs.h"
#include "run/runner.h"

#include <pthread.h>

enum { BUDGET = 256 << 10, KERNELS = 400, THREADS = 4 };

// ---- Kernels that store their own number ----

static atomic_uint builds;

static void build_store(Builder *b, void *number)
{
    builds++;
    Value word = ir_word(b, *(uint32_t *)number);
    ir_store(b, ir_buffer(b, (IrBuffer){0}), ir_bool(b, true), ir_word(b, 0), sizeof word, &word);
}

// NOLINTNEXTLINE(readability-non-const-parameter): the signature is Job's
static bool run_store(void *word, Worker *worker, size_t first, size_t count, size_t *invocation)
{
    worker->buffers[0] = (IrMemory){word, sizeof(uint32_t)};
    return worker_call(worker, 1);
}

// These two give NULL and UINT32_MAX on failure, as only the main thread may fail a test.
static Kernel *find(Runner *runner, const swz_shader *shader, uint32_t number)
{
    KernelKey key = {.build = build_store, .optimise = true, .layout = {&number, sizeof number}};
    Kernel *kernel;
    return runner_kernel(runner, shader, &key, &number, &kernel, NULL) == SWZ_OK ? kernel : NULL;
}

static uint32_t number_from(Runner *runner, Kernel *kernel)
{
    uint32_t word = UINT32_MAX;
    Job job = {.kernel = kernel, .units = 1, .invocations_per_unit = 1, .run = run_store, .argument = &word};
    return kernel && runner_run_job(runner, &job, NULL) == SWZ_OK ? word : UINT32_MAX;
}

typedef struct Session {
    Host host;
    swz_shader *shader;
    Runner runner;
} Session;

static void load_shader(Session *s)
{
    static const char source[] = "vs_1_1\nmov oPos, c0\n";
    assert_ok(swz_shader_load(s->host.context, source, sizeof source - 1, NULL, &s->shader, NULL));
}

static void begin(Session *s, size_t budget, swz_engine engine)
{
    *s = (Session){0};
    builds = 0;
    host_open(&s->host, (swz_context_options){.threads = 1, .code_budget = budget});
    load_shader(s);
    swz_run_options options = {sizeof options, .engine = engine};
    assert_ok(runner_init(&s->runner, s->host.context, &options));
}

static void end(Session *s)
{
    swz_shader_destroy(s->shader);
    runner_release(&s->runner);
    host_close(&s->host);
}

static void run_numbers(Session *s, uint32_t first, uint32_t count)
{
    for (uint32_t number = first; number < first + count; number++)
        assert_int_equal(number_from(&s->runner, find(&s->runner, s->shader, number)), number);
}

static void within_the_budget_nothing_is_built_twice(void **state)
{
    Session s;
    begin(&s, 0, SWZ_ENGINE_INTERP);
    run_numbers(&s, 0, KERNELS);
    run_numbers(&s, 0, KERNELS);
    assert_int_equal(builds, KERNELS);
    assert_true(s.host.bytes > 2 * BUDGET);
    end(&s);
}

static void past_the_budget_the_longest_unused_go(void **state)
{
    enum { SLACK = 16 << 10, OLD_FAVOURITE = KERNELS };
    Session s;
    begin(&s, BUDGET, SWZ_ENGINE_INTERP);
    run_numbers(&s, OLD_FAVOURITE, 1);
    size_t others = s.host.bytes;
    for (uint32_t first = 0; first < KERNELS; first += KERNELS_HELD) {
        run_numbers(&s, first, KERNELS_HELD);
        run_numbers(&s, OLD_FAVOURITE, 1);
        assert_true(s.host.bytes < others + BUDGET + SLACK);
    }
    assert_int_equal(builds, KERNELS + 1);
    run_numbers(&s, 0, 1);
    assert_int_equal(builds, KERNELS + 2);
    end(&s);
}

static void compiled_code_counts_against_the_budget(void **state)
{
    require_jit();
    for (swz_engine engine = SWZ_ENGINE_INTERP; engine <= SWZ_ENGINE_JIT; engine++) {
        enum { COUNT = KERNELS_HELD + 6 };
        Session s;
        begin(&s, BUDGET, engine);
        run_numbers(&s, 0, COUNT);
        run_numbers(&s, 0, 1);
        assert_int_equal(builds, COUNT + (engine == SWZ_ENGINE_JIT));
        end(&s);
    }
}

static void a_retained_kernel_outlasts_the_budget_and_its_shader(void **state)
{
    Session s;
    begin(&s, 1, SWZ_ENGINE_INTERP);
    Kernel *kept = kernel_retain(find(&s.runner, s.shader, KERNELS));
    run_numbers(&s, 0, KERNELS);
    assert_ptr_equal(find(&s.runner, s.shader, KERNELS), kept);
    swz_shader_destroy(s.shader);
    load_shader(&s);
    assert_ptr_not_equal(find(&s.runner, s.shader, KERNELS), kept);
    run_numbers(&s, 0, KERNELS);
    assert_int_equal(number_from(&s.runner, kept), KERNELS);
    size_t before = s.host.bytes;
    kernel_release(kept);
    assert_true(s.host.bytes < before);
    end(&s);
}

static void a_shader_takes_its_kernels_with_it(void **state)
{
    Session s;
    begin(&s, 0, SWZ_ENGINE_INTERP);
    run_numbers(&s, 0, KERNELS);
    size_t before = s.host.bytes;
    swz_shader_destroy(s.shader);
    s.shader = NULL;
    assert_true(s.host.bytes < before / 10);
    end(&s);
}

// ---- Threads ----

typedef struct Racer {
    pthread_t thread;
    pthread_barrier_t *start;
    const swz_shader *shader;
    swz_engine engine;
    uint32_t turns, wrong_answers;
    uint64_t seed;
} Racer;

// Under `auto` it starts compiles, which are then evicted in the queue or in LLVM.
static void *race(void *argument)
{
    Racer *racer = argument;
    Runner runner = {0};
    swz_run_options options = {sizeof options, .engine = racer->engine};
    pthread_barrier_wait(racer->start);
    racer->wrong_answers = runner_init(&runner, racer->shader->context, &options) != SWZ_OK;
    for (uint32_t turn = 0; turn < racer->turns && !racer->wrong_answers; turn++) {
        uint32_t number = turn ? random_word(&racer->seed) % (8 * KERNELS_HELD) : 0;
        Kernel *kernel = find(&runner, racer->shader, number);
        if (kernel && racer->engine == SWZ_ENGINE_AUTO)
            runner_start_compile(&runner, kernel);
        racer->wrong_answers += number_from(&runner, kernel) != number;
    }
    runner_release(&runner);
    return NULL;
}

// The context and the shader are new, so the threads also race to attach the runtime, the compiler and the
// shader's list of kernels.
static void race_on_a_new_context(uint32_t turns, swz_engine last_engine)
{
    Session s;
    Racer racers[THREADS];
    pthread_barrier_t start;
    host_open(&s.host, (swz_context_options){.threads = 2, .code_budget = 1});
    load_shader(&s);
    pthread_barrier_init(&start, NULL, THREADS);
    for (uint32_t i = 0; i < THREADS; i++) {
        racers[i] =
            (Racer){.start = &start, .shader = s.shader, .engine = i % (last_engine + 1), .seed = i + 1};
        racers[i].turns = racers[i].engine == SWZ_ENGINE_JIT ? turns / 50 + 1 : turns;
        assert_int_equal(pthread_create(&racers[i].thread, NULL, race, &racers[i]), 0);
    }
    for (uint32_t i = 0; i < THREADS; i++)
        pthread_join(racers[i].thread, NULL);
    for (uint32_t i = 0; i < THREADS; i++)
        assert_int_equal(racers[i].wrong_answers, 0);
    pthread_barrier_destroy(&start);
    swz_shader_destroy(s.shader);
    host_close(&s.host);
}

static void threads_race_to_attach(void **state)
{
    for (int i = 0; i < 50; i++)
        race_on_a_new_context(1, SWZ_ENGINE_INTERP);
}

static void threads_evict_what_others_have_run(void **state)
{
    require_jit();
    race_on_a_new_context(3000, SWZ_ENGINE_JIT);
}

// ---- Keys ----

static void a_new_stride_builds_no_kernel(void **state)
{
    // The jobs' own corners, a whole vertex apart.
    static const float spaced[][8] = {
        {-1.5F, -0.9F, 0, 1, 9}, {-1.7F, 1.9F, 1, 2, 9}, {0.9F, -1, 0, 1, 9}, {3, 2, 1, 3, 9}};
    swz_attribute position = {sizeof position, "v0",           spaced,
                              sizeof spaced,   sizeof *spaced, .format = SWZ_FORMAT_R32G32B32A32_FLOAT};
    Host host;
    host_open(&host, (swz_context_options){.threads = 1});
    SharedJob job = {.context = host.context, .kind = JOB_DRAW, .side = 16, .rounds = 1};
    JobRun run = {.job = &job};
    uint64_t tight = 0, apart = 0;
    assert_ok(job_load(&job, NULL));
    assert_ok(job_prepare(&run, SWZ_ENGINE_INTERP, NULL));
    assert_ok(perform_job(&run, &tight, NULL));
    size_t calls = host.calls;
    assert_ok(swz_pipeline_attribute(run.pipeline, &position, NULL));
    assert_ok(perform_job(&run, &apart, NULL));
    assert_int_equal(host.calls, calls);
    assert_int_equal(apart, tight);
    job_run_free(&run);
    job_free(&job);
    host_close(&host);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(within_the_budget_nothing_is_built_twice),
                                       cmocka_unit_test(past_the_budget_the_longest_unused_go),
                                       cmocka_unit_test(compiled_code_counts_against_the_budget),
                                       cmocka_unit_test(a_retained_kernel_outlasts_the_budget_and_its_shader),
                                       cmocka_unit_test(a_shader_takes_its_kernels_with_it),
                                       cmocka_unit_test(threads_race_to_attach),
                                       cmocka_unit_test(threads_evict_what_others_have_run),
                                       cmocka_unit_test(a_new_stride_builds_no_kernel)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
