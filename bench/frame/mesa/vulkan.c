// An SM4/5 pass through lavapipe, whose images have no layouts. Its commands are recorded once.
#include "api.h"

#include "peers/vulkan.h"

#include <string.h>

#define EXTENSION(name) ((PFN_##name)vkGetDeviceProcAddr(device->device, #name))

typedef struct Image {
    VkImage image;
    VkImageView view;
    Buffer staging;
} Image;

static VulkanDevice *device;
static Image textures[MOST_TEXTURES], colour, depth;
static VkSampler samplers[TEXTURE_SLOTS];
static Buffer buffer, uniforms[SHADER_KINDS];
static VkDescriptorSetLayout set_layout;
static VkPipelineLayout layout;
static VkCommandBuffer restoring, running;

static VkFormat format_of(swz_format format)
{
    switch (format) {
#define FORMAT(name, vulkan, internal, layout, type) \
    case SWZ_FORMAT_##name:                          \
        return VK_FORMAT_##vulkan;
#include "formats.def"
#undef FORMAT
    case SWZ_FORMAT_NONE: return VK_FORMAT_UNDEFINED;
    default: die("formats.def lacks %s", swz_format_get_info(format)->name);
    }
}

static const char *open_lavapipe(Failure *failure)
{
    static VkPhysicalDeviceDriverProperties driver = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
    device = open_vulkan(NULL, NULL, failure);
    if (!device)
        return NULL;
    VkPhysicalDevice all[16];
    uint32_t count = sizeof all / sizeof *all;
    vkEnumeratePhysicalDevices(device->instance, &count, all);
    for (uint32_t i = 0; i < count && driver.driverID != VK_DRIVER_ID_MESA_LLVMPIPE; i++)
        vkGetPhysicalDeviceProperties2(
            all[i], &(VkPhysicalDeviceProperties2){.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                                                   .pNext = &driver});
    return driver.driverInfo;
}

// ---- Images ----

static VkImageAspectFlags aspect_of(const Picture *picture)
{
    return picture->format == SWZ_FORMAT_D32_FLOAT ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT;
}

static void record_copy(VkCommandBuffer commands, const Image *image, const Picture *picture, bool uploads)
{
    for (uint32_t i = 0; i < picture->faces * picture->levels; i++) {
        Level at = picture_level(picture, i);
        VkBufferImageCopy region = {.bufferOffset = at.offset,
                                    .imageSubresource = {aspect_of(picture), at.level, at.layer, 1},
                                    .imageExtent = {at.width, at.height, 1}};
        VkBuffer staging = image->staging.buffer;
        if (uploads)
            vkCmdCopyBufferToImage(commands, staging, image->image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
        else
            vkCmdCopyImageToBuffer(commands, image->image, VK_IMAGE_LAYOUT_GENERAL, staging, 1, &region);
    }
}

static void copy_now(const Image *image, const Picture *picture, bool uploads)
{
    VkCommandBuffer commands = begin_commands(device);
    record_copy(commands, image, picture, uploads);
    must(vkEndCommandBuffer(commands));
    submit_and_wait(device, commands);
}

static Image make_image(const Picture *picture, VkImageUsageFlags usage)
{
    Image made = {0};
    if (!picture->format)
        return made;
    bool is_cube = picture->faces == CUBE_FACES;
    VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                              .flags = is_cube ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0,
                              .imageType = VK_IMAGE_TYPE_2D,
                              .format = format_of(picture->format),
                              .extent = {picture->width, picture->height, 1},
                              .mipLevels = picture->levels,
                              .arrayLayers = picture->faces,
                              .samples = VK_SAMPLE_COUNT_1_BIT,
                              .usage =
                                  VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | usage};
    must(vkCreateImage(device->device, &info, NULL, &made.image));
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(device->device, made.image, &needs);
    VkDeviceMemory memory;
    must(vkAllocateMemory(
        device->device, &(VkMemoryAllocateInfo){VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size, 0},
        NULL, &memory));
    must(vkBindImageMemory(device->device, made.image, memory, 0));
    VkImageViewCreateInfo view = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = made.image,
        .viewType = is_cube ? VK_IMAGE_VIEW_TYPE_CUBE : VK_IMAGE_VIEW_TYPE_2D,
        .format = info.format,
        .subresourceRange = {aspect_of(picture), 0, picture->levels, 0, picture->faces}};
    must(vkCreateImageView(device->device, &view, NULL, &made.view));
    Bytes texels = picture->texels.size ? picture->texels : allocate_bytes(picture_level(picture, 0).size);
    made.staging = create_buffer(device, texels, VK_FORMAT_UNDEFINED);
    copy_now(&made, picture, true);
    return made;
}

