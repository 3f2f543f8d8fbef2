// Every shader of the corpus runs on seeded inputs, constants and resources, and gives the same results on
// the interpreter, with and without the passes, and on the JIT.
#include "../../bench/peers/swizzle_stage.h"
#include "base/bits.h"
#include "corpus/seeded.h"
#include "ir/engines.h"
#include "support/same_words.h"
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>

enum { INVOCATIONS = 19, GROUPS = 2, MAX_STEPS = 200000, SEED = 1 };

typedef uint32_t Element[4];

typedef struct Survey {
    swz_context *context;
    swz_diagnostics *diagnostics;
    size_t agreed, racy, endless, failed;
} Survey;

// What one run gives: its outputs, then its UAVs and their counters.
typedef struct Outcome {
    swz_status status;
    char *bytes;
    size_t size;
} Outcome;

static Element *attach_inputs(const swz_shader *shader, swz_batch *batch)
{
    uint32_t ports = swz_shader_get_info(shader)->input_count;
    Element *inputs = calloc(ports * INVOCATIONS + 1, sizeof *inputs);
    uint64_t seed = SEED;
    for (uint32_t p = 0; p < ports; p++) {
        const swz_port *port = swz_shader_input(shader, p);
        Element *array = inputs + p * INVOCATIONS;
        for (uint32_t i = 0; i < INVOCATIONS; i++)
            for (uint32_t c = 0; c < 4; c++)
                array[i][c] = seeded_word(&seed, port->types[c]);
        assert_int_equal(swz_batch_input(batch, port->name, array, sizeof *array, NULL), SWZ_OK);
    }
    return inputs;
}

static swz_status run_batch(Survey *survey, const LoadedStage *loaded, const swz_run_options *options,
                            FILE *results)
{
    const swz_shader_info *info = swz_shader_get_info(loaded->shader);
    swz_batch *batch;
    swz_status status = swz_batch_create(loaded->shader, options, &batch, survey->diagnostics);
    if (status != SWZ_OK)
        return status;
    size_t length = INVOCATIONS * MAX(info->max_output_vertices, 1);
    Element *inputs = attach_inputs(loaded->shader, batch);
    Element *outputs = calloc(info->output_count * length + 1, sizeof *outputs);
    for (uint32_t p = 0; p < info->output_count; p++)
        assert_int_equal(swz_batch_output(batch, swz_shader_output(loaded->shader, p)->name,
                                          outputs + p * length, sizeof *outputs, NULL),
                         SWZ_OK);
    status = swz_batch_run(batch, loaded->bindings, INVOCATIONS, survey->diagnostics);
    if (status == SWZ_OK)
        assert_int_equal(swz_batch_engine(batch), options->engine);
    fwrite(outputs, sizeof *outputs, info->output_count * length, results);
    swz_batch_destroy(batch);
    free(inputs);
    free(outputs);
    return status;
}

static swz_status dispatch(Survey *survey, const LoadedStage *loaded, const swz_run_options *options)
{
    swz_pipeline *pipeline;
    assert_int_equal(swz_pipeline_create(survey->context, options, &pipeline, NULL), SWZ_OK);
    swz_status status = swz_pipeline_shader(pipeline, SWZ_STAGE_COMPUTE, loaded->shader, loaded->bindings,
                                            survey->diagnostics);
    if (status == SWZ_OK)
        status = swz_pipeline_dispatch(pipeline, GROUPS, 1, 1, survey->diagnostics);
    swz_pipeline_destroy(pipeline);
    return status;
}

static void write_uavs(const Stage *stage, const LoadedStage *loaded, FILE *results)
{
    for (uint32_t i = 0; i < stage->binding_count; i++) {
        if (stage->bindings[i].kind != SWZ_RESOURCE_UAV)
            continue;
        const swz_resource_options *info = swz_resource_get_info(loaded->resources[i]);
        uint32_t counter = swz_resource_counter(loaded->resources[i]);
        fwrite(info->memory, 1, info->data_size, results);
        fwrite(&counter, sizeof counter, 1, results);
    }
}

// Gives each interface slot the first function table that it accepts.
static void bind_classes(swz_bindings *bindings)
{
    enum { INTERFACES = 8, ELEMENTS = 4, TABLES = 32 };
    for (uint32_t slot = 0; slot < INTERFACES * ELEMENTS; slot++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "fp%u[%u]", slot / ELEMENTS, slot % ELEMENTS);
        swz_instance instance = SWZ_INIT(swz_instance);
        while (instance.function_table < TABLES &&
               swz_bindings_instance(bindings, name, &instance, NULL) != SWZ_OK)
            instance.function_table++;
    }
}

