// A context's kernels, found by their keys and kept within a budget of bytes.
//
// A kernel lives while anyone holds it, even past the end of its shader. One that nobody holds is idle, and
// those that have been idle for longest are evicted. Any thread may call these functions at any time.
#pragma once

#include "run/kernel.h"
#include "shader/shader.h"

typedef struct KernelCache {
    const swz_context *context;
    Mutex lock;
    Kernel **chains;
    uint32_t chain_count, kernel_count;
    size_t bytes;
    Ring idle;       // the most recently released first
    Ring shaderless; // the kernels that belong to no shader
} KernelCache;

// `cache` is zeroed.
void kernel_cache_init(KernelCache *cache, const swz_context *context);
// No kernel is held, and no shader is left.
void kernel_cache_release(KernelCache *cache);

// Finds or builds the kernel, which the caller then holds. `shader` may be NULL.
swz_status kernel_cache_find(KernelCache *cache, const swz_shader *shader, const KernelRequest *request,
                             Kernel **kernel, swz_diagnostics *diagnostics);

// Holds a kernel that is already held once more, and returns it. It takes no lock.
static inline Kernel *kernel_retain(Kernel *kernel)
{
    atomic_fetch_add_explicit(&kernel->entry.holders, 1, memory_order_relaxed);
    return kernel;
}

// Ends one hold, before the context is destroyed. Only the last takes a lock. NULL does nothing.
void kernel_release(Kernel *kernel);
