// A stage of some work, loaded and bound through the public API.
#pragma once

#include "work.h"

typedef struct LoadedStage {
    swz_shader *shader;
    swz_bindings *bindings;
    swz_resource *resources[MAX_BINDINGS];
} LoadedStage;

// `loaded` starts zeroed, and must be unloaded even after a failure.
swz_status load_stage(swz_context *context, const Stage *stage, LoadedStage *loaded,
                      swz_diagnostics *diagnostics);
void collect_stage(const LoadedStage *loaded, Stage *stage);
void unload_stage(LoadedStage *loaded);

swz_status load_surface(swz_context *context, const Surface *surface, swz_resource **resource,
                        swz_diagnostics *diagnostics);
void collect_surface(const swz_resource *resource, Surface *surface);
