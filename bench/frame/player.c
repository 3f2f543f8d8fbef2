#include "player.h"

#include "scene_file.h"

#include <math.h>
#include <stdlib.h>

struct ScenePlayer {
    swz_context *context;
    swz_kit *kit;
    swz_scene *scene;
    swz_player *player;
    Path path;
    Cost least;
};

// A play also reads files and makes resources, and only the player knows where its timed parts begin and end.
// So the linker sends the kit's calls of its clock here, and a play by the CPU's clock gives their CPU time.
// The core has a copy of the clock to itself, which stays as it is.
static bool counts_cpu_time, has_lent_clock;

uint64_t kit_clock(void) __asm__("__real_os_nanoseconds");
uint64_t lent_clock(void) __asm__("__wrap_os_nanoseconds");

uint64_t lent_clock(void)
{
    has_lent_clock = true;
    return counts_cpu_time ? (uint64_t)(cpu_seconds() * 1e9) : kit_clock();
}

static bool open_file(void *user, const char *path, swz_file_origin origin, swz_file *file)
{
    (void)user, (void)origin;
    file->handle = fopen(path, "rb");
    return file->handle;
}

static ptrdiff_t read_file(void *user, swz_file *file, void *buffer, size_t size)
{
    (void)user;
    size_t count = fread(buffer, 1, size, file->handle);
    return ferror(file->handle) ? -1 : (ptrdiff_t)count;
}

static void close_file(void *user, swz_file *file)
{
    (void)user;
    fclose(file->handle);
}

static _Noreturn void fail_to_play(const ScenePlayer *player)
{
    die("the scene does not play; `swizzle test %s` says why", player->path.text);
}

ScenePlayer *open_player(const char *name, swz_engine engine, swz_vector_unit unit, uint32_t threads)
{
    ScenePlayer *player = allocate_bytes(sizeof *player).data;
    *player = (ScenePlayer){.path = scene_path(name), .least = {NAN, NAN}};
    swz_context_options context = {.size = sizeof context, .threads = threads, .vector_unit = unit};
    swz_kit_options kit = {.size = sizeof kit,
                           .run = &(swz_run_options){.size = sizeof(swz_run_options), .engine = engine},
                           .open_file = open_file,
                           .read_file = read_file,
                           .close_file = close_file};
    swz_play_options play = {.size = sizeof play, .is_timed = true};
    swz_status status = swz_context_create(&context, &player->context);
    if (!status)
        status = swz_kit_create(player->context, &kit, &player->kit);
    if (!status)
        status = swz_scene_load(player->kit, &(swz_source){.name = player->path.text}, &player->scene, NULL);
    if (!status)
        status = swz_player_create(player->scene, &play, &player->player, NULL);
    if (!status)
        status = swz_player_play(player->player, NULL);
    if (!status)
        return player;
    if (status != SWZ_ERROR_UNSUPPORTED || engine != SWZ_ENGINE_JIT)
        fail_to_play(player);
    close_player(player);
    return NULL;
}

void close_player(ScenePlayer *player)
{
    if (!player)
        return;
    swz_player_destroy(player->player);
    swz_scene_destroy(player->scene);
    swz_kit_destroy(player->kit);
    swz_context_destroy(player->context);
    free(player);
}

static double play(const ScenePlayer *player, bool by_cpu_time)
{
    counts_cpu_time = by_cpu_time;
    if (swz_player_play(player->player, NULL))
        fail_to_play(player);
    counts_cpu_time = false;
    return by_cpu_time && !has_lent_clock ? NAN : swz_player_get_info(player->player)->seconds;
}

void time_player(void *handle)
{
    ScenePlayer *player = handle;
    player->least.cpu = fmin(player->least.cpu, play(player, true));
    player->least.wall = fmin(player->least.wall, play(player, false));
}

Cost player_cost(const ScenePlayer *player)
{
    return player ? player->least : (Cost){NAN, NAN};
}

Bytes player_contents(const ScenePlayer *player, swz_scene_slot slot)
{
    const swz_resource_options *info = swz_resource_get_info(swz_player_resource(player->player, slot, 0, 0));
    return duplicate_bytes(info->memory, info->data_size);
}

swz_context *shared_context(void)
{
    static swz_context *context;
    if (!context && swz_context_create(NULL, &context))
        die("cannot create a context");
    return context;
}
