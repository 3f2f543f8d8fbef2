// What the debugger runs, as often as it likes and alike each time, and which invocations it sees.
#pragma once

#include "operands.h"

extern const Option pixel_option, vertex_option, thread_option, primitive_option, stage_option, draw_option;
#define TARGET_OPTIONS \
    &pixel_option, &vertex_option, &thread_option, &primitive_option, &stage_option, &draw_option

typedef struct Target {
    const Host *host;
    swz_shader *shader; // of one that runs alone; otherwise NULL, and the scene runs
    Scene scene;
    swz_watch_options watch;
    size_t chosen_run; // of the scene's draws and dispatches, from 1; 0 for all
    size_t last_run;   // that matters
    Bound bound;
    size_t runs;    // that the last play has come to
    bool has_stage; // one of the chosen runs had a shader of the watched stage
} Target;

// Each of these reports its own failure. Close the target either way.
bool check_target_options(const Arguments *arguments);
bool target_open(Target *target, const Host *host, swz_step_handler *handler, void *user);
void target_close(Target *target);
// From the start, with fresh resources.
bool target_run(Target *target);
// Why a whole run never came to the handler.
void target_explain_absence(const Target *target);

// For a signal handler: ends the run in progress, even in invocations that are not watched.
void target_cancel(void);

// "pixel 3,4". The caller frees it.
char *name_invocation(const Target *target, const uint32_t id[3]);
