// A runner's kernels: finding and holding them, and having them compiled.
#include "base/diagnostics.h"
#include "run/runner.h"

swz_status runner_kernel(Runner *runner, const swz_shader *shader, const KernelKey *key, void *argument,
                         Kernel **kernel, swz_diagnostics *diagnostics)
{
    KernelRequest request = {shader ? shader->serial : 0, key, argument, {runner_is_cancelled, runner}};
    Kernel **held = runner->held;
    uint32_t at = 0;
    while (at < KERNELS_HELD && held[at] && !kernel_matches(held[at], &request))
        at++;
    *kernel = at < KERNELS_HELD ? held[at] : NULL;
    if (!*kernel) {
        swz_status status =
            kernel_cache_find(&runner->runtime->kernels, shader, &request, kernel, diagnostics);
        if (status != SWZ_OK)
            return status == SWZ_ERROR_CANCELLED ? runner_end_cancelled(runner, diagnostics) : status;
        at = MIN(at, KERNELS_HELD - 1);
        kernel_release(held[at]);
    }
    memmove(held + 1, held, at * sizeof(Kernel *));
    held[0] = *kernel;
    runner->found_count += at >= runner->found_count;
    return SWZ_OK;
}

Compile *runner_start_compile(Runner *runner, Kernel *kernel)
{
    Compile *earlier = kernel->compile;
    if (earlier)
        return earlier;
    Runtime *runtime = runner->runtime;
    // While LLVM loads, the dynamic loader would keep a run from starting a worker.
    if (!runtime->compiler && runner->options.engine == SWZ_ENGINE_AUTO)
        pool_start_workers(&runtime->pool);
    Compiler *compiler = compiler_at(runner->context, &runtime->compiler);
    Compile *started = compiler ? compile_start(compiler, kernel->function) : NULL;
    if (!started || atomic_compare_exchange_strong(&kernel->compile, &earlier, started))
        return started;
    compile_abandon(started);
    return earlier;
}

static bool can_compile(const Runner *runner, const Kernel *kernel)
{
    return runner->options.engine != SWZ_ENGINE_INTERP && !kernel->function->has_hooks;
}

static swz_status start_compiles(Runner *runner, Kernel *const *kernels, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        if (can_compile(runner, kernels[i]) && !runner_start_compile(runner, kernels[i]))
            return SWZ_ERROR_MEMORY;
    return SWZ_OK;
}

swz_status runner_compile(Runner *runner, Kernel *const *kernels, uint32_t count,
                          swz_diagnostics *diagnostics)
{
    if (start_compiles(runner, kernels, count) != SWZ_OK)
        return SWZ_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++)
        if (can_compile(runner, kernels[i]))
            compile_hurry(kernels[i]->compile);
    for (uint32_t i = 0; i < count; i++) {
        if (!can_compile(runner, kernels[i]))
            continue;
        Compile *compile = kernels[i]->compile;
        if (!compile_wait(compile, &runner->limit))
            return runner_end_cancelled(runner, diagnostics);
        if (compile->state == COMPILE_FAILED && runner->options.engine == SWZ_ENGINE_JIT)
            return report_failure(diagnostics, SWZ_ERROR_UNSUPPORTED, NOWHERE, "no-jit",
                                  "the JIT engine cannot run: %s", compile->error);
    }
    return SWZ_OK;
}

bool runner_begin_preparing(Runner *runner, const swz_prepare_options *options, swz_prepare_options *chosen)
{
    runner->found_count = 0;
    return copy_options(chosen, sizeof *chosen, options) && !chosen->reserved;
}

swz_status runner_end_preparing(Runner *runner, const swz_prepare_options *chosen,
                                swz_diagnostics *diagnostics)
{
    if (runner_is_cancelled(runner))
        return runner_end_cancelled(runner, diagnostics);
    return chosen->background ? start_compiles(runner, runner->held, runner->found_count)
                              : runner_compile(runner, runner->held, runner->found_count, diagnostics);
}
