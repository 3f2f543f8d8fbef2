// Works out, once a draw, what the rasteriser takes from each vertex, and where viewports and scissors let it
// draw (D3D11.3 sections 15.6 and 15.7).
#include "base/diagnostics.h"
#include "base/text.h"
#include "isa/sm4.h"
#include "raster/adjust.h"
#include "raster/vector/steps.h"
#include "shader/names.h"

#include <math.h>

#define FILL_WORD(field) ((uint32_t)(offsetof(FillVertex, field) / sizeof(uint32_t)))

// ---- Targets ----

static bool has_size_of(const RasterPlan *plan, const Surface *surface)
{
    return surface->width == plan->width && surface->height == plan->height &&
           surface->samples == plan->samples;
}

static swz_status match_surface(RasterPlan *plan, const Surface *surface, swz_diagnostics *diagnostics)
{
    if (!surface->memory)
        return SWZ_OK;
    if (plan->samples && !has_size_of(plan, surface))
        return report_failure(
            diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "target-mismatch",
            "targets must match, but one is %ux%u with %u samples and another %ux%u with %u", plan->width,
            plan->height, plan->samples, surface->width, surface->height, surface->samples);
    plan->layers = plan->samples ? MIN(plan->layers, surface->layers) : surface->layers;
    plan->width = surface->width;
    plan->height = surface->height;
    plan->samples = surface->samples;
    return SWZ_OK;
}

// Direct3D 9 draws to the top left of a larger depth target, and takes no notice of one that no test uses.
static bool may_differ_from_colours(const swz_pipeline *pipeline, const RasterPlan *plan)
{
    for (uint32_t stage = 0; stage < SWZ_STAGE_COMPUTE; stage++)
        if (pipeline->stages[stage].shader && is_sm4(pipeline->stages[stage].shader->program->version))
            return false;
    const Surface *depth = &pipeline->depth;
    bool is_used = pipeline->raster.depth_test || is_stencil_on(pipeline) || pipeline->depth_bounds.size;
    return !is_used ||
           (depth->width >= plan->width && depth->height >= plan->height && depth->samples == plan->samples);
}

static int32_t pixel_edge(float position)
{
    return (int32_t)fminf(fmaxf(position, 0), LIMIT_TEXTURE_SIDE);
}

// A draw that only writes UAVs has no targets, and then its viewport gives the size.
static swz_status measure_targets(const swz_pipeline *pipeline, RasterPlan *plan,
                                  swz_diagnostics *diagnostics)
{
    swz_status status = SWZ_OK;
    for (uint32_t slot = 0; slot < SWZ_MAX_TARGETS && status == SWZ_OK; slot++)
        status = match_surface(plan, &pipeline->targets[slot], diagnostics);
    const Surface *depth = &pipeline->depth;
    bool differs = plan->samples && depth->memory && !has_size_of(plan, depth);
    if (status == SWZ_OK && differs && may_differ_from_colours(pipeline, plan))
        plan->layers = MIN(plan->layers, depth->layers);
    else if (status == SWZ_OK)
        status = match_surface(plan, depth, diagnostics);
    if (status != SWZ_OK || plan->samples)
        return status;
    const swz_viewport *viewport = &pipeline->viewports[0];
    if (!viewport->size)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "no-target",
                              "a draw needs a target, or else a viewport");
    plan->width = (uint32_t)pixel_edge(viewport->x + viewport->width);
    plan->height = (uint32_t)pixel_edge(viewport->y + viewport->height);
    plan->layers = plan->samples = 1;
    return SWZ_OK;
}

