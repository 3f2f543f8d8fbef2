#include "passes.h"

#include "meshes.h"
#include "player.h"
#include "scene_file.h"
#include "textures.h"
#include "world.h"

#include <stdlib.h>
#include <string.h>

enum { DEPTH_MESHES = 200, MATERIAL_MESHES = 100, TOWN_DRAWS = 1500, SPRITES = 500 };
enum { MATERIALS = 4, TOWN_MATERIALS = 6, SHADOW_SIDE = 2048, HISTOGRAM_BINS = 64, GROUP_SIDE = 8 };

static const swz_sampler trilinear = {.min_filter = SWZ_FILTER_LINEAR,
                                      .mag_filter = SWZ_FILTER_LINEAR,
                                      .mip_filter = SWZ_FILTER_LINEAR,
                                      .address = {SWZ_ADDRESS_WRAP, SWZ_ADDRESS_WRAP, SWZ_ADDRESS_WRAP}};
static const swz_sampler bilinear = {.min_filter = SWZ_FILTER_LINEAR, .mag_filter = SWZ_FILTER_LINEAR};

// ---- Parts ----

static Picture target(swz_format format)
{
    return (Picture){format, FRAME_WIDTH, FRAME_HEIGHT, 1, 1, {0}};
}

static uint32_t add_texture(Pass *pass, Picture texture)
{
    pass->textures[pass->texture_count] = texture;
    return pass->texture_count++;
}

static uint32_t add_painted(Pass *pass, Painter *paint, swz_format format, uint32_t side)
{
    uint32_t faces = paint == paint_sky ? CUBE_FACES : 1;
    return add_texture(pass, paint_texture(paint, pass->texture_count + side, format, side, faces));
}

static uint32_t add_sampler(Pass *pass, swz_sampler sampler)
{
    pass->samplers[pass->sampler_count] = sampler;
    return pass->sampler_count++;
}

static void add_slot(Pass *pass, uint32_t sampler)
{
    pass->sampler_of[pass->slot_count++] = sampler;
}

// The two forms of the vertex shader have their matrices in opposite orders. Direct3D 9's pixel centres are
// half a pixel up and to the left, and a game moves its picture to match.
static void add_draw(Pass *pass, const Object *object, Matrix view, const void *pixel_constants, size_t size)
{
    Bytes *constants = &pass->shaders[VERTEX_SHADER].constants;
    if (is_direct3d_9(pass)) {
        for (int i = 0; i < 4; i++) {
            view.rows[0][i] -= view.rows[3][i] / FRAME_WIDTH;
            view.rows[1][i] += view.rows[3][i] / FRAME_HEIGHT;
        }
        append_bytes(constants, &view, sizeof view);
    }
    append_bytes(constants, &object->model, 3 * sizeof object->model.rows[0]);
    if (!is_direct3d_9(pass))
        append_bytes(constants, &view, sizeof view);
    append_bytes(&pass->shaders[PIXEL_SHADER].constants, pixel_constants, size);
    append_bytes(&pass->draws, &object->mesh, sizeof object->mesh);
}

// Each material has its textures, and all have the same pixel constants. Frees the objects.
static void add_solids(Pass *pass, Bytes objects, Matrix view, uint32_t textures[][TEXTURE_SLOTS],
                       const void *pixel_constants, size_t size)
{
    pass->depth = target(SWZ_FORMAT_D32_FLOAT);
    pass->culls = true;
    for (Object *object = objects.data; (char *)object < (char *)objects.data + objects.size; object++) {
        if (textures)
            memcpy(object->mesh.textures, textures[object->material], sizeof object->mesh.textures);
        add_draw(pass, object, view, pixel_constants, size);
    }
    free(objects.data);
}

// With the pass's textures in order.
static void cover_target(Pass *pass, swz_format format, const float constants[4])
{
    Object screen = {.mesh = add_covering_triangle(pass), .model = identity};
    for (uint32_t i = 0; i < pass->texture_count; i++)
        screen.mesh.textures[i] = i;
    pass->colour = target(format);
    add_draw(pass, &screen, identity, constants, 4 * sizeof(float));
}

