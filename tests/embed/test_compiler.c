// Compiling on other threads: `auto` goes on meanwhile, code is prepared ahead, and nothing else waits.
#include "base/os.h"
#include "embed/host.h"
#include "embed/jobs.h"

enum { SIDE = 64, ROUNDS = 5 };

static const swz_prepare_options in_background = {sizeof in_background, .background = 1};

typedef struct Session {
    Host host;
    SharedJob job;
    JobRun run;
} Session;

static void begin(Session *s, swz_context_options options, JobKind kind, swz_engine engine)
{
    options.threads = 1;
    host_open(&s->host, options);
    s->job = (SharedJob){.context = s->host.context, .kind = kind, .side = SIDE, .rounds = ROUNDS};
    s->run = (JobRun){.job = &s->job};
    assert_ok(job_load(&s->job, NULL));
    assert_ok(job_prepare(&s->run, engine, NULL));
}

static uint64_t perform(Session *s)
{
    uint64_t hash = 0;
    assert_ok(perform_job(&s->run, &hash, NULL));
    return hash;
}

static void end(Session *s)
{
    job_run_free(&s->run);
    job_free(&s->job);
    host_close(&s->host);
    wait_for_compiler_threads();
}

static uint64_t interpreted_hash(JobKind kind)
{
    Session s;
    begin(&s, (swz_context_options){0}, kind, SWZ_ENGINE_INTERP);
    assert_ok(job_prepare_code(&s.run, NULL));
    uint64_t hash = perform(&s);
    assert_int_equal(job_engine(&s.run), SWZ_ENGINE_INTERP);
    end(&s);
    return hash;
}

static void auto_interprets_while_it_compiles(void **state)
{
    require_jit();
    for (JobKind kind = 0; kind < JOB_KINDS; kind++) {
        uint64_t expected = interpreted_hash(kind);
        uint32_t runs_beside_the_compiler = 0;
        Session s;
        begin(&s, (swz_context_options){0}, kind, SWZ_ENGINE_AUTO);
        do {
            assert_int_equal(perform(&s), expected);
            runs_beside_the_compiler += job_engine(&s.run) == SWZ_ENGINE_INTERP && count_compiler_threads();
        } while (job_engine(&s.run) == SWZ_ENGINE_INTERP);
        assert_true(runs_beside_the_compiler > 0);
        end(&s);
    }
}

// Each try has a new context, and twice the work of the last.
static void auto_switches_within_one_call(void **state)
{
    require_jit();
    swz_engine last = SWZ_ENGINE_INTERP;
    for (uint32_t rounds = 1 << 10; last != SWZ_ENGINE_JIT; rounds *= 2) {
        assert_true(rounds <= 1 << 24);
        uint64_t hashes[2];
        for (swz_engine engine = SWZ_ENGINE_AUTO; engine <= SWZ_ENGINE_INTERP; engine++) {
            Session s;
            begin(&s, (swz_context_options){0}, JOB_BATCH, engine);
            // The sum stops changing within some dozens of rounds, so the interpreter alone needs no more.
            uint32_t chosen = engine == SWZ_ENGINE_AUTO ? rounds : 1 << 8;
            assert_ok(swz_bindings_set(s.job.bindings, "cb0[0].x", &chosen, 1, NULL));
            hashes[engine] = perform(&s);
            last = engine == SWZ_ENGINE_AUTO ? job_engine(&s.run) : last;
            end(&s);
        }
        assert_int_equal(hashes[SWZ_ENGINE_AUTO], hashes[SWZ_ENGINE_INTERP]);
    }
}

// The state is the options of preparing. The code is for other batches and pipelines too.
static void prepared_code_is_compiled_from_the_first_run(void **state)
{
    require_jit();
    for (JobKind kind = 0; kind < JOB_KINDS; kind++) {
        uint64_t expected = interpreted_hash(kind);
        Session s;
        begin(&s, (swz_context_options){0}, kind, SWZ_ENGINE_AUTO);
        assert_ok(job_prepare_code(&s.run, *state));
        if (*state)
            wait_for_compiler_threads();
        job_run_free(&s.run);
        s.run = (JobRun){.job = &s.job};
        assert_ok(job_prepare(&s.run, SWZ_ENGINE_AUTO, NULL));
        assert_int_equal(perform(&s), expected);
        assert_int_equal(job_engine(&s.run), SWZ_ENGINE_JIT);
        end(&s);
    }
}

