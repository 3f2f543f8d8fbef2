// The back end for SM4/5: vkd3d-shader and lavapipe. A job's commands are recorded once.
#include "vulkan.h"

#include <stdlib.h>
#include <string.h>

#define EXTENSION(job, name) ((PFN_##name)vkGetDeviceProcAddr((job)->device->device, #name))

static VkRenderingAttachmentInfo attachment(const Work *work, const Object *object, VkClearValue clear)
{
    return (VkRenderingAttachmentInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                       .imageView = object->view,
                                       .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                       .loadOp = work->clears ? VK_ATTACHMENT_LOAD_OP_CLEAR
                                                              : VK_ATTACHMENT_LOAD_OP_LOAD,
                                       .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
                                       .clearValue = clear};
}

static void record_draw(VulkanJob *job)
{
    const Work *work = job->work;
    VkRenderingAttachmentInfo colours[SWZ_MAX_TARGETS];
    for (uint32_t i = 0; i < work->target_count; i++)
        colours[i] = attachment(work, &job->targets[i], (VkClearValue){0});
    VkRenderingAttachmentInfo depth = attachment(work, &job->depth, (VkClearValue){.depthStencil.depth = 1});
    VkRenderingInfo rendering = {.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                 .renderArea.extent = target_size(work),
                                 .layerCount = 1,
                                 .colorAttachmentCount = work->target_count,
                                 .pColorAttachments = colours,
                                 .pDepthAttachment = job->depth.view ? &depth : NULL,
                                 .pStencilAttachment = is_depth_stencil(&work->depth) ? &depth : NULL};
    vkCmdBeginRendering(job->commands, &rendering);
    VkDeviceSize start = 0, captured_size = work->captured.size;
    if (job->vertices.buffer)
        vkCmdBindVertexBuffers(job->commands, 0, 1, &job->vertices.buffer, &start);
    if (job->captured.buffer) {
        EXTENSION(job, vkCmdBindTransformFeedbackBuffersEXT)
        (job->commands, 0, 1, &job->captured.buffer, &start, &captured_size);
        EXTENSION(job, vkCmdBeginTransformFeedbackEXT)(job->commands, 0, 0, NULL, NULL);
    }
    if (job->indices.buffer) {
        vkCmdBindIndexBuffer(job->commands, job->indices.buffer, 0, VK_INDEX_TYPE_UINT32);
        vkCmdDrawIndexed(job->commands, work->count, 1, 0, 0, 0);
    } else {
        vkCmdDraw(job->commands, work->count, 1, 0, 0);
    }
    if (job->captured.buffer)
        EXTENSION(job, vkCmdEndTransformFeedbackEXT)
    (job->commands, 0, 1, &job->captured_bytes.buffer, &start);
    vkCmdEndRendering(job->commands);
}

static void record(VulkanJob *job)
{
    const Work *work = job->work;
    VkPipelineBindPoint point =
        work->kind == WORK_DISPATCH ? VK_PIPELINE_BIND_POINT_COMPUTE : VK_PIPELINE_BIND_POINT_GRAPHICS;
    job->commands = begin_commands(job->device);
    vkCmdBindPipeline(job->commands, point, job->pipeline);
    vkCmdBindDescriptorSets(job->commands, point, job->layout, 0, 1, &job->set, 0, NULL);
    if (work->kind == WORK_DISPATCH)
        vkCmdDispatch(job->commands, work->groups[0], work->groups[1], work->groups[2]);
    else
        record_draw(job);
    must(vkEndCommandBuffer(job->commands));
}

static void release(void *handle)
{
    VulkanJob *job = handle;
    VkDevice device = job->device->device;
    vkFreeCommandBuffers(device, job->device->pool, 1, &job->commands);
    vkDestroyPipeline(device, job->pipeline, NULL);
    vkDestroyPipelineLayout(device, job->layout, NULL);
    vkDestroyDescriptorPool(device, job->descriptor_pool, NULL);
    vkDestroyDescriptorSetLayout(device, job->set_layout, NULL);
    for (int s = 0; s < STAGE_COUNT; s++) {
        vkDestroyShaderModule(device, job->modules[s], NULL);
        for (uint32_t i = 0; i < job->work->stages[s].binding_count; i++)
            destroy_object(job->device, &job->bound[s][i]);
    }
    for (uint32_t i = 0; i < job->work->target_count; i++)
        destroy_object(job->device, &job->targets[i]);
    destroy_object(job->device, &job->depth);
    destroy_buffer(job->device, &job->vertices);
    destroy_buffer(job->device, &job->indices);
    destroy_buffer(job->device, &job->captured);
    destroy_buffer(job->device, &job->captured_bytes);
    free(job);
}

static bool create_targets(VulkanJob *job, Failure *failure)
{
    const Work *work = job->work;
    for (uint32_t i = 0; i < work->target_count; i++)
        if (!create_surface(job->device, &work->targets[i], VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                            &job->targets[i], failure))
            return false;
    return !work->depth.bytes.data ||
           create_surface(job->device, &work->depth, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, &job->depth,
                          failure);
}

static void *prepare(void *device, Work *work, Failure *failure)
{
    VulkanJob *job = allocate_bytes(sizeof *job).data;
    job->device = device;
    job->work = work;
    job->vertices = create_buffer(device, work->vertices, VK_FORMAT_UNDEFINED);
    job->indices = create_buffer(device, work->indices, VK_FORMAT_UNDEFINED);
    job->captured = create_buffer(device, work->captured, VK_FORMAT_UNDEFINED);
    job->captured_bytes = create_buffer(
        device, (Bytes){&(uint32_t){0}, work->captured.size ? sizeof(uint32_t) : 0}, VK_FORMAT_UNDEFINED);
    if (!create_targets(job, failure) || !create_bindings(job, failure) || !create_pipeline(job, failure)) {
        release(job);
        return NULL;
    }
    record(job);
    return job;
}

static bool run(void *handle, Failure *failure)
{
    (void)failure;
    VulkanJob *job = handle;
    submit_and_wait(job->device, job->commands);
    return true;
}

static void collect(void *handle)
{
    VulkanJob *job = handle;
    Work *work = job->work;
    for (int s = 0; s < STAGE_COUNT; s++)
        for (uint32_t i = 0; i < work->stages[s].binding_count; i++)
            if (work->stages[s].bindings[i].kind == SWZ_RESOURCE_UAV)
                read_surface(job->device, &job->bound[s][i], &work->stages[s].bindings[i].surface);
    for (uint32_t i = 0; i < work->target_count; i++)
        read_surface(job->device, &job->targets[i], &work->targets[i]);
    if (job->depth.image)
        read_surface(job->device, &job->depth, &work->depth);
    if (job->captured.mapped) {
        memcpy(work->captured.data, job->captured.mapped, work->captured.size);
        work->captured_bytes = *(const uint32_t *)job->captured_bytes.mapped;
    }
}

const Backend vulkan_backend = {
    "vkd3d-shader and lavapipe", open_vulkan, prepare, run, collect, release, close_vulkan};
