// Makes a swz_scene: from its text, or from lone shaders.
#include "scene/scene.h"

bool swz_is_scene(const void *data, size_t size)
{
    // Passing over NULs and byte-order marks makes this work in every encoding.
    const char *bytes = data;
    for (size_t i = 0; bytes && i < size; i++)
        if (bytes[i] > ' ' && bytes[i] <= '~')
            return bytes[i] == '[' || bytes[i] == '%';
    return false;
}

bool scene_add_shader(Job *job, Scene *scene, FileData file, swz_stage *stage)
{
    const swz_shader *shader = load_shader(job, job->scratch, file, SWZ_LOAD_CODE, SWZ_DIALECT_AUTO);
    if (!shader)
        return false;
    *stage = swz_shader_get_info(shader)->stage;
    FOR_EACH (const Step, earlier, &scene->steps)
        if (earlier->kind == STEP_SHADER && earlier->shader.stage == *stage)
            return fail_in(job, file.name, "wrong-stage", "%s is a %s shader too; give one for each stage",
                           earlier->place.file, stage_name(*stage));
    Step *step = scene_add(scene, STEP_SHADER, (Place){.file = span_copy(scene->arena, span_of(file.name))});
    step->shader.stage = *stage;
    text_append(&step->data, file.content.data, file.content.length);
    return true;
}

void scene_add_quad(Scene *scene)
{
    Step *step = scene_add(scene, STEP_DRAW_QUAD, NO_PLACE);
    step->draw = SWZ_INIT(swz_draw_options);
    step->draw.topology = SWZ_TOPOLOGY_TRIANGLE_STRIP;
}

typedef struct LoadCall {
    const swz_source *sources;
    size_t count;
    bool takes_shaders;
    swz_scene **scene;
} LoadCall;

static bool add_source(Job *job, const LoadCall *call, swz_source source, Scene *scene)
{
    FileData file;
    swz_stage stage;
    if (!read_given_file(job, source, LARGEST_SCENE, &file))
        return false;
    if (call->takes_shaders && !swz_is_scene(file.content.data, file.content.length))
        return scene_add_shader(job, scene, file, &stage) &&
               (stage != SWZ_STAGE_COMPUTE ||
                fail_in(job, file.name, "wrong-stage",
                        "a compute shader draws nothing; use 'swizzle run' or a scene"));
    if (call->count > 1)
        return fail_in(job, file.name, "extra-argument", "a scene names its own shaders; give it alone");
    return scene_parse(job, &job->arena, file, scene);
}

static bool load(Job *job, void *argument)
{
    const LoadCall *call = argument;
    swz_scene *made = NEW(&job->arena, swz_scene);
    *made = (swz_scene){job, {.arena = &job->arena}};
    for (size_t i = 0; i < call->count; i++)
        if (!add_source(job, call, call->sources[i], &made->scene))
            return false;
    if (!made->scene.name)
        scene_add_quad(&made->scene);
    *call->scene = made;
    return true;
}

static swz_status start_loading(const swz_kit *kit, LoadCall call, swz_diagnostics *diagnostics,
                                const char *function)
{
    bool is_sound = kit && call.scene && call.sources && call.count;
    for (size_t i = 0; is_sound && i < call.count; i++)
        is_sound = is_source(&call.sources[i]);
    if (call.scene)
        *call.scene = NULL;
    return is_sound ? job_start(kit, diagnostics, load, &call) : wrong_call(diagnostics, function);
}

swz_status swz_scene_load(const swz_kit *kit, const swz_source *source, swz_scene **scene,
                          swz_diagnostics *diagnostics)
{
    return start_loading(kit, (LoadCall){source, 1, false, scene}, diagnostics, __func__);
}

swz_status swz_scene_gather(const swz_kit *kit, const swz_source *sources, size_t count, swz_scene **scene,
                            swz_diagnostics *diagnostics)
{
    return start_loading(kit, (LoadCall){sources, count, true, scene}, diagnostics, __func__);
}

void swz_scene_destroy(swz_scene *scene)
{
    if (scene)
        job_destroy(scene->job);
}