// ---- Descriptors ----

static VkSampler make_sampler(const swz_sampler *state)
{
    VkSamplerAddressMode address = state->address[0] == SWZ_ADDRESS_WRAP
                                       ? VK_SAMPLER_ADDRESS_MODE_REPEAT
                                       : VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    VkSamplerCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                .magFilter = (VkFilter)state->mag_filter,
                                .minFilter = (VkFilter)state->min_filter,
                                .mipmapMode = (VkSamplerMipmapMode)state->mip_filter,
                                .addressModeU = address,
                                .addressModeV = address,
                                .compareEnable = state->comparison != SWZ_COMPARE_NONE,
                                .compareOp = VK_COMPARE_OP_LESS_OR_EQUAL,
                                .maxLod = VK_LOD_CLAMP_NONE};
    VkSampler sampler;
    must(vkCreateSampler(device->device, &info, NULL, &sampler));
    return sampler;
}

static VkDescriptorType type_of(uint32_t descriptor)
{
    return descriptor < FIRST_SAMPLER       ? VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE
           : descriptor < FIRST_CONSTANTS   ? VK_DESCRIPTOR_TYPE_SAMPLER
           : descriptor < BUFFER_DESCRIPTOR ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC
                                            : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
}

// The stage that uses the descriptor, or 0. Lavapipe binds all that a stage may see, on each draw.
static VkShaderStageFlags user_of(const Pass *pass, uint32_t descriptor)
{
    static const VkShaderStageFlags stages[SHADER_KINDS] = {
        VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_FRAGMENT_BIT, VK_SHADER_STAGE_COMPUTE_BIT};
    if (descriptor == BUFFER_DESCRIPTOR)
        return pass->groups[0] ? stages[COMPUTE_SHADER] : 0;
    if (descriptor >= FIRST_CONSTANTS)
        return pass->shaders[descriptor - FIRST_CONSTANTS].constants.size
                   ? stages[descriptor - FIRST_CONSTANTS]
                   : 0;
    bool is_used = descriptor < FIRST_SAMPLER ? descriptor < pass->slot_count
                                              : descriptor - FIRST_SAMPLER < pass->sampler_count;
    return is_used ? stages[pass->groups[0] ? COMPUTE_SHADER : PIXEL_SHADER] : 0;
}

static void make_layouts(const Pass *pass)
{
    VkDescriptorSetLayoutBinding bindings[DESCRIPTOR_COUNT];
    VkDescriptorSetLayoutCreateInfo set = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                           .pBindings = bindings};
    for (uint32_t i = 0; i < DESCRIPTOR_COUNT; i++)
        if (user_of(pass, i))
            bindings[set.bindingCount++] =
                (VkDescriptorSetLayoutBinding){i, type_of(i), 1, user_of(pass, i), NULL};
    must(vkCreateDescriptorSetLayout(device->device, &set, NULL, &set_layout));
    VkPipelineLayoutCreateInfo info = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                       .setLayoutCount = 1,
                                       .pSetLayouts = &set_layout};
    must(vkCreatePipelineLayout(device->device, &info, NULL, &layout));
}

static void write_descriptor(const Pass *pass, const PassDraw *draw, VkDescriptorSet set, uint32_t number)
{
    VkDescriptorImageInfo image = {.imageLayout = VK_IMAGE_LAYOUT_GENERAL};
    VkDescriptorBufferInfo range = {buffer.buffer, 0, VK_WHOLE_SIZE};
    if (number < FIRST_SAMPLER)
        image.imageView = textures[draw->textures[number]].view;
    else if (number < FIRST_CONSTANTS)
        image.sampler = samplers[number - FIRST_SAMPLER];
    else if (number < BUFFER_DESCRIPTOR)
        range = (VkDescriptorBufferInfo){uniforms[number - FIRST_CONSTANTS].buffer, 0,
                                         uniform_pitch(pass, (int)number - FIRST_CONSTANTS)};
    VkWriteDescriptorSet write = {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                  .dstSet = set,
                                  .dstBinding = number,
                                  .descriptorCount = 1,
                                  .descriptorType = type_of(number),
                                  .pImageInfo = &image,
                                  .pBufferInfo = &range};
    vkUpdateDescriptorSets(device->device, 1, &write, 0, NULL);
}

