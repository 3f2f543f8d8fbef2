// What the debugger runs, as often as it likes and alike each time, and which invocations it sees.
#pragma once

#include "player/play.h"

#include <swizzle/kit/debugger.h>

typedef struct Target {
    Job *job;
    const char *file;
    Settings settings;
    swz_run_options run;
    swz_watch_options watch;
    swz_shader *shader; // of one that runs once; otherwise NULL, and the player plays the scene
    Scene scene;
    Player *player;
    uint32_t chosen_run; // of the scene's draws and dispatches, from 1; 0 for all
    uint32_t last_run;   // that matters
    uint32_t runs;       // that the last play has come to
    bool has_stage;      // one of the chosen runs had a shader of the watched stage
} Target;

// Each of these reports its own failure. The job's arena owns all that a target has, its shaders too.
bool target_open(Target *target, Job *job, swz_source source, const swz_debugger_options *options,
                 swz_step_handler *handler, void *user);
// From the start, with fresh resources.
bool target_run(Target *target);
// Says why a whole run never came to the handler, and is false.
bool target_explain_absence(const Target *target);

// From any thread or a signal handler: ends the run, even in invocations that are not watched.
void target_cancel(const Target *target);

// As swz_pause.invocation.
const char *name_invocation(const Target *target, Arena *arena, const uint32_t id[3]);
