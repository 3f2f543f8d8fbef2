#include "listing_peers.h"

#include <string.h>

#if defined(HAVE_VKD3D) || defined(HAVE_MOJOSHADER)
static bool is_container(const void *bytecode, size_t size)
{
    return size >= strlen("DXBC") && memcmp(bytecode, "DXBC", strlen("DXBC")) == 0;
}
#endif

#ifdef HAVE_VKD3D
#include <vkd3d_shader.h>

static struct vkd3d_shader_compile_info describe(const void *bytecode, size_t size)
{
    return (struct vkd3d_shader_compile_info){.type = VKD3D_SHADER_STRUCTURE_TYPE_COMPILE_INFO,
                                              .source = {bytecode, size},
                                              .source_type = VKD3D_SHADER_SOURCE_DXBC_TPF,
                                              .target_type = VKD3D_SHADER_TARGET_SPIRV_BINARY,
                                              .log_level = VKD3D_SHADER_LOG_NONE};
}

// Decodes every instruction and writes nothing: less work than a listing.
static bool vkd3d_scans(const void *bytecode, size_t size)
{
    struct vkd3d_shader_compile_info info = describe(bytecode, size);
    return is_container(bytecode, size) && vkd3d_shader_scan(&info, NULL) == VKD3D_OK;
}

static bool vkd3d_compiles(const void *bytecode, size_t size)
{
    struct vkd3d_shader_compile_info info = describe(bytecode, size);
#ifdef HAVE_VKD3D_LISTING
    info.target_type = VKD3D_SHADER_TARGET_D3D_ASM;
#endif
    struct vkd3d_shader_code result;
    if (!is_container(bytecode, size) || vkd3d_shader_compile(&info, &result, NULL) != VKD3D_OK)
        return false;
    vkd3d_shader_free_shader_code(&result);
    return true;
}
#endif

#ifdef HAVE_MOJOSHADER
#include <mojoshader.h>

static bool mojoshader_lists(const void *bytecode, size_t size)
{
    if (is_container(bytecode, size))
        return false;
    const MOJOSHADER_parseData *result = MOJOSHADER_parse(MOJOSHADER_PROFILE_D3D, NULL, bytecode,
                                                          (unsigned)size, NULL, 0, NULL, 0, NULL, NULL, NULL);
    bool accepted = result->error_count == 0;
    MOJOSHADER_freeParseData(result);
    return accepted;
}
#endif

const Reader listing_peers[] = {
#ifdef HAVE_MOJOSHADER
    {"MojoShader, listing", mojoshader_lists},
#endif
#if defined(HAVE_VKD3D_LISTING)
    {"vkd3d-shader, listing", vkd3d_compiles},
#elif defined(HAVE_VKD3D)
    {"vkd3d-shader, to SPIR-V", vkd3d_compiles}, // before 1.3 it has no other output
#endif
#ifdef HAVE_VKD3D
    {"vkd3d-shader, scan only", vkd3d_scans},
#endif
    {NULL, NULL},
};