static Outcome run(Survey *survey, const Stage *stage, swz_engine engine, bool unoptimized)
{
    swz_run_options options = {
        .size = sizeof options, .max_steps = MAX_STEPS, .engine = engine, .unoptimized = unoptimized};
    LoadedStage loaded = {0};
    Outcome outcome = {.status = load_stage(survey->context, stage, &loaded, survey->diagnostics)};
    FILE *results = open_memstream(&outcome.bytes, &outcome.size);
    if (outcome.status == SWZ_OK)
        bind_classes(loaded.bindings);
    if (outcome.status == SWZ_OK)
        outcome.status = swz_shader_get_info(loaded.shader)->stage == SWZ_STAGE_COMPUTE
                             ? dispatch(survey, &loaded, &options)
                             : run_batch(survey, &loaded, &options, results);
    if (outcome.status == SWZ_OK)
        write_uavs(stage, &loaded, results);
    fclose(results);
    unload_stage(&loaded);
    return outcome;
}

// Their loops have no exit with these values.
static bool is_endless(const char *name)
{
    static const char *const endless[] = {"hlslcc/vs4-continuec", "slimshader/FxDis-test_PS",
                                          "slimshader/SubD11-SubD11_HS"};
    for (size_t i = 0; i < COUNT_OF(endless); i++)
        if (strcmp(name, endless[i]) == 0)
            return true;
    return false;
}

static const char *find_fault(Survey *survey, const Stage *stage, const char *name)
{
    swz_status wanted = is_endless(name) ? SWZ_ERROR_STEPS : SWZ_OK;
    Outcome outcomes[] = {run(survey, stage, SWZ_ENGINE_INTERP, false),
                          run(survey, stage, SWZ_ENGINE_INTERP, true),
                          run(survey, stage, jit_module() ? SWZ_ENGINE_JIT : SWZ_ENGINE_INTERP, false)};
    static const char *const differences[] = {NULL, "the passes change its results", "the engines differ"};
    const char *fault = NULL;
    for (size_t i = 0; i < COUNT_OF(outcomes) && !fault; i++) {
        if (outcomes[i].status != wanted)
            fault = swz_status_text(outcomes[i].status);
        else if (wanted == SWZ_OK && !is_racy(name) &&
                 !same_words(outcomes[0].bytes, outcomes[i].bytes, outcomes[0].size))
            fault = differences[i];
    }
    for (size_t i = 0; i < COUNT_OF(outcomes); i++)
        free(outcomes[i].bytes);
    return fault;
}

static void visit(const char *path, void *user)
{
    Survey *survey = user;
    char name[256];
    name_corpus_shader(path, name, sizeof name);
    Stage stage = {0};
    stage.bytecode.data = read_whole_file(path, &stage.bytecode.size);
    swz_shader *shader;
    if (swz_shader_load(survey->context, stage.bytecode.data, stage.bytecode.size, NULL, &shader, NULL) !=
        SWZ_OK)
        fail_msg("%s does not load", name);
    seed_bindings(shader, name, SEED, &stage);
    swz_shader_destroy(shader);

    swz_diagnostics_clear(survey->diagnostics);
    const char *fault = find_fault(survey, &stage, name);
    if (fault)
        print_error("%s: %s\n", name, fault);
    for (size_t i = 0; fault && i < swz_diagnostics_count(survey->diagnostics); i++)
        print_error("%s", swz_diagnostics_get(survey->diagnostics, i)->text);
    ++*(fault              ? &survey->failed
        : is_endless(name) ? &survey->endless
        : is_racy(name)    ? &survey->racy
                           : &survey->agreed);
    free_stage(&stage);
}

static void every_shader_gives_the_same_results(void **state)
{
    Survey survey = {0};
    assert_int_equal(swz_context_create(NULL, &survey.context), SWZ_OK);
    assert_int_equal(swz_diagnostics_create(survey.context, &survey.diagnostics), SWZ_OK);
    for_each_corpus_file(".bin", visit, &survey);
    print_message("%zu agree, %zu race, %zu reach the step limit\n", survey.agreed, survey.racy,
                  survey.endless);
    swz_diagnostics_destroy(survey.diagnostics);
    swz_context_destroy(survey.context);
    assert_int_equal(survey.failed, 0);
    assert_true(survey.agreed > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_shader_gives_the_same_results)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
