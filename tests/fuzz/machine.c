#include "fuzz/machine.h"

#include <stdio.h>
#include <stdlib.h>

enum { INVOCATIONS = 3, SIDE = 4, MOST_RESOURCES = 16, REGISTER_WORDS = 4, CONSTANTS = 8 };

// Small indices, ordinary floats, and the ends of each range.
static const uint32_t words[CONSTANTS * REGISTER_WORDS] = {
    1,          2,          0,          3,          0x3f800000, 0x3f000000, 0xbf800000, 0x40400000,
    0x7f800000, 0xff800000, 0x7fc00000, 0x80000000, 0xffffffff, 0x7fffffff, 0x7f7fffff, 0x4f000000,
    4,          16,         255,        0x10000,    0x3e800000, 0x3f400000, 0x41200000, 0xc2c80000};

static void add_results(Outcome *outcome, const void *data, size_t size)
{
    char *larger = realloc(outcome->results.data, outcome->results.size + size + 1);
    if (!larger)
        abort();
    memcpy(larger + outcome->results.size, data, size);
    outcome->results.data = larger;
    outcome->results.size += size;
}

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
    const swz_shader *shader;
    const Trial *trial;
    swz_bindings *bindings;
    swz_resource *resources[MOST_RESOURCES];
    Outcome outcome;
} Machine;

static swz_format format_for(const swz_declared_resource *declared)
{
    if (!declared->format)
        return declared->kind == SWZ_RESOURCE_SAMPLER ? SWZ_FORMAT_R8G8B8A8_UNORM : SWZ_FORMAT_NONE;
    if (strcmp(declared->format, "uint") == 0)
        return SWZ_FORMAT_R32_UINT;
    return strcmp(declared->format, "sint") == 0 ? SWZ_FORMAT_R32_SINT : SWZ_FORMAT_R8G8B8A8_UNORM;
}

