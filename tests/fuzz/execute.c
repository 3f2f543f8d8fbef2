// The target that loads text or bytecode of any stage, unchecked, and runs it with the passes on and off.
#include "fuzz/targets.h"

#include <stdlib.h>

enum { MAX_STEPS = 200, INVOCATIONS = 3, SIDE = 4, MOST_RESOURCES = 16, REGISTER_WORDS = 4, CONSTANTS = 8 };

// Small indices, ordinary floats, and the ends of each range.
static const uint32_t words[CONSTANTS * REGISTER_WORDS] = {
    1,          2,          0,          3,          0x3f800000, 0x3f000000, 0xbf800000, 0x40400000,
    0x7f800000, 0xff800000, 0x7fc00000, 0x80000000, 0xffffffff, 0x7fffffff, 0x7f7fffff, 0x4f000000,
    4,          16,         255,        0x10000,    0x3e800000, 0x3f400000, 0x41200000, 0xc2c80000};

// A declaration gets the first of these that can serve it.
static const swz_resource_options shapes[] = {
    {.dimension = SWZ_DIMENSION_2D, .height = SIDE, .layers = 2, .levels = 2},
    {.dimension = SWZ_DIMENSION_CUBE, .height = SIDE, .levels = 2},
    {.dimension = SWZ_DIMENSION_3D, .height = SIDE, .depth = 2},
    {.dimension = SWZ_DIMENSION_2D, .height = SIDE, .samples = 4},
    {.dimension = SWZ_DIMENSION_1D},
    {.dimension = SWZ_DIMENSION_BUFFER},
};

typedef struct Machine {
    swz_context *context;
    swz_shader *shader;
    swz_bindings *bindings;
    swz_resource *resources[MOST_RESOURCES];
} Machine;

static swz_format format_for(const swz_declared_resource *declared)
{
    if (!declared->format)
        return declared->kind == SWZ_RESOURCE_SAMPLER ? SWZ_FORMAT_R8G8B8A8_UNORM : SWZ_FORMAT_NONE;
    if (strcmp(declared->format, "uint") == 0)
        return SWZ_FORMAT_R32_UINT;
    return strcmp(declared->format, "sint") == 0 ? SWZ_FORMAT_R32_SINT : SWZ_FORMAT_R8G8B8A8_UNORM;
}

static swz_resource *bind_resource(const Machine *m, const swz_declared_resource *declared)
{
    enum { LARGEST_STRIDE = 2048 };
    for (size_t i = 0; i < COUNT_OF(shapes) && declared->size <= LARGEST_STRIDE; i++) {
        swz_resource_options options = shapes[i];
        options.size = sizeof options;
        options.width = SIDE;
        options.format = format_for(declared);
        options.stride = declared->size;
        swz_resource *resource;
        if (swz_resource_create(m->context, &options, &resource, NULL) == SWZ_OK &&
            swz_bindings_resource(m->bindings, declared->location, resource, NULL, NULL) == SWZ_OK) {
            swz_resource_clear(resource, words);
            return resource;
        }
        swz_resource_destroy(resource);
    }
    return NULL;
}

static void bind_sampler(const Machine *m, const swz_declared_resource *declared)
{
    swz_sampler sampler = SWZ_INIT(swz_sampler);
    sampler.min_filter = sampler.mag_filter = sampler.mip_filter =
        declared->slot & 1 ? SWZ_FILTER_POINT : SWZ_FILTER_LINEAR;
    for (uint32_t axis = 0; axis < COUNT_OF(sampler.address); axis++)
        sampler.address[axis] = (declared->slot + axis) % (SWZ_ADDRESS_MIRROR_ONCE + 1);
    if (declared->type && strstr(declared->type, "comparison"))
        sampler.comparison = SWZ_COMPARE_LESS;
    swz_bindings_sampler(m->bindings, declared->location, &sampler, NULL);
}

