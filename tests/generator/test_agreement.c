// Engine, vector unit, passes, threads and batch size never change a result.
//
// SWIZZLE_SEEDS and SWIZZLE_FIRST_SEED choose other programs. The slower tests take a share of the seeds.
#include "generator/generator.h"
#include "support/fixture.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    DEFAULT_SEEDS = 20 * GENERATED_PROFILES,
    SAMPLES = 257,       // distinct invocations; a larger batch repeats them
    THREADED = 50000,    // enough invocations to be shared out
    GUARD_ELEMENTS = 64, // after each output array
    MOST_INPUTS = 8,
    MOST_OUTPUTS = GENERATED_OUTPUTS + 3,
};
#define UNITS (SWZ_VECTOR_AVX512 + 1)
static const uint32_t untouched = 0x5a5a5a5a;

typedef struct Setup {
    swz_engine engine;
    swz_vector_unit unit;
    uint32_t threads;
    bool unoptimized;
} Setup;

typedef struct Column {
    const char *name;
    swz_type type;
    size_t elements; // for each invocation
    uint32_t *expected;
} Column;

// Every element has a register's room, and for some programs a gap after it, which must stay untouched.
typedef struct Case {
    Generated program;
    size_t stride; // in words
    uint32_t inputs[MOST_INPUTS][SAMPLES][4];
    Column outputs[MOST_OUTPUTS];
    size_t output_count;
} Case;

typedef struct Run {
    Setup setup;
    swz_shader *shader;
    swz_bindings *bindings;
    swz_batch *batch;
} Run;

static swz_context *contexts[UNITS][2]; // by vector unit and threads - 1; NULL where the CPU lacks the unit
static swz_diagnostics *diagnostics;

static void require(const Case *c, swz_status status)
{
    if (status == SWZ_OK)
        return;
    const swz_diagnostic *first = swz_diagnostics_get(diagnostics, 0);
    fputs(c->program.text, stderr);
    fail_msg("seed %lu: %s", (unsigned long)c->program.seed, first ? first->text : swz_status_text(status));
}

static Run start_run(const Case *c, Setup setup)
{
    Run run = {.setup = setup};
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = setup.engine;
    options.unoptimized = setup.unoptimized;
    options.float_rules = c->program.seed % 5 ? SWZ_FLOAT_D3D : SWZ_FLOAT_IEEE;
    swz_diagnostics_clear(diagnostics);
    require(c, swz_shader_load(contexts[setup.unit][setup.threads - 1], c->program.text,
                               strlen(c->program.text), NULL, &run.shader, diagnostics));
    require(c, swz_bindings_create(run.shader, &run.bindings));
    require(c, generate_constants(&c->program, run.bindings));
    require(c, swz_batch_create(run.shader, &options, &run.batch, diagnostics));
    return run;
}

static void end_run(Run *run)
{
    swz_batch_destroy(run->batch);
    swz_bindings_destroy(run->bindings);
    swz_shader_destroy(run->shader);
}

// The caller frees the results.
static void run_batch(const Case *c, Run *run, size_t count, uint32_t *results[MOST_OUTPUTS])
{
    uint32_t *inputs[MOST_INPUTS] = {0};
    size_t stride = c->stride * sizeof(uint32_t);
    for (size_t i = 0; swz_shader_input(run->shader, i); i++) {
        inputs[i] = malloc(MAX(count, 1) * stride);
        for (size_t n = 0; n < count; n++)
            memcpy(inputs[i] + n * c->stride, c->inputs[i][n % SAMPLES], sizeof c->inputs[i][0]);
        require(c, swz_batch_input(run->batch, swz_shader_input(run->shader, i)->name, inputs[i], stride,
                                   diagnostics));
    }
    for (size_t i = 0; i < c->output_count; i++) {
        size_t bytes = (count * c->outputs[i].elements + GUARD_ELEMENTS) * stride;
        results[i] = memset(malloc(bytes), (uint8_t)untouched, bytes);
        require(c, swz_batch_output(run->batch, c->outputs[i].name, results[i], stride, diagnostics));
    }
    require(c, swz_batch_run(run->batch, run->bindings, count, diagnostics));
    assert_true(count == 0 || swz_batch_engine(run->batch) == run->setup.engine);
    for (size_t i = 0; i < MOST_INPUTS; i++)
        free(inputs[i]);
}

