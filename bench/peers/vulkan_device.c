// Lavapipe's device, buffers and images.
#include "vulkan.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DEVICES = 16 };

void must(VkResult result)
{
    if (result == VK_SUCCESS)
        return;
    fprintf(stderr, "Vulkan failed with %d\n", result);
    abort();
}

static VkPhysicalDevice find_cpu(VkInstance instance)
{
    VkPhysicalDevice devices[MAX_DEVICES];
    uint32_t count = MAX_DEVICES;
    if (vkEnumeratePhysicalDevices(instance, &count, devices) < 0)
        return NULL;
    for (uint32_t i = 0; i < count; i++) {
        VkPhysicalDeviceProperties properties;
        vkGetPhysicalDeviceProperties(devices[i], &properties);
        if (properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU && strstr(properties.deviceName, "llvmpipe"))
            return devices[i];
    }
    return NULL;
}

// With every feature that it has.
static VkResult create_device(VkPhysicalDevice cpu, VkDevice *device)
{
    VkPhysicalDeviceTransformFeedbackFeaturesEXT feedback = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT};
    VkPhysicalDeviceVulkan13Features v13 = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                            .pNext = &feedback};
    VkPhysicalDeviceVulkan12Features v12 = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
                                            .pNext = &v13};
    VkPhysicalDeviceVulkan11Features v11 = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES,
                                            .pNext = &v12};
    VkPhysicalDeviceFeatures2 features = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2,
                                          .pNext = &v11};
    vkGetPhysicalDeviceFeatures2(cpu, &features);
    VkDeviceQueueCreateInfo queue = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                     .queueCount = 1,
                                     .pQueuePriorities = &(float){1}};
    const char *extension = VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME;
    VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                               .pNext = &features,
                               .queueCreateInfoCount = 1,
                               .pQueueCreateInfos = &queue,
                               .enabledExtensionCount = 1,
                               .ppEnabledExtensionNames = &extension};
    return vkCreateDevice(cpu, &info, NULL, device);
}

void *open_vulkan(const swz_context_options *context, const swz_run_options *run, Failure *failure)
{
    (void)context, (void)run;
    VulkanDevice *device = allocate_bytes(sizeof *device).data;
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                     .apiVersion = VK_API_VERSION_1_3};
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                 .pApplicationInfo = &application};
    VkPhysicalDevice cpu =
        vkCreateInstance(&info, NULL, &device->instance) == VK_SUCCESS ? find_cpu(device->instance) : NULL;
    if (!cpu || create_device(cpu, &device->device) != VK_SUCCESS) {
        refuse(failure, "there is no lavapipe with Vulkan 1.3; install Mesa's Vulkan drivers");
        vkDestroyInstance(device->instance, NULL);
        free(device);
        return NULL;
    }
    vkGetDeviceQueue(device->device, 0, 0, &device->queue);
    VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
    must(vkCreateCommandPool(device->device, &pool, NULL, &device->pool));
    return device;
}

void close_vulkan(void *handle)
{
    VulkanDevice *device = handle;
    vkDestroyCommandPool(device->device, device->pool, NULL);
    vkDestroyDevice(device->device, NULL);
    vkDestroyInstance(device->instance, NULL);
    free(device);
}

VkCommandBuffer begin_commands(const VulkanDevice *device)
{
    VkCommandBufferAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                        .commandPool = device->pool,
                                        .commandBufferCount = 1};
    VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    VkCommandBuffer commands;
    must(vkAllocateCommandBuffers(device->device, &info, &commands));
    must(vkBeginCommandBuffer(commands, &begin));
    return commands;
}

void submit_and_wait(const VulkanDevice *device, VkCommandBuffer commands)
{
    VkSubmitInfo info = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    must(vkQueueSubmit(device->queue, 1, &info, VK_NULL_HANDLE));
    must(vkQueueWaitIdle(device->queue));
}

VkFormat vulkan_format(swz_format format)
{
    switch (format) {
#define FORMAT(name, vulkan, internal, layout, type) \
    case SWZ_FORMAT_##name:                          \
        return VK_FORMAT_##vulkan;
#include "formats.def"
#undef FORMAT
    default: return VK_FORMAT_UNDEFINED;
    }
}

