// Software vertex processing as a game asks for it: many calls on a few packed vertices, and bad bone
// indices.
#include "parts.h"
#include "rivals.h"
#include "speed.h"
#include "timing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VERTICES = 30, CALLS = 64, BATCH = VERTICES * CALLS, INPUTS = 4, OUTPUTS = 3 };
enum { FLOAT_REGISTERS = 256, DEC3N_ONE = 511, DEC3N_BITS = 10 };

typedef struct PackedVertex {
    float position[3];
    uint32_t normal;
    uint8_t weights[INFLUENCES], bones[INFLUENCES];
} PackedVertex;

typedef struct PackedResult {
    float position[4];
    uint32_t colour;
    float fog;
} PackedResult;

typedef struct Element {
    const char *name;
    swz_format format;
    size_t offset;
} Element;

typedef struct Declaration {
    Element inputs[INPUTS], outputs[OUTPUTS];
    size_t input_stride, output_stride;
} Declaration;

static const Declaration packed = {
    {{"POSITION", SWZ_FORMAT_R32G32B32_FLOAT, offsetof(PackedVertex, position)},
     {"NORMAL", SWZ_FORMAT_DEC3N, offsetof(PackedVertex, normal)},
     {"BLENDWEIGHT", SWZ_FORMAT_R8G8B8A8_UNORM, offsetof(PackedVertex, weights)},
     {"BLENDINDICES", SWZ_FORMAT_UBYTE4, offsetof(PackedVertex, bones)}},
    {{"POSITION", SWZ_FORMAT_R32G32B32A32_FLOAT, offsetof(PackedResult, position)},
     {"COLOR", SWZ_FORMAT_B8G8R8A8_UNORM, offsetof(PackedResult, colour)},
     {"FOG", SWZ_FORMAT_R32_FLOAT, offsetof(PackedResult, fog)}},
    sizeof(PackedVertex),
    sizeof(PackedResult)};

static const Declaration floats = {
    {{"POSITION", SWZ_FORMAT_R32G32B32A32_FLOAT, offsetof(SkinVertex, position)},
     {"NORMAL", SWZ_FORMAT_R32G32B32_FLOAT, offsetof(SkinVertex, normal)},
     {"BLENDWEIGHT", SWZ_FORMAT_R32G32B32A32_FLOAT, offsetof(SkinVertex, weights)},
     {"BLENDINDICES", SWZ_FORMAT_R32G32B32A32_FLOAT, offsetof(SkinVertex, bones)}},
    {{"POSITION", SWZ_FORMAT_R32G32B32A32_FLOAT, offsetof(SkinnedVertex, position)},
     {"COLOR", SWZ_FORMAT_R32G32B32A32_FLOAT, offsetof(SkinnedVertex, colour)},
     {"FOG", SWZ_FORMAT_R32_FLOAT, offsetof(SkinnedVertex, fog)}},
    sizeof(SkinVertex),
    sizeof(SkinnedVertex)};

typedef struct Caller {
    const Declaration *declaration;
    const SkinConstants *pose;
    const uint8_t *vertices;
    uint8_t results[BATCH * sizeof(SkinnedVertex)];
    float file[FLOAT_REGISTERS][4];
    swz_bindings *bindings;
    swz_batch *batch;
    const swz_handle *inputs[INPUTS], *outputs[OUTPUTS];
} Caller;

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "speed: calls: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static void check(swz_status status)
{
    if (status != SWZ_OK)
        require(false, swz_status_text(status));
}

static void point_at(Caller *caller, size_t first)
{
    const Declaration *d = caller->declaration;
    for (size_t i = 0; i < INPUTS; i++)
        check(swz_batch_input_by_handle(caller->batch, caller->inputs[i], d->inputs[i].format,
                                        caller->vertices + first * d->input_stride + d->inputs[i].offset,
                                        d->input_stride, NULL));
    for (size_t i = 0; i < OUTPUTS; i++)
        check(swz_batch_output_by_handle(caller->batch, caller->outputs[i], d->outputs[i].format,
                                         caller->results + first * d->output_stride + d->outputs[i].offset,
                                         d->output_stride, NULL));
}