static void add_output(Case *c, const char *name, swz_type type, size_t elements)
{
    c->outputs[c->output_count++] = (Column){strdup(name), type, elements, NULL};
}

// What is expected is what the plainest setup gives.
static Case *start_case(uint64_t seed)
{
    Case *c = calloc(1, sizeof *c);
    c->program = generate_program(seed);
    c->stride = 4 + seed % 2;
    for (size_t i = 0; i < MOST_INPUTS; i++)
        for (size_t n = 0; n < SAMPLES; n++)
            generate_register(&seed, c->inputs[i][n]);

    Run run = start_run(c, (Setup){SWZ_ENGINE_INTERP, SWZ_VECTOR_BASELINE, 1, true});
    const swz_shader_info *info = swz_shader_get_info(run.shader);
    assert_in_range(info->input_count, 1, MOST_INPUTS);
    assert_in_range(info->output_count, 1, GENERATED_OUTPUTS);
    for (size_t i = 0; i < info->output_count; i++)
        add_output(c, swz_shader_output(run.shader, i)->name, c->program.output_types[i],
                   MAX(info->max_output_vertices, 1));
    if (info->stage == SWZ_STAGE_PIXEL)
        add_output(c, SWZ_OUTPUT_DISCARDED, SWZ_TYPE_UINT, 1);
    if (info->stage == SWZ_STAGE_GEOMETRY) {
        add_output(c, SWZ_OUTPUT_EMITTED, SWZ_TYPE_UINT, 1);
        add_output(c, SWZ_OUTPUT_STRIP, SWZ_TYPE_UINT, info->max_output_vertices);
    }
    uint32_t *results[MOST_OUTPUTS];
    run_batch(c, &run, SAMPLES, results);
    for (size_t i = 0; i < c->output_count; i++)
        c->outputs[i].expected = results[i];
    end_run(&run);
    return c;
}

static void end_case(Case *c)
{
    for (size_t i = 0; i < c->output_count; i++) {
        free((char *)c->outputs[i].name);
        free(c->outputs[i].expected);
    }
    free(c->program.text);
    free(c);
}

static void check_column(const Case *c, const Column *column, const uint32_t *result, Setup setup,
                         size_t count)
{
    const uint32_t guard[4] = {untouched, untouched, untouched, untouched};
    size_t elements = count * column->elements;
    for (size_t e = 0; e < elements + GUARD_ELEMENTS; e++) {
        const uint32_t *got = result + e * c->stride;
        const uint32_t *want =
            e < elements ? column->expected + e % (SAMPLES * column->elements) * c->stride : guard;
        if (same_result(column->type, want, got) && (c->stride == 4 || got[4] == untouched))
            continue;
        fputs(c->program.text, stderr);
        fail_msg("seed %lu on the %s, vector unit %d, %u threads, passes %s: %s of invocation %zu of %zu is "
                 "%08x %08x %08x %08x, not %08x %08x %08x %08x (or the gap after it was written)",
                 (unsigned long)c->program.seed, setup.engine == SWZ_ENGINE_JIT ? "JIT" : "interpreter",
                 setup.unit, setup.threads, setup.unoptimized ? "off" : "on", column->name,
                 e / column->elements, count, got[0], got[1], got[2], got[3], want[0], want[1], want[2],
                 want[3]);
    }
}

static void check_batch(const Case *c, Run *run, size_t count)
{
    uint32_t *results[MOST_OUTPUTS];
    run_batch(c, run, count, results);
    for (size_t i = 0; i < c->output_count; i++) {
        check_column(c, &c->outputs[i], results[i], run->setup, count);
        free(results[i]);
    }
}

