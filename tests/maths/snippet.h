// Runs a few instructions through the public API, inside the smallest shader of a profile.
#pragma once

#include <swizzle/swizzle.h>

// The code finds the shader's input in both r0 and r1, and leaves its result in r0.
typedef struct Snippet {
    const char *profile;
    const char *code;
    swz_dialect dialect;
    swz_float_rules float_rules;
} Snippet;

typedef struct Rig {
    swz_context *context;
    swz_diagnostics *diagnostics;
    swz_shader *shader;
    swz_batch *batch;
} Rig;

// These print the library's messages and end the program when a call fails. A rig uses one thread.
Rig rig_open(const Snippet *snippet, swz_engine engine);
Rig rig_open_source(const char *source, swz_dialect dialect, const swz_run_options *options);
void rig_close(Rig *rig);

// Each array packs the components that its mask ("x", "xyzw") names.
void rig_run(Rig *rig, const char *input_mask, const float *inputs, const char *output_mask, float *outputs,
             size_t count);

// The JIT where this build has one, otherwise the interpreter.
swz_engine fastest_engine(void);