// Gives what an earlier pass leaves in its targets. Either may be NULL.
static void draw_earlier(const Recipe *recipe, Picture *colour, Picture *depth)
{
    Pass *pass = make_pass(recipe);
    ScenePlayer *player = open_player(recipe->name, SWZ_ENGINE_AUTO, SWZ_VECTOR_BEST, 0);
    if (colour) {
        *colour = pass->colour;
        colour->texels = player_contents(player, SWZ_SLOT_RTV);
    }
    if (depth) {
        *depth = pass->depth;
        depth->texels = player_contents(player, SWZ_SLOT_DSV);
    }
    close_player(player);
    free_pass(pass);
}

// ---- The passes ----

enum { DEPTH, MATERIAL, LIGHTMAPPED };

static void describe_depth(Pass *pass)
{
    add_solids(pass, place_landscape(pass, DEPTH_MESHES, 1), camera_view(), NULL, NULL, 0);
}

static void describe_shadow(Pass *pass)
{
    add_solids(pass, place_landscape(pass, MATERIAL_MESHES, 1), sun_view(), NULL, NULL, 0);
    pass->depth.width = pass->depth.height = SHADOW_SIDE;
}

static void describe_material(Pass *pass)
{
    static const Recipe shadow_pass = {.name = "shadow", .describe = describe_shadow, {"object.vs_4_0"}};
    const float shadow_bias = 4e-4f;
    Picture shadow_map;
    draw_earlier(&shadow_pass, NULL, &shadow_map);
    uint32_t shadow = add_texture(pass, shadow_map), textures[MATERIALS][TEXTURE_SLOTS];
    uint32_t sky = add_painted(pass, paint_sky, SWZ_FORMAT_R16G16B16A16_FLOAT, 256);
    for (int i = 0; i < MATERIALS; i++) {
        textures[i][0] = add_painted(pass, paint_bricks, SWZ_FORMAT_BC3_UNORM_SRGB, 1024);
        textures[i][1] = add_painted(pass, paint_bumps, SWZ_FORMAT_BC1_UNORM, 1024);
        textures[i][2] = shadow;
        textures[i][3] = sky;
    }
    swz_sampler comparing = bilinear;
    comparing.comparison = SWZ_COMPARE_LESS_EQUAL;
    uint32_t tiling = add_sampler(pass, trilinear), nearer = add_sampler(pass, comparing);
    for (int slot = 0; slot < TEXTURE_SLOTS; slot++)
        add_slot(pass, textures[0][slot] == shadow ? nearer : tiling);

    float constants[5][4] = {[3] = {eye.x, eye.y, eye.z}, {towards_sun.x, towards_sun.y, towards_sun.z}};
    Matrix sun = sun_view();
    for (int i = 0; i < 4; i++) {
        constants[0][i] = (sun.rows[3][i] + sun.rows[0][i]) / 2;
        constants[1][i] = (sun.rows[3][i] - sun.rows[1][i]) / 2;
        constants[2][i] = sun.rows[2][i] - sun.rows[3][i] * shadow_bias;
    }
    pass->colour = target(SWZ_FORMAT_R16G16B16A16_FLOAT);
    add_solids(pass, place_landscape(pass, MATERIAL_MESHES, MATERIALS), camera_view(), textures, constants,
               sizeof constants);
}

static void describe_lightmapped(Pass *pass)
{
    uint32_t textures[TOWN_MATERIALS][TEXTURE_SLOTS] = {0};
    uint32_t detail = add_painted(pass, paint_grain, SWZ_FORMAT_BC1_UNORM, 256);
    uint32_t light = add_painted(pass, paint_light, SWZ_FORMAT_R8G8B8A8_UNORM, 512);
    for (int i = 0; i < TOWN_MATERIALS; i++) {
        textures[i][0] = add_painted(pass, paint_bricks, SWZ_FORMAT_BC1_UNORM, i % 2 ? 1024 : 512);
        textures[i][1] = detail;
        textures[i][2] = light;
    }
    for (int slot = 0; slot < 3; slot++)
        add_slot(pass, add_sampler(pass, trilinear));
    pass->colour = target(SWZ_FORMAT_R8G8B8A8_UNORM);
    add_solids(pass, place_town(pass, TOWN_DRAWS, TOWN_MATERIALS), camera_view(), textures, NULL, 0);
}

static void describe_sprites(Pass *pass)
{
    draw_earlier(&recipes[LIGHTMAPPED], &pass->colour, &pass->depth);
    pass->start = START_FROM_TEXELS;
    pass->blends = true;
    add_painted(pass, paint_smoke, SWZ_FORMAT_BC3_UNORM_SRGB, 256);
    swz_sampler clamped = bilinear;
    clamped.mip_filter = SWZ_FILTER_LINEAR;
    add_slot(pass, add_sampler(pass, clamped));
    Object *puffs = place_smoke(pass, SPRITES).data;
    for (int i = 0; i < SPRITES; i++)
        add_draw(pass, &puffs[i], camera_view(), puffs[i].colour, sizeof puffs[i].colour);
    free(puffs);
}

