// Draws a register's value at a line into a spare target, while the scene plays as usual.
#include "player/contents.h"
#include "player/state.h"

// Like the scene's own targets, of which a draw has at least one.
static swz_resource_options picture_shape(const Player *player)
{
    const Entry *target = player->state.entries.items;
    while (target->slot.kind != SLOT_RTV && target->slot.kind != SLOT_DSV)
        target++;
    swz_subresource level = SWZ_INIT(swz_subresource);
    swz_resource_locate(target->resource, 0, target->step ? target->step->resource.view.first_level : 0,
                        &level);
    swz_resource_options shape = *swz_resource_get_info(target->resource);
    shape.format = SWZ_FORMAT_R8G8B8A8_UNORM;
    shape.width = level.width;
    shape.height = level.height;
    shape.levels = 1;
    return shape;
}

static bool make_picture(Player *player)
{
    swz_resource_options shape = picture_shape(player);
    const swz_resource_options *old =
        player->state.info.shown ? swz_resource_get_info(player->state.info.shown) : NULL;
    if (old && old->width == shape.width && old->height == shape.height && old->samples == shape.samples)
        return true;
    player->state.info.shown = create_empty(player->job, &player->state.arena, shape, player->step->place);
    if (!player->state.info.shown)
        return false;
    const swz_resource_options *info = swz_resource_get_info(player->state.info.shown);
    const uint8_t unreached[] = {SWZ_SHOW_NOT_REACHED >> 16, SWZ_SHOW_NOT_REACHED >> 8 & UINT8_MAX,
                                 SWZ_SHOW_NOT_REACHED & UINT8_MAX, UINT8_MAX};
    for (size_t at = 0; at < info->data_size; at += sizeof unreached)
        memcpy((char *)info->memory + at, unreached, sizeof unreached);
    return true;
}

static bool is_free(const Player *player, uint32_t target)
{
    return !find_entry(player, (Slot){.kind = SLOT_RTV, .index = target});
}

static bool choose_spare_target(Player *player)
{
    for (uint32_t target = SWZ_MAX_TARGETS; target-- > 0;) {
        player->options.show.target = target;
        if (is_free(player, target))
            return true;
    }
    return fail_at(player->job, player->step->place, "no-spare-target",
                   "`show` needs a target, but this draw uses all %d", SWZ_MAX_TARGETS);
}

bool prepare_show(Player *player)
{
    if (!player->options.show.name)
        return true;
    swz_diagnostics *diagnostics = player->job->diagnostics;
    if (player->state.is_shown_attached && is_free(player, player->options.show.target))
        swz_pipeline_target(player->pipeline, player->options.show.target, NULL, NULL, NULL);
    player->state.is_shown_attached = false;
    if (!choose_spare_target(player))
        return false;
    const swz_shader *shader = player_shader(player, SWZ_STAGE_PIXEL);
    size_t earlier = swz_diagnostics_count(diagnostics);
    swz_status status = swz_pipeline_show(player->pipeline, shader, &player->options.show, diagnostics);
    const swz_diagnostic *message = swz_diagnostics_get(diagnostics, earlier);
    if (message &&
        strcmp(message->rule, "no-instruction") == 0) { // another of the scene's shaders may have it
        player->state.show_miss = span_copy(&player->state.arena, span_of(message->message));
        swz_diagnostics_clear(diagnostics);
        return true;
    }
    if (!check(player->job, status))
        return false;
    player->state.is_shown_attached = shader != NULL;
    return !shader ||
           (make_picture(player) &&
            player_check(player, swz_pipeline_target(player->pipeline, player->options.show.target,
                                                     player->state.info.shown, NULL, diagnostics)));
}

bool check_shown(const Player *player)
{
    const char *miss = player->state.show_miss;
    return !player->options.show.name || player->state.info.shown ||
           fail(player->job, "no-instruction", "%s",
                miss ? miss : "`show` needs a draw with a pixel shader, and there is none");
}
