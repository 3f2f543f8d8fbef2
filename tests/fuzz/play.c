// The target that plays a scene, and so reaches every stage and state of a draw.
#include "player/play.h"
#include "fuzz/targets.h"

#include <math.h>

// A scene may ask for hours of work, which would look like a hang.
enum { MOST_TEXELS = 1 << 14, MOST_VERTICES = 64, MOST_GROUPS = 8, MAX_STEPS = 200 };

// Wide enough for the rasteriser to treat a shape as large.
enum { TARGET_WIDTH = 56, TARGET_HEIGHT = 8 };

static double product(const uint32_t *factors, size_t count)
{
    double all = 1;
    for (size_t i = 0; i < count; i++)
        all *= fmax(factors[i], 1);
    return all;
}

#define PRODUCT(...) product((const uint32_t[]){__VA_ARGS__}, COUNT_OF(((const uint32_t[]){__VA_ARGS__})))

static bool is_small(const ResourceStep *resource)
{
    const swz_resource_options *shape = &resource->shape;
    bool is_resized = resource->slot.kind == SLOT_RTV || resource->slot.kind == SLOT_DSV;
    return PRODUCT(is_resized ? TARGET_WIDTH : shape->width, is_resized ? TARGET_HEIGHT : shape->height,
                   shape->depth, shape->layers, shape->samples, shape->stride / 16) <= MOST_TEXELS;
}

// It must be quick, and open no file.
static bool is_playable(const Step *step)
{
    switch (step->kind) {
    case STEP_SHADER:
        return step->shader.form == FORM_HEX ||
               (step->shader.form == FORM_ASSEMBLY && !memchr(step->data.data, '#', step->data.size));
    case STEP_RESOURCE: return step->resource.content != CONTENT_FILE && is_small(&step->resource);
    case STEP_DRAW: return PRODUCT(step->draw.count, step->draw.instances) <= MOST_VERTICES;
    case STEP_DISPATCH: return product(step->groups, COUNT_OF(step->groups)) <= MOST_GROUPS;
    default: return true;
    }
}

static void play(swz_context *context, const Scene *scene)
{
    Host host = {.arguments = &(Arguments){0},
                 .context = context,
                 .run_options = {
                     .size = sizeof host.run_options, .max_steps = MAX_STEPS, .engine = SWZ_ENGINE_INTERP}};
    if (swz_diagnostics_create(context, &host.diagnostics) != SWZ_OK)
        return;
    PlayOptions options = {
        .size = {TARGET_WIDTH, TARGET_HEIGHT}, .ignores_rules = true, .ignores_unbound = true};
    Player *player = player_create(&host, scene, &options);
    player_play(player);
    player_destroy(player);
    swz_diagnostics_destroy(host.diagnostics);
}

const char *fuzz_play(swz_context *context, Span input)
{
    Scene scene = {0};
    bool plays = scene_parse("input", input, &scene);
    for (size_t i = 0; i < scene.step_count && plays; i++)
        plays = is_playable(&scene.steps[i]);
    if (plays)
        play(context, &scene);
    scene_release(&scene);
    return NULL;
}
