// The public functions of swz_player.
#include "player/state.h"

struct swz_player {
    Job *job;
    Player *player;
};

typedef struct CreateCall {
    const swz_scene *scene;
    swz_play_options options;
    swz_show_options show;
    swz_player **player;
} CreateCall;

static bool create(Job *job, void *argument)
{
    const CreateCall *call = argument;
    const swz_play_options *given = &call->options;
    PlayOptions options = {.run = job->kit->run,
                           .settings = copy_settings(&job->arena, given->settings, given->setting_count),
                           .width = given->width,
                           .height = given->height,
                           .show = call->show,
                           .is_timed = given->is_timed,
                           .user = given->user,
                           .judge = given->judge};
    if (options.show.name)
        options.show.name = span_copy(&job->arena, span_of(options.show.name));
    swz_player *made = NEW(&job->arena, swz_player);
    *made = (swz_player){job, player_create(job, &job->arena, &call->scene->scene, &options)};
    *call->player = made->player ? made : NULL;
    return made->player;
}

swz_status swz_player_create(const swz_scene *scene, const swz_play_options *options, swz_player **player,
                             swz_diagnostics *diagnostics)
{
    CreateCall call = {.scene = scene, .player = player};
    const swz_play_options *given = &call.options;
    if (player)
        *player = NULL;
    if (!scene || !player || !copy_options(&call.options, sizeof call.options, options) ||
        !copy_options(&call.show, sizeof call.show, given->show) || (given->show && !call.show.name) ||
        !are_settings(given->settings, given->setting_count) || !given->width != !given->height)
        return wrong_call(diagnostics, __func__);
    return job_start(scene->job->kit, diagnostics, create, &call);
}

void swz_player_destroy(swz_player *player)
{
    if (player)
        job_destroy(player->job);
}

static bool play(Job *job, void *player)
{
    (void)job;
    return player_play(player);
}

swz_status swz_player_play(swz_player *player, swz_diagnostics *diagnostics)
{
    return player ? job_run(player->job, diagnostics, play, player->player)
                  : wrong_call(diagnostics, __func__);
}

void swz_player_cancel(swz_player *player)
{
    if (player)
        player_cancel(player->player);
}

const swz_play_info *swz_player_get_info(const swz_player *player)
{
    return player ? &player->player->state.info : NULL;
}

swz_resource *swz_player_resource(const swz_player *player, swz_scene_slot kind, uint32_t index,
                                  uint32_t space)
{
    return player ? player_resource(player->player, (Slot){(SlotKind)kind, index, space}) : NULL;
}

const swz_shader *swz_player_shader(const swz_player *player, swz_stage stage)
{
    return player && (unsigned)stage < STAGE_COUNT ? player_shader(player->player, stage) : NULL;
}
