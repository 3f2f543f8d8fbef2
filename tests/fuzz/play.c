// The target that plays a scene, and so reaches every stage and state of a draw.
#include "fuzz/targets.h"
#include "scene/scene.h"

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

// It must be quick.
static bool is_playable(const Step *step)
{
    switch (step->kind) {
    case STEP_RESOURCE: return is_small(&step->resource);
    case STEP_DRAW: return PRODUCT(step->draw.count, step->draw.instances) <= MOST_VERTICES;
    case STEP_DISPATCH: return product(step->groups, COUNT_OF(step->groups)) <= MOST_GROUPS;
    default: return true;
    }
}

static bool is_quick(const Scene *scene)
{
    FOR_EACH (const Step, step, &scene->steps)
        if (!is_playable(step))
            return false;
    return true;
}

const char *fuzz_play(swz_context *context, Span input)
{
    swz_run_options run = {sizeof run, .max_steps = MAX_STEPS, .engine = SWZ_ENGINE_INTERP};
    swz_play_options options = {sizeof options, .width = TARGET_WIDTH, .height = TARGET_HEIGHT};
    swz_kit *kit;
    swz_diagnostics *diagnostics;
    swz_scene *scene;
    swz_player *player = NULL;
    swz_diagnostics_create(context, &diagnostics);
    swz_kit_create(context, &(swz_kit_options){sizeof(swz_kit_options), .run = &run}, &kit);
    if (!swz_scene_load(kit, &(swz_source){"input", input.data, input.length}, &scene, diagnostics) &&
        is_quick(&scene->scene) && !swz_player_create(scene, &options, &player, diagnostics))
        swz_player_play(player, diagnostics);
    swz_player_destroy(player);
    swz_scene_destroy(scene);
    swz_kit_destroy(kit);
    swz_diagnostics_destroy(diagnostics);
    return NULL;
}
