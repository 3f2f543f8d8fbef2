// A lane IR function ready to run, on whichever engine suits, and the cache that shares it.
#pragma once

#include "interp/interp.h"
#include "ir/builder.h"
#include "pipeline/context.h"

typedef struct KernelCache KernelCache;

// NULL when memory runs out.
KernelCache *kernel_cache_create(swz_context *context);
void kernel_cache_destroy(KernelCache *cache);
