// The descriptors of a Vulkan job.
#include "vulkan.h"

#include <stdlib.h>

enum { MAX_DESCRIPTORS = STAGE_COUNT * MAX_BINDINGS * 2 };

typedef struct Descriptors {
    VkDescriptorSetLayoutBinding layout[MAX_DESCRIPTORS];
    VkDescriptorPoolSize sizes[MAX_DESCRIPTORS];
    VkWriteDescriptorSet writes[MAX_DESCRIPTORS];
    VkDescriptorImageInfo images[MAX_DESCRIPTORS];
    VkDescriptorBufferInfo buffers[MAX_DESCRIPTORS];
    uint32_t count;
} Descriptors;

// A border is transparent black.
static VkSampler create_sampler(const VulkanDevice *device, const swz_sampler *state)
{
    static const VkSamplerAddressMode modes[] = {
        [SWZ_ADDRESS_CLAMP] = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        [SWZ_ADDRESS_WRAP] = VK_SAMPLER_ADDRESS_MODE_REPEAT,
        [SWZ_ADDRESS_MIRROR] = VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT,
        [SWZ_ADDRESS_BORDER] = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
        [SWZ_ADDRESS_MIRROR_ONCE] = VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE};
    bool compares = state->comparison != SWZ_COMPARE_NONE;
    // Filters and comparisons are in the same order in both APIs.
    VkSamplerCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                .magFilter = (VkFilter)state->mag_filter,
                                .minFilter = (VkFilter)state->min_filter,
                                .mipmapMode = (VkSamplerMipmapMode)(state->mip_filter == SWZ_FILTER_LINEAR),
                                .addressModeU = modes[state->address[0]],
                                .addressModeV = modes[state->address[1]],
                                .addressModeW = modes[state->address[2]],
                                .mipLodBias = state->lod_bias,
                                .anisotropyEnable = state->max_anisotropy > 1,
                                .maxAnisotropy = (float)state->max_anisotropy,
                                .compareEnable = compares,
                                .compareOp = compares ? (VkCompareOp)(state->comparison - SWZ_COMPARE_NEVER)
                                                      : VK_COMPARE_OP_NEVER,
                                .minLod = state->min_lod,
                                .maxLod = state->has_max_lod ? state->max_lod : VK_LOD_CLAMP_NONE};
    if (state->mip_filter == SWZ_FILTER_NONE) { // the nearest level is the first, yet it can still minify
        info.minLod = 0;
        info.maxLod = 0.25f;
    }
    VkSampler sampler;
    must(vkCreateSampler(device->device, &info, NULL, &sampler));
    return sampler;
}

static bool create_object(const VulkanDevice *device, Binding *binding, Object *object, Failure *failure)
{
    Surface *surface = &binding->surface;
    if (has_counter(binding))
        object->counter =
            create_buffer(device, (Bytes){&surface->counter, sizeof surface->counter}, VK_FORMAT_R32_UINT);
    switch (binding->kind) {
    case SWZ_RESOURCE_CONSTANT_BUFFER:
        object->buffer = create_buffer(device, surface->bytes, VK_FORMAT_UNDEFINED);
        return true;
    case SWZ_RESOURCE_SAMPLER: object->sampler = create_sampler(device, &binding->sampler); return true;
    case SWZ_RESOURCE_TEXTURE:
        return create_surface(device, surface, VK_IMAGE_USAGE_SAMPLED_BIT, object, failure);
    default: return create_surface(device, surface, VK_IMAGE_USAGE_STORAGE_BIT, object, failure);
    }
}

static VkDescriptorType descriptor_type(const Binding *binding)
{
    bool is_buffer = binding->surface.shape.dimension == SWZ_DIMENSION_BUFFER;
    switch (binding->kind) {
    case SWZ_RESOURCE_CONSTANT_BUFFER: return VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
    case SWZ_RESOURCE_SAMPLER: return VK_DESCRIPTOR_TYPE_SAMPLER;
    case SWZ_RESOURCE_TEXTURE:
        return is_buffer ? VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER : VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE;
    default:
        if (binding->surface.shape.format == SWZ_FORMAT_NONE)
            return VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
        return is_buffer ? VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER : VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;
    }
}

// A write reads only the one of its three sources that suits the type.
static void add_descriptor(Descriptors *all, int stage, uint32_t number, VkDescriptorType type,
                           const Object *object, const Buffer *buffer)
{
    uint32_t i = all->count++;
    all->layout[i] = (VkDescriptorSetLayoutBinding){number, type, 1, vulkan_stages[stage], NULL};
    all->sizes[i] = (VkDescriptorPoolSize){type, 1};
    all->images[i] = (VkDescriptorImageInfo){object->sampler, object->view, VK_IMAGE_LAYOUT_GENERAL};
    all->buffers[i] = (VkDescriptorBufferInfo){buffer->buffer, 0, VK_WHOLE_SIZE};
    all->writes[i] = (VkWriteDescriptorSet){.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                            .dstBinding = number,
                                            .descriptorCount = 1,
                                            .descriptorType = type,
                                            .pImageInfo = &all->images[i],
                                            .pBufferInfo = &all->buffers[i],
                                            .pTexelBufferView = &buffer->view};
}

static void create_set(VulkanJob *job, Descriptors *all)
{
    VkDevice device = job->device->device;
    VkDescriptorSetLayoutCreateInfo set_layout = {.sType =
                                                      VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                  .bindingCount = all->count,
                                                  .pBindings = all->layout};
    must(vkCreateDescriptorSetLayout(device, &set_layout, NULL, &job->set_layout));
    VkPipelineLayoutCreateInfo layout = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                         .setLayoutCount = 1,
                                         .pSetLayouts = &job->set_layout};
    must(vkCreatePipelineLayout(device, &layout, NULL, &job->layout));
    VkDescriptorPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                       .maxSets = 1,
                                       .poolSizeCount = all->count,
                                       .pPoolSizes = all->sizes};
    must(vkCreateDescriptorPool(device, &pool, NULL, &job->descriptor_pool));
    VkDescriptorSetAllocateInfo set = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                       .descriptorPool = job->descriptor_pool,
                                       .descriptorSetCount = 1,
                                       .pSetLayouts = &job->set_layout};
    must(vkAllocateDescriptorSets(device, &set, &job->set));
    for (uint32_t i = 0; i < all->count; i++)
        all->writes[i].dstSet = job->set;
    vkUpdateDescriptorSets(device, all->count, all->writes, 0, NULL);
}

bool create_bindings(VulkanJob *job, Failure *failure)
{
    Descriptors *all = allocate_bytes(sizeof *all).data;
    bool made = true;
    for (int s = 0; s < STAGE_COUNT; s++) {
        for (uint32_t i = 0; i < job->work->stages[s].binding_count && made; i++) {
            Binding *binding = &job->work->stages[s].bindings[i];
            Object *object = &job->bound[s][i];
            made = create_object(job->device, binding, object, failure);
            add_descriptor(all, s, descriptor_number(s, i), descriptor_type(binding), object,
                           &object->buffer);
            if (has_counter(binding))
                add_descriptor(all, s, descriptor_number(s, i) + 1, VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
                               object, &object->counter);
        }
    }
    if (made)
        create_set(job, all);
    free(all);
    return made;
}