static void fill_resource(swz_resource *resource)
{
    const swz_resource_options *info = swz_resource_get_info(resource);
    for (size_t at = 0; at < info->data_size; at += sizeof words)
        memcpy((char *)info->memory + at, words,
               info->data_size - at < sizeof words ? info->data_size - at : sizeof words);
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
            swz_bindings_resource(m->bindings, declared->name ? declared->name : declared->location, resource,
                                  NULL, NULL) == SWZ_OK) {
            fill_resource(resource);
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

// As a host does that trusts the file's names. The last matches nothing, so the message lists them all.
static void set_by_name(const Machine *m, const swz_reflection *reflection, swz_diagnostics *diagnostics)
{
    const swz_constant *constant;
    for (size_t i = 0; i < MOST_RESOURCES && (constant = swz_reflection_constant(reflection, i)); i++) {
        char element[FILENAME_MAX];
        snprintf(element, sizeof element, "%s[1]", constant->name);
        swz_bindings_set(m->bindings, constant->name, words, 1, NULL);
        swz_bindings_set(m->bindings, element, words, 1, NULL);
    }
    swz_bindings_set(m->bindings, "?", words, 1, diagnostics);
}

static void bind_all(Machine *m, swz_diagnostics *diagnostics)
{
    swz_bindings_set(m->bindings, "c0", words, COUNT_OF(words), NULL);
    swz_bindings_set(m->bindings, "i0", words, REGISTER_WORDS, NULL);
    swz_bindings_set(m->bindings, "b0", words, 1, NULL);
    swz_instance instance = SWZ_INIT(swz_instance);
    swz_bindings_instance(m->bindings, "fp0[1]", &(swz_instance){.size = sizeof instance, .name = "noon"},
                          NULL);
    swz_bindings_instance(m->bindings, "fp0", &instance, NULL);
    swz_reflection *reflection;
    if (swz_shader_reflect(m->shader, &reflection, NULL) != SWZ_OK)
        return;
    set_by_name(m, reflection, diagnostics);
    const uint32_t *group = swz_reflection_get_info(reflection)->thread_group;
    bool is_alone = group[0] == 1 && group[1] == 1 && group[2] == 1;
    const swz_declared_resource *declared;
    for (size_t i = 0; i < MOST_RESOURCES && (declared = swz_reflection_resource(reflection, i)); i++) {
        if (declared->kind == SWZ_RESOURCE_CONSTANT_BUFFER)
            swz_bindings_constant_buffer(m->bindings, declared->location, words, sizeof words, NULL);
        else
            m->resources[i] = bind_resource(m, declared);
        if (declared->kind == SWZ_RESOURCE_SAMPLER)
            bind_sampler(m, declared);
        m->outcome.may_race |= declared->kind == SWZ_RESOURCE_UAV && !is_alone;
    }
    swz_reflection_destroy(reflection);
    swz_bindings_warn_unbound(m->bindings, diagnostics);
}

static void inspect(swz_invocation *invocation, const swz_access *access)
{
    uint32_t held[REGISTER_WORDS];
    size_t count;
    swz_invocation_describe(invocation, access->name);
    if (swz_invocation_read(invocation, access->name, held, COUNT_OF(held), &count, NULL) == SWZ_OK)
        swz_invocation_write(invocation, access->name, words, count < COUNT_OF(held) ? count : 1, NULL);
}

static bool inspect_step(void *user, swz_invocation *invocation, const swz_step *step)
{
    enum { MOST_INSPECTED = 64 };
    for (uint32_t i = 0; i < step->read_count; i++)
        inspect(invocation, swz_invocation_reads(invocation, i));
    for (uint32_t i = 0; i < step->write_count; i++)
        inspect(invocation, swz_invocation_writes(invocation, i));
    swz_invocation_caller(invocation, 0);
    return step->number < MOST_INSPECTED;
}

static swz_watch_options watch_options(const Machine *m)
{
    return (swz_watch_options){.size = sizeof(swz_watch_options),
                               .handler = inspect_step,
                               .stage = swz_shader_get_info(m->shader)->stage};
}

static swz_status run_batch(Machine *m, swz_diagnostics *diagnostics)
{
    swz_batch *batch;
    swz_status status = swz_batch_create(m->shader, &m->trial->options, &batch, diagnostics);
    if (status != SWZ_OK)
        return status;
    const swz_shader_info *info = swz_shader_get_info(m->shader);
    size_t stride = REGISTER_WORDS * sizeof(uint32_t);
    for (size_t i = 0; i < info->input_count; i++)
        swz_batch_input(batch, swz_shader_input(m->shader, i)->name,
                        words + i % (CONSTANTS - INVOCATIONS) * REGISTER_WORDS, stride, NULL);
    size_t bytes = stride * INVOCATIONS * (info->max_output_vertices ? info->max_output_vertices : 1);
    char *results = calloc(info->output_count + 1, bytes);
    for (size_t i = 0; i < info->output_count; i++)
        swz_batch_output(batch, swz_shader_output(m->shader, i)->name, results + i * bytes, stride, NULL);
    swz_watch_options watch = watch_options(m);
    swz_batch_watch(batch, m->trial->is_watched ? &watch : NULL, NULL);
    status = swz_batch_run(batch, m->bindings, INVOCATIONS, diagnostics);
    add_results(&m->outcome, results, info->output_count * bytes);
    swz_batch_destroy(batch);
    free(results);
    return status;
}

static void keep_texels(Machine *m, const swz_resource *resource)
{
    const swz_resource_options *info = swz_resource_get_info(resource);
    add_results(&m->outcome, info->memory, info->data_size);
}

static swz_status draw(Machine *m, swz_pipeline *pipeline, swz_diagnostics *diagnostics)
{
    swz_resource_options shape = {.size = sizeof shape,
                                  .dimension = SWZ_DIMENSION_2D,
                                  .format = SWZ_FORMAT_R32G32B32A32_FLOAT,
                                  .width = SIDE,
                                  .height = SIDE};
    swz_draw_options triangle = {.size = sizeof triangle, .count = 3};
    swz_resource *target;
    swz_status status = swz_resource_create(m->context, &shape, &target, diagnostics);
    if (status != SWZ_OK)
        return status;
    swz_pipeline_target(pipeline, 0, target, NULL, NULL);
    swz_show_options show = {
        .size = sizeof show, .name = "r0", .line = swz_shader_next_line(m->shader, m->trial->shown_line)};
    if (m->trial->shown_line)
        swz_pipeline_show(pipeline, m->shader, &show, diagnostics);
    status = swz_pipeline_draw(pipeline, &triangle, diagnostics);
    keep_texels(m, target);
    swz_resource_destroy(target);
    return status;
}

static swz_status run_pipeline(Machine *m, swz_stage stage, swz_diagnostics *diagnostics)
{
    swz_pipeline *pipeline;
    swz_status status = swz_pipeline_create(m->context, &m->trial->options, &pipeline, diagnostics);
    if (status != SWZ_OK)
        return status;
    swz_watch_options watch = watch_options(m);
    swz_pipeline_watch(pipeline, m->trial->is_watched ? &watch : NULL, NULL);
    status = swz_pipeline_shader(pipeline, stage, m->shader, m->bindings, diagnostics);
    if (status == SWZ_OK)
        status = stage == SWZ_STAGE_COMPUTE ? swz_pipeline_dispatch(pipeline, 1, 1, 1, diagnostics)
                                            : draw(m, pipeline, diagnostics);
    swz_pipeline_destroy(pipeline);
    return status;
}

static bool blames_swizzle(const swz_diagnostic *message)
{
    bool is_excused =
        strstr(message->message, "use the interpreter") || strstr(message->message, "not found");
    return strcmp(message->rule, "internal-error") == 0 ||
           (strcmp(message->rule, "no-jit") == 0 && !is_excused);
}

Outcome run_trial(swz_context *context, const swz_shader *shader, const Trial *trial)
{
    Machine m = {.context = context, .shader = shader, .trial = trial, .outcome.status = SWZ_ERROR_MEMORY};
    swz_stage stage = swz_shader_get_info(shader)->stage;
    bool needs_pipeline = stage == SWZ_STAGE_COMPUTE || (stage == SWZ_STAGE_PIXEL && trial->draws_pixels);
    swz_diagnostics *diagnostics;
    if (swz_diagnostics_create(context, &diagnostics) == SWZ_OK &&
        swz_bindings_create(shader, &m.bindings) == SWZ_OK) {
        bind_all(&m, diagnostics);
        m.outcome.status = needs_pipeline ? run_pipeline(&m, stage, diagnostics) : run_batch(&m, diagnostics);
    }
    for (size_t i = 0; i < swz_diagnostics_count(diagnostics); i++)
        m.outcome.blames_swizzle |= blames_swizzle(swz_diagnostics_get(diagnostics, i));
    swz_diagnostics_destroy(diagnostics);
    swz_bindings_destroy(m.bindings);
    for (size_t i = 0; i < MOST_RESOURCES; i++) {
        if (m.resources[i])
            keep_texels(&m, m.resources[i]);
        swz_resource_destroy(m.resources[i]);
    }
    return m.outcome;
}