static void open_caller(Caller *caller, const swz_shader *shader, swz_engine engine)
{
    swz_run_options options = {.size = sizeof options, .engine = engine};
    check(swz_bindings_create(shader, &caller->bindings));
    check(swz_batch_create(shader, &options, &caller->batch, NULL));
    for (size_t i = 0; i < INPUTS; i++)
        check(swz_shader_handle(shader, packed.inputs[i].name, SWZ_NAME_INPUT, &caller->inputs[i], NULL));
    for (size_t i = 0; i < OUTPUTS; i++)
        check(swz_shader_handle(shader, packed.outputs[i].name, SWZ_NAME_OUTPUT, &caller->outputs[i], NULL));
    point_at(caller, 0);
}

static void run_whole_calls(void *work)
{
    Caller *caller = work;
    for (size_t call = 0; call < CALLS; call++) {
        memcpy(caller->file, caller->pose, sizeof *caller->pose);
        point_at(caller, call * VERTICES);
        check(swz_batch_run(caller->batch, caller->bindings, VERTICES, NULL));
    }
}

static void run_bare_calls(void *work)
{
    Caller *caller = work;
    for (size_t call = 0; call < CALLS; call++)
        check(swz_batch_run(caller->batch, caller->bindings, VERTICES, NULL));
}

static void run_one_batch(void *work)
{
    Caller *caller = work;
    check(swz_batch_run(caller->batch, caller->bindings, BATCH, NULL));
}

// Also rounds the vertex to what the packed one holds.
static PackedVertex pack(SkinVertex *vertex)
{
    PackedVertex result = {0};
    for (size_t i = 0; i < 3; i++) {
        long code = lroundf(vertex->normal[i] * DEC3N_ONE);
        result.position[i] = vertex->position[i];
        result.normal |= ((uint32_t)code & ((1u << DEC3N_BITS) - 1)) << i * DEC3N_BITS;
        vertex->normal[i] = (float)code / DEC3N_ONE;
    }
    for (size_t i = 0; i < INFLUENCES; i++) {
        result.weights[i] = (uint8_t)lroundf(vertex->weights[i] * UINT8_MAX);
        result.bones[i] = (uint8_t)vertex->bones[i];
        vertex->weights[i] = (float)result.weights[i] / UINT8_MAX;
    }
    return result;
}

static void compare_positions(const Caller *whole, const Caller *bare)
{
    for (size_t i = 0; i < BATCH; i++)
        require(memcmp(whole->results + i * packed.output_stride, bare->results + i * floats.output_stride,
                       sizeof(float[4])) == 0,
                "packed vertices give other positions than floats");
}

static void race_calls(const char *name, Caller *whole, Caller *bare, swz_engine engine)
{
    static const Target target = {"A whole call on 30 packed vertices, over the run alone on floats", AT_MOST,
                                  2, "x"};
    Contender contenders[] = {{.run = run_whole_calls, .work = whole},
                              {.run = run_bare_calls, .work = bare},
                              {.run = run_one_batch, .work = bare}};
    race_for(contenders, COUNT_OF(contenders), settings.seconds);
    compare_positions(whole, bare);
    begin_row("%s, %s", name, engine == SWZ_ENGINE_JIT ? "JIT" : "interpreter");
    for (size_t i = 0; i < COUNT_OF(contenders); i++)
        add_cell(contenders[i].best_seconds / CALLS * NANOSECONDS, 0, "");
    add_cell(contenders[0].best_seconds / contenders[1].best_seconds, 2, "x");
    end_row();
    hold_to(&target, contenders[0].best_seconds / contenders[1].best_seconds, name);
}

