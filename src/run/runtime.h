// What running needs of a context: its worker threads, its kernels and its compiler. It is attached at the
// first need, so a program that only reads and writes shaders links none of it.
#pragma once

#include "base/pool.h"
#include "run/kernel_cache.h"

typedef struct Runtime {
    Attachment attachment;
    swz_context *context;
    Pool pool;
    KernelCache kernels;
    AttachmentPoint compiler; // see compiler.h
} Runtime;

// From any thread. It lives as long as the context. NULL when memory runs out, which only the first call
// can meet.
Runtime *context_runtime(swz_context *context);
