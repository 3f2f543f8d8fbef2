// A lane IR function ready to run, on whichever engine suits, and the cache that shares it.
#pragma once

#include "interp/interp.h"
#include "ir/builder.h"
#include "run/runtime.h"
#include "shader/shader.h"

typedef enum JitState { JIT_UNTRIED, JIT_READY, JIT_FAILED } JitState;

typedef struct Bytes {
    const void *data;
    size_t size;
} Bytes;

bool same_bytes(Bytes a, Bytes b);

// Everything that a kernel's code depends on, besides its cache's shader. Bytes have no stray padding.
typedef struct KernelKey {
    void (*build)(Builder *b, void *argument);
    bool optimise;
    Bytes layout;
    Bytes bound; // from bindings_key
} KernelKey;

// Any thread may use one at any time.
typedef struct Kernel {
    Arena arena;
    struct Kernel *next;
    KernelKey key;

    const IrFunction *function;
    const InterpCode *interp;

    Mutex compiling;
    _Atomic JitState jit_state;
    JitCode jit;
    char jit_error[256];

    // What runs have shown so far. Updates may be lost, since these only guide choices.
    _Atomic float nanoseconds_each[2]; // for an invocation on one thread: interpreted, and compiled
    atomic_bool timed[2];              // until then that is a guess, which knows nothing of loops
    _Atomic uint64_t interpreted_nanoseconds;
} Kernel;

// Finds the kernel in the cache at `point`, or builds it from `argument`. It lives as long as the cache,
// which the first call attaches.
swz_status cached_kernel(swz_context *context, AttachmentPoint *point, const KernelKey *key, void *argument,
                         Kernel **kernel, swz_diagnostics *diagnostics);
// The same, in the shader's cache.
swz_status shader_kernel(const swz_shader *shader, const KernelKey *key, void *argument, Kernel **kernel,
                         swz_diagnostics *diagnostics);

// Compiles at most once. False if that failed, with the reason in jit_error.
bool kernel_compile(Kernel *kernel, Runtime *runtime);

// A guess at whether kernel_compile would now take less than that.
bool kernel_compiles_within(const Kernel *kernel, Runtime *runtime, float nanoseconds);
