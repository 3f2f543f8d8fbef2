// What the command line makes of a scene, and adds to one.
#pragma once

#include "player/play.h"
#include "settings/attach.h"

// The operands are a scene, or shaders to draw over a quad. Reports its own failure. Release the scene either
// way.
bool gather_scene(const Host *host, Scene *scene);

// Refuses an output that would replace a scene, as `--junit *.shader_test` would. `path` may be NULL.
bool check_is_no_scene(const Option *option, const char *path);

// What --texture, --sampler and --buffer have bound. It must last as long as the player.
typedef struct Bound {
    const Host *host;
    Attachments of_draw, of_dispatch; // the last of each
} Bound;

bool has_attachments(const Arguments *arguments);
// For PlayOptions.prepare; `user` is a Bound.
bool attach_options(void *user, Player *player, const Step *step);
void bound_release(Bound *bound);
