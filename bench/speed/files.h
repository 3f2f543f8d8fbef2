// Reads bench/workloads with the command's own parsers. Any failure ends the program.
// This stands apart because the scene parser and peers/work.h use some of the same names.
#pragma once

#include <swizzle/swizzle.h>

// The caller frees the data.
typedef struct Loaded {
    void *data;
    size_t size;
} Loaded;

// What the workloads' scenes use of the format: one target or UAV, and one draw or dispatch.
typedef struct SceneFacts {
    Loaded shaders[SWZ_STAGE_COMPUTE + 1];
    swz_resource_options output, texture; // the caller frees texture.data, which may be NULL
    swz_sampler sampler;
    float uniform[4];
    bool is_quad;
    uint32_t vertex_count, groups[3];
} SceneFacts;

SceneFacts read_scene_facts(const char *name);

// These give bytecode.
Loaded read_shader(const char *file);
Loaded assemble_text(const char *text);

// The caller frees its data.
swz_resource_options read_texture_file(const char *file);