static VkDescriptorSet make_set(const Pass *pass, const PassDraw *draw)
{
    VkDescriptorPoolSize sizes[DESCRIPTOR_COUNT];
    for (uint32_t i = 0; i < DESCRIPTOR_COUNT; i++)
        sizes[i] = (VkDescriptorPoolSize){type_of(i), 1};
    VkDescriptorPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                       .maxSets = 1,
                                       .poolSizeCount = DESCRIPTOR_COUNT,
                                       .pPoolSizes = sizes};
    VkDescriptorSetAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                        .descriptorSetCount = 1,
                                        .pSetLayouts = &set_layout};
    VkDescriptorSet set;
    must(vkCreateDescriptorPool(device->device, &pool, NULL, &info.descriptorPool));
    must(vkAllocateDescriptorSets(device->device, &info, &set));
    for (uint32_t i = 0; i < DESCRIPTOR_COUNT; i++)
        if (user_of(pass, i))
            write_descriptor(pass, draw, set, i);
    return set;
}

// ---- The pipeline ----

static VkPipelineShaderStageCreateInfo make_stage(const Pass *pass, int shader, VkShaderStageFlagBits kind)
{
    Bytes spirv = to_spirv(pass, shader, false);
    VkShaderModuleCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = spirv.size, .pCode = spirv.data};
    VkPipelineShaderStageCreateInfo stage = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = kind, .pName = "main"};
    must(vkCreateShaderModule(device->device, &info, NULL, &stage.module));
    return stage;
}

static VkExtent2D extent_of(const Pass *pass)
{
    const Picture *picture = result_picture(pass);
    return picture ? (VkExtent2D){picture->width, picture->height} : (VkExtent2D){1, 1};
}

