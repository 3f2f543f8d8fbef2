// swz_bindings_resource: checks a view against the shader's declaration, and describes it to the code.
#include "base/text.h"
#include "bindings/parts.h"
#include "isa/formats.h"
#include "isa/sm4_keywords.h"
#include "lower/texture/texel_address.h"
#include "resource/resource.h"

enum { CUBE_FACES = 6 };

_Static_assert((int)MAX_LEVELS >= (int)LIMIT_TEXTURE_LEVELS, "a descriptor has an offset for every level");

// ---- What a view can be declared as ----

static Sm4Dimension own_dimension(const ResourceView *view)
{
    const swz_resource_options *info = &view->resource->info;
    bool is_array = view->layers > 1;
    if (info->dimension == SWZ_DIMENSION_BUFFER)
        return info->stride   ? SM4_DIMENSION_STRUCTURED_BUFFER
               : view->format ? SM4_DIMENSION_BUFFER
                              : SM4_DIMENSION_RAW_BUFFER;
    if (info->dimension == SWZ_DIMENSION_1D)
        return is_array ? SM4_DIMENSION_1D_ARRAY : SM4_DIMENSION_1D;
    if (info->dimension == SWZ_DIMENSION_3D)
        return SM4_DIMENSION_3D;
    if (info->dimension == SWZ_DIMENSION_CUBE && view->layers % CUBE_FACES == 0)
        return view->layers > CUBE_FACES ? SM4_DIMENSION_CUBE_ARRAY : SM4_DIMENSION_CUBE;
    if (info->samples > 1)
        return is_array ? SM4_DIMENSION_2DMS_ARRAY : SM4_DIMENSION_2DMS;
    return is_array ? SM4_DIMENSION_2D_ARRAY : SM4_DIMENSION_2D;
}

// One layer is also an array, one sample is also multisampled, and square layers are also faces.
static bool fits_dimension(const ResourceView *view, Sm4Dimension declared)
{
    Sm4Dimension own = own_dimension(view);
    bool is_layered_2d = own == SM4_DIMENSION_2D || own == SM4_DIMENSION_2D_ARRAY ||
                         own == SM4_DIMENSION_CUBE || own == SM4_DIMENSION_CUBE_ARRAY;
    bool has_faces =
        is_layered_2d && view->layers % CUBE_FACES == 0 && view->levels[0].width == view->levels[0].height;
    switch (declared) {
    case SM4_DIMENSION_UNKNOWN: return true;
    case SM4_DIMENSION_RAW_BUFFER:
        return own == declared ||
               (own == SM4_DIMENSION_BUFFER && view->resource->element_bytes == sizeof(uint32_t));
    case SM4_DIMENSION_1D_ARRAY: return own == declared || own == SM4_DIMENSION_1D;
    case SM4_DIMENSION_2D_ARRAY: return is_layered_2d;
    case SM4_DIMENSION_2DMS: return own == declared || own == SM4_DIMENSION_2D;
    case SM4_DIMENSION_2DMS_ARRAY: return own == declared || own == SM4_DIMENSION_2DMS || is_layered_2d;
    case SM4_DIMENSION_CUBE: return has_faces && view->layers == CUBE_FACES;
    case SM4_DIMENSION_CUBE_ARRAY: return has_faces;
    default: return own == declared;
    }
}

static bool is_typed(Sm4Dimension dimension)
{
    return dimension != SM4_DIMENSION_RAW_BUFFER && dimension != SM4_DIMENSION_STRUCTURED_BUFFER;
}

// Signed and unsigned integers are the same bits, so either serves for the other.
static bool has_declared_type(const Program *program, const Range *range, swz_format format)
{
    bool is_float = swz_format_get_info(format)->type == SWZ_TYPE_FLOAT;
    if (!is_sm4(program->version))
        return is_float;
    if (!range->declaration)
        return true;
    switch (sm4_return_type(range->declaration, 0)) {
    case SM4_RETURN_UNORM:
    case SM4_RETURN_SNORM:
    case SM4_RETURN_FLOAT: return is_float;
    case SM4_RETURN_SINT:
    case SM4_RETURN_UINT: return !is_float;
    default: return true;
    }
}

// ---- Mismatches ----

typedef enum Mismatch { MATCHES, WRONG_DIMENSION, WRONG_STRIDE, WRONG_TYPE } Mismatch;

typedef struct Binding {
    const swz_shader *shader;
    const Range *range;
    uint32_t slot;
    ResourceView view;
} Binding;

// In SM1-3 a stage takes any texture that Direct3D 9 has, whatever it is declared as.
static bool suits_any_stage(const ResourceView *view)
{
    Sm4Dimension own = own_dimension(view);
    return own == SM4_DIMENSION_1D || own == SM4_DIMENSION_2D || own == SM4_DIMENSION_3D ||
           own == SM4_DIMENSION_CUBE;
}

static Mismatch find_mismatch(const Binding *binding)
{
    const Program *program = binding->shader->program;
    const Range *range = binding->range;
    const ResourceView *view = &binding->view;
    if (is_sm4(program->version) ? !fits_dimension(view, range->dimension) : !suits_any_stage(view))
        return WRONG_DIMENSION;
    if (range->dimension == SM4_DIMENSION_STRUCTURED_BUFFER && range->stride != view->resource->info.stride)
        return WRONG_STRIDE;
    bool is_converted = view->format && is_typed(range->dimension);
    return is_converted && !has_declared_type(program, range, view->format) ? WRONG_TYPE : MATCHES;
}

