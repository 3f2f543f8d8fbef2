// A lane IR function ready to run, on whichever engine suits.
#pragma once

#include "interp/interp.h"
#include "ir/builder.h"
#include "run/compiler.h"

typedef struct Bytes {
    const void *data;
    size_t size;
} Bytes;

bool same_bytes(Bytes a, Bytes b);

// Everything that a kernel's code depends on, besides its shader. Bytes have no stray padding.
typedef struct KernelKey {
    void (*build)(Builder *b, void *argument);
    bool optimise;
    Bytes layout;
    Bytes bound; // from bindings_key
} KernelKey;

// A kernel's place in its cache, whose lock guards all but `holders`.
typedef struct CacheEntry {
    struct KernelCache *cache;
    atomic_uint holders;
    uint32_t hash;
    size_t bytes; // as last counted against the budget
    struct Kernel *next_in_chain;
    Ring among_idle;    // alone while it is held
    Ring of_its_shader; // alone once the shader is destroyed
} CacheEntry;

// Any thread that holds one (kernel_cache.h) may use it at any time.
typedef struct Kernel {
    Arena arena;
    uint64_t shader_serial; // or 0, with no shader
    KernelKey key;
    CacheEntry entry;

    const IrFunction *function;
    const InterpCode *interp;
    _Atomic(Compile *) compile; // NULL until one is started

    // What runs have shown so far. Updates may be lost, since these only guide choices.
    _Atomic float nanoseconds_each[2]; // for an invocation on one thread: interpreted, and compiled
    atomic_bool timed[2];              // until then that is a guess, which knows nothing of loops
    _Atomic uint64_t interpreted_nanoseconds;
} Kernel;

// What to find in a cache, or else to build.
typedef struct KernelRequest {
    uint64_t shader_serial;
    const KernelKey *key;
    void *argument; // of key->build
    Cancellation cancellation;
} KernelRequest;

swz_status kernel_build(const swz_context *context, const KernelRequest *request, Kernel **kernel,
                        swz_diagnostics *diagnostics);
void kernel_destroy(Kernel *kernel);

bool kernel_matches(const Kernel *kernel, const KernelRequest *request);

// The memory that it takes, with its compiled code.
size_t kernel_bytes(const Kernel *kernel);

static inline bool kernel_is_compiled(const Kernel *kernel)
{
    const Compile *compile = kernel->compile;
    return compile && compile->state == COMPILE_DONE;
}