static Viewport plan_viewport(const RasterPlan *plan, swz_viewport v)
{
    if (!v.size)
        v = (swz_viewport){.width = (float)plan->width, .height = (float)plan->height, .max_depth = 1};
    Rectangle bounds = {pixel_edge(v.x), pixel_edge(v.y), pixel_edge(v.x + v.width),
                        pixel_edge(v.y + v.height)};
    bounds = intersect(bounds, (Rectangle){0, 0, (int32_t)plan->width, (int32_t)plan->height});
    if (v.scissor[0] || v.scissor[1] || v.scissor[2] || v.scissor[3])
        bounds = intersect(bounds, (Rectangle){v.scissor[0], v.scissor[1], v.scissor[2], v.scissor[3]});
    return (Viewport){.scale = {v.width / 2, -v.height / 2, v.max_depth - v.min_depth},
                      .offset = {v.x + v.width / 2, v.y + v.height / 2, v.min_depth},
                      .min_depth = fminf(v.min_depth, v.max_depth),
                      .max_depth = fmaxf(v.min_depth, v.max_depth),
                      .bounds = bounds};
}

// By default centres are at integers after an SM1-3 vertex shader. A fill has them at halves, so that its
// texture coordinates meet the texels' centres.
static bool has_integer_centres(const swz_pipeline *pipeline, const swz_shader *producer)
{
    if (pipeline->raster.pixel_center != SWZ_CENTER_AUTO)
        return pipeline->raster.pixel_center == SWZ_CENTER_INTEGER;
    return producer && !is_sm4(producer->program->version);
}

// ---- Varyings ----

uint32_t generated_components(const Port *input)
{
    if (input->reg.file != REG_INPUT && input->reg.file != REG_TEXTURE)
        return MASK_ALL;
    uint32_t mask = 0;
    for (uint32_t c = 0; c < 4; c++) {
        uint32_t name = input->system_values[c];
        if (name == SM4_NAME_POSITION || name == SM4_NAME_PRIMITIVE_ID || name == SM4_NAME_IS_FRONT_FACE ||
            name == SM4_NAME_SAMPLE_INDEX)
            mask |= 1u << c;
    }
    return mask;
}

Interpolation interpolation_of(const Port *input)
{
    switch (input->interpolation) {
    case SM4_INTERPOLATION_UNDEFINED:
    case SM4_INTERPOLATION_CONSTANT: return INTERPOLATE_FLAT;
    case SM4_INTERPOLATION_NOPERSPECTIVE:
    case SM4_INTERPOLATION_NOPERSPECTIVE_CENTROID:
    case SM4_INTERPOLATION_NOPERSPECTIVE_SAMPLE: return INTERPOLATE_NO_PERSPECTIVE;
    default: return INTERPOLATE_PERSPECTIVE;
    }
}

static bool needs_each_sample(const Port *input)
{
    bool needs = input->interpolation == SM4_INTERPOLATION_LINEAR_SAMPLE ||
                 input->interpolation == SM4_INTERPOLATION_NOPERSPECTIVE_SAMPLE;
    for (uint32_t c = 0; c < 4; c++)
        needs |= input->system_values[c] == SM4_NAME_SAMPLE_INDEX;
    return needs;
}

static void add_varying(RasterPlan *plan, Varying varying, uint32_t needed)
{
    uint32_t first = varying.words[lowest_bit(needed)] / 4 * 4;
    varying.needed = (uint8_t)needed;
    varying.in_place = true;
    for (uint32_t c = 0; c < 4; c++)
        if (needed >> c & 1)
            varying.in_place &= varying.words[c] == first + c && varying.words[c] != NOT_LINKED;
    if (varying.in_place)
        varying.words[0] = first;
    plan->varyings[plan->varying_count++] = varying;
}

static bool starts_with(const char *semantic, const char *prefix)
{
    return semantic && same_word(semantic, MIN(strlen(semantic), strlen(prefix)), prefix);
}

uint32_t components_named(const Port *input, const char *name)
{
    uint32_t mask = 0;
    for (uint32_t c = 0; c < 4; c++) {
        const char *semantic = input->info.semantics[c];
        if (semantic && same_word(semantic, strcspn(semantic, "0123456789"), name))
            mask |= 1u << c;
    }
    return mask;
}

