#include "files.h"

#include "image/image.h"
#include "input.h"
#include "scene/scene.h"

static void need(bool succeeded)
{
    if (!succeeded)
        exit(EXIT_FAILURE);
}

static Host open_host(void)
{
    static const Arguments none;
    Host host;
    need(host_open(&host, &none));
    return host;
}

static Loaded copy_of(const void *data, size_t size)
{
    return (Loaded){memcpy(allocate(size, 1), data, size), size};
}

Loaded assemble_text(const char *text)
{
    Host host = open_host();
    swz_shader *shader = host_load(&host, "a workload", span_of(text), LOAD_VALID_CODE);
    swz_blob *blob = NULL;
    need(shader && host_check(&host, swz_shader_assemble(shader, NULL, &blob, host.diagnostics)));
    Loaded bytecode = copy_of(swz_blob_data(blob), swz_blob_size(blob));
    swz_blob_destroy(blob);
    swz_shader_destroy(shader);
    host_close(&host);
    return bytecode;
}

Loaded read_shader(const char *file)
{
    char *path = format_string(WORKLOADS "/%s", file);
    FileData content;
    need(read_file(path, LARGEST_SCENE, &content));
    free(path);
    if (!strstr(file, ".asm"))
        return (Loaded){content.data, content.size};
    Loaded bytecode = assemble_text(content.data);
    free(content.data);
    return bytecode;
}

swz_resource_options read_texture_file(const char *file)
{
    Host host = open_host();
    char *path = format_string(WORKLOADS "/%s", file);
    swz_resource *image = image_load(&host, path, (ImageOptions){.levels = 1});
    need(image);
    swz_resource_options texture = *swz_resource_get_info(image);
    texture.data = copy_of(texture.memory, texture.data_size).data;
    texture.memory = NULL;
    swz_resource_destroy(image);
    free(path);
    host_close(&host);
    return texture;
}

static void note_step(const Step *step, SceneFacts *facts)
{
    if (step->kind == STEP_SHADER && step->shader.form == FORM_FILE) {
        facts->shaders[step->shader.stage] = read_shader(step->data.data);
    } else if (step->kind == STEP_RESOURCE && step->resource.content == CONTENT_FILE) {
        facts->texture = read_texture_file(step->data.data);
    } else if (step->kind == STEP_RESOURCE && step->resource.content == CONTENT_NONE) {
        facts->output = step->resource.shape;
        facts->output.format = facts->output.stride ? SWZ_FORMAT_NONE : step->resource.format->format;
    } else if (step->kind == STEP_SAMPLER) {
        facts->sampler = step->sampler.state;
    } else if (step->kind == STEP_UNIFORM && !step->first_word && step->data.size == sizeof facts->uniform) {
        memcpy(facts->uniform, step->data.data, sizeof facts->uniform);
    } else if (step->kind == STEP_DRAW || step->kind == STEP_DRAW_QUAD) {
        facts->is_quad = step->kind == STEP_DRAW_QUAD;
        facts->vertex_count = step->draw.count;
    } else if (step->kind == STEP_DISPATCH) {
        memcpy(facts->groups, step->groups, sizeof facts->groups);
    } else if (step->kind != STEP_PROBE) {
        need(fail_at(step->place, "not-a-workload", "the benchmark cannot hand this step to its peers"));
    }
}

SceneFacts read_scene_facts(const char *name)
{
    char *path = format_string(WORKLOADS "/%s.shader_test", name);
    Scene scene;
    need(scene_read(path, &scene));
    SceneFacts facts = {0};
    for (size_t i = 0; i < scene.step_count; i++)
        note_step(&scene.steps[i], &facts);
    scene_release(&scene);
    free(path);
    return facts;
}
