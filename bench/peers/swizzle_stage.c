#include "swizzle_stage.h"

#include <stdio.h>
#include <string.h>

swz_status load_surface(swz_context *context, const Surface *surface, swz_resource **resource,
                        swz_diagnostics *diagnostics)
{
    swz_resource_options options = surface->shape;
    options.data = surface->bytes.data;
    options.data_size = surface->bytes.size;
    swz_status status = swz_resource_create(context, &options, resource, diagnostics);
    if (status == SWZ_OK && options.stride)
        swz_resource_set_counter(*resource, surface->counter);
    return status;
}

void collect_surface(const swz_resource *resource, Surface *surface)
{
    memcpy(surface->bytes.data, swz_resource_get_info(resource)->memory, surface->bytes.size);
    surface->counter = swz_resource_counter(resource);
}

static void name_binding(const Binding *binding, bool sm4, char name[NAME_SIZE])
{
    static const char *const prefixes[] = {[SWZ_RESOURCE_CONSTANT_BUFFER] = "cb",
                                           [SWZ_RESOURCE_SAMPLER] = "s",
                                           [SWZ_RESOURCE_TEXTURE] = "t",
                                           [SWZ_RESOURCE_UAV] = "u"};
    if (!sm4 && binding->kind == SWZ_RESOURCE_CONSTANT_BUFFER)
        snprintf(name, NAME_SIZE, "%c0", "cib"[binding->slot]);
    else if (binding->space)
        snprintf(name, NAME_SIZE, "%s%u,space%u", prefixes[binding->kind], binding->slot, binding->space);
    else
        snprintf(name, NAME_SIZE, "%s%u", sm4 ? prefixes[binding->kind] : "s", binding->slot);
}

static swz_status bind(swz_context *context, const Binding *binding, bool sm4, swz_bindings *bindings,
                       swz_resource **resource, swz_diagnostics *diagnostics)
{
    char name[NAME_SIZE];
    name_binding(binding, sm4, name);
    Bytes bytes = binding->surface.bytes;
    if (binding->kind == SWZ_RESOURCE_CONSTANT_BUFFER)
        return sm4 ? swz_bindings_constant_buffer(bindings, name, bytes.data, bytes.size, diagnostics)
                   : swz_bindings_set(bindings, name, bytes.data, bytes.size / sizeof(uint32_t), diagnostics);
    if (binding->kind == SWZ_RESOURCE_SAMPLER)
        return swz_bindings_sampler(bindings, name, &binding->sampler, diagnostics);
    swz_status status = load_surface(context, &binding->surface, resource, diagnostics);
    return status == SWZ_OK ? swz_bindings_resource(bindings, name, *resource, NULL, diagnostics) : status;
}

swz_status load_stage(swz_context *context, const Stage *stage, LoadedStage *loaded,
                      swz_diagnostics *diagnostics)
{
    swz_status status = swz_shader_load(context, stage->bytecode.data, stage->bytecode.size, NULL,
                                        &loaded->shader, diagnostics);
    if (status == SWZ_OK)
        status = swz_bindings_create(loaded->shader, &loaded->bindings);
    for (uint32_t i = 0; i < stage->binding_count && status == SWZ_OK; i++)
        status = bind(context, &stage->bindings[i], is_sm4_stage(stage), loaded->bindings,
                      &loaded->resources[i], diagnostics);
    return status;
}

void collect_stage(const LoadedStage *loaded, Stage *stage)
{
    for (uint32_t i = 0; i < stage->binding_count; i++)
        if (stage->bindings[i].kind == SWZ_RESOURCE_UAV)
            collect_surface(loaded->resources[i], &stage->bindings[i].surface);
}

void unload_stage(LoadedStage *loaded)
{
    swz_bindings_destroy(loaded->bindings);
    for (int i = 0; i < MAX_BINDINGS; i++)
        swz_resource_destroy(loaded->resources[i]);
    swz_shader_destroy(loaded->shader);
}
