// What the parts of the Vulkan back end share. It is for lavapipe alone, which runs commands in order on
// coherent memory, and whose images have no layouts.
#pragma once

#include "work.h"

#include <vulkan/vulkan.h>

typedef struct VulkanDevice {
    VkInstance instance;
    VkDevice device;
    VkQueue queue;
    VkCommandPool pool;
} VulkanDevice;

typedef struct Buffer {
    VkBuffer buffer;
    VkBufferView view;
    VkDeviceMemory memory;
    void *mapped;
} Buffer;

// A binding or target. An image's texels pass through `buffer`.
typedef struct Object {
    Buffer buffer, counter;
    VkImage image;
    VkImageView view;
    VkDeviceMemory memory;
    VkSampler sampler;
} Object;

typedef struct VulkanJob {
    VulkanDevice *device;
    Work *work;
    Object bound[STAGE_COUNT][MAX_BINDINGS], targets[SWZ_MAX_TARGETS], depth;
    Buffer vertices, indices, captured, captured_bytes;
    VkShaderModule modules[STAGE_COUNT];
    VkDescriptorSetLayout set_layout;
    VkDescriptorPool descriptor_pool;
    VkDescriptorSet set;
    VkPipelineLayout layout;
    VkPipeline pipeline;
    VkCommandBuffer commands;
} VulkanJob;

// The number of a binding's descriptor. That of its counter is the next.
static inline uint32_t descriptor_number(int stage, uint32_t binding)
{
    return ((uint32_t)stage * MAX_BINDINGS + binding) * 2;
}

static inline bool has_counter(const Binding *binding)
{
    return binding->kind == SWZ_RESOURCE_UAV && binding->surface.shape.stride;
}

// Ends the program on an error that no work can cause.
void must(VkResult result);

void *open_vulkan(const swz_context_options *context, const swz_run_options *run, Failure *failure);
void close_vulkan(void *handle);
VkCommandBuffer begin_commands(const VulkanDevice *device);
void submit_and_wait(const VulkanDevice *device, VkCommandBuffer commands);

// VK_FORMAT_UNDEFINED if formats.def lacks it.
VkFormat vulkan_format(swz_format format);
Buffer create_buffer(const VulkanDevice *device, Bytes bytes, VkFormat view_format);
void destroy_buffer(const VulkanDevice *device, const Buffer *buffer);
bool create_surface(const VulkanDevice *device, const Surface *surface, VkImageUsageFlags usage,
                    Object *object, Failure *failure);
void read_surface(const VulkanDevice *device, const Object *object, Surface *surface);
void destroy_object(const VulkanDevice *device, const Object *object);

// Makes every stage's objects, and the descriptor set and pipeline layout that hold them.
bool create_bindings(VulkanJob *job, Failure *failure);
bool create_pipeline(VulkanJob *job, Failure *failure);

// vulkan_states.c
VkPipelineColorBlendAttachmentState vulkan_blend(const swz_blend *blend);
VkPipelineDepthStencilStateCreateInfo vulkan_tests(const Work *work);
VkPipelineRasterizationStateCreateInfo vulkan_raster(const Work *work);
bool blends_second_output(const Work *work);

extern const VkShaderStageFlagBits vulkan_stages[STAGE_COUNT];

static inline VkExtent2D target_size(const Work *work)
{
    const swz_resource_options *shape = &work->targets[0].shape;
    return work->target_count ? (VkExtent2D){shape->width, shape->height} : (VkExtent2D){1, 1};
}
