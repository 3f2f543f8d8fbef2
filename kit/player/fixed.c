// Hands a scene's fixed-function state to the pipeline, as each directive changes it.
#include "player/state.h"

#include <float.h>

#define SIZED(state) ((state).size = sizeof(state), &(state))

static swz_status set_states(Player *player)
{
    swz_pipeline *pipeline = player->pipeline;
    swz_diagnostics *diagnostics = player->job->diagnostics;
    FixedState s = player->state.fixed;
    for (uint32_t i = 0; i < SWZ_MAX_CLIP_PLANES; i++)
        s.clip_planes.enabled |= s.is_plane_on[i] << i;
    if (s.points.point_size == 0) // which the library would take for 1
        s.points.point_size = FLT_MIN;
    const swz_status statuses[] = {
        swz_pipeline_linking(pipeline, s.linking, diagnostics),
        swz_pipeline_clip_planes(pipeline, SIZED(s.clip_planes), diagnostics),
        swz_pipeline_shading(pipeline, SIZED(s.shading), diagnostics),
        swz_pipeline_points(pipeline, SIZED(s.points), diagnostics),
        swz_pipeline_depth_bias(pipeline, SIZED(s.depth_bias), diagnostics),
        swz_pipeline_depth_bounds(pipeline, s.has_depth_bounds ? SIZED(s.depth_bounds) : NULL, diagnostics),
        swz_pipeline_stencil(pipeline, SIZED(s.stencil), diagnostics),
        swz_pipeline_count_samples(pipeline, s.counts_samples ? &player->state.fixed.sample_count : NULL),
        swz_pipeline_alpha_test(pipeline, SIZED(s.alpha_test), diagnostics),
        swz_pipeline_fog(pipeline, SIZED(s.fog), diagnostics),
        swz_pipeline_srgb_write(pipeline, s.writes_srgb)};
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        if (statuses[i] != SWZ_OK)
            return statuses[i];
    return SWZ_OK;
}

bool set_fixed_state(Player *player)
{
    return check(player->job, set_states(player));
}

bool play_state(Player *player)
{
    const Text *data = &player->step->data;
    const StateChange *changes = (const void *)data->data;
    for (size_t i = 0; i < data->length / sizeof *changes; i++)
        memcpy((char *)&player->state.fixed + changes[i].offset, &changes[i].word, sizeof changes[i].word);
    return player_check(player, set_states(player));
}
