// Our exp and log over a cached array on one thread, beside other libraries at the same vector width.
#include "maths_peers.h"
#include "timing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FLOATS = 16384, PASSES = 4, ROUNDS = 200, MAX_ENTRIES = 8, CACHE_LINE = 64 };

// The inputs of exp span this much on either side of 0. Those of log are their powers.
#define EXPONENT_RANGE 20.0f
// Odd, so that stepping by it visits every index, and large, so that neighbours differ.
#define SHUFFLE_STEP 6151u
// Relative: our error bound, and as much again for the peer's.
#define AGREEMENT 0x1p-20
#define NANOSECONDS_PER_SECOND 1e9

#define SHADER(mnemonic) "vs_4_0\ndcl_input v0.x\ndcl_output o0.x\n" mnemonic " o0.x, v0.x\nret\n"

static const struct {
    const char *name, *shader;
    double (*exact)(double);
} functions[FUNCTION_COUNT] = {{"exp", SHADER("exp"), exp2}, {"log", SHADER("log"), log2}};

static const char *const unit_names[] = {
    [SWZ_VECTOR_BASELINE] = "baseline", [SWZ_VECTOR_AVX2] = "AVX2", [SWZ_VECTOR_AVX512] = "AVX-512"};

static _Alignas(CACHE_LINE) float inputs[FUNCTION_COUNT][FLOATS], outputs[FLOATS];

// A peer's function, or one of our batches.
typedef struct Entry {
    const float *inputs;
    ArrayFunction function;
    swz_batch *batch;
} Entry;

typedef struct Field {
    Contender contenders[MAX_ENTRIES];
    Entry entries[MAX_ENTRIES];
    size_t count, yardstick;
} Field;

static void require(swz_status status)
{
    if (status != SWZ_OK) {
        fprintf(stderr, "exp_log: %s\n", swz_status_text(status));
        exit(EXIT_FAILURE);
    }
}

static void run_entry(void *work)
{
    const Entry *entry = work;
    for (int pass = 0; pass < PASSES; pass++) {
        if (entry->batch)
            require(swz_batch_run(entry->batch, NULL, FLOATS, NULL));
        else
            entry->function(entry->inputs, outputs, FLOATS);
    }
}

static void enter(Field *field, const char *name, Entry entry)
{
    if (strcmp(name, YARDSTICK_PEER) == 0)
        field->yardstick = field->count;
    field->entries[field->count] = entry;
    field->contenders[field->count] =
        (Contender){.name = name, .run = run_entry, .work = &field->entries[field->count]};
    field->count++;
}

static void enter_engine(Field *field, const char *name, swz_engine engine, const swz_shader *shader,
                         Function function)
{
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = engine;
    swz_batch *batch;
    swz_status status = swz_batch_create(shader, &options, &batch, NULL);
    if (status == SWZ_OK) {
        require(swz_batch_input(batch, "v0.x", inputs[function], sizeof(float), NULL));
        require(swz_batch_output(batch, "o0.x", outputs, sizeof(float), NULL));
        status = swz_batch_run(batch, NULL, FLOATS, NULL);
    }
    if (status == SWZ_ERROR_UNSUPPORTED) {
        printf("%s is not available\n", name);
        swz_batch_destroy(batch);
        return;
    }
    require(status);
    enter(field, name, (Entry){.batch = batch});
}

static void check_answers(const Contender *contender, Function function)
{
    memset(outputs, 0, sizeof outputs);
    contender->run(contender->work);
    for (size_t i = 0; i < FLOATS; i++) {
        double exact = functions[function].exact(inputs[function][i]);
        if (!(fabs(outputs[i] - exact) <= AGREEMENT * fabs(exact))) {
            fprintf(stderr, "exp_log: %s gives %.9g for %s(%.9g), not %.9g\n", contender->name, outputs[i],
                    functions[function].name, inputs[function][i], exact);
            exit(EXIT_FAILURE);
        }
    }
}

static void print_times(const Field *field, const char *function, const char *unit)
{
    const Contender *yardstick = &field->contenders[field->yardstick];
    printf("\n%s, %-17s ns a float   speed over %s\n", function, unit, yardstick->name);
    for (const Contender *c = field->contenders; c < field->contenders + field->count; c++)
        printf("  %-20s %10.3f   %5.2fx\n", c->name,
               c->best_seconds * NANOSECONDS_PER_SECOND / (FLOATS * PASSES),
               yardstick->best_seconds / c->best_seconds);
}

static void compare(swz_context *context, Function function)
{
    swz_vector_unit unit = swz_context_vector_unit(context);
    const char *source = functions[function].shader;
    swz_shader *shader;
    require(swz_shader_load(context, source, strlen(source), NULL, &shader, NULL));

    Field field = {0};
    for (const Peer *peer = peers; peer->name; peer++)
        if (peer->unit == unit || peer->unit == SWZ_VECTOR_BEST)
            enter(&field, peer->name,
                  (Entry){.inputs = inputs[function], .function = peer->functions[function]});
    enter_engine(&field, "Swizzle interpreter", SWZ_ENGINE_INTERP, shader, function);
    enter_engine(&field, "Swizzle JIT", SWZ_ENGINE_JIT, shader, function);

    for (size_t i = 0; i < field.count; i++)
        check_answers(&field.contenders[i], function);
    race(field.contenders, field.count, ROUNDS);
    print_times(&field, functions[function].name, unit_names[unit]);

    for (size_t i = 0; i < field.count; i++)
        swz_batch_destroy(field.entries[i].batch);
    swz_shader_destroy(shader);
}

int main(void)
{
    for (unsigned i = 0; i < FLOATS; i++) {
        float position = (float)(i * SHUFFLE_STEP % FLOATS) / FLOATS;
        inputs[FUNCTION_EXP][i] = (2 * position - 1) * EXPONENT_RANGE;
        inputs[FUNCTION_LOG][i] = exp2f(inputs[FUNCTION_EXP][i]);
    }
    printf("%d floats a call, one thread, best of %d rounds\n", FLOATS, ROUNDS);

    swz_context_options options = SWZ_INIT(swz_context_options);
    options.threads = 1;
    for (swz_vector_unit unit = SWZ_VECTOR_AVX512; unit >= SWZ_VECTOR_BASELINE; unit--) {
        options.vector_unit = unit;
        swz_context *context;
        swz_status status = swz_context_create(&options, &context);
        if (status == SWZ_ERROR_UNSUPPORTED)
            continue;
        require(status);
        compare(context, FUNCTION_EXP);
        compare(context, FUNCTION_LOG);
        swz_context_destroy(context);
    }
    return EXIT_SUCCESS;
}
