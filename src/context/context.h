// The context, and what every entry point of the API shares.
#pragma once

#include "base/options.h"
#include "base/pool.h"
#include "base/task.h"
#include "jit/module.h"

struct swz_context {
    Allocator allocator;
    swz_vector_unit vector_unit;
    Pool pool;
    struct KernelCache *conversions; // between texel formats

    Mutex jit_lock;
    bool jit_tried, jit_looked_for, jit_was_resident;
    _Atomic float compile_pace; // how long compiling takes here, over the usual time
    atomic_bool has_compiled;   // not beside the flags above, which a compiler may read as one word
    _Atomic(const JitModule *) jit;
    char jit_path[4096];
    char jit_error[512];
};

// Loads the module at the first call. NULL if it cannot, with the reason in jit_error.
const JitModule *context_jit(swz_context *context);

// Whether context_jit would be quick, as it is when another context has loaded the module.
bool context_jit_is_loaded(swz_context *context);

// Reports a wrong call of `function`, and returns SWZ_ERROR_ARGUMENT.
swz_status bad_call(swz_diagnostics *diagnostics, const char *function);
