// Runs the steps of a scene.
#pragma once

#include "host.h"
#include "scene/scene.h"
#include "size.h"

typedef struct Player Player;

typedef enum Verdict { VERDICT_PASSED, VERDICT_FAILED, VERDICT_TODO, VERDICT_SKIPPED, VERDICT_COUNT } Verdict;

// Every part is optional.
typedef struct PlayOptions {
    Size size;                // replaces that of every target
    bool is_timed;            // touch new memory at once, so that draws do not pay for its page faults
    bool takes_settings;      // --set wins over the scene in each draw and dispatch
    bool ignores_unbound;     // gives no warning of what is not bound
    bool ignores_rules;       // nor of the rules that a shader breaks
    size_t least_invocations; // a table's rows repeat to make this many
    void *user;

    // Of each probe, each shader that must fail, and all that is skipped. `message` is empty for a pass.
    void (*judge)(void *user, Verdict verdict, Place place, const char *message);

    // Before each draw and dispatch, with the scene's own state in place. Returns false to end with a
    // failure.
    bool (*prepare)(void *user, Player *player, const Step *step);
} PlayOptions;

// The host and the scene must outlive the player.
Player *player_create(const Host *host, const Scene *scene, const PlayOptions *options);
void player_destroy(Player *player);

// Runs the scene from its start, until an error, which it reports. A failed probe is no error.
// Playing again starts from the same state, but keeps the shaders and their compiled code.
bool player_play(Player *player);

// What the last play spent in draws and dispatches, and how many it ran.
double player_seconds(const Player *player);
size_t player_runs(const Player *player);

// As things stand; NULL if there is none. These belong to the player.
swz_resource *player_resource(const Player *player, Slot slot);
const swz_shader *player_shader(const Player *player, swz_stage stage);
swz_bindings *player_bindings(const Player *player, swz_stage stage);
swz_pipeline *player_pipeline(const Player *player);

// For PlayOptions.prepare: this draw leaves out all but the quad of that pixel. Reports its own failure.
bool player_confine(const Player *player, uint32_t x, uint32_t y);

// Shows a failure as a message of severity `failure`, and a skip as a note.
void show_verdict(Verdict verdict, swz_severity failure, Place place, const char *message);
