// Swizzle's side: the kit's player on a pass's scene. Any failure ends the program.
#pragma once

#include "pass.h"

#include <swizzle/kit.h>

typedef struct ScenePlayer ScenePlayer;

// Plays the scene once, which compiles. NULL if the CPU lacks the vector unit or there is no JIT.
ScenePlayer *open_player(const char *name, swz_engine engine, swz_vector_unit unit, uint32_t threads);
void close_player(ScenePlayer *player);

// Plays it twice, once by each clock.
void time_player(void *handle);
// NAN for NULL.
Cost player_cost(const ScenePlayer *player);

// What the last play left in slot 0. The caller frees it.
Bytes player_contents(const ScenePlayer *player, swz_scene_slot slot);

// For converting texels. It lasts as long as the process.
swz_context *shared_context(void);
