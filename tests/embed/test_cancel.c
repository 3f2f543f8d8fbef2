// Loading, building a kernel and waiting for the compiler can each be cancelled.
#include "base/thread.h"
#include "embed/host.h"
#include "embed/jobs.h"

#include <stdlib.h>

enum { INSTRUCTIONS = 20000, MOST_INSTRUCTIONS_BETWEEN_LOOKS = 2000 };

typedef struct Looks {
    uint32_t count, cancelling; // from 1
} Looks;

static bool is_cancelled(void *user)
{
    Looks *looks = user;
    return ++looks->count == looks->cancelling;
}

static swz_status load(const void *data, size_t size, Looks *looks)
{
    swz_load_options options = {sizeof options, .user = looks, .validate = 1, .is_cancelled = is_cancelled};
    swz_shader *shader;
    swz_status status = swz_shader_load(fixture.context, data, size, &options, &shader, NULL);
    assert_true((status == SWZ_OK) == (shader != NULL));
    swz_shader_destroy(shader);
    return status;
}

// `passes` is how often the load must at least go through the instructions.
static void cancel_all_through(const void *data, size_t size, uint32_t passes)
{
    enum { TRIES = 8 };
    Looks all = {0};
    assert_ok(load(data, size, &all));
    assert_true(all.count >= passes * INSTRUCTIONS / MOST_INSTRUCTIONS_BETWEEN_LOOKS);
    for (uint32_t i = 0; i <= TRIES; i++) {
        Looks looks = {.cancelling = 1 + (all.count - 1) * i / TRIES};
        assert_int_equal(load(data, size, &looks), SWZ_ERROR_CANCELLED);
        assert_int_equal(looks.count, looks.cancelling);
    }
}

static void a_load_ends_when_asked(void **state)
{
    enum { READ_CHECK_AND_GATHER = 3 };
    char *source = long_source(INSTRUCTIONS);
    swz_blob *bytecode;
    fixture_load(source);
    assert_ok(swz_shader_assemble(fixture.shader, NULL, &bytecode, NULL));
    cancel_all_through(source, strlen(source), READ_CHECK_AND_GATHER);
    cancel_all_through(swz_blob_data(bytecode), swz_blob_size(bytecode), READ_CHECK_AND_GATHER);
    swz_blob_destroy(bytecode);
    free(source);
}

// These expand to nothing, 8^8 times, until a limit ends them.
static void macros_end_when_asked(void **state)
{
    static const char source[] = "#define A\n#define B A A A A A A A A\n"
                                 "#define C B B B B B B B B\n#define D C C C C C C C C\n"
                                 "#define E D D D D D D D D\n#define F E E E E E E E E\n"
                                 "#define G F F F F F F F F\n#define H G G G G G G G G\n"
                                 "vs_1_1\nH H H H H H H H\n";
    assert_int_equal(load(source, sizeof source - 1, &(Looks){.cancelling = 10}), SWZ_ERROR_CANCELLED);
}

// A cancelled build keeps no memory, where a finished one would leave a kernel.
static void building_ends_when_cancelled(void **state)
{
    Host host;
    LongBatch b;
    host_open(&host, (swz_context_options){.threads = 1});
    long_batch_open(&b, host.context, INSTRUCTIONS, SWZ_ENGINE_INTERP);
    size_t before = host.bytes;
    swz_batch_cancel(b.batch);
    assert_int_equal(swz_batch_run(b.batch, NULL, 1, fixture.diagnostics), SWZ_ERROR_CANCELLED);
    assert_message("cancelled", "cancelled");
    swz_batch_cancel(b.batch);
    assert_int_equal(swz_batch_prepare(b.batch, NULL, NULL, NULL), SWZ_ERROR_CANCELLED);
    assert_true(host.bytes < before + INSTRUCTIONS);
    assert_ok(swz_batch_run(b.batch, NULL, 1, NULL));
    assert_true(b.output[3] == 4 * (INSTRUCTIONS + 1));
    long_batch_close(&b);
    host_close(&host);
}

static void a_cancellation_ends_one_call(void **state)
{
    for (JobKind kind = 0; kind < JOB_KINDS; kind++) {
        Host host;
        host_open(&host, (swz_context_options){.threads = 1});
        SharedJob job = {.context = host.context, .kind = kind, .side = 8};
        JobRun run = {.job = &job};
        assert_ok(job_load(&job, NULL));
        assert_ok(job_prepare(&run, SWZ_ENGINE_INTERP, NULL));
        for (int is_built = 0; is_built < 2; is_built++) {
            job_cancel(&run);
            assert_int_equal(job_prepare_code(&run, NULL), SWZ_ERROR_CANCELLED);
            assert_ok(job_prepare_code(&run, NULL));
        }
        job_run_free(&run);
        job_free(&job);
        host_close(&host);
    }
}

// The first of the new threads is this one.
static void *cancel_once_compiling(void *batch)
{
    while (count_compiler_threads() < 2)
        sleep_milliseconds(1);
    swz_batch_cancel(batch);
    return NULL;
}

static void waiting_for_the_compiler_ends_when_cancelled(void **state)
{
    require_jit();
    Host host;
    LongBatch b;
    Thread canceller;
    host_open(&host, (swz_context_options){.threads = 1});
    long_batch_open(&b, host.context, SLOW_TO_COMPILE, SWZ_ENGINE_JIT);
    assert_true(thread_start(&canceller, cancel_once_compiling, b.batch));
    assert_int_equal(swz_batch_run(b.batch, NULL, 1, NULL), SWZ_ERROR_CANCELLED);
    thread_join(canceller);
    sleep_milliseconds(10);
    assert_true(count_compiler_threads() > 0);
    assert_true(b.output[3] == 0);
    assert_ok(swz_batch_run(b.batch, NULL, 1, NULL));
    assert_true(b.output[3] == 4 * (SLOW_TO_COMPILE + 1));
    long_batch_close(&b);
    host_close(&host);
}

int main(void)
{
    count_compiler_threads();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_load_ends_when_asked), cmocka_unit_test(macros_end_when_asked),
        cmocka_unit_test(building_ends_when_cancelled), cmocka_unit_test(a_cancellation_ends_one_call),
        cmocka_unit_test(waiting_for_the_compiler_ends_when_cancelled)};
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
