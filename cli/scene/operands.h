// What the command line makes of a scene, and adds to one.
#pragma once

#include "attach/attach.h"
#include "play.h"

// The operands are a scene, or shaders to draw over a quad. Reports its own failure. Release the scene either
// way.
bool gather_scene(const Host *host, Scene *scene);

// What --texture, --sampler and --buffer have bound. It must last as long as the player.
typedef struct Bound {
    const Host *host;
    Attachments *each_run;
    size_t runs;
} Bound;

bool has_attachments(const Arguments *arguments);
// For PlayOptions.prepare; `user` is a Bound.
bool attach_options(void *user, Player *player, const Step *step);
void bound_release(Bound *bound);
