// What running needs of a context: its worker threads and its JIT. It is attached at the first need, so a
// program that only reads and writes shaders links none of it.
#pragma once

#include "base/pool.h"
#include "run/jit_loader.h"

typedef struct Runtime {
    Attachment attachment;
    swz_context *context;
    Pool pool;
    JitLoader jit;
    AttachmentPoint conversions; // the cache of kernels that convert between texel formats
} Runtime;

// From any thread. It lives as long as the context. NULL when memory runs out, which only the first call
// can meet.
Runtime *context_runtime(swz_context *context);
