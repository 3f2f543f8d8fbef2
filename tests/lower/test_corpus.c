// Every shader of the corpus but for compute runs, unless its listing shows that it needs a
// resource.
#include "base/bits.h"
#include "pipeline/fixture.h"

#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <swizzle/swizzle.h>

enum { INVOCATIONS = 19, MAX_STEPS = 200000, SMALL_INTEGERS = 4, FLOAT_STEPS = 64, CONSTANT_WORDS = 1024 };

// With zero constants its loop has no exit.
#define ENDLESS_SHADER "/vs4-continuec.bin"
// Its loops run up to one less than the words of t0, so it ends only if they are small and not 0.
#define COUNTING_SHADER "/SubD11-SubD11_HS.bin"

typedef uint32_t Element[4];

typedef struct Survey {
    swz_context *context;
    swz_diagnostics *diagnostics;
    regex_t needs_resource;
    uint32_t constants[CONSTANT_WORDS];
    swz_resource *counts;
    size_t ran, refused;
} Survey;

static bool listing_needs_resource(Survey *survey, const char *bytecode_path)
{
    char path[4096];
    snprintf(path, sizeof path, "%.*s.asm", (int)(strlen(bytecode_path) - strlen(".bin")), bytecode_path);
    char *listing = read_whole_file(path, NULL);
    bool found = regexec(&survey->needs_resource, listing, 0, NULL, 0) == 0;
    free(listing);
    return found;
}

static uint32_t small_float(uint64_t *seed)
{
    return float_bits((float)random_below(seed, FLOAT_STEPS) / 16 - 1);
}

static swz_bindings *generate_bindings(const Survey *survey, const swz_shader *shader)
{
    enum { FEWEST_CONSTANTS = 8 };
    swz_bindings *bindings;
    assert_int_equal(swz_bindings_create(shader, &bindings), SWZ_OK);
    if (swz_shader_get_info(shader)->major < 4)
        assert_int_equal(swz_bindings_set(bindings, "c0", survey->constants, FEWEST_CONSTANTS * 4, NULL),
                         SWZ_OK);
    else // not every shader has one
        (void)swz_bindings_constant_buffer(bindings, "cb0", survey->constants, sizeof survey->constants,
                                           NULL);
    return bindings;
}

static Element *generate_inputs(const swz_shader *shader, swz_batch *batch)
{
    uint32_t ports = swz_shader_get_info(shader)->input_count;
    Element *inputs = calloc(ports * INVOCATIONS + 1, sizeof *inputs);
    uint64_t seed = 1;
    for (uint32_t p = 0; p < ports; p++) {
        const swz_port *port = swz_shader_input(shader, p);
        Element *array = inputs + p * INVOCATIONS;
        for (uint32_t i = 0; i < INVOCATIONS; i++)
            for (uint32_t c = 0; c < 4; c++)
                array[i][c] = port->types[c] == SWZ_TYPE_FLOAT ? small_float(&seed)
                                                               : random_below(&seed, SMALL_INTEGERS);
        assert_int_equal(swz_batch_input(batch, port->name, array, sizeof *array, NULL), SWZ_OK);
    }
    return inputs;
}

static size_t elements_per_output(const swz_shader *shader)
{
    return INVOCATIONS * MAX(swz_shader_get_info(shader)->max_output_vertices, 1);
}

static swz_status run(Survey *survey, const swz_shader *shader, const swz_bindings *bindings,
                      swz_engine engine, bool unoptimised, Element *outputs)
{
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = engine;
    options.unoptimised = unoptimised;
    options.max_steps = MAX_STEPS;
    swz_batch *batch;
    swz_status status = swz_batch_create(shader, &options, &batch, survey->diagnostics);
    if (status != SWZ_OK)
        return status;
    Element *inputs = generate_inputs(shader, batch);
    for (uint32_t p = 0; p < swz_shader_get_info(shader)->output_count; p++) {
        Element *array = outputs + p * elements_per_output(shader);
        assert_int_equal(
            swz_batch_output(batch, swz_shader_output(shader, p)->name, array, sizeof *array, NULL), SWZ_OK);
    }
    status = swz_batch_run(batch, bindings, INVOCATIONS, survey->diagnostics);
    swz_batch_destroy(batch);
    free(inputs);
    return status;
}

static bool same_result(uint32_t x, uint32_t y)
{
    return x == y || ((x & ~FLOAT_SIGN) > FLOAT_EXPONENT && (y & ~FLOAT_SIGN) > FLOAT_EXPONENT);
}

