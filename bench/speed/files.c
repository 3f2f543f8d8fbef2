#include "files.h"

#include "scene/scene.h"

#include <stdio.h>
#include <stdlib.h>
#include <swizzle/kit.h>

static void need(bool succeeded, const char *what)
{
    if (succeeded)
        return;
    fprintf(stderr, "speed: cannot use %s\n", what);
    exit(EXIT_FAILURE);
}

// It lasts as long as the process.
static const swz_kit *shared_kit(void)
{
    static swz_context *context;
    static swz_kit *kit;
    need(kit || (!swz_context_create(NULL, &context) && !swz_kit_create(context, NULL, &kit)), "the kit");
    return kit;
}

static Loaded copy_of(const void *data, size_t size)
{
    void *copy = malloc(size);
    need(copy, "memory");
    return (Loaded){memcpy(copy, data, size), size};
}

// With a NUL after it. The caller frees the data.
static swz_source read_workload(const char *file, const char *extension)
{
    char path[sizeof WORKLOADS + FILENAME_MAX];
    snprintf(path, sizeof path, WORKLOADS "/%s%s", file, extension);
    FILE *stream = fopen(path, "rb");
    need(stream && fseek(stream, 0, SEEK_END) == 0, path);
    size_t size = (size_t)ftell(stream);
    char *data = calloc(size + 1, 1);
    rewind(stream);
    need(data && fread(data, 1, size, stream) == size, path);
    fclose(stream);
    return (swz_source){file, data, size};
}

Loaded assemble_text(const char *text)
{
    swz_shader *shader;
    swz_blob *blob = NULL;
    swz_source source = {"a workload", text, strlen(text)};
    need(!swz_kit_load_shader(shared_kit(), &source, SWZ_LOAD_VALID_CODE, &shader, NULL) &&
             !swz_shader_assemble(shader, NULL, &blob, NULL),
         text);
    Loaded bytecode = copy_of(swz_blob_data(blob), swz_blob_size(blob));
    swz_blob_destroy(blob);
    swz_shader_destroy(shader);
    return bytecode;
}

Loaded read_shader(const char *file)
{
    swz_source source = read_workload(file, "");
    Loaded bytecode =
        strstr(file, ".asm") ? assemble_text(source.data) : copy_of(source.data, source.data_size);
    free((void *)source.data);
    return bytecode;
}

swz_resource_options read_texture_file(const char *file)
{
    swz_source source = read_workload(file, "");
    swz_resource *image;
    need(!swz_image_load(shared_kit(), &source, NULL, &image, NULL), file);
    swz_resource_options texture = *swz_resource_get_info(image);
    texture.data = copy_of(texture.memory, texture.data_size).data;
    texture.memory = NULL;
    swz_resource_destroy(image);
    free((void *)source.data);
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
    } else if (step->kind == STEP_UNIFORM && !step->first_word &&
               step->data.length == sizeof facts->uniform) {
        memcpy(facts->uniform, step->data.data, sizeof facts->uniform);
    } else if (step->kind == STEP_DRAW || step->kind == STEP_DRAW_QUAD) {
        facts->is_quad = step->kind == STEP_DRAW_QUAD;
        facts->vertex_count = step->draw.count;
    } else if (step->kind == STEP_DISPATCH) {
        memcpy(facts->groups, step->groups, sizeof facts->groups);
    } else {
        need(step->kind == STEP_PROBE, step->place.text.data); // the peers cannot be given such a step
    }
}

SceneFacts read_scene_facts(const char *name)
{
    swz_source source = read_workload(name, ".shader_test");
    swz_scene *scene;
    need(!swz_scene_load(shared_kit(), &source, &scene, NULL), name);
    SceneFacts facts = {0};
    FOR_EACH (const Step, step, &scene->scene.steps)
        note_step(step, &facts);
    swz_scene_destroy(scene);
    free((void *)source.data);
    return facts;
}
