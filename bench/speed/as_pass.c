// Describes a workload as a pass, which is what the routes to llvmpipe take.
#include "workloads.h"

#include <string.h>

static Bytes duplicate(Bytes bytes)
{
    return duplicate_bytes(bytes.data, bytes.size);
}

static Picture picture_of(const Surface *surface)
{
    return (Picture){surface->shape.format, surface->shape.width, surface->shape.height, 1, 1, {0}};
}

// A workload has at most one binding of each kind in a stage, in slot 0.
static void add_stage(Pass *pass, PassShader *shader, const Stage *stage)
{
    shader->bytecode = duplicate(stage->bytecode);
    for (const Binding *at = stage->bindings; at < stage->bindings + stage->binding_count; at++) {
        if (at->kind == SWZ_RESOURCE_CONSTANT_BUFFER) {
            shader->constants = duplicate(at->surface.bytes);
        } else if (at->kind == SWZ_RESOURCE_SAMPLER) {
            pass->samplers[pass->sampler_count++] = at->sampler;
        } else if (at->kind == SWZ_RESOURCE_TEXTURE) {
            pass->textures[0] = picture_of(&at->surface);
            pass->textures[0].texels = duplicate(at->surface.bytes);
            pass->texture_count = pass->slot_count = 1;
        }
    }
}

Pass *as_pass(const Work *work)
{
    Pass *pass = new_pass();
    add_stage(pass, &pass->shaders[VERTEX_SHADER], &work->stages[SWZ_STAGE_VERTEX]);
    add_stage(pass, &pass->shaders[PIXEL_SHADER], &work->stages[SWZ_STAGE_PIXEL]);
    add_stage(pass, &pass->shaders[COMPUTE_SHADER], &work->stages[SWZ_STAGE_COMPUTE]);
    pass->vertices = duplicate(work->vertices);
    pass->vertex_stride = work->vertex_stride;
    pass->indices = duplicate(work->indices);
    pass->index_bytes = work->indices.size ? sizeof(uint32_t) : 0;
    memcpy(pass->attributes, work->attributes, sizeof pass->attributes);
    pass->attribute_count = work->attribute_count;
    pass->draws = duplicate_bytes(&(PassDraw){.count = work->count}, sizeof(PassDraw));
    pass->colour = picture_of(&work->targets[0]);
    pass->depth = picture_of(&work->depth);
    pass->start = work->clears ? START_WITH_TIMED_CLEAR : START_AS_LEFT;
    memcpy(pass->groups, work->groups, sizeof pass->groups);
    memcpy(pass->captures, work->captures, sizeof pass->captures);
    pass->capture_count = work->capture_count;
    pass->buffer_size = work->kind == WORK_DRAW ? 0 : output_of(work).size;
    return pass;
}