// Runs with and without the passes, which must agree. Hull and domain shaders are few enough to compile.
static swz_status run_both_ways(Survey *survey, const swz_shader *shader, const swz_bindings *bindings,
                                const char *path)
{
    size_t elements = swz_shader_get_info(shader)->output_count * elements_per_output(shader);
    Element *fast = calloc(elements + 1, sizeof *fast), *plain = calloc(elements + 1, sizeof *plain);
    swz_diagnostics_clear(survey->diagnostics);
    swz_stage stage = swz_shader_get_info(shader)->stage;
    bool compiles =
        bindings && (stage == SWZ_STAGE_HULL || stage == SWZ_STAGE_DOMAIN) && have_jit(survey->context);
    swz_status status =
        run(survey, shader, bindings, compiles ? SWZ_ENGINE_JIT : SWZ_ENGINE_INTERP, false, fast);
    assert_int_equal(run(survey, shader, bindings, SWZ_ENGINE_INTERP, true, plain), status);
    for (size_t i = 0; i < elements * 4 && status == SWZ_OK; i++)
        if (!same_result(fast[i / 4][i % 4], plain[i / 4][i % 4]))
            fail_msg("%s: the passes change word %zu of the outputs", path, i);
    free(fast);
    free(plain);
    return status;
}

static void check_shader(Survey *survey, const swz_shader *shader, const char *path)
{
    swz_status status = run_both_ways(survey, shader, NULL, path);
    const swz_diagnostic *error = swz_diagnostics_get(survey->diagnostics, 0);
    if (status == SWZ_ERROR_UNSUPPORTED && listing_needs_resource(survey, path)) {
        assert_string_equal(error->rule, "not-lowered");
        survey->refused++;
        return;
    }
    bool needs_counts = strstr(path, COUNTING_SHADER);
    if (status != (strstr(path, ENDLESS_SHADER) || needs_counts ? SWZ_ERROR_STEPS : SWZ_OK))
        fail_msg("%s: %s", path, error ? error->text : "ended");

    // A float makes a huge loop count.
    swz_bindings *bindings = generate_bindings(survey, shader);
    if (needs_counts)
        assert_int_equal(swz_bindings_resource(bindings, "t0", survey->counts, NULL, NULL), SWZ_OK);
    status = run_both_ways(survey, shader, bindings, path);
    assert_true(status == SWZ_OK || (status == SWZ_ERROR_STEPS && !needs_counts));
    swz_bindings_destroy(bindings);
    survey->ran++;
}

static void visit(const char *path, void *user)
{
    Survey *survey = user;
    size_t size;
    char *bytecode = read_whole_file(path, &size);
    swz_shader *shader;
    if (swz_shader_load(survey->context, bytecode, size, NULL, &shader, NULL) != SWZ_OK)
        fail_msg("%s does not load", path);
    if (swz_shader_get_info(shader)->stage != SWZ_STAGE_COMPUTE)
        check_shader(survey, shader, path);
    swz_shader_destroy(shader);
    free(bytecode);
}

static swz_resource *generate_counts(swz_context *context)
{
    enum { ELEMENTS = 2 * SMALL_INTEGERS, MOST = 30 };
    uint32_t counts[ELEMENTS * 4];
    uint64_t seed = 3;
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        counts[i] = 1 + random_below(&seed, MOST);
    swz_resource_options options = {.size = sizeof options,
                                    .dimension = SWZ_DIMENSION_BUFFER,
                                    .format = SWZ_FORMAT_R32G32B32A32_UINT,
                                    .width = ELEMENTS,
                                    .data = counts,
                                    .data_size = sizeof counts};
    swz_resource *resource;
    assert_int_equal(swz_resource_create(context, &options, &resource, NULL), SWZ_OK);
    return resource;
}

static void shaders_without_resources_run(void **state)
{
    const char *pattern = "^ *(dcl_(resource|uav|interface|2d|cube|volume)|tex |texld|sample(pos|info))";
    Survey survey = {0};
    assert_int_equal(regcomp(&survey.needs_resource, pattern, REG_EXTENDED | REG_NEWLINE | REG_NOSUB), 0);
    assert_int_equal(swz_context_create(NULL, &survey.context), SWZ_OK);
    assert_int_equal(swz_diagnostics_create(survey.context, &survey.diagnostics), SWZ_OK);
    uint64_t seed = 2;
    for (size_t i = 0; i < CONSTANT_WORDS; i++)
        survey.constants[i] = small_float(&seed);
    survey.counts = generate_counts(survey.context);
    for_each_corpus_file(".bin", visit, &survey);
    swz_resource_destroy(survey.counts);
    print_message("%zu shaders ran; %zu need a resource\n", survey.ran, survey.refused);
    assert_true(survey.ran > 0);
    swz_diagnostics_destroy(survey.diagnostics);
    swz_context_destroy(survey.context);
    regfree(&survey.needs_resource);
}

int main(void)
{
    if (!corpus_folder())
        return TEST_SKIPPED;
    const struct CMUnitTest tests[] = {cmocka_unit_test(shaders_without_resources_run)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