static swz_status apply_fill_attributes(const swz_pipeline *pipeline, const Port *input, Varying *varying)
{
    const swz_shader *shader = pipeline->stages[SWZ_STAGE_PIXEL].shader;
    for (uint32_t i = 0; i < pipeline->attribute_count; i++) {
        const swz_attribute *attribute = &pipeline->attributes[i].options;
        Name name;
        uint32_t words[4];
        if (attribute->stride || attribute->data_size < swz_format_get_info(attribute->format)->bytes ||
            resolve_name(shader, pipeline->attributes[i].name, SWZ_NAME_INPUT, &name, NULL) != SWZ_OK ||
            name.info.kind != SWZ_NAME_INPUT ||
            name.info.port != (uint32_t)(input - shader->interface->inputs.items))
            continue;
        swz_status status =
            swz_format_unpack(pipeline->context, attribute->format, attribute->data, 1, words);
        if (status != SWZ_OK)
            return status;
        for (uint32_t mask = name.info.mask, word = 0; mask; mask &= mask - 1) {
            varying->words[lowest_bit(mask)] = NOT_LINKED;
            varying->defaults[lowest_bit(mask)] = words[word++];
        }
    }
    return SWZ_OK;
}

static swz_status link_to_fill(const swz_pipeline *pipeline, const Port *input, Varying *varying)
{
    *varying = (Varying){.interpolation = interpolation_of(input)};
    memcpy(varying->defaults, input->info.defaults, sizeof varying->defaults);
    if (input->reg.file == REG_TEXTURE)
        varying->defaults[3] = float_bits(1);
    for (uint32_t c = 0, first = 0; c < 4; c++) {
        const char *semantic = input->info.semantics[c];
        if (semantic && (!c || semantic != input->info.semantics[c - 1]))
            first = c;
        bool is_number = input->info.types[c] == SWZ_TYPE_FLOAT && varying->interpolation != INTERPOLATE_FLAT;
        uint32_t source = starts_with(semantic, "COLOR") ? FILL_WORD(colour) : FILL_WORD(texcoord);
        varying->words[c] = is_number || starts_with(semantic, "COLOR") ? source + c - first : NOT_LINKED;
    }
    return apply_fill_attributes(pipeline, input, varying);
}

uint32_t optional_components(const swz_shader *producer, const Port *input)
{
    uint32_t mask = 0, word;
    for (uint32_t c = 0; c < 4; c++) {
        uint32_t name = input->system_values[c];
        if ((name == SM4_NAME_RENDER_TARGET_ARRAY_INDEX || name == SM4_NAME_VIEWPORT_ARRAY_INDEX) &&
            !find_system_value_words(producer, name, &word, 1))
            mask |= 1u << c;
    }
    return mask;
}

static Varying linked_varying(Link link, const Port *input, uint32_t generated)
{
    LinkedPort linked = link_port(link, input, generated);
    Varying varying = {.interpolation = interpolation_of(input)};
    memcpy(varying.words, linked.words, sizeof varying.words);
    memcpy(varying.defaults, linked.defaults, sizeof varying.defaults);
    return varying;
}

static swz_status link_pixel_shader(RasterPlan *plan, const swz_pipeline *pipeline,
                                    const swz_shader *producer, swz_diagnostics *diagnostics)
{
    const swz_shader *shader = pipeline->stages[SWZ_STAGE_PIXEL].shader;
    FOR_EACH (const Port, input, &shader->interface->inputs) {
        plan->per_sample |= plan->samples > 1 && needs_each_sample(input);
        plan->generates_inputs |= (fed_components(input) & generated_components(input)) != 0;
        if (!has_varying(input))
            continue;
        if (plan->varying_count == MAX_PIXEL_INPUTS)
            return report_failure(diagnostics, SWZ_ERROR_LIMIT, shader->program->where, "too-many-inputs",
                                  "a pixel shader may have %u inputs at most", plan->varying_count);
        uint32_t generated = generated_components(input);
        Varying varying;
        swz_status status = SWZ_OK;
        if (producer)
            varying = linked_varying((Link){producer, shader, pipeline->linking}, input,
                                     generated | optional_components(producer, input));
        else
            status = link_to_fill(pipeline, input, &varying);
        if (status != SWZ_OK)
            return status;
        adjust_varying(pipeline, plan, input, &varying);
        add_varying(plan, varying, fed_components(input) & ~generated);
    }
    return SWZ_OK;
}