// Lavapipe has one type of memory.
static VkDeviceMemory allocate_memory(const VulkanDevice *device, VkMemoryRequirements needs)
{
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                 .allocationSize = needs.size};
    VkDeviceMemory memory;
    must(vkAllocateMemory(device->device, &info, NULL, &memory));
    return memory;
}

Buffer create_buffer(const VulkanDevice *device, Bytes bytes, VkFormat view_format)
{
    Buffer buffer = {0};
    if (!bytes.size)
        return buffer;
    VkBufferCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .size = bytes.size,
        .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                 VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT |
                 VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
                 VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
                 VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT |
                 VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT};
    must(vkCreateBuffer(device->device, &info, NULL, &buffer.buffer));
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(device->device, buffer.buffer, &needs);
    buffer.memory = allocate_memory(device, needs);
    must(vkBindBufferMemory(device->device, buffer.buffer, buffer.memory, 0));
    must(vkMapMemory(device->device, buffer.memory, 0, VK_WHOLE_SIZE, 0, &buffer.mapped));
    memcpy(buffer.mapped, bytes.data, bytes.size);
    VkBufferViewCreateInfo view = {.sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
                                   .buffer = buffer.buffer,
                                   .format = view_format,
                                   .range = bytes.size};
    if (view_format != VK_FORMAT_UNDEFINED)
        must(vkCreateBufferView(device->device, &view, NULL, &buffer.view));
    return buffer;
}

void destroy_buffer(const VulkanDevice *device, const Buffer *buffer)
{
    vkDestroyBufferView(device->device, buffer->view, NULL);
    vkDestroyBuffer(device->device, buffer->buffer, NULL);
    vkFreeMemory(device->device, buffer->memory, NULL);
}

static VkImageAspectFlags aspect_of(const Surface *surface)
{
    if (is_depth_stencil(surface))
        return VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    return swz_format_get_info(surface->shape.format)->is_depth ? VK_IMAGE_ASPECT_DEPTH_BIT
                                                                : VK_IMAGE_ASPECT_COLOR_BIT;
}

// Vulkan copies no single sample, and parts depth from stencil. Lavapipe keeps such an image as one plain
// image for each sample, with texels as Direct3D packs them, so this reaches into its memory.
static void transfer_samples(const VulkanDevice *device, const Object *object, const Surface *surface,
                             bool upload)
{
    const swz_resource_options *shape = &surface->shape;
    size_t bytes = swz_format_get_info(shape->format)->bytes;
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(device->device, object->image, &needs);
    void *image;
    must(vkMapMemory(device->device, object->memory, 0, VK_WHOLE_SIZE, 0, &image));
    char *ours = object->buffer.mapped;
    for (uint32_t layer = 0; layer < shape->layers; layer++) {
        VkSubresourceLayout layout;
        vkGetImageSubresourceLayout(device->device, object->image,
                                    &(VkImageSubresource){aspect_of(surface), 0, layer}, &layout);
        for (size_t i = 0; i < (size_t)shape->width * shape->height * shape->samples; i++, ours += bytes) {
            size_t sample = i % shape->samples, pixel = i / shape->samples;
            char *theirs = (char *)image + sample * (needs.size / shape->samples) + layout.offset +
                           pixel / shape->width * layout.rowPitch + pixel % shape->width * bytes;
            memcpy(upload ? theirs : ours, upload ? ours : theirs, bytes);
        }
    }
    vkUnmapMemory(device->device, object->memory);
}

static void transfer(const VulkanDevice *device, const Object *object, const Surface *surface, bool upload)
{
    if (surface->shape.samples > 1 || is_depth_stencil(surface)) {
        transfer_samples(device, object, surface, upload);
        return;
    }
    VkCommandBuffer commands = begin_commands(device);
    for (uint32_t i = 0; i < surface->shape.layers * surface->shape.levels; i++) {
        Level at = surface_level(surface, i);
        VkBufferImageCopy copy = {.bufferOffset = at.offset,
                                  .imageSubresource = {aspect_of(surface), at.level, at.layer, 1},
                                  .imageExtent = {at.width, at.height, at.depth}};
        if (upload)
            vkCmdCopyBufferToImage(commands, object->buffer.buffer, object->image, VK_IMAGE_LAYOUT_GENERAL, 1,
                                   &copy);
        else
            vkCmdCopyImageToBuffer(commands, object->image, VK_IMAGE_LAYOUT_GENERAL, object->buffer.buffer, 1,
                                   &copy);
    }
    must(vkEndCommandBuffer(commands));
    submit_and_wait(device, commands);
    vkFreeCommandBuffers(device->device, device->pool, 1, &commands);
}

