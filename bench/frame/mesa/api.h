// What the parts of the program that runs a pass on llvmpipe share. It serves one pass and then ends, so its
// objects are static and nothing is freed.
#pragma once

#include "frame/pass.h"

typedef struct Api {
    // Returns the driver's description of itself; or NULL, if this Mesa does not offer the API.
    const char *(*open)(Failure *failure);
    void (*prepare)(const Pass *pass);
    // These return when the work is done. `restore` brings the targets and the buffer to the pass's start.
    void (*restore)(const Pass *pass);
    void (*run)(const Pass *pass);
    void (*read_result)(const Pass *pass, void *result);
} Api;

extern const Api opengl_api, vulkan_api;

// Descriptors' numbers. A texture's is its slot, which in OpenGL is also its unit.
enum {
    FIRST_SAMPLER = TEXTURE_SLOTS,
    FIRST_CONSTANTS = FIRST_SAMPLER + TEXTURE_SLOTS,
    BUFFER_DESCRIPTOR = FIRST_CONSTANTS + SHADER_KINDS,
    DESCRIPTOR_COUNT
};

// Through vkd3d-shader.
Bytes to_spirv(const Pass *pass, int shader, bool is_for_opengl);
void restore_offsets(Bytes bytecode, Bytes *spirv);

// A shader's constants for all the draws, as one uniform buffer. Each block starts where both APIs allow.
size_t uniform_pitch(const Pass *pass, int shader);
Bytes uniform_blocks(const Pass *pass, int shader);