static void link_colour(RasterPlan *plan, const swz_pipeline *pipeline, const swz_shader *producer)
{
    Port input = {.reg = {.file = REG_TEXTURE, .index_count = 1},
                  .info = {.mask = MASK_ALL, .semantics = {"COLOR0", "COLOR0", "COLOR0", "COLOR0"}},
                  .interpolation = SM4_INTERPOLATION_LINEAR};
    if (!has_diffuse_register(producer) && find_output_word(producer, "COLOR0") == NOT_LINKED)
        return;
    Varying varying = linked_varying((Link){producer, producer, SWZ_LINK_BY_SEMANTIC}, &input, 0);
    adjust_varying(pipeline, plan, &input, &varying);
    add_varying(plan, varying, MASK_ALL);
}

// Without a fog output Direct3D 9 takes the specular alpha, and without that 0. A fill's colours are white.
static Varying fog_varying(const swz_shader *producer)
{
    Varying varying = {.interpolation = INTERPOLATE_PERSPECTIVE,
                       .clamps_x = true,
                       .needed = 1,
                       .words = {NOT_LINKED, NOT_LINKED, NOT_LINKED, NOT_LINKED},
                       .defaults[0] = float_bits(producer ? 0 : 1)};
    if (!producer)
        return varying;
    uint32_t specular = find_output_word(producer, "COLOR1");
    varying.words[0] = find_output_word(producer, "FOG0");
    if (varying.words[0] == NOT_LINKED && specular != NOT_LINKED &&
        producer->interface->outputs.items[specular / 4].info.mask >> 3 & 1)
        varying.words[0] = specular | 3;
    return varying;
}

static void plan_fog(const swz_pipeline *pipeline, const swz_shader *producer, RasterPlan *plan)
{
    const swz_shader *shader = pipeline->stages[SWZ_STAGE_PIXEL].shader;
    plan->fog = shader && shader->program->version.major >= 3 ? SWZ_FOG_OFF : pipeline->fog.mode;
    plan->generates_inputs |= plan->fog > SWZ_FOG_VERTEX;
    if (plan->fog == SWZ_FOG_VERTEX)
        plan->varyings[plan->varying_count++] = fog_varying(producer);
}

static uint32_t system_value_word(const swz_shader *producer, Sm4Name name)
{
    uint32_t word = NOT_LINKED;
    find_system_value_words(producer, name, &word, 1);
    return word;
}

static swz_status link_system_values(RasterPlan *plan, const swz_shader *producer,
                                     swz_diagnostics *diagnostics)
{
    plan->vertex_words = vertex_record_words(producer);
    plan->position = system_value_word(producer, SM4_NAME_POSITION);
    if (plan->position == NOT_LINKED)
        plan->position = find_output_word(producer, "SV_Position");
    if (plan->position == NOT_LINKED)
        return report_failure(
            diagnostics, SWZ_ERROR_SHADER, producer->program->where, "no-position",
            "this shader feeds the rasteriser, so it must write a position (oPos or SV_Position)");
    plan->position -= plan->position % 4;
    if (!is_sm4(producer->program->version))
        plan->point_size = find_output_word(producer, "PSIZE0");
    plan->layer = system_value_word(producer, SM4_NAME_RENDER_TARGET_ARRAY_INDEX);
    plan->viewport = system_value_word(producer, SM4_NAME_VIEWPORT_ARRAY_INDEX);
    plan->primitive_id = system_value_word(producer, SM4_NAME_PRIMITIVE_ID);
    plan->cull_distance_count =
        find_system_value_words(producer, SM4_NAME_CULL_DISTANCE, plan->cull_distances, MAX_DISTANCES);

    uint32_t words[MAX_DISTANCES];
    plan->clip_distance_count =
        find_system_value_words(producer, SM4_NAME_CLIP_DISTANCE, words, MAX_DISTANCES);
    for (uint32_t first = 0; first < plan->clip_distance_count; first += 4) {
        Varying varying = {.interpolation = INTERPOLATE_PERSPECTIVE};
        for (uint32_t c = 0; c < 4; c++)
            varying.words[c] = first + c < plan->clip_distance_count ? words[first + c] : NOT_LINKED;
        add_varying(plan, varying, MASK_ALL);
    }
    return SWZ_OK;
}