static void create_image(const VulkanDevice *device, const Surface *surface, VkImageUsageFlags usage,
                         Object *object)
{
    static const struct {
        VkImageType image;
        VkImageViewType view, array_view;
    } types[] = {
        [SWZ_DIMENSION_1D] = {VK_IMAGE_TYPE_1D, VK_IMAGE_VIEW_TYPE_1D, VK_IMAGE_VIEW_TYPE_1D_ARRAY},
        [SWZ_DIMENSION_2D] = {VK_IMAGE_TYPE_2D, VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_VIEW_TYPE_2D_ARRAY},
        [SWZ_DIMENSION_3D] = {VK_IMAGE_TYPE_3D, VK_IMAGE_VIEW_TYPE_3D, VK_IMAGE_VIEW_TYPE_3D},
        [SWZ_DIMENSION_CUBE] = {VK_IMAGE_TYPE_2D, VK_IMAGE_VIEW_TYPE_CUBE, VK_IMAGE_VIEW_TYPE_CUBE_ARRAY},
    };
    const swz_resource_options *shape = &surface->shape;
    VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .flags = shape->dimension == SWZ_DIMENSION_CUBE ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0,
        .imageType = types[shape->dimension].image,
        .format = vulkan_format(shape->format),
        .extent = {shape->width, shape->height, shape->depth},
        .mipLevels = shape->levels,
        .arrayLayers = shape->layers,
        .samples = shape->samples,
        .usage = usage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
    must(vkCreateImage(device->device, &info, NULL, &object->image));
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(device->device, object->image, &needs);
    object->memory = allocate_memory(device, needs);
    must(vkBindImageMemory(device->device, object->image, object->memory, 0));
    VkImageViewCreateInfo view = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = object->image,
        .viewType = surface->is_array ? types[shape->dimension].array_view : types[shape->dimension].view,
        .format = info.format,
        .subresourceRange = {aspect_of(surface), 0, shape->levels, 0, shape->layers}};
    must(vkCreateImageView(device->device, &view, NULL, &object->view));
    transfer(device, object, surface, true);
}

bool create_surface(const VulkanDevice *device, const Surface *surface, VkImageUsageFlags usage,
                    Object *object, Failure *failure)
{
    const swz_resource_options *shape = &surface->shape;
    VkFormat format = shape->format == SWZ_FORMAT_NONE ? VK_FORMAT_R32_UINT : vulkan_format(shape->format);
    if (format == VK_FORMAT_UNDEFINED)
        return refuse(failure, "a format that formats.def lacks");
    bool is_buffer = shape->dimension == SWZ_DIMENSION_BUFFER;
    object->buffer = create_buffer(device, surface->bytes, is_buffer ? format : VK_FORMAT_UNDEFINED);
    if (!is_buffer)
        create_image(device, surface, usage, object);
    return true;
}

void read_surface(const VulkanDevice *device, const Object *object, Surface *surface)
{
    if (object->image)
        transfer(device, object, surface, false);
    memcpy(surface->bytes.data, object->buffer.mapped, surface->bytes.size);
    if (object->counter.mapped)
        memcpy(&surface->counter, object->counter.mapped, sizeof surface->counter);
}

void destroy_object(const VulkanDevice *device, const Object *object)
{
    vkDestroySampler(device->device, object->sampler, NULL);
    vkDestroyImageView(device->device, object->view, NULL);
    vkDestroyImage(device->device, object->image, NULL);
    vkFreeMemory(device->device, object->memory, NULL);
    destroy_buffer(device, &object->buffer);
    destroy_buffer(device, &object->counter);
}
