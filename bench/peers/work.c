#include "work.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool refuse(Failure *failure, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(failure->text, sizeof failure->text, format, arguments);
    va_end(arguments);
    failure->text[strcspn(failure->text, "\n")] = '\0';
    failure->status = SWZ_ERROR_UNSUPPORTED;
    return false;
}

Bytes allocate_bytes(size_t size)
{
    Bytes bytes = {calloc(size + 1, 1), size};
    if (!bytes.data)
        abort();
    return bytes;
}

static uint32_t at_least_one(uint32_t count)
{
    return count ? count : 1;
}

static size_t texel_bytes(const swz_resource_options *shape)
{
    if (shape->format != SWZ_FORMAT_NONE)
        return swz_format_get_info(shape->format)->bytes * shape->samples;
    return shape->stride ? shape->stride : sizeof(uint32_t);
}

Level surface_level(const Surface *surface, uint32_t index)
{
    const swz_resource_options *shape = &surface->shape;
    Level at = {0};
    for (uint32_t i = 0; i <= index; i++) {
        at.offset += at.size;
        at.layer = i / shape->levels;
        at.level = i % shape->levels;
        at.width = at_least_one(shape->width >> at.level);
        at.height = at_least_one(shape->height >> at.level);
        at.depth = at_least_one(shape->depth >> at.level);
        at.size = texel_bytes(shape) * at.width * at.height * at.depth;
    }
    return at;
}

Surface make_surface(swz_resource_options shape)
{
    shape.size = sizeof shape;
    if (!shape.layers && shape.dimension == SWZ_DIMENSION_CUBE)
        shape.layers = CUBE_FACES;
    uint32_t *counts[] = {&shape.height, &shape.depth, &shape.layers, &shape.levels, &shape.samples};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
        *counts[i] = at_least_one(*counts[i]);
    Surface surface = {.shape = shape};
    surface.bytes = allocate_bytes(surface_level(&surface, shape.layers * shape.levels).offset);
    return surface;
}

bool is_depth_stencil(const Surface *surface)
{
    return surface->shape.format == SWZ_FORMAT_D24_UNORM_S8_UINT ||
           surface->shape.format == SWZ_FORMAT_D32_FLOAT_S8X24_UINT;
}

swz_raster_state raster_state_of(const Work *work)
{
    swz_raster_state usual = {sizeof usual,
                              .depth_test = work->depth.bytes.data ? SWZ_COMPARE_LESS : SWZ_COMPARE_NONE};
    return work->raster.size ? work->raster : usual;
}

bool is_sm4_stage(const Stage *stage)
{
    return stage->bytecode.size >= strlen("DXBC") &&
           memcmp(stage->bytecode.data, "DXBC", strlen("DXBC")) == 0;
}

uint32_t capture_stride(const Work *work)
{
    uint32_t words = 0;
    for (uint32_t i = 0; i < work->capture_count; i++)
        words += work->captures[i].count;
    return words * (uint32_t)sizeof(uint32_t);
}

void free_stage(Stage *stage)
{
    free(stage->bytecode.data);
    for (uint32_t i = 0; i < stage->binding_count; i++)
        free(stage->bindings[i].surface.bytes.data);
}

void free_work(Work *work)
{
    for (int i = 0; i < STAGE_COUNT; i++)
        free_stage(&work->stages[i]);
    for (uint32_t i = 0; i < work->target_count; i++)
        free(work->targets[i].bytes.data);
    free(work->depth.bytes.data);
    free(work->vertices.data);
    free(work->indices.data);
    free(work->captured.data);
}