static uint32_t outputs_with(const uint32_t *words, size_t count)
{
    uint32_t outputs = 0;
    for (size_t i = 0; i < count; i++)
        outputs |= words[i] / 4 < 32 ? 1u << words[i] / 4 : 0;
    return outputs;
}

static uint32_t unread_outputs(const RasterPlan *plan)
{
    const uint32_t words[] = {plan->position, plan->point_size, plan->layer, plan->viewport,
                              plan->primitive_id};
    uint32_t read =
        outputs_with(words, COUNT_OF(words)) | outputs_with(plan->cull_distances, plan->cull_distance_count);
    for (uint32_t i = 0; i < plan->varying_count; i++)
        read |= outputs_with(plan->varyings[i].words, COUNT_OF(plan->varyings[i].words));
    return ~read;
}

// `unoptimized` keeps to the plain steps, so that the others can be tested against them.
static void plan_vector_steps(const swz_pipeline *pipeline, RasterPlan *plan)
{
    if (pipeline->runner.options.unoptimized || plan->samples > 1 || plan->layer != NOT_LINKED)
        return;
    plan->vector = vector_steps_for(pipeline->context->vector_unit);
    plan->sets_up_vectors = plan->vector && plan->draws_solid_triangles && !plan->cull_distance_count &&
                            plan->viewport == NOT_LINKED && plan->primitive_id == NOT_LINKED;
}

swz_status plan_raster(const swz_pipeline *pipeline, const swz_shader *producer, uint32_t corners,
                       RasterPlan *plan, swz_diagnostics *diagnostics)
{
    const swz_shader *shader = pipeline->stages[SWZ_STAGE_PIXEL].shader;
    *plan = (RasterPlan){.vertex_words = sizeof(FillVertex) / sizeof(uint32_t),
                         .position = FILL_WORD(position),
                         .point_size = NOT_LINKED,
                         .layer = NOT_LINKED,
                         .viewport = NOT_LINKED,
                         .primitive_id = NOT_LINKED,
                         .centre = has_integer_centres(pipeline, producer) ? 0 : SUBPIXELS / 2,
                         .cull = producer ? pipeline->raster.cull : SWZ_CULL_NONE,
                         .front_is_counterclockwise = producer && pipeline->raster.front_is_counterclockwise,
                         .clips_depth = !pipeline->raster.no_depth_clip,
                         .fill = producer ? pipeline->shading.fill : SWZ_FILL_SOLID,
                         .points = pipeline->points,
                         .draws_sprites = corners == 1 && pipeline->points.is_sprite};
    plan->draws_solid_triangles = corners == 3 && plan->fill == SWZ_FILL_SOLID;
    plan->draws_lines = corners == 2 || (corners == 3 && plan->fill == SWZ_FILL_WIREFRAME);
    if (!producer && !shader)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "no-shader",
                              "a draw needs a vertex or a pixel shader");
    swz_status status = measure_targets(pipeline, plan, diagnostics);
    if (status != SWZ_OK)
        return status;
    plan->sample_mask = ~pipeline->raster.disabled_samples & ((1u << plan->samples) - 1);
    for (uint32_t i = 0; i < SWZ_MAX_VIEWPORTS; i++)
        plan->viewports[i] = plan_viewport(plan, pipeline->viewports[i]);

    if (shader)
        status = link_pixel_shader(plan, pipeline, producer, diagnostics);
    else
        link_colour(plan, pipeline, producer);
    plan_fog(pipeline, producer, plan);
    if (status == SWZ_OK && producer)
        status = link_system_values(plan, producer, diagnostics);
    plan_adjustments(pipeline, plan);
    plan_vector_steps(pipeline, plan);
    plan->unread_outputs = pipeline->runner.options.unoptimized ? 0 : unread_outputs(plan);
    plan->record_bytes = (uint32_t)(sizeof(Interpolants) + plan->varying_count * sizeof(Float4[3]));
    return status;
}