static void report_mismatch(Task *task, void *argument)
{
    const Binding *binding = argument;
    const Range *range = binding->range;
    const ResourceView *view = &binding->view;
    const char *name = spell_slot(&task->scratch, binding->shader, range, binding->slot);
    Location where = range->declaration ? range->declaration->where : NOWHERE;
    Mismatch mismatch = find_mismatch(binding);
    if (mismatch == WRONG_DIMENSION)
        task_fail(task, SWZ_ERROR_ARGUMENT, where, "resource-dimension",
                  "%s needs a %s, but the resource is a %s", name,
                  range->dimension ? sm4_keyword_text(sm4_dimensions, range->dimension) : "plain texture",
                  sm4_keyword_text(sm4_dimensions, own_dimension(view)));
    if (mismatch == WRONG_STRIDE)
        task_fail(task, SWZ_ERROR_ARGUMENT, where, "resource-stride",
                  "%s needs structures of %u bytes, but the buffer's stride is %u", name, range->stride,
                  view->resource->info.stride);
    const swz_format_info *format = swz_format_get_info(view->format);
    bool is_float = format->type == SWZ_TYPE_FLOAT;
    task_fail(task, SWZ_ERROR_ARGUMENT, where, "resource-format", "%s needs a format of %s, but %s gives %s",
              name, is_float ? "integers" : "floats", format->name, is_float ? "floats" : "integers");
}

static void warn_of_dimension(Task *task, void *argument)
{
    const Binding *binding = argument;
    const Range *range = binding->range;
    task_warning(task, range->declaration ? range->declaration->where : NOWHERE, "sampler-dimension",
                 "%s is declared as a %s, but has a %s, and samples it as one; some GPUs give 0",
                 spell_slot(&task->scratch, binding->shader, range, binding->slot),
                 sm4_keyword_text(sm4_dimensions, range->dimension),
                 sm4_keyword_text(sm4_dimensions, own_dimension(&binding->view)));
}

// Games bind at every draw, so each stage warns only the first time.
static void warn_once_of_dimension(swz_bindings *bindings, Binding *binding, swz_diagnostics *diagnostics)
{
    uint32_t stage = 1u << binding->slot % 32;
    if (!diagnostics || bindings->warned_stages & stage)
        return;
    bindings->warned_stages |= stage;
    task_run(bindings_allocator(bindings), NULL, diagnostics, warn_of_dimension, binding);
}

// ---- What the code is told ----

static ResourceState resource_state(const Binding *binding)
{
    const ResourceView *view = &binding->view;
    const ResourceLevel *top = &view->levels[0];
    bool is_d3d9 = !is_sm4(binding->shader->program->version);
    Sm4Dimension dimension =
        binding->range->dimension && !is_d3d9 ? binding->range->dimension : own_dimension(view);
    bool is_texture = view->resource->info.dimension != SWZ_DIMENSION_BUFFER;
    return (ResourceState){.format = is_typed(dimension) ? view->format : SWZ_FORMAT_NONE,
                           .d3d9_format = is_d3d9 && format_differs_in_d3d9(view->given_format)
                                              ? view->given_format
                                              : view->format,
                           .dimension = dimension,
                           .element_bytes = view->resource->element_bytes,
                           .samples = view->resource->info.samples,
                           .one_level = view->level_count == 1,
                           .power_of_two = is_texture && is_power_of_two(top->width) &&
                                           is_power_of_two(top->height) && is_power_of_two(top->depth)};
}

static SlotMemory memory_of(const ResourceView *view)
{
    const ResourceLevel *top = &view->levels[0];
    SlotMemory bound = {.memory = {view->memory, view->bytes},
                        .counter = {(uint8_t *)&view->resource->counter, sizeof view->resource->counter},
                        .descriptor.resource = {top->width, top->height, top->depth, view->layers,
                                                view->level_count, view->layer_pitch, top->row_pitch,
                                                .slice_pitch = top->slice_pitch}};
    for (uint32_t i = 0; i < view->level_count; i++)
        bound.descriptor.resource.level_offsets[i] = view->levels[i].offset;
    return bound;
}

swz_status swz_bindings_resource(swz_bindings *bindings, const char *name, swz_resource *resource,
                                 const swz_view *view, swz_diagnostics *diagnostics)
{
    if (!bindings || !name)
        return bad_call(diagnostics, __func__);
    const swz_shader *shader = bindings->shader;
    SlotName found;
    swz_status status = resolve_slot(shader, name, SLOT_RESOURCE, &found, diagnostics);
    if (found.range == SWZ_NO_PORT)
        return status;
    if (!resource)
        return unbind_slot(bindings, found);

    Binding binding = {
        .shader = shader, .range = &shader->interface->ranges.items[found.range], .slot = found.slot};
    status = resource_view(resource, view, &binding.view, diagnostics);
    if (status != SWZ_OK)
        return status;
    if (find_mismatch(&binding) != MATCHES)
        return task_run(bindings_allocator(bindings), NULL, diagnostics, report_mismatch, &binding);
    BoundSlot slot;
    start_slot(&slot, found);
    slot.resource = resource_state(&binding);
    if (binding.range->dimension && slot.resource.dimension != binding.range->dimension)
        warn_once_of_dimension(bindings, &binding, diagnostics);
    SlotMemory memory = memory_of(&binding.view);
    return bind_slot(bindings, &slot, &memory, diagnostics);
}
