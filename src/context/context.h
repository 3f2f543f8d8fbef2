// The context, and what every entry point of the API shares.
#pragma once

#include "base/options.h"
#include "base/task.h"
#include "context/attachment.h"

enum { JIT_PATH_BYTES = 4096 };

struct swz_context {
    Allocator allocator;

    // The options, resolved.
    swz_vector_unit vector_unit;
    uint32_t threads;
    void (*parallel_for)(void *user, uint32_t count, void (*job)(void *argument, uint32_t i), void *argument);
    char jit_module[JIT_PATH_BYTES]; // empty for the default
    size_t code_budget;
    bool has_compiler_threads;

    AttachmentPoint runtime; // the worker threads, the kernels and the compiler: see run/runtime.h
    _Atomic uint64_t shaders_loaded;
};

// Reports a wrong call of `function`, and returns SWZ_ERROR_ARGUMENT.
swz_status bad_call(swz_diagnostics *diagnostics, const char *function);