static void check_sizes(const Case *c, Run *run)
{
    check_batch(c, run, 0);
    check_batch(c, run, 1);
    for (size_t edge = 8; edge < SAMPLES; edge *= 2)
        for (size_t count = edge - 1; count <= edge + 1; count++)
            check_batch(c, run, count);
}

static uint64_t setting(const char *name, uint64_t otherwise)
{
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 10) : otherwise;
}

// Takes one seed for every `share`.
static void check_seeds(swz_engine engine, uint32_t threads, uint64_t share)
{
    uint64_t first = setting("SWIZZLE_FIRST_SEED", 0), count = setting("SWIZZLE_SEEDS", DEFAULT_SEEDS);
    for (uint64_t seed = first; seed < first + (count + share - 1) / share; seed++) {
        Case *c = start_case(seed);
        for (swz_vector_unit unit = SWZ_VECTOR_BASELINE; unit < UNITS && contexts[unit][0]; unit++) {
            bool is_widest = unit + 1 == UNITS || !contexts[unit + 1][0];
            for (int unoptimized = 0; unoptimized < (threads == 1 ? 2 : is_widest); unoptimized++) {
                Run run = start_run(c, (Setup){engine, unit, threads, unoptimized});
                if (threads == 1)
                    check_sizes(c, &run);
                else
                    check_batch(c, &run, THREADED + seed % SAMPLES);
                end_run(&run);
            }
        }
        end_case(c);
    }
}

static void skip_without_jit(void)
{
    if (!have_jit(contexts[SWZ_VECTOR_BASELINE][0]))
        skip();
}

static void interpreter_agrees(void **state)
{
    check_seeds(SWZ_ENGINE_INTERP, 1, 1);
}

static void interpreter_agrees_on_two_threads(void **state)
{
    check_seeds(SWZ_ENGINE_INTERP, 2, 20);
}

static void jit_agrees(void **state)
{
    skip_without_jit();
    check_seeds(SWZ_ENGINE_JIT, 1, 20);
}

static void jit_agrees_on_two_threads(void **state)
{
    skip_without_jit();
    check_seeds(SWZ_ENGINE_JIT, 2, 40);
}

// Programs whose results were all NaN, or the same in every invocation, would agree whatever the engines did.
static void results_depend_on_inputs(void **state)
{
    size_t compared = 0, different = 0;
    for (uint64_t seed = 0; seed < 4 * (uint64_t)GENERATED_PROFILES; seed++) {
        Case *c = start_case(seed);
        const Column *column = &c->outputs[0];
        size_t step = column->elements * c->stride;
        for (size_t n = 1; n < SAMPLES; n++, compared++)
            different +=
                !same_result(column->type, column->expected + n * step, column->expected + (n - 1) * step);
        end_case(c);
    }
    assert_true(different > compared / 2);
}

static int create_contexts(void **state)
{
    swz_context_options options = SWZ_INIT(swz_context_options);
    for (options.vector_unit = SWZ_VECTOR_BASELINE; options.vector_unit < UNITS; options.vector_unit++)
        for (options.threads = 1; options.threads <= 2; options.threads++)
            swz_context_create(&options, &contexts[options.vector_unit][options.threads - 1]);
    return swz_diagnostics_create(contexts[SWZ_VECTOR_BASELINE][0], &diagnostics);
}

static int destroy_contexts(void **state)
{
    swz_diagnostics_destroy(diagnostics);
    for (size_t unit = 0; unit < UNITS; unit++)
        for (size_t i = 0; i < COUNT_OF(contexts[unit]); i++)
            swz_context_destroy(contexts[unit][i]);
    return 0;
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(results_depend_on_inputs),          cmocka_unit_test(interpreter_agrees),
        cmocka_unit_test(interpreter_agrees_on_two_threads), cmocka_unit_test(jit_agrees),
        cmocka_unit_test(jit_agrees_on_two_threads),
    };
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, create_contexts, destroy_contexts);
}
