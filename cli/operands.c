#include "operands.h"

#include "input.h"
#include "output.h"

// Each shader becomes the section of its stage.
static bool add_shader(const Host *host, const FileData *file, Scene *scene)
{
    Span content = {file->data, file->size};
    swz_shader *shader = host_load(host, file->name, content, LOAD_CODE);
    if (!shader)
        return false;
    swz_stage stage = swz_shader_get_info(shader)->stage;
    swz_shader_destroy(shader);
    if (stage == SWZ_STAGE_COMPUTE)
        return fail_in(file->name, "wrong-stage",
                       "a compute shader draws nothing; use 'swizzle run' or a scene");
    for (size_t i = 0; i < scene->step_count; i++)
        if (scene->steps[i].shader.stage == stage)
            return fail_in(file->name, "wrong-stage", "%s is a %s shader too; give one for each stage",
                           scene->steps[i].place.file, stage_name(stage));
    Step *step = scene_add(scene, STEP_SHADER, (Place){.file = file->name});
    step->shader.stage = stage;
    bytes_append(&step->data, content.data, content.length);
    return true;
}

static bool add_operand(const Host *host, const char *path, Scene *scene)
{
    FileData file;
    if (!read_file(path, LARGEST_SCENE, &file))
        return false;
    Span content = {file.data, file.size};
    bool ok;
    if (!looks_like_scene(content))
        ok = add_shader(host, &file, scene);
    else if (option_count(host->arguments, OPERANDS) == 1)
        ok = scene_parse(file.name, content, scene);
    else
        ok = fail_in(file.name, "extra-argument", "a scene names its own shaders; give it alone");
    free(file.data);
    return ok;
}

bool gather_scene(const Host *host, Scene *scene)
{
    for (size_t i = 0; i < option_count(host->arguments, OPERANDS); i++)
        if (!add_operand(host, option_text(host->arguments, OPERANDS, i), scene))
            return false;
    if (!scene->name) {
        Step *step = scene_add(scene, STEP_DRAW_QUAD, (Place){0});
        step->draw = SWZ_INIT(swz_draw_options);
        step->draw.topology = SWZ_TOPOLOGY_TRIANGLE_STRIP;
    }
    return true;
}

static bool holds_scene(const char *path)
{
    char start[BUFSIZ];
    uint64_t size;
    int descriptor = os_open(path, &size);
    ptrdiff_t count = size ? os_read(descriptor, start, sizeof start) : 0;
    os_close(descriptor);
    const char *extension = strrchr(path, '.');
    Span text = {start, count > 0 ? (size_t)count : 0};
    return looks_like_scene(text) || (size && extension && span_is(span_of(extension), ".shader_test"));
}

bool check_is_no_scene(const Option *option, const char *path)
{
    return is_standard_output(path) || os_file_kind(path) != FILE_REGULAR || !holds_scene(path) ||
           fail_in(path, "output-is-scene", "--%s would replace this scene; put the output's name after it",
                   option->name);
}

bool attach_options(void *user, Player *player, const Step *step)
{
    Bound *bound = user;
    Recipient recipients[STAGE_COUNT];
    size_t count = 0;
    for (swz_stage stage = 0; stage <= SWZ_STAGE_COMPUTE; stage++)
        if (player_shader(player, stage) && (stage == SWZ_STAGE_COMPUTE) == (step->kind == STEP_DISPATCH))
            recipients[count++] = (Recipient){player_shader(player, stage), player_bindings(player, stage)};
    Attachments *attachments = step->kind == STEP_DISPATCH ? &bound->of_dispatch : &bound->of_draw;
    for (size_t i = 0; i < attachments->count; i++)
        for (size_t r = 0; r < count; r++)
            swz_bindings_resource(recipients[r].bindings, attachments->items[i].name, NULL, NULL, NULL);
    attachments_release(attachments);
    return attach(bound->host, recipients, count, attachments);
}

bool has_attachments(const Arguments *arguments)
{
    return option_count(arguments, &texture_option) || option_count(arguments, &sampler_option) ||
           option_count(arguments, &buffer_option);
}

void bound_release(Bound *bound)
{
    attachments_release(&bound->of_draw);
    attachments_release(&bound->of_dispatch);
}