static void bind_all(Machine *m)
{
    swz_bindings_set(m->bindings, "c0", words, COUNT_OF(words), NULL);
    swz_bindings_set(m->bindings, "i0", words, REGISTER_WORDS, NULL);
    swz_bindings_set(m->bindings, "b0", words, 1, NULL);
    swz_instance instance = SWZ_INIT(swz_instance);
    swz_bindings_instance(m->bindings, "fp0", &instance, NULL);
    swz_reflection *reflection;
    if (swz_shader_reflect(m->shader, &reflection, NULL) != SWZ_OK)
        return;
    const swz_declared_resource *declared;
    for (size_t i = 0; i < MOST_RESOURCES && (declared = swz_reflection_resource(reflection, i)); i++) {
        if (declared->kind == SWZ_RESOURCE_CONSTANT_BUFFER)
            swz_bindings_constant_buffer(m->bindings, declared->location, words, sizeof words, NULL);
        else
            m->resources[i] = bind_resource(m, declared);
        if (declared->kind == SWZ_RESOURCE_SAMPLER)
            bind_sampler(m, declared);
    }
    swz_reflection_destroy(reflection);
}

static void run_batch(const Machine *m, const swz_run_options *options)
{
    swz_batch *batch;
    if (swz_batch_create(m->shader, options, &batch, NULL) != SWZ_OK)
        return;
    const swz_shader_info *info = swz_shader_get_info(m->shader);
    size_t stride = REGISTER_WORDS * sizeof(uint32_t);
    for (size_t i = 0; i < info->input_count; i++)
        swz_batch_input(batch, swz_shader_input(m->shader, i)->name,
                        words + i % (CONSTANTS - INVOCATIONS) * REGISTER_WORDS, stride, NULL);
    size_t bytes = stride * INVOCATIONS * (info->max_output_vertices ? info->max_output_vertices : 1);
    char *results = allocate(info->output_count + 1, bytes);
    for (size_t i = 0; i < info->output_count; i++)
        swz_batch_output(batch, swz_shader_output(m->shader, i)->name, results + i * bytes, stride, NULL);
    swz_batch_run(batch, m->bindings, INVOCATIONS, NULL);
    swz_batch_destroy(batch);
    free(results);
}

static void run_pipeline(const Machine *m, swz_stage stage, const swz_run_options *options)
{
    swz_resource_options shape = {.size = sizeof shape,
                                  .dimension = SWZ_DIMENSION_2D,
                                  .format = SWZ_FORMAT_R8G8B8A8_UNORM,
                                  .width = SIDE,
                                  .height = SIDE};
    swz_draw_options draw = {.size = sizeof draw, .count = 3};
    swz_resource *target = NULL;
    swz_pipeline *pipeline;
    if (swz_pipeline_create(m->context, options, &pipeline, NULL) != SWZ_OK)
        return;
    swz_pipeline_shader(pipeline, stage, m->shader, m->bindings, NULL);
    if (stage == SWZ_STAGE_COMPUTE) {
        swz_pipeline_dispatch(pipeline, 1, 1, 1, NULL);
    } else if (swz_resource_create(m->context, &shape, &target, NULL) == SWZ_OK) {
        swz_pipeline_target(pipeline, 0, target, NULL, NULL);
        swz_pipeline_draw(pipeline, &draw, NULL);
    }
    swz_pipeline_destroy(pipeline);
    swz_resource_destroy(target);
}

static void run_both_ways(const Machine *m)
{
    swz_stage stage = swz_shader_get_info(m->shader)->stage;
    swz_run_options options = {.size = sizeof options, .max_steps = MAX_STEPS, .engine = SWZ_ENGINE_INTERP};
    for (; options.unoptimised <= 1; options.unoptimised++) {
        if (stage == SWZ_STAGE_COMPUTE || (stage == SWZ_STAGE_PIXEL && !options.unoptimised))
            run_pipeline(m, stage, &options);
        else
            run_batch(m, &options);
    }
}

const char *fuzz_execute(swz_context *context, Span input)
{
    Machine m = {.context = context};
    if (swz_shader_load(context, input.data, input.length, NULL, &m.shader, NULL) == SWZ_OK &&
        swz_bindings_create(m.shader, &m.bindings) == SWZ_OK) {
        bind_all(&m);
        run_both_ways(&m);
    }
    swz_bindings_destroy(m.bindings);
    for (size_t i = 0; i < MOST_RESOURCES; i++)
        swz_resource_destroy(m.resources[i]);
    swz_shader_destroy(m.shader);
    return NULL;
}
