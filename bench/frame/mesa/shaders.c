// SM4/5 shaders and their constants, in the forms that both APIs take.
#include "api.h"

#include <stdlib.h>
#include <string.h>
#include <vkd3d_shader.h>

enum { UNIFORM_ALIGNMENT = 64 };

size_t uniform_pitch(const Pass *pass, int shader)
{
    return (constant_block_size(pass, shader) / UNIFORM_ALIGNMENT + 1) * UNIFORM_ALIGNMENT;
}

Bytes uniform_blocks(const Pass *pass, int shader)
{
    size_t size = constant_block_size(pass, shader), pitch = uniform_pitch(pass, shader);
    Bytes blocks = allocate_bytes(pitch * draw_count(pass));
    for (size_t i = 0; size && i < draw_count(pass); i++)
        memcpy((char *)blocks.data + i * pitch, (char *)pass->shaders[shader].constants.data + i * size,
               size);
    return blocks;
}

// Rows lie from the top down in the target's memory, where OpenGL takes row 0 for the lowest.
static void count_rows_upwards(Bytes spirv)
{
    enum { HEADER_WORDS = 5, EXECUTION_MODE = 3 << 16 | 16, ORIGIN_UPPER_LEFT = 7, ORIGIN_LOWER_LEFT = 8 };
    uint32_t *words = spirv.data;
    for (size_t at = HEADER_WORDS; at < spirv.size / sizeof *words; at += words[at] >> 16)
        if (words[at] == EXECUTION_MODE && words[at + 2] == ORIGIN_UPPER_LEFT)
            words[at + 2] = ORIGIN_LOWER_LEFT;
}

static struct vkd3d_shader_resource_binding bound(enum vkd3d_shader_descriptor_type type, uint32_t slot,
                                                  uint32_t descriptor)
{
    return (struct vkd3d_shader_resource_binding){.type = type,
                                                  .register_index = slot,
                                                  .flags = VKD3D_SHADER_BINDING_FLAG_BUFFER |
                                                           VKD3D_SHADER_BINDING_FLAG_IMAGE,
                                                  .binding = {0, descriptor, 1}};
}

// Each captured semantic has the index 0.
static const void *describe_captures(const Pass *pass)
{
    static struct vkd3d_shader_transform_feedback_element elements[MAX_CAPTURES];
    static struct vkd3d_shader_transform_feedback_info info = {
        .type = VKD3D_SHADER_STRUCTURE_TYPE_TRANSFORM_FEEDBACK_INFO, .elements = elements};
    static unsigned stride;
    for (uint32_t i = 0; i < pass->capture_count; i++) {
        const Capture *capture = &pass->captures[i];
        elements[i].semantic_name = strndup(capture->semantic, strcspn(capture->semantic, "0"));
        elements[i].component_count = (uint8_t)capture->count;
        stride += capture->count * (unsigned)sizeof(float);
    }
    info.element_count = pass->capture_count;
    info.buffer_strides = &stride;
    info.buffer_stride_count = 1;
    return pass->capture_count ? &info : NULL;
}

Bytes to_spirv(const Pass *pass, int shader, bool is_for_opengl)
{
    struct vkd3d_shader_resource_binding bindings[DESCRIPTOR_COUNT] = {
        bound(VKD3D_SHADER_DESCRIPTOR_TYPE_CBV, 0, FIRST_CONSTANTS + (uint32_t)shader),
        bound(VKD3D_SHADER_DESCRIPTOR_TYPE_UAV, 0, BUFFER_DESCRIPTOR)};
    struct vkd3d_shader_combined_resource_sampler units[TEXTURE_SLOTS];
    struct vkd3d_shader_interface_info interface = {.type = VKD3D_SHADER_STRUCTURE_TYPE_INTERFACE_INFO,
                                                    .next = describe_captures(pass),
                                                    .bindings = bindings,
                                                    .binding_count = 2,
                                                    .combined_samplers = units};
    for (uint32_t i = 0; i < TEXTURE_SLOTS && !is_for_opengl; i++) {
        bindings[interface.binding_count++] = bound(VKD3D_SHADER_DESCRIPTOR_TYPE_SRV, i, i);
        bindings[interface.binding_count++] =
            bound(VKD3D_SHADER_DESCRIPTOR_TYPE_SAMPLER, i, FIRST_SAMPLER + i);
    }
    for (uint32_t i = 0; i < pass->slot_count && is_for_opengl; i++)
        units[interface.combined_sampler_count++] = (struct vkd3d_shader_combined_resource_sampler){
            .resource_index = i,
            .sampler_index =
                pass->sampler_of[i] == NO_SAMPLER ? VKD3D_SHADER_DUMMY_SAMPLER_INDEX : pass->sampler_of[i],
            .flags = VKD3D_SHADER_BINDING_FLAG_IMAGE,
            .binding = {0, i, 1}};
    struct vkd3d_shader_spirv_target_info target = {
        .type = VKD3D_SHADER_STRUCTURE_TYPE_SPIRV_TARGET_INFO,
        .next = &interface,
        .environment = is_for_opengl ? VKD3D_SHADER_SPIRV_ENVIRONMENT_OPENGL_4_5
                                     : VKD3D_SHADER_SPIRV_ENVIRONMENT_VULKAN_1_0};
    Bytes bytecode = pass->shaders[shader].bytecode;
    struct vkd3d_shader_compile_info info = {
        .type = VKD3D_SHADER_STRUCTURE_TYPE_COMPILE_INFO,
        .next = &target,
        .source = {bytecode.data, bytecode.size},
        .source_type = VKD3D_SHADER_SOURCE_DXBC_TPF,
        .target_type = VKD3D_SHADER_TARGET_SPIRV_BINARY,
        .options =
            &(struct vkd3d_shader_compile_option){VKD3D_SHADER_COMPILE_OPTION_BUFFER_UAV,
                                                  VKD3D_SHADER_COMPILE_OPTION_BUFFER_UAV_STORAGE_BUFFER},
        .option_count = 1};
    struct vkd3d_shader_code code;
    if (vkd3d_shader_compile(&info, &code, NULL) != VKD3D_OK)
        die("vkd3d-shader refuses a shader");
    Bytes spirv = duplicate_bytes(code.code, code.size);
    vkd3d_shader_free_shader_code(&code);
    restore_offsets(bytecode, &spirv);
    if (is_for_opengl)
        count_rows_upwards(spirv);
    return spirv;
}