static void describe_occlusion(Pass *pass)
{
    Picture depth;
    draw_earlier(&recipes[DEPTH], NULL, &depth);
    // The shader wants distances from the camera.
    Matrix view = camera_view();
    float scale = view.rows[2][2] / view.rows[3][2], offset = view.rows[2][3] - scale * view.rows[3][3];
    float *values = depth.texels.data;
    for (size_t i = 0; i < depth.texels.size / sizeof(float); i++)
        values[i] = offset / (values[i] - scale);
    depth.format = SWZ_FORMAT_R32_FLOAT;
    add_texture(pass, depth);
    add_slot(pass, add_sampler(pass, (swz_sampler){0}));
    add_painted(pass, paint_directions, SWZ_FORMAT_R16G16_FLOAT, 4);
    add_slot(pass, NO_SAMPLER);
    cover_target(pass, SWZ_FORMAT_R8_UNORM, (float[4]){0.06f});
}

static void describe_glare(Pass *pass)
{
    draw_earlier(&recipes[MATERIAL], &pass->textures[pass->texture_count++], NULL);
    add_slot(pass, add_sampler(pass, bilinear));
    cover_target(pass, SWZ_FORMAT_R16G16B16A16_FLOAT, (float[4]){1.5f / FRAME_WIDTH, 1.5f / FRAME_HEIGHT});
}

static void describe_histogram(Pass *pass)
{
    draw_earlier(&recipes[MATERIAL], &pass->textures[pass->texture_count++], NULL);
    add_slot(pass, NO_SAMPLER);
    pass->draws = allocate_bytes(sizeof(PassDraw));
    pass->buffer_size = HISTOGRAM_BINS * sizeof(uint32_t);
    memcpy(pass->groups, (uint32_t[]){FRAME_WIDTH / GROUP_SIDE, FRAME_HEIGHT / GROUP_SIDE, 1},
           sizeof pass->groups);
}

#define OF_255(steps) ((steps + 0.5f) / 255)

// Most of the strays of `material` and `lightmapped` come from the choice of mip levels, which APIs leave
// loose.
const Recipe recipes[RECIPE_COUNT] = {
    [DEPTH] = {"depth", describe_depth, {"object.vs_4_0"}, {1e-5f, 0.001}},
    [MATERIAL] = {"material", describe_material, {"object.vs_4_0", "material.ps_5_0"}, {OF_255(4), 0.055}},
    [LIGHTMAPPED] = {"lightmapped",
                     describe_lightmapped,
                     {"object.vs_4_0", "lightmapped.ps_4_0"},
                     {OF_255(4), 0.02}},
    {"sprites", describe_sprites, {"object.vs_4_0", "particle.ps_4_0"}, {OF_255(4), 0.002}},
    {"occlusion", describe_occlusion, {"object.vs_4_0", "occlusion.ps_5_0"}, {OF_255(2), 0.005}},
    {"glare", describe_glare, {"object.vs_4_0", "glare.ps_5_0"}, {OF_255(1), 0.001}},
    {"histogram", describe_histogram, {[COMPUTE_SHADER] = "exposure.cs_5_0"}, {0, 0.0001}},
    {"depth.vs_3_0", describe_depth, {"object.vs_3_0"}, {1e-5f, 0.001}},
    {"lightmapped.ps_2_0", describe_lightmapped, {"object.vs_3_0", "lightmapped.ps_2_0"}, {OF_255(4), 0.02}},
    {"sprites.ps_2_0", describe_sprites, {"object.vs_3_0", "particle.ps_2_0"}, {OF_255(4), 0.002}},
    {"glare.ps_3_0", describe_glare, {"object.vs_3_0", "glare.ps_3_0"}, {OF_255(1), 0.001}},
};

Pass *make_pass(const Recipe *recipe)
{
    Pass *pass = new_pass();
    for (int i = 0; i < SHADER_KINDS; i++)
        if (recipe->shaders[i])
            pass->shaders[i].bytecode = read_bytecode(recipe->shaders[i]);
    recipe->describe(pass);
    write_scene(recipe->name, pass);
    return pass;
}
