// From Direct3D bytecode, through vkd3d-shader's SPIR-V, to a Vulkan pipeline.
#include "vulkan.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <vkd3d_shader.h>

const VkShaderStageFlagBits vulkan_stages[STAGE_COUNT] = {
    [SWZ_STAGE_VERTEX] = VK_SHADER_STAGE_VERTEX_BIT,
    [SWZ_STAGE_HULL] = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
    [SWZ_STAGE_DOMAIN] = VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
    [SWZ_STAGE_GEOMETRY] = VK_SHADER_STAGE_GEOMETRY_BIT,
    [SWZ_STAGE_PIXEL] = VK_SHADER_STAGE_FRAGMENT_BIT,
    [SWZ_STAGE_COMPUTE] = VK_SHADER_STAGE_COMPUTE_BIT,
};

typedef struct Interface {
    struct vkd3d_shader_interface_info info;
    struct vkd3d_shader_resource_binding bindings[MAX_BINDINGS];
    struct vkd3d_shader_uav_counter_binding counters[MAX_BINDINGS];
    struct vkd3d_shader_transform_feedback_info feedback;
    struct vkd3d_shader_transform_feedback_element elements[MAX_CAPTURES];
    char names[MAX_CAPTURES][NAME_SIZE];
    unsigned stride;
} Interface;

static void describe_bindings(const Stage *stage, int s, Interface *interface)
{
    static const enum vkd3d_shader_descriptor_type types[] = {
        [SWZ_RESOURCE_CONSTANT_BUFFER] = VKD3D_SHADER_DESCRIPTOR_TYPE_CBV,
        [SWZ_RESOURCE_SAMPLER] = VKD3D_SHADER_DESCRIPTOR_TYPE_SAMPLER,
        [SWZ_RESOURCE_TEXTURE] = VKD3D_SHADER_DESCRIPTOR_TYPE_SRV,
        [SWZ_RESOURCE_UAV] = VKD3D_SHADER_DESCRIPTOR_TYPE_UAV};
    interface->info = (struct vkd3d_shader_interface_info){.type = VKD3D_SHADER_STRUCTURE_TYPE_INTERFACE_INFO,
                                                           .bindings = interface->bindings,
                                                           .binding_count = stage->binding_count,
                                                           .uav_counters = interface->counters};
    for (uint32_t i = 0; i < stage->binding_count; i++) {
        const Binding *binding = &stage->bindings[i];
        interface->bindings[i] = (struct vkd3d_shader_resource_binding){
            .type = types[binding->kind],
            .register_space = binding->space,
            .register_index = binding->slot,
            .flags = VKD3D_SHADER_BINDING_FLAG_BUFFER | VKD3D_SHADER_BINDING_FLAG_IMAGE,
            .binding = {0, descriptor_number(s, i), 1}};
        if (has_counter(binding))
            interface->counters[interface->info.uav_counter_count++] =
                (struct vkd3d_shader_uav_counter_binding){.register_space = binding->space,
                                                          .register_index = binding->slot,
                                                          .binding = {0, descriptor_number(s, i) + 1, 1}};
    }
}

static void describe_captures(const Work *work, Interface *interface)
{
    for (uint32_t i = 0; i < work->capture_count; i++) {
        const char *semantic = work->captures[i].semantic;
        size_t length = strlen(semantic);
        while (length > 0 && isdigit((unsigned char)semantic[length - 1]))
            length--;
        memcpy(interface->names[i], semantic, length);
        interface->elements[i] = (struct vkd3d_shader_transform_feedback_element){
            .semantic_name = interface->names[i],
            .semantic_index = (unsigned)atoi(semantic + length),
            .component_count = (uint8_t)work->captures[i].count};
    }
    interface->stride = capture_stride(work);
    interface->feedback = (struct vkd3d_shader_transform_feedback_info){
        .type = VKD3D_SHADER_STRUCTURE_TYPE_TRANSFORM_FEEDBACK_INFO,
        .elements = interface->elements,
        .element_count = work->capture_count,
        .buffer_strides = &interface->stride,
        .buffer_stride_count = 1};
    interface->info.next = &interface->feedback;
}

static bool is_last_stage(const Work *work, int stage)
{
    while (++stage < STAGE_COUNT)
        if (work->stages[stage].bytecode.data)
            return false;
    return true;
}

static bool translate(VulkanJob *job, int s, Failure *failure)
{
    const Stage *stage = &job->work->stages[s];
    Interface interface = {0};
    describe_bindings(stage, s, &interface);
    if (job->work->capture_count && is_last_stage(job->work, s))
        describe_captures(job->work, &interface);
    struct vkd3d_shader_spirv_target_info target = {.type = VKD3D_SHADER_STRUCTURE_TYPE_SPIRV_TARGET_INFO,
                                                    .next = &interface.info,
                                                    .environment = VKD3D_SHADER_SPIRV_ENVIRONMENT_VULKAN_1_0,
                                                    .dual_source_blending = blends_second_output(job->work)};
    // Lavapipe reaches storage buffers faster than texel buffers.
    struct vkd3d_shader_compile_option option = {VKD3D_SHADER_COMPILE_OPTION_BUFFER_UAV,
                                                 VKD3D_SHADER_COMPILE_OPTION_BUFFER_UAV_STORAGE_BUFFER};
    struct vkd3d_shader_compile_info info = {.type = VKD3D_SHADER_STRUCTURE_TYPE_COMPILE_INFO,
                                             .next = &target,
                                             .source = {stage->bytecode.data, stage->bytecode.size},
                                             .source_type = VKD3D_SHADER_SOURCE_DXBC_TPF,
                                             .target_type = VKD3D_SHADER_TARGET_SPIRV_BINARY,
                                             .options = &option,
                                             .option_count = 1};
    struct vkd3d_shader_code spirv;
    if (vkd3d_shader_compile(&info, &spirv, NULL) != VKD3D_OK)
        return refuse(failure, "vkd3d-shader refuses it");
    VkShaderModuleCreateInfo module = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = spirv.size, .pCode = spirv.code};
    must(vkCreateShaderModule(job->device->device, &module, NULL, &job->modules[s]));
    vkd3d_shader_free_shader_code(&spirv);
    return true;
}

