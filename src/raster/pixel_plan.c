#include "raster/pixel_plan.h"

#include "base/diagnostics.h"
#include "isa/formats.h"

enum {
    LARGE_SHAPE_PIXELS = 4096, // from here on it pays to call the kernel for each shape by itself
    OVERDRAWN = 3,             // times the target's pixels, in bounds; a quad of two triangles has 2
};

static void warn_of_missing_stencil(swz_pipeline *pipeline, swz_diagnostics *diagnostics)
{
    const Surface *depth = &pipeline->depth;
    if (!is_stencil_on(pipeline) || pipeline->has_warned_of_stencil || !diagnostics || !depth->memory ||
        format_has_stencil(depth->format))
        return;
    pipeline->has_warned_of_stencil = true;
    report_warning(
        diagnostics, NOWHERE, "no-stencil",
        "the stencil test is on, but the depth target is %s, which has no stencil, so every sample passes",
        swz_format_get_info(depth->format)->name);
}

swz_status plan_pixels(swz_pipeline *pipeline, const swz_shader *producer, uint32_t corners, PixelPlan *plan,
                       swz_diagnostics *diagnostics)
{
    warn_of_missing_stencil(pipeline, diagnostics);
    swz_status status = plan_raster(pipeline, producer, corners, &plan->raster, diagnostics);
    if (status != SWZ_OK)
        return status;
    plan->producer = producer;
    plan->shader = pipeline->stages[SWZ_STAGE_PIXEL].shader;
    plan->layout = pixel_layout(pipeline, &plan->raster);
    memcpy(plan->state, pipeline, sizeof plan->state);
    plan_tiles(pipeline, &plan->raster, &plan->layout, &plan->tiles);
    plan->tiles.state = (IrMemory){plan->state, sizeof plan->state};
    return SWZ_OK;
}

static swz_status find_pixel_kernel(Runner *runner, const Painter *painter, PixelVariant variant,
                                    swz_diagnostics *diagnostics)
{
    PixelPlan *plan = painter->plan;
    if (plan->kernels[variant])
        return SWZ_OK;
    Kernel *kernel;
    swz_status status = pixel_kernel(runner, &(StageState){plan->shader, painter->bindings}, plan->producer,
                                     plan->layout, variant, &kernel, diagnostics);
    if (status == SWZ_OK)
        plan->kernels[variant] = kernel_retain(kernel);
    return status;
}

// Only quads can be hidden, so large shapes become quads too where they are likely to overlap.
static PixelVariant choose_variant(const PixelPlan *plan, ShapeTotals binned)
{
    bool is_overdrawn = binned.pixels > (uint64_t)OVERDRAWN * plan->raster.width * plan->raster.height;
    if (binned.pixels / binned.shapes < LARGE_SHAPE_PIXELS || plan->tiles.depth.comparison ||
        (is_overdrawn && is_opaque(&plan->tiles)))
        return plan->tiles.vector ? VARIANT_QUADS : VARIANT_MANY_SHAPES;
    return binned.has_perspective ? VARIANT_ONE_SHAPE : VARIANT_ONE_AFFINE_SHAPE;
}

// A fill has no perspective.
swz_status find_pixel_kernels(Runner *runner, const Painter *painter, swz_diagnostics *diagnostics)
{
    PixelPlan *plan = painter->plan;
    const ShapeTotals kinds[] = {
        {1, 1, false}, {LARGE_SHAPE_PIXELS, 1, false}, {LARGE_SHAPE_PIXELS, 1, plan->producer}};
    swz_status status = SWZ_OK;
    for (size_t i = 0; i < COUNT_OF(kinds) && !plan->tiles.is_depth_only && status == SWZ_OK; i++)
        status = find_pixel_kernel(runner, painter, choose_variant(plan, kinds[i]), diagnostics);
    release_pixel_kernels(plan);
    return status;
}

static uint32_t slots_written_by(const Kernel *kernel)
{
    uint32_t slots = 0;
    FOR_EACH (const IrBuffer, buffer, &kernel->function->buffers)
        if (buffer->kind == BUFFER_LANE_TEXELS)
            slots |= 1u << buffer->index;
    return slots;
}

swz_status choose_pixel_kernel(Runner *runner, const Painter *painter, swz_diagnostics *diagnostics)
{
    PixelPlan *plan = painter->plan;
    plan->variant = choose_variant(plan, plan->binned);
    swz_status status = find_pixel_kernel(runner, painter, plan->variant, diagnostics);
    if (status == SWZ_OK)
        plan->written_slots = slots_written_by(plan->kernels[plan->variant]);
    return status;
}

void release_pixel_kernels(PixelPlan *plan)
{
    for (PixelVariant variant = 0; variant < PIXEL_VARIANT_COUNT; variant++)
        kernel_release(plan->kernels[variant]);
    memset(plan->kernels, 0, sizeof plan->kernels);
}
