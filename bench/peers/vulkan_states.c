// A work's fixed-function states, as Vulkan spells them.
#include "vulkan.h"

VkPipelineColorBlendAttachmentState vulkan_blend(const swz_blend *blend)
{
#define FACTOR(ours, theirs)                       \
    [SWZ_BLEND_##ours] = VK_BLEND_FACTOR_##theirs, \
    [SWZ_BLEND_INVERSE_##ours] = VK_BLEND_FACTOR_ONE_MINUS_##theirs
    static const VkBlendFactor factors[] = {[SWZ_BLEND_ZERO] = VK_BLEND_FACTOR_ZERO,
                                            [SWZ_BLEND_ONE] = VK_BLEND_FACTOR_ONE,
                                            FACTOR(SOURCE_COLOR, SRC_COLOR),
                                            FACTOR(SOURCE_ALPHA, SRC_ALPHA),
                                            FACTOR(TARGET_COLOR, DST_COLOR),
                                            FACTOR(TARGET_ALPHA, DST_ALPHA),
                                            FACTOR(CONSTANT, CONSTANT_COLOR),
                                            FACTOR(SECOND_COLOR, SRC1_COLOR),
                                            FACTOR(SECOND_ALPHA, SRC1_ALPHA),
                                            [SWZ_BLEND_SOURCE_ALPHA_SATURATED] =
                                                VK_BLEND_FACTOR_SRC_ALPHA_SATURATE};
    static const VkBlendOp operations[] = {[SWZ_BLEND_ADD] = VK_BLEND_OP_ADD,
                                           [SWZ_BLEND_SUBTRACT] = VK_BLEND_OP_SUBTRACT,
                                           [SWZ_BLEND_REVERSE_SUBTRACT] = VK_BLEND_OP_REVERSE_SUBTRACT,
                                           [SWZ_BLEND_MIN] = VK_BLEND_OP_MIN,
                                           [SWZ_BLEND_MAX] = VK_BLEND_OP_MAX};
    return (VkPipelineColorBlendAttachmentState){.blendEnable = blend->color_operation != SWZ_BLEND_OFF,
                                                 .srcColorBlendFactor = factors[blend->source_color],
                                                 .dstColorBlendFactor = factors[blend->target_color],
                                                 .colorBlendOp = operations[blend->color_operation],
                                                 .srcAlphaBlendFactor = factors[blend->source_alpha],
                                                 .dstAlphaBlendFactor = factors[blend->target_alpha],
                                                 .alphaBlendOp = operations[blend->alpha_operation],
                                                 .colorWriteMask = ~blend->disabled_channels & 0xf};
}

bool blends_second_output(const Work *work)
{
    VkPipelineColorBlendAttachmentState blend = vulkan_blend(&work->blends[0]);
    const VkBlendFactor first = VK_BLEND_FACTOR_SRC1_COLOR; // and all after it
    return blend.srcColorBlendFactor >= first || blend.dstColorBlendFactor >= first ||
           blend.srcAlphaBlendFactor >= first || blend.dstAlphaBlendFactor >= first;
}

// Comparisons and stencil operations are in the same order in both APIs.
static VkCompareOp vulkan_comparison(swz_comparison comparison)
{
    return comparison == SWZ_COMPARE_NONE ? VK_COMPARE_OP_ALWAYS
                                          : (VkCompareOp)(comparison - SWZ_COMPARE_NEVER);
}

static VkStencilOpState vulkan_face(const swz_stencil *stencil, const swz_stencil_face *face)
{
    return (VkStencilOpState){.failOp = (VkStencilOp)face->fail,
                              .passOp = (VkStencilOp)face->pass,
                              .depthFailOp = (VkStencilOp)face->depth_fail,
                              .compareOp = vulkan_comparison(face->test),
                              .compareMask = ~stencil->disabled_read_bits & UINT8_MAX,
                              .writeMask = face->test ? ~stencil->disabled_write_bits & UINT8_MAX : 0,
                              .reference = stencil->reference};
}

VkPipelineDepthStencilStateCreateInfo vulkan_tests(const Work *work)
{
    swz_raster_state raster = raster_state_of(work);
    return (VkPipelineDepthStencilStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
        .depthTestEnable = raster.depth_test != SWZ_COMPARE_NONE,
        .depthWriteEnable = !raster.no_depth_write,
        .depthCompareOp = vulkan_comparison(raster.depth_test),
        .stencilTestEnable = work->stencil.size != 0,
        .front = vulkan_face(&work->stencil, &work->stencil.front),
        .back = vulkan_face(&work->stencil, &work->stencil.back)};
}

VkPipelineRasterizationStateCreateInfo vulkan_raster(const Work *work)
{
    static const VkCullModeFlags culls[] = {
        [SWZ_CULL_BACK] = VK_CULL_MODE_BACK_BIT, [SWZ_CULL_FRONT] = VK_CULL_MODE_FRONT_BIT};
    return (VkPipelineRasterizationStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .rasterizerDiscardEnable = work->kind != WORK_DRAW,
        .cullMode = culls[work->raster.cull],
        .frontFace = work->raster.front_is_counterclockwise ? VK_FRONT_FACE_COUNTER_CLOCKWISE
                                                            : VK_FRONT_FACE_CLOCKWISE,
        .lineWidth = 1};
}