static VkPipeline make_compute_pipeline(const Pass *pass)
{
    VkComputePipelineCreateInfo info = {.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                        .layout = layout,
                                        .stage =
                                            make_stage(pass, COMPUTE_SHADER, VK_SHADER_STAGE_COMPUTE_BIT)};
    VkPipeline pipeline;
    must(vkCreateComputePipelines(device->device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    return pipeline;
}

static VkPipeline make_graphics_pipeline(const Pass *pass)
{
    VkPipelineShaderStageCreateInfo stages[2] = {make_stage(pass, VERTEX_SHADER, VK_SHADER_STAGE_VERTEX_BIT)};
    uint32_t colours = colour.image ? 1 : 0;
    if (colours)
        stages[1] = make_stage(pass, PIXEL_SHADER, VK_SHADER_STAGE_FRAGMENT_BIT);
    VkVertexInputAttributeDescription attributes[MAX_ATTRIBUTES];
    for (uint32_t i = 0; i < pass->attribute_count; i++)
        attributes[i] = (VkVertexInputAttributeDescription){
            pass->attributes[i].input, 0, format_of(pass->attributes[i].format), pass->attributes[i].offset};
    VkPipelineVertexInputStateCreateInfo input = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
        .vertexBindingDescriptionCount = pass->vertices.size > 0,
        .pVertexBindingDescriptions = &(VkVertexInputBindingDescription){.stride = pass->vertex_stride},
        .vertexAttributeDescriptionCount = pass->attribute_count,
        .pVertexAttributeDescriptions = attributes};
    VkPipelineInputAssemblyStateCreateInfo assembly = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology =
            pass->capture_count ? VK_PRIMITIVE_TOPOLOGY_POINT_LIST : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    VkRect2D whole = {.extent = extent_of(pass)};
    float height = (float)whole.extent.height; // which is negated to make y point up
    VkPipelineViewportStateCreateInfo viewport = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
        .viewportCount = 1,
        .pViewports = &(VkViewport){0, height, (float)whole.extent.width, -height, 0, 1},
        .scissorCount = 1,
        .pScissors = &whole};
    VkPipelineRasterizationStateCreateInfo raster = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .rasterizerDiscardEnable = pass->capture_count > 0,
        .cullMode = pass->culls ? VK_CULL_MODE_BACK_BIT : VK_CULL_MODE_NONE,
        .frontFace = VK_FRONT_FACE_CLOCKWISE,
        .lineWidth = 1};
    VkPipelineMultisampleStateCreateInfo samples = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
    VkPipelineDepthStencilStateCreateInfo test = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
        .depthTestEnable = depth.image != NULL,
        .depthWriteEnable = depth.image && !pass->blends,
        .depthCompareOp = VK_COMPARE_OP_LESS};
    const VkColorComponentFlags every_channel = 0xf;
    const VkBlendFactor source = VK_BLEND_FACTOR_SRC_ALPHA, target = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA;
    VkPipelineColorBlendStateCreateInfo blend = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount = colours,
        .pAttachments = &(VkPipelineColorBlendAttachmentState){
            pass->blends, source, target, VK_BLEND_OP_ADD, source, target, VK_BLEND_OP_ADD, every_channel}};
    VkPipelineRenderingCreateInfo targets = {.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                                             .colorAttachmentCount = colours,
                                             .pColorAttachmentFormats =
                                                 &(VkFormat){format_of(pass->colour.format)},
                                             .depthAttachmentFormat = format_of(pass->depth.format)};
    VkGraphicsPipelineCreateInfo info = {.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                         .pNext = &targets,
                                         .stageCount = 1 + colours,
                                         .pStages = stages,
                                         .pVertexInputState = &input,
                                         .pInputAssemblyState = &assembly,
                                         .pViewportState = &viewport,
                                         .pRasterizationState = &raster,
                                         .pMultisampleState = &samples,
                                         .pDepthStencilState = &test,
                                         .pColorBlendState = &blend,
                                         .layout = layout};
    VkPipeline pipeline;
    must(vkCreateGraphicsPipelines(device->device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    return pipeline;
}

// ---- Commands ----

static void begin_rendering(VkCommandBuffer commands, const Pass *pass, bool clears)
{
    VkRenderingAttachmentInfo of_colour = {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                           .imageView = colour.view,
                                           .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                           .loadOp = clears ? VK_ATTACHMENT_LOAD_OP_CLEAR
                                                            : VK_ATTACHMENT_LOAD_OP_LOAD};
    VkRenderingAttachmentInfo of_depth = of_colour;
    of_depth.imageView = depth.view;
    of_depth.clearValue.depthStencil.depth = 1;
    vkCmdBeginRendering(commands, &(VkRenderingInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                                     .renderArea.extent = extent_of(pass),
                                                     .layerCount = 1,
                                                     .colorAttachmentCount = colour.view ? 1 : 0,
                                                     .pColorAttachments = &of_colour,
                                                     .pDepthAttachment = depth.view ? &of_depth : NULL});
}

static void record_restoring(const Pass *pass)
{
    restoring = begin_commands(device);
    if (pass->start == START_FROM_TEXELS) {
        record_copy(restoring, &colour, &pass->colour, true);
        record_copy(restoring, &depth, &pass->depth, true);
    } else if (pass->start == START_CLEARED && pass->buffer_size) {
        vkCmdFillBuffer(restoring, buffer.buffer, 0, VK_WHOLE_SIZE, 0);
    } else if (pass->start == START_CLEARED) {
        begin_rendering(restoring, pass, true);
        vkCmdEndRendering(restoring);
    }
    must(vkEndCommandBuffer(restoring));
}

static void record_draw(const Pass *pass, const PassDraw *draw)
{
    if (pass->groups[0]) {
        vkCmdDispatch(running, pass->groups[0], pass->groups[1], pass->groups[2]);
    } else if (pass->capture_count) {
        EXTENSION(vkCmdBindTransformFeedbackBuffersEXT)
        (running, 0, 1, &buffer.buffer, &(VkDeviceSize){0}, &(VkDeviceSize){pass->buffer_size});
        EXTENSION(vkCmdBeginTransformFeedbackEXT)(running, 0, 0, NULL, NULL);
        vkCmdDraw(running, draw->count, 1, 0, 0);
        EXTENSION(vkCmdEndTransformFeedbackEXT)(running, 0, 0, NULL, NULL);
    } else if (pass->index_bytes) {
        vkCmdDrawIndexed(running, draw->count, 1, draw->first, (int32_t)draw->base_vertex, 0);
    } else {
        vkCmdDraw(running, draw->count, 1, 0, 0);
    }
}

static void record_draws(const Pass *pass, VkPipelineBindPoint point, VkPipeline pipeline)
{
    vkCmdBindPipeline(running, point, pipeline);
    const PassDraw *draws = pass->draws.data;
    VkDescriptorSet set = VK_NULL_HANDLE;
    for (size_t i = 0; i < draw_count(pass); i++) {
        if (changes_textures(pass, i))
            set = make_set(pass, &draws[i]);
        uint32_t offsets[SHADER_KINDS], count = 0;
        for (int shader = 0; shader < SHADER_KINDS; shader++)
            if (pass->shaders[shader].constants.size)
                offsets[count++] = (uint32_t)(i * uniform_pitch(pass, shader));
        vkCmdBindDescriptorSets(running, point, layout, 0, 1, &set, count, offsets);
        record_draw(pass, &draws[i]);
    }
}

static void record_running(const Pass *pass)
{
    running = begin_commands(device);
    Buffer vertices = create_buffer(device, pass->vertices, VK_FORMAT_UNDEFINED);
    Buffer indices = create_buffer(device, pass->indices, VK_FORMAT_UNDEFINED);
    if (vertices.buffer)
        vkCmdBindVertexBuffers(running, 0, 1, &vertices.buffer, &(VkDeviceSize){0});
    if (indices.buffer)
        vkCmdBindIndexBuffer(running, indices.buffer, 0,
                             pass->index_bytes == sizeof(uint32_t) ? VK_INDEX_TYPE_UINT32
                                                                   : VK_INDEX_TYPE_UINT16);
    if (pass->groups[0]) {
        record_draws(pass, VK_PIPELINE_BIND_POINT_COMPUTE, make_compute_pipeline(pass));
    } else {
        begin_rendering(running, pass, pass->start == START_WITH_TIMED_CLEAR);
        record_draws(pass, VK_PIPELINE_BIND_POINT_GRAPHICS, make_graphics_pipeline(pass));
        vkCmdEndRendering(running);
    }
    must(vkEndCommandBuffer(running));
}

static void prepare(const Pass *pass)
{
    for (uint32_t i = 0; i < pass->texture_count; i++)
        textures[i] = make_image(&pass->textures[i], VK_IMAGE_USAGE_SAMPLED_BIT);
    for (uint32_t i = 0; i < pass->sampler_count; i++)
        samplers[i] = make_sampler(&pass->samplers[i]);
    for (int i = 0; i < SHADER_KINDS; i++)
        uniforms[i] = create_buffer(device, uniform_blocks(pass, i), VK_FORMAT_UNDEFINED);
    colour = make_image(&pass->colour, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
    depth = make_image(&pass->depth, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
    buffer = create_buffer(device, allocate_bytes(pass->buffer_size), VK_FORMAT_UNDEFINED);
    make_layouts(pass);
    record_restoring(pass);
    record_running(pass);
}

static void restore(const Pass *pass)
{
    (void)pass;
    submit_and_wait(device, restoring);
}

static void run(const Pass *pass)
{
    (void)pass;
    submit_and_wait(device, running);
}

// A target's staging buffer holds its start, so the result goes through another.
static void read_result(const Pass *pass, void *result)
{
    Image image = colour.image ? colour : depth;
    if (image.image) {
        image.staging = create_buffer(device, allocate_bytes(result_size(pass)), VK_FORMAT_UNDEFINED);
        copy_now(&image, result_picture(pass), false);
    }
    memcpy(result, image.image ? image.staging.mapped : buffer.mapped, result_size(pass));
}

const Api vulkan_api = {open_lavapipe, prepare, restore, run, read_result};
