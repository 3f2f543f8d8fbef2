// The parts of a workload, and the workloads that are scenes.
#include "parts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

Work *new_work(WorkKind kind)
{
    Work *work = allocate_bytes(sizeof *work).data;
    work->kind = kind;
    return work;
}

void discard_work(Work *work)
{
    free_work(work);
    free(work);
}

static Bytes copy_of(const void *data, size_t size)
{
    return (Bytes){memcpy(allocate_bytes(size).data, data, size), size};
}

void set_shader(Work *work, swz_stage stage, Loaded bytecode)
{
    work->stages[stage].bytecode = (Bytes){bytecode.data, bytecode.size};
}

void add_constants(Stage *stage, const void *data, size_t size)
{
    stage->bindings[stage->binding_count++] =
        (Binding){.kind = SWZ_RESOURCE_CONSTANT_BUFFER, .surface.bytes = copy_of(data, size)};
}

void add_texture(Stage *stage, swz_resource_options texture, swz_sampler sampler)
{
    Surface surface = make_surface((swz_resource_options){.dimension = texture.dimension,
                                                          .format = texture.format,
                                                          .width = texture.width,
                                                          .height = texture.height});
    memcpy(surface.bytes.data, texture.data, surface.bytes.size);
    free((void *)texture.data);
    stage->bindings[stage->binding_count++] = (Binding){.kind = SWZ_RESOURCE_TEXTURE, .surface = surface};
    stage->bindings[stage->binding_count++] = (Binding){.kind = SWZ_RESOURCE_SAMPLER, .sampler = sampler};
}

void add_floats(Work *work, uint32_t count)
{
    static const swz_format formats[] = {SWZ_FORMAT_R32_FLOAT, SWZ_FORMAT_R32G32_FLOAT,
                                         SWZ_FORMAT_R32G32B32_FLOAT, SWZ_FORMAT_R32G32B32A32_FLOAT};
    uint32_t input = work->attribute_count++;
    work->attributes[input] = (Attribute){input, formats[count - 1], work->vertex_stride};
    work->vertex_stride += count * (uint32_t)sizeof(float);
}

void add_capture(Work *work, const char *output, const char *semantic, uint32_t count)
{
    Capture *capture = &work->captures[work->capture_count++];
    snprintf(capture->output, NAME_SIZE, "%s", output);
    snprintf(capture->semantic, NAME_SIZE, "%s", semantic);
    capture->count = count;
}

void add_target(Work *work, uint32_t width, uint32_t height)
{
    work->targets[work->target_count++] =
        make_surface((swz_resource_options){.dimension = SWZ_DIMENSION_2D,
                                            .format = SWZ_FORMAT_R8G8B8A8_UNORM,
                                            .width = width,
                                            .height = height});
}

static void add_picture(Work *work, const SceneFacts *scene, bool tenfold)
{
    static const float quad[3][4] = {{-2, -2, 0, 1}, {-2, 4, 0, 1}, {4, -2, 0, 1}};
    Stage *pixel = &work->stages[SWZ_STAGE_PIXEL];
    add_target(work, widened(scene->output.width, tenfold), heightened(scene->output.height, tenfold));
    add_constants(pixel, scene->uniform, sizeof scene->uniform);
    if (scene->texture.data)
        add_texture(pixel, scene->texture, scene->sampler);
    work->count = scene->is_quad ? sizeof quad / sizeof *quad : scene->vertex_count;
    if (scene->is_quad) {
        add_floats(work, 4);
        work->vertices = copy_of(quad, sizeof quad);
    }
}

Work *scene_work(const char *name, bool tenfold)
{
    SceneFacts scene = read_scene_facts(name);
    Work *work = new_work(scene.groups[0] ? WORK_DISPATCH : WORK_DRAW);
    for (swz_stage stage = 0; stage <= SWZ_STAGE_COMPUTE; stage++)
        set_shader(work, stage, scene.shaders[stage]);
    if (work->kind == WORK_DRAW) {
        add_picture(work, &scene, tenfold);
        return work;
    }
    Stage *compute = &work->stages[SWZ_STAGE_COMPUTE];
    compute->bindings[compute->binding_count++] =
        (Binding){.kind = SWZ_RESOURCE_UAV, .surface = make_surface(scene.output)};
    memcpy(work->groups, scene.groups, sizeof work->groups);
    return work;
}

Work *named_work(const char *name)
{
    if (strcmp(name, "mesh") == 0)
        return mesh_work(false);
    return strstr(name, "skinning") || strcmp(name, "m4x4") == 0 ? vertex_work(name, MILLION)
                                                                 : scene_work(name, false);
}

Bytes output_of(const Work *work)
{
    if (work->kind == WORK_DISPATCH)
        return work->stages[SWZ_STAGE_COMPUTE].bindings[0].surface.bytes;
    return work->kind == WORK_DRAW ? work->targets[0].bytes : work->captured;
}

const void *constants_of(const Work *work)
{
    return work->stages[work->kind == WORK_DRAW ? SWZ_STAGE_PIXEL : SWZ_STAGE_VERTEX]
        .bindings[0]
        .surface.bytes.data;
}
