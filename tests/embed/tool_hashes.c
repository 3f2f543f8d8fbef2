// Prints hashes of many results, which scripts/check-aarch64.sh compares between processors.
#include "base/bits.h"
#include "embed/jobs.h"
#include "generator/generator.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    SEEDS = 40 * GENERATED_PROFILES,
    INVOCATIONS = 257,
    MOST_INPUTS = 8,
    MOST_VERTICES = 8,
    MATHS_SEEDS = 16
};

static swz_context *context;
static swz_diagnostics *diagnostics;

static void require(swz_status status)
{
    if (status == SWZ_OK)
        return;
    const swz_diagnostic *first = swz_diagnostics_get(diagnostics, 0);
    fprintf(stderr, "%s\n", first ? first->text : swz_status_text(status));
    exit(EXIT_FAILURE);
}

// The sign and payload of a NaN are unspecified.
static void hash_register(uint64_t *hash, swz_type type, uint32_t words[4])
{
    int width = type == SWZ_TYPE_DOUBLE ? 2 : 1;
    for (int c = 0; c < 4; c += width) {
        uint32_t with_nan[4];
        memcpy(with_nan, words, sizeof with_nan);
        memset(with_nan + c, UINT8_MAX, width * sizeof(uint32_t));
        if (same_result(type, words, with_nan))
            memcpy(words, with_nan, sizeof with_nan);
    }
    hash_bytes(hash, words, 4 * sizeof(uint32_t));
}

static uint64_t hash_program(const Generated *program, bool has_constants)
{
    static uint32_t inputs[MOST_INPUTS][INVOCATIONS][4];
    static uint32_t outputs[GENERATED_OUTPUTS][INVOCATIONS * MOST_VERTICES][4];
    swz_shader *shader;
    swz_bindings *bindings;
    swz_batch *batch;
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = SWZ_ENGINE_INTERP;
    options.float_rules = program->seed % 2 ? SWZ_FLOAT_D3D : SWZ_FLOAT_IEEE;
    swz_diagnostics_clear(diagnostics);
    require(swz_shader_load(context, program->text, strlen(program->text), NULL, &shader, diagnostics));
    require(swz_bindings_create(shader, &bindings));
    if (has_constants)
        require(generate_constants(program, bindings));
    require(swz_batch_create(shader, &options, &batch, diagnostics));

    const swz_shader_info *info = swz_shader_get_info(shader);
    if (info->input_count > MOST_INPUTS || info->max_output_vertices > MOST_VERTICES)
        require(SWZ_ERROR_LIMIT);
    uint64_t state = program->seed, hash = 0;
    for (size_t i = 0; i < info->input_count; i++) {
        for (size_t n = 0; n < INVOCATIONS; n++)
            generate_register(&state, inputs[i][n]);
        require(swz_batch_input(batch, swz_shader_input(shader, i)->name, inputs[i], sizeof inputs[i][0],
                                diagnostics));
    }
    memset(outputs, 0, sizeof outputs);
    for (size_t i = 0; i < info->output_count; i++)
        require(swz_batch_output(batch, swz_shader_output(shader, i)->name, outputs[i], sizeof outputs[i][0],
                                 diagnostics));
    require(swz_batch_run(batch, bindings, INVOCATIONS, diagnostics));
    for (size_t i = 0; i < info->output_count; i++)
        for (size_t n = 0; n < INVOCATIONS * MAX(info->max_output_vertices, 1); n++)
            hash_register(&hash, program->output_types[i], outputs[i][n]);
    swz_batch_destroy(batch);
    swz_bindings_destroy(bindings);
    swz_shader_destroy(shader);
    return hash;
}

#define SM1(line) "vs_2_0\ndcl_position v0\n" line "\nmov oPos, r0\n"
#define SM4(line) "vs_5_0\ndcl_input v0.xyzw\ndcl_output o0.xyzw\n" line "\nret\n"

static void print_maths(void)
{
    char *const sources[] = {
        SM1("exp r0, v0.x"),  SM1("log r0, v0.x"),       SM1("expp r0, v0.x"),
        SM1("logp r0, v0.x"), SM1("pow r0, v0.x, v0.y"), SM1("lit r0, v0"),
        SM4("exp o0, v0"),    SM4("log o0, v0"),         SM4("sincos o0.xy, o0.zw, v0"),
        SM4("rsq o0, v0"),
    };
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        for (uint64_t seed = 0; seed < MATHS_SEEDS; seed++)
            printf("maths %zu, seed %" PRIu64 ": %016" PRIx64 "\n", i, seed,
                   hash_program(&(Generated){.seed = seed, .text = sources[i]}, false));
}

int main(void)
{
    require(swz_context_create(NULL, &context));
    require(swz_diagnostics_create(context, &diagnostics));
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        Generated program = generate_program(seed);
        printf("%s, seed %" PRIu64 ": %016" PRIx64 "\n", program.profile, seed, hash_program(&program, true));
        free(program.text);
    }
    print_maths();
    for (JobKind kind = 0; kind < JOB_KINDS; kind++) {
        uint64_t hash = 0;
        SharedJob job = {.context = context, .kind = kind, .side = 128, .rounds = 3};
        require(perform_job_once(job, SWZ_ENGINE_INTERP, &hash, diagnostics));
        printf("job %d: %016" PRIx64 "\n", kind, hash);
    }
    swz_diagnostics_destroy(diagnostics);
    swz_context_destroy(context);
    return EXIT_SUCCESS;
}
