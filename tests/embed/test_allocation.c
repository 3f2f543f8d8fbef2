// Whichever allocation fails, the caller gets SWZ_ERROR_MEMORY or the right result, and nothing leaks.
#include "embed/jobs.h"
#include "support/fixture.h"
#include "support/sm4_samples.h"

#include <stdatomic.h>
#include <stdlib.h>

typedef struct Heap {
    atomic_size_t asked, live;
    size_t first_failure, last_failure; // counted from 1
} Heap;

static void *allocate(void *user, size_t bytes)
{
    Heap *heap = user;
    size_t number = ++heap->asked;
    if (number >= heap->first_failure && number <= heap->last_failure)
        return NULL;
    heap->live++;
    return malloc(bytes);
}

static void release(void *user, void *memory)
{
    ((Heap *)user)->live -= memory != NULL;
    free(memory);
}

typedef struct Scenario {
    const char *source; // for the tools, or NULL to run `job`
    SharedJob job;
    swz_engine engine;
} Scenario;

typedef struct Tools {
    swz_shader *parsed, *decoded;
    swz_blob *bytecode, *listing;
    swz_reflection *reflection;
} Tools;

static bool include(void *user, const char *path, const char *parent, bool angled, swz_included_file *file)
{
    static const char text[] = "#define COPY(to, from) mov to, from\n";
    *file = (swz_included_file){path, text, sizeof text - 1};
    return true;
}

static swz_status use_tools(swz_context *context, const char *source, Tools *t, swz_diagnostics *diagnostics)
{
    swz_load_options options = SWZ_INIT(swz_load_options);
    options.include = include;
    TRY(swz_shader_load(context, source, strlen(source), &options, &t->parsed, diagnostics));
    TRY(swz_shader_check(t->parsed, NULL, diagnostics));
    TRY(swz_shader_assemble(t->parsed, NULL, &t->bytecode, diagnostics));
    TRY(swz_shader_load(context, swz_blob_data(t->bytecode), swz_blob_size(t->bytecode), NULL, &t->decoded,
                        diagnostics));
    TRY(swz_shader_reflect(t->decoded, &t->reflection, diagnostics));
    return swz_shader_disassemble(t->decoded, NULL, &t->listing, diagnostics);
}

static swz_status hash_listing(swz_context *context, const char *source, uint64_t *hash,
                               swz_diagnostics *diagnostics)
{
    Tools t = {0};
    swz_status status = use_tools(context, source, &t, diagnostics);
    if (status == SWZ_OK)
        hash_bytes(hash, swz_blob_data(t.listing), swz_blob_size(t.listing));
    swz_reflection_destroy(t.reflection);
    swz_blob_destroy(t.listing);
    swz_blob_destroy(t.bytecode);
    swz_shader_destroy(t.decoded);
    swz_shader_destroy(t.parsed);
    return status;
}

static swz_status play(Scenario scenario, Heap *heap, uint64_t *hash)
{
    swz_context_options options = SWZ_INIT(swz_context_options);
    options.threads = 2;
    options.user = heap;
    options.allocate = allocate;
    options.release = release;
    TRY(swz_context_create(&options, &scenario.job.context));
    swz_context *context = scenario.job.context;
    swz_diagnostics *diagnostics = NULL;
    swz_status status = swz_diagnostics_create(context, &diagnostics);
    if (status == SWZ_OK)
        status = scenario.source ? hash_listing(context, scenario.source, hash, diagnostics)
                                 : perform_job_once(scenario.job, scenario.engine, hash, diagnostics);
    swz_diagnostics_destroy(diagnostics);
    swz_context_destroy(context);
    return status;
}

// Memory runs out once, and then for good. With plenty of it the scenario ends in `usual`.
static void fail_each_allocation(Scenario scenario, swz_status usual)
{
    Heap plenty = {0};
    uint64_t expected = 0;
    assert_int_equal(play(scenario, &plenty, &expected), usual);
    assert_int_equal(plenty.live, 0);
    size_t refusals = 0;
    for (size_t n = 1; n <= plenty.asked; n++) {
        for (int lasting = 0; lasting < 2; lasting++) {
            Heap heap = {.first_failure = n, .last_failure = lasting ? SIZE_MAX : n};
            uint64_t hash = 0;
            swz_status status = play(scenario, &heap, &hash);
            refusals += status == SWZ_ERROR_MEMORY;
            if (heap.live || (status != SWZ_ERROR_MEMORY && (status != usual || hash != expected)))
                fail_msg("failing allocation %zu%s gives \"%s\" and leaks %zu blocks", n,
                         lasting ? " and all after it" : "", swz_status_text(status), (size_t)heap.live);
        }
    }
    assert_true(refusals > plenty.asked);
}

static void tools(void **state)
{
    const char *const sources[] = {"#include \"copy.h\"\nvs_1_1\ndcl_position v0\ndef c4, 1, 2, 3, 4\nm4x4 "
                                   "oPos, v0, c0\nCOPY(oD0, c4)\n",
                                   SAMPLE_VERTEX, SAMPLE_HULL, SAMPLE_5_1};
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        fail_each_allocation((Scenario){.source = sources[i]}, SWZ_OK);
}

static void bad_shaders_never_pass(void **state)
{
    fail_each_allocation((Scenario){.source = "vs_1_1\nmove oPos, c0\n"}, SWZ_ERROR_SHADER);
    fail_each_allocation((Scenario){.source = "vs_1_1\nmov oPos, r3\n"}, SWZ_ERROR_SHADER);
}

static void interpreted_jobs(void **state)
{
    for (JobKind kind = 0; kind < JOB_KINDS; kind++)
        fail_each_allocation(
            (Scenario){.job = {.kind = kind, .side = 64, .rounds = 3}, .engine = SWZ_ENGINE_INTERP}, SWZ_OK);
}

static void compiled_batch(void **state)
{
    swz_context *context;
    assert_int_equal(swz_context_create(NULL, &context), SWZ_OK);
    bool can_compile = have_jit(context);
    swz_context_destroy(context);
    if (!can_compile)
        skip();
    fail_each_allocation(
        (Scenario){.job = {.kind = JOB_BATCH, .side = 8, .rounds = 3}, .engine = SWZ_ENGINE_JIT}, SWZ_OK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(tools), cmocka_unit_test(bad_shaders_never_pass),
                                       cmocka_unit_test(interpreted_jobs), cmocka_unit_test(compiled_batch)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
