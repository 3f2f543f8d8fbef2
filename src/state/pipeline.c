// Makes and destroys a swz_pipeline. Its setters check each piece of state alone; a draw checks that they fit
// together.
#include "state/pipeline.h"

#include "base/cpu.h"
#include "base/diagnostics.h"
#include "base/text.h"
#include "bindings/bindings.h"
#include "isa/formats.h"
#include "isa/program.h"
#include "lower/numeric/sample_positions.h"

enum { VIEWPORT_BOUND = 32768 };

#define REFUSE(rule, ...) report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, rule, __VA_ARGS__)

swz_status swz_pipeline_create(swz_context *context, const swz_run_options *options, swz_pipeline **pipeline,
                               swz_diagnostics *diagnostics)
{
    if (pipeline)
        *pipeline = NULL;
    if (!context || !pipeline)
        return bad_call(diagnostics, __func__);
    swz_pipeline *made = memory_allocate(&context->allocator, sizeof *made);
    if (!made)
        return SWZ_ERROR_MEMORY;
    made->context = context;
    swz_status status = runner_init(&made->runner, context, options);
    if (status != SWZ_OK) {
        swz_pipeline_destroy(made);
        return status == SWZ_ERROR_ARGUMENT ? bad_call(diagnostics, __func__) : status;
    }
    *pipeline = made;
    return SWZ_OK;
}

void swz_pipeline_destroy(swz_pipeline *pipeline)
{
    if (!pipeline)
        return;
    const Allocator *allocator = &pipeline->context->allocator;
    for (ScratchUse use = 0; use < SCRATCH_COUNT; use++)
        memory_release(allocator, pipeline->scratch[use].memory);
    memory_release(allocator, pipeline->stream_output);
    memory_release(allocator, pipeline->tessellation);
    memory_release(allocator, pipeline->geometry);
    memory_release(allocator, pipeline->rasteriser);
    memory_release(allocator, pipeline->warned);
    if (pipeline->recording)
        pipeline->recording->destroy(pipeline->recording);
    runner_release(&pipeline->runner);
    memory_release(allocator, pipeline);
}

void *reserve_scratch(swz_pipeline *pipeline, ScratchUse use, size_t bytes)
{
    Scratch *scratch = &pipeline->scratch[use];
    if (!scratch->memory || bytes > scratch->capacity) {
        memory_release(&pipeline->context->allocator, scratch->memory);
        *scratch = (Scratch){memory_allocate(&pipeline->context->allocator, bytes), bytes};
    }
    return scratch->memory;
}

void swz_pipeline_cancel(swz_pipeline *pipeline)
{
    if (pipeline)
        runner_cancel(&pipeline->runner);
}

swz_engine swz_pipeline_engine(const swz_pipeline *pipeline)
{
    return pipeline ? pipeline->runner.engine_used : SWZ_ENGINE_AUTO;
}

swz_status swz_pipeline_shader(swz_pipeline *pipeline, swz_stage stage, const swz_shader *shader,
                               const swz_bindings *bindings, swz_diagnostics *diagnostics)
{
    static const char *const stage_names[STAGE_COUNT] = {
        [SWZ_STAGE_VERTEX] = "vertex",     [SWZ_STAGE_HULL] = "hull",   [SWZ_STAGE_DOMAIN] = "domain",
        [SWZ_STAGE_GEOMETRY] = "geometry", [SWZ_STAGE_PIXEL] = "pixel", [SWZ_STAGE_COMPUTE] = "compute"};
    if (!pipeline || (unsigned)stage >= STAGE_COUNT || (shader && !has_interface(shader)))
        return bad_call(diagnostics, __func__);
    if (shader && shader->context != pipeline->context)
        return REFUSE("wrong-context", "this shader was loaded in another context than the pipeline's");
    if (shader && shader->interface->info.stage != stage)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, shader->program->where, "wrong-stage",
                              "this is a %s shader, so it cannot serve the %s stage",
                              shader->interface->info.profile, stage_names[stage]);
    if (shader && bindings && bindings_shader(bindings) != shader)
        return REFUSE("wrong-bindings", "these bindings were made for another shader");
    if (shader && !bindings && !(bindings = shader_zero_bindings(shader)))
        return SWZ_ERROR_MEMORY;
    pipeline->stages[stage] = (StageState){shader, shader ? bindings : NULL};
    return SWZ_OK;
}

// ---- Vertices ----

// "NORMAL0" is "NORMAL".
static size_t length_without_zero(const char *name)
{
    size_t length = strlen(name);
    bool is_index_zero =
        length > 1 && name[length - 1] == '0' && (name[length - 2] < '0' || name[length - 2] > '9');
    return length - is_index_zero;
}

bool same_attribute_name(const char *a, const char *b)
{
    char word[ATTRIBUTE_NAME_BYTES] = "";
    memcpy(word, b, MIN(length_without_zero(b), sizeof word - 1));
    return same_word(a, length_without_zero(a), word);
}

static void remove_attribute(swz_pipeline *pipeline, const char *name)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < pipeline->attribute_count; i++)
        if (!same_attribute_name(pipeline->attributes[i].name, name))
            pipeline->attributes[kept++] = pipeline->attributes[i];
    pipeline->attribute_count = kept;
}