static void preparing_after_a_run_leaves_nothing_to_build(void **state)
{
    require_jit();
    for (JobKind kind = 0; kind < JOB_KINDS; kind++) {
        Session s;
        begin(&s, (swz_context_options){0}, kind, SWZ_ENGINE_AUTO);
        uint64_t expected = perform(&s);
        assert_ok(job_prepare_code(&s.run, NULL));
        assert_int_equal(perform(&s), expected);
        assert_int_equal(job_engine(&s.run), SWZ_ENGINE_JIT);
        size_t calls = s.host.calls;
        assert_ok(job_prepare_code(&s.run, NULL));
        assert_int_equal(perform(&s), expected);
        assert_int_equal(s.host.calls, calls);
        end(&s);
    }
}

static void without_compiler_threads_only_preparing_compiles(void **state)
{
    require_jit();
    enum { PATIENCE_NANOSECONDS = 1000000000 }; // `auto` would begin to compile in half of this
    uint64_t expected = interpreted_hash(JOB_BATCH);
    Session s;
    begin(&s, (swz_context_options){.no_compiler_threads = 1}, JOB_BATCH, SWZ_ENGINE_AUTO);
    assert_ok(job_prepare_code(&s.run, &in_background));
    for (uint64_t start = os_nanoseconds(); os_nanoseconds() - start < PATIENCE_NANOSECONDS;) {
        assert_int_equal(perform(&s), expected);
        assert_int_equal(job_engine(&s.run), SWZ_ENGINE_INTERP);
        assert_int_equal(count_compiler_threads(), 0);
    }
    assert_ok(job_prepare_code(&s.run, NULL));
    assert_int_equal(perform(&s), expected);
    assert_int_equal(job_engine(&s.run), SWZ_ENGINE_JIT);
    end(&s);
}

static void a_missing_module_is_an_error_only_for_the_jit_engine(void **state)
{
    for (swz_engine engine = SWZ_ENGINE_AUTO; engine <= SWZ_ENGINE_JIT; engine++) {
        Session s;
        begin(&s, (swz_context_options){.jit_module = BUILD_DIR "/absent.so"}, JOB_DRAW, engine);
        assert_int_equal(job_prepare_code(&s.run, NULL),
                         engine == SWZ_ENGINE_JIT ? SWZ_ERROR_UNSUPPORTED : SWZ_OK);
        end(&s);
    }
}

static void wrong_arguments_are_refused(void **state)
{
    assert_int_equal(swz_batch_prepare(NULL, NULL, NULL, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_pipeline_prepare_draw(NULL, NULL, NULL, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_pipeline_prepare_dispatch(NULL, NULL, NULL), SWZ_ERROR_ARGUMENT);
    for (JobKind kind = 0; kind < JOB_KINDS; kind++) {
        Session s;
        begin(&s, (swz_context_options){0}, kind, SWZ_ENGINE_INTERP);
        swz_prepare_options unsized = {0}, unknown = {sizeof unknown, .reserved = 1};
        assert_int_equal(job_prepare_code(&s.run, &unsized), SWZ_ERROR_ARGUMENT);
        assert_int_equal(job_prepare_code(&s.run, &unknown), SWZ_ERROR_ARGUMENT);
        if (kind == JOB_DRAW)
            assert_int_equal(swz_pipeline_prepare_dispatch(s.run.pipeline, NULL, NULL), SWZ_ERROR_ARGUMENT);
        end(&s);
    }
}

// One compile is in LLVM and another in the queue.
static void destroying_leaves_the_compiler_behind(void **state)
{
    require_jit();
    Host host;
    LongBatch batches[2];
    host_open(&host, (swz_context_options){.threads = 1});
    for (size_t i = 0; i < COUNT_OF(batches); i++)
        long_batch_open(&batches[i], host.context, SLOW_TO_COMPILE, SWZ_ENGINE_AUTO);
    for (size_t i = 0; i < COUNT_OF(batches); i++)
        assert_ok(swz_batch_prepare(batches[i].batch, NULL, &in_background, NULL));
    sleep_milliseconds(10);
    for (size_t i = 0; i < COUNT_OF(batches); i++)
        long_batch_close(&batches[i]);
    host_close(&host);
    size_t calls = host.calls;
    assert_int_equal(count_compiler_threads(), 1);
    wait_for_compiler_threads();
    assert_int_equal(host.calls, calls);
}

int main(void)
{
    count_compiler_threads();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(auto_interprets_while_it_compiles),
        cmocka_unit_test(auto_switches_within_one_call),
        cmocka_unit_test(prepared_code_is_compiled_from_the_first_run),
        cmocka_unit_test_prestate(prepared_code_is_compiled_from_the_first_run, (void *)&in_background),
        cmocka_unit_test(preparing_after_a_run_leaves_nothing_to_build),
        cmocka_unit_test(without_compiler_threads_only_preparing_compiles),
        cmocka_unit_test(a_missing_module_is_an_error_only_for_the_jit_engine),
        cmocka_unit_test(wrong_arguments_are_refused),
        cmocka_unit_test(destroying_leaves_the_compiler_behind)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