static void packed_calls(const char *name, swz_engine engine)
{
    static PackedVertex vertices[BATCH];
    static Caller whole, bare;
    Work *work = vertex_work(name, BATCH);
    for (size_t i = 0; i < BATCH; i++)
        vertices[i] = pack(&((SkinVertex *)work->vertices.data)[i]);
    whole = (Caller){.declaration = &packed, .pose = constants_of(work), .vertices = (uint8_t *)vertices};
    bare = (Caller){.declaration = &floats, .vertices = work->vertices.data};

    swz_context *context;
    swz_shader *shader;
    Bytes bytecode = work->stages[SWZ_STAGE_VERTEX].bytecode;
    check(swz_context_create(&(swz_context_options){.size = sizeof(swz_context_options), .threads = 1},
                             &context));
    check(swz_shader_load(context, bytecode.data, bytecode.size, NULL, &shader, NULL));
    open_caller(&whole, shader, engine);
    open_caller(&bare, shader, engine);
    swz_constant_file file = {.size = sizeof file, .floats = whole.file[0], .float_count = FLOAT_REGISTERS};
    check(swz_bindings_constant_file(whole.bindings, &file, NULL));
    check(swz_bindings_set(bare.bindings, "c0", whole.pose, sizeof *whole.pose / sizeof(float), NULL));
    if (swz_batch_run(bare.batch, bare.bindings, VERTICES, NULL) == SWZ_ERROR_UNSUPPORTED)
        note_skipped("the JIT", "it cannot be loaded");
    else
        race_calls(name, &whole, &bare, engine);

    swz_batch_destroy(whole.batch);
    swz_batch_destroy(bare.batch);
    swz_bindings_destroy(whole.bindings);
    swz_bindings_destroy(bare.bindings);
    swz_shader_destroy(shader);
    swz_context_destroy(context);
    discard_work(work);
}

// Each index is any byte, as where a mesh leaves those of its unused weights unset.
static void stray_bones(const char *name)
{
    static const Target target = {"Bone indices out of range: the JIT's time over the interpreter's", AT_MOST,
                                  1, "x"};
    Work *work = vertex_work(name, BATCH);
    unsigned short seed[3] = {0};
    for (size_t i = 0; i < (size_t)BATCH * INFLUENCES; i++)
        ((SkinVertex *)work->vertices.data)[i / INFLUENCES].bones[i % INFLUENCES] = (uint8_t)nrand48(seed);
    Rival rivals[] = {swizzle_rival(work, SWZ_ENGINE_JIT, SWZ_VECTOR_BEST, 1),
                      swizzle_rival(work, SWZ_ENGINE_INTERP, SWZ_VECTOR_BEST, 1)};
    race_rivals(name, rivals, COUNT_OF(rivals));
    begin_row("%s", name);
    for (size_t i = 0; i < COUNT_OF(rivals); i++)
        add_cell(rivals[i].seconds / BATCH * NANOSECONDS, 1, "");
    add_cell(rivals[0].seconds / rivals[1].seconds, 2, "x");
    end_row();
    hold_to(&target, rivals[0].seconds / rivals[1].seconds, name);
    discard_work(work);
}

void measure_vertex_calls(void)
{
    static const char *const workloads[] = {"skinning.vs_1_1", "skinning.vs_3_0"};
    begin_table("A call on 30 packed vertices",
                "Workload | Whole call, ns | Run alone, ns | 30 of a large batch, ns | Whole over alone");
    for (size_t i = 0; i < COUNT_OF(workloads); i++) {
        if (!is_chosen(workloads[i]))
            continue;
        packed_calls(workloads[i], SWZ_ENGINE_JIT);
        if (!settings.jit_only)
            packed_calls(workloads[i], SWZ_ENGINE_INTERP);
    }
    begin_table("Bone indices out of range", "Workload | JIT, ns each | Interpreter, ns each | Ratio");
    for (size_t i = 0; i < COUNT_OF(workloads); i++)
        if (!settings.jit_only && is_chosen(workloads[i]))
            stray_bones(workloads[i]);
}
