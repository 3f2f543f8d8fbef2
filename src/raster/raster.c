// The rasteriser's entry for a draw whose primitives are made elsewhere, a batch at a time, and for a fill.
#include "raster/units.h"

typedef struct Raster {
    PixelPlan plan;
    Painter painter;
    const Primitives *primitives;
    Corner *corners; // each vertex, projected
} Raster;

swz_status raster_begin(swz_pipeline *pipeline, const swz_shader *producer, uint32_t corners,
                        swz_diagnostics *diagnostics)
{
    if (!pipeline->rasteriser &&
        !(pipeline->rasteriser = memory_allocate(&pipeline->context->allocator, sizeof(Raster))))
        return SWZ_ERROR_MEMORY;
    Raster *r = pipeline->rasteriser;
    r->painter = (Painter){.plan = &r->plan, .bindings = pipeline->stages[SWZ_STAGE_PIXEL].bindings};
    return plan_pixels(pipeline, producer, corners, &r->plan, diagnostics);
}

static bool bin_slice(void *argument, Worker *worker, uint32_t unit, Binner *binner)
{
    const Raster *r = argument;
    uint32_t first = unit * UNIT_PRIMITIVES;
    (void)worker;
    return bin_primitives(binner, &r->painter, r->primitives, r->corners, first,
                          MIN(first + UNIT_PRIMITIVES, r->primitives->count));
}

swz_status raster_draw(swz_pipeline *pipeline, const Primitives *primitives, swz_diagnostics *diagnostics)
{
    Raster *r = pipeline->rasteriser;
    const RasterPlan *plan = &r->plan.raster;
    if (!primitives->count || !plan->sample_mask)
        return SWZ_OK;
    r->primitives = primitives;
    if (plan->sets_up_vectors) {
        r->corners = reserve_scratch(pipeline, SCRATCH_CORNERS,
                                     round_up(primitives->vertex_count, WIDEST_VECTOR) * sizeof(Corner));
        if (!r->corners)
            return SWZ_ERROR_MEMORY;
        plan->vector->project(plan, primitives->vertices, primitives->vertex_count, r->corners);
    }
    UnitSource source = {.targets = plan,
                         .units = (primitives->count + UNIT_PRIMITIVES - 1) / UNIT_PRIMITIVES,
                         .bin_unit = bin_slice,
                         .argument = r};
    count_primitives(&source, &r->plan, primitives->count);
    UnitFailure failure;
    swz_status status = draw_units(pipeline, &source, &failure, diagnostics);
    release_pixel_kernels(&r->plan);
    return status;
}

swz_status raster_find_kernels(swz_pipeline *pipeline, swz_diagnostics *diagnostics)
{
    return find_pixel_kernels(&pipeline->runner, &pipeline->rasteriser->painter, diagnostics);
}

// A fill is one triangle, so that no edge runs through a quad.
swz_status raster_fill(swz_pipeline *pipeline, swz_diagnostics *diagnostics)
{
    static const FillVertex vertices[] = {{{-1, 1, 0, 1}, {0, 0, 0, 1}, {1, 1, 1, 1}},
                                          {{3, 1, 0, 1}, {2, 0, 0, 1}, {1, 1, 1, 1}},
                                          {{-1, -3, 0, 1}, {0, 2, 0, 1}, {1, 1, 1, 1}}};
    static const uint32_t indices[] = {0, 1, 2}, id = 0;
    uint32_t words[sizeof vertices / (sizeof(uint32_t))];
    memcpy(words, vertices, sizeof words);
    swz_status status = raster_begin(pipeline, NULL, 3, diagnostics);
    Primitives triangle = {
        .vertices = words, .corners = 3, .indices = indices, .ids = &id, .count = 1, .vertex_count = 3};
    return status == SWZ_OK ? raster_draw(pipeline, &triangle, diagnostics) : status;
}
