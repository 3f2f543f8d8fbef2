#include "run/runtime.h"

static void destroy_runtime(Attachment *attachment)
{
    Runtime *runtime = (Runtime *)attachment;
    destroy_attachment(&runtime->conversions);
    pool_destroy(&runtime->pool);
    jit_loader_release(&runtime->jit);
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
    jit_loader_init(&runtime->jit, context->jit_module);
    return (Runtime *)attach(&context->runtime, &runtime->attachment);
}
