// Starts and stops watching.
#include "base/diagnostics.h"
#include "batch/batch.h"
#include "debug/invocation.h"
#include "state/pipeline.h"

static void destroy(Watcher *watcher)
{
    swz_invocation *invocation = (swz_invocation *)watcher;
    arena_release(&invocation->task.scratch);
    arena_release(&invocation->arena);
    memory_release(&invocation->runner->context->allocator, invocation);
}

// Without `options`, nothing is watched.
static swz_status set_watcher(Runner *runner, const swz_watch_options *options,
                              const swz_bindings *const *bindings)
{
    swz_invocation *invocation = NULL;
    if (options) {
        invocation = memory_allocate(&runner->context->allocator, sizeof *invocation);
        if (!invocation)
            return SWZ_ERROR_MEMORY;
        invocation->watcher =
            (Watcher){.hook = take_event, .destroy = destroy, .sees_all = options->every != 0};
        invocation->runner = runner;
        invocation->bindings = bindings;
        invocation->options = *options;
        invocation->arena = invocation->task.scratch =
            (Arena){.allocator = runner->context->allocator, .escape = &invocation->task.escape};
    }
    if (runner->watcher)
        destroy(runner->watcher);
    runner->watcher = (Watcher *)invocation;
    for (swz_stage stage = 0; stage < COUNT_OF(runner->modes); stage++)
        runner->modes[stage].watched = options && stage == options->stage;
    return SWZ_OK;
}

static bool take_options(swz_watch_options *ours, const swz_watch_options *theirs)
{
    return copy_options(ours, sizeof *ours, theirs) && (!theirs || ours->handler) && !ours->reserved;
}

swz_status swz_batch_watch(swz_batch *batch, const swz_watch_options *options, swz_diagnostics *diagnostics)
{
    swz_watch_options chosen = {0};
    if (!batch || !take_options(&chosen, options))
        return bad_call(diagnostics, __func__);
    BatchParts parts = batch_open(batch);
    chosen.stage = parts.shader->program->version.stage;
    return set_watcher(parts.runner, options ? &chosen : NULL, parts.bindings);
}

swz_status swz_pipeline_watch(swz_pipeline *pipeline, const swz_watch_options *options,
                              swz_diagnostics *diagnostics)
{
    swz_watch_options chosen = {0};
    if (!pipeline || !take_options(&chosen, options) || (unsigned)chosen.stage >= STAGE_COUNT)
        return bad_call(diagnostics, __func__);
    if (chosen.every)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "watch-every",
                              "only a batch can watch every invocation; choose one by its id");
    return set_watcher(&pipeline->runner, options ? &chosen : NULL, &pipeline->stages[chosen.stage].bindings);
}

const swz_access *swz_invocation_reads(const swz_invocation *invocation, size_t index)
{
    return invocation && index < invocation->step.read_count ? &invocation->reads.items[index].info : NULL;
}

const swz_access *swz_invocation_writes(const swz_invocation *invocation, size_t index)
{
    return invocation && index < invocation->step.write_count ? &invocation->writes.items[index].info : NULL;
}

uint32_t swz_invocation_caller(const swz_invocation *invocation, size_t depth)
{
    return invocation && depth < invocation->step.depth ? invocation->lines[depth] : 0;
}
