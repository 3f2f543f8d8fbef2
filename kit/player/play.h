// Runs the steps of a scene.
#pragma once

#include "scene/scene.h"
#include "settings/setting.h"

typedef struct Player Player;

// Every part but `run` is optional.
typedef struct PlayOptions {
    swz_run_options run;
    Settings settings;        // they win over the scene in each draw and dispatch
    uint32_t width, height;   // replace those of every target
    swz_show_options show;    // no name: nothing is shown
    bool is_timed;            // touch new memory at once, so that draws do not pay for its page faults
    bool ignores_rules;       // gives no warning of the rules that a shader breaks
    size_t least_invocations; // a table's rows repeat to make this many
    void *user;
    swz_verdict_handler *judge;

    // Before each draw and dispatch, with its state in place. Returns false to end with a failure.
    bool (*prepare)(void *user, Player *player, const Step *step);
} PlayOptions;

// `owner` destroys the player. The scene, and what the options point to, must outlive it. NULL on failure,
// which is reported.
Player *player_create(Job *job, Arena *owner, const Scene *scene, const PlayOptions *options);

// As swz_player_play and swz_player_cancel.
bool player_play(Player *player);
void player_cancel(const Player *player);

// As things stand; NULL if there is none. These belong to the player.
swz_resource *player_resource(const Player *player, Slot slot);
const swz_shader *player_shader(const Player *player, swz_stage stage);
swz_pipeline *player_pipeline(const Player *player);

// For PlayOptions.prepare: this draw leaves out all but the quad of that pixel. Reports its own failure.
bool player_confine(const Player *player, uint32_t x, uint32_t y);