static swz_status check_attribute(const swz_attribute *attribute, swz_diagnostics *diagnostics)
{
    const swz_format_info *format = swz_format_get_info(attribute->format);
    if (!format)
        return REFUSE("attribute-format", "the attribute %s needs a format, and %d is none", attribute->name,
                      (int)attribute->format);
    if (!suits_vertices(format))
        return REFUSE("attribute-format", "the attribute %s cannot be %s, which is only for textures",
                      attribute->name, format->name);
    if (attribute->data_size > IR_MAX_BUFFER_BYTES)
        return report_failure(diagnostics, SWZ_ERROR_LIMIT, NOWHERE, "attribute-too-large",
                              "the data of the attribute %s must be smaller than 2 GiB", attribute->name);
    return SWZ_OK;
}

swz_status swz_pipeline_attribute(swz_pipeline *pipeline, const swz_attribute *attribute,
                                  swz_diagnostics *diagnostics)
{
    Attribute added = {0};
    swz_attribute *options = &added.options;
    if (!pipeline || !copy_options(options, sizeof *options, attribute) || options->reserved)
        return bad_call(diagnostics, __func__);
    if (!attribute) {
        pipeline->attribute_count = 0;
        return SWZ_OK;
    }
    if (!options->name || !options->name[0] || strlen(options->name) >= sizeof added.name)
        return REFUSE("attribute-name", "an attribute needs a name of 1 to %d characters",
                      ATTRIBUTE_NAME_BYTES - 1);
    swz_status status = options->data ? check_attribute(options, diagnostics) : SWZ_OK;
    if (status != SWZ_OK)
        return status;
    memcpy(added.name, options->name, strlen(options->name));
    options->name = NULL;
    remove_attribute(pipeline, added.name);
    if (!options->data)
        return SWZ_OK;
    if (pipeline->attribute_count == MAX_ATTRIBUTES)
        return report_failure(diagnostics, SWZ_ERROR_LIMIT, NOWHERE, "too-many-attributes",
                              "a pipeline holds %d attributes at most; remove one to add %s", MAX_ATTRIBUTES,
                              added.name);
    pipeline->attributes[pipeline->attribute_count++] = added;
    return SWZ_OK;
}

// ---- Rasterising ----

// False for NaN.
static bool is_span_within(float start, float length, float low, float high)
{
    return start >= low && length >= 0 && length <= high - low && start + length <= high;
}

static swz_status check_viewport(const swz_viewport *v, uint32_t index, swz_diagnostics *diagnostics)
{
    if (!is_span_within(v->x, v->width, -VIEWPORT_BOUND, VIEWPORT_BOUND) ||
        !is_span_within(v->y, v->height, -VIEWPORT_BOUND, VIEWPORT_BOUND))
        return REFUSE("viewport-range",
                      "viewport %u must lie from -%d to %d, and its size cannot be negative", index,
                      VIEWPORT_BOUND, VIEWPORT_BOUND);
    if (!is_span_within(v->min_depth, 0, 0, 1) || !is_span_within(v->max_depth, 0, 0, 1))
        return REFUSE("viewport-range", "the depths of viewport %u must lie from 0 to 1", index);
    return SWZ_OK;
}

swz_status swz_pipeline_viewport(swz_pipeline *pipeline, uint32_t index, const swz_viewport *viewport,
                                 swz_diagnostics *diagnostics)
{
    swz_viewport v;
    if (!pipeline || index >= SWZ_MAX_VIEWPORTS || !copy_options(&v, sizeof v, viewport))
        return bad_call(diagnostics, __func__);
    FloatMode callers_mode = float_mode_enter(DENORMALS_KEPT);
    swz_status status = check_viewport(&v, index, diagnostics);
    float_mode_restore(callers_mode);
    if (status == SWZ_OK)
        pipeline->viewports[index] = viewport ? v : (swz_viewport){0};
    return status;
}

// ---- Targets ----

static swz_status set_surface(Surface *bound, bool is_depth, swz_resource *resource, const swz_view *view,
                              swz_diagnostics *diagnostics)
{
    Surface surface = {0};
    if (resource) {
        swz_status status = resource_surface(resource, view, &surface, diagnostics);
        if (status != SWZ_OK)
            return status;
        const swz_format_info *format = swz_format_get_info(surface.format);
        if (is_depth && !format->is_depth)
            return REFUSE("target-format", "a depth target needs a depth format such as d32_float, not %s",
                          format->name);
        if (!is_depth && format->is_depth)
            return REFUSE("target-format", "%s is a depth format, so it can only be the depth target",
                          format->name);
        if (!is_power_of_two(surface.samples) || surface.samples > MAX_SAMPLES)
            return REFUSE("sample-count", "a target has 1, 2, 4, 8 or 16 samples, not %u", surface.samples);
    }
    *bound = surface;
    return SWZ_OK;
}

swz_status swz_pipeline_target(swz_pipeline *pipeline, uint32_t slot, swz_resource *resource,
                               const swz_view *view, swz_diagnostics *diagnostics)
{
    if (!pipeline || slot >= SWZ_MAX_TARGETS)
        return bad_call(diagnostics, __func__);
    return set_surface(&pipeline->targets[slot], false, resource, view, diagnostics);
}

swz_status swz_pipeline_depth_target(swz_pipeline *pipeline, swz_resource *resource, const swz_view *view,
                                     swz_diagnostics *diagnostics)
{
    if (!pipeline)
        return bad_call(diagnostics, __func__);
    return set_surface(&pipeline->depth, true, resource, view, diagnostics);
}