static VkPrimitiveTopology topology_of(const Work *work)
{
    static const VkPrimitiveTopology lists[] = {
        [SWZ_TOPOLOGY_TRIANGLE_LIST] = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
        [SWZ_TOPOLOGY_POINT_LIST] = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
        [SWZ_TOPOLOGY_LINE_LIST] = VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
        [SWZ_TOPOLOGY_LINE_LIST_ADJACENT] = VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY,
        [SWZ_TOPOLOGY_TRIANGLE_LIST_ADJACENT] = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY};
    if (work->kind == WORK_CAPTURE)
        return VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    return work->patch_size ? VK_PRIMITIVE_TOPOLOGY_PATCH_LIST : lists[work->topology];
}

static VkResult create_graphics(VulkanJob *job, const VkPipelineShaderStageCreateInfo *stages, uint32_t count)
{
    const Work *work = job->work;
    VkVertexInputAttributeDescription attributes[MAX_ATTRIBUTES];
    for (uint32_t i = 0; i < work->attribute_count; i++)
        attributes[i] = (VkVertexInputAttributeDescription){work->attributes[i].input, 0,
                                                            vulkan_format(work->attributes[i].format),
                                                            work->attributes[i].offset};
    VkFormat formats[SWZ_MAX_TARGETS];
    VkPipelineColorBlendAttachmentState blends[SWZ_MAX_TARGETS];
    for (uint32_t i = 0; i < work->target_count; i++) {
        formats[i] = vulkan_format(work->targets[i].shape.format);
        blends[i] = vulkan_blend(&work->blends[i]);
    }
    VkExtent2D size = target_size(work);
    VkFormat depth_format = vulkan_format(work->depth.shape.format);
    VkPipelineRasterizationStateCreateInfo raster = vulkan_raster(work);
    VkPipelineDepthStencilStateCreateInfo tests = vulkan_tests(work);
    VkPipelineColorBlendStateCreateInfo blending = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount = work->target_count,
        .pAttachments = blends};
    memcpy(blending.blendConstants, work->blends[0].constant, sizeof blending.blendConstants);
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = &(VkPipelineRenderingCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                                                  .colorAttachmentCount = work->target_count,
                                                  .pColorAttachmentFormats = formats,
                                                  .depthAttachmentFormat = depth_format,
                                                  .stencilAttachmentFormat = is_depth_stencil(&work->depth)
                                                                                 ? depth_format
                                                                                 : VK_FORMAT_UNDEFINED},
        .stageCount = count,
        .pStages = stages,
        .pVertexInputState =
            &(VkPipelineVertexInputStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
                .vertexBindingDescriptionCount = work->attribute_count > 0,
                .pVertexBindingDescriptions =
                    &(VkVertexInputBindingDescription){.stride = work->vertex_stride},
                .vertexAttributeDescriptionCount = work->attribute_count,
                .pVertexAttributeDescriptions = attributes},
        .pInputAssemblyState =
            &(VkPipelineInputAssemblyStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                .topology = topology_of(work)},
        .pTessellationState =
            &(VkPipelineTessellationStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
                .patchControlPoints = work->patch_size},
        // A negative height turns y to point up, as in Direct3D.
        .pViewportState =
            &(VkPipelineViewportStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                .viewportCount = 1,
                .pViewports =
                    &(VkViewport){0, (float)size.height, (float)size.width, -(float)size.height, 0, 1},
                .scissorCount = 1,
                .pScissors = &(VkRect2D){.extent = size}},
        .pRasterizationState = &raster,
        .pMultisampleState =
            &(VkPipelineMultisampleStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                .rasterizationSamples = work->target_count ? work->targets[0].shape.samples : 1,
                .pSampleMask = &(VkSampleMask){~work->raster.disabled_samples},
                .alphaToCoverageEnable = work->raster.alpha_to_coverage},
        .pDepthStencilState = &tests,
        .pColorBlendState = &blending,
        .layout = job->layout};
    return vkCreateGraphicsPipelines(job->device->device, VK_NULL_HANDLE, 1, &info, NULL, &job->pipeline);
}

bool create_pipeline(VulkanJob *job, Failure *failure)
{
    VkPipelineShaderStageCreateInfo stages[STAGE_COUNT] = {0};
    uint32_t count = 0;
    for (int s = 0; s < STAGE_COUNT; s++) {
        if (!job->work->stages[s].bytecode.data)
            continue;
        if (!translate(job, s, failure))
            return false;
        stages[count++] =
            (VkPipelineShaderStageCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                                              .stage = vulkan_stages[s],
                                              .module = job->modules[s],
                                              .pName = "main"};
    }
    VkComputePipelineCreateInfo compute = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, .stage = stages[0], .layout = job->layout};
    VkResult result =
        job->work->kind == WORK_DISPATCH
            ? vkCreateComputePipelines(job->device->device, VK_NULL_HANDLE, 1, &compute, NULL, &job->pipeline)
            : create_graphics(job, stages, count);
    return result == VK_SUCCESS || refuse(failure, "lavapipe refuses the SPIR-V");
}
