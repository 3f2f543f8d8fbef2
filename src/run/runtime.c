#include "run/runtime.h"

static void destroy_runtime(Attachment *attachment)
{
    Runtime *runtime = (Runtime *)attachment;
    kernel_cache_release(&runtime->kernels);
    destroy_attachment(&runtime->compiler);
    pool_destroy(&runtime->pool);
    memory_release(&runtime->context->allocator, runtime);
}

Runtime *context_runtime(swz_context *context)
{
    Runtime *runtime = (Runtime *)context->runtime;
    if (runtime)
        return runtime;
    runtime = memory_allocate(&context->allocator, sizeof *runtime);
    if (!runtime)
        return NULL;
    runtime->attachment.destroy = destroy_runtime;
    runtime->context = context;
    runtime->pool.threads = context->threads;
    runtime->pool.host_parallel_for = context->parallel_for;
    runtime->pool.host_user = context->allocator.user;
    pool_init(&runtime->pool);
    kernel_cache_init(&runtime->kernels, context);
    return (Runtime *)attach(&context->runtime, &runtime->attachment);
}
