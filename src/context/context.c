#include "context/context.h"

#include "base/cpu.h"
#include "base/diagnostics.h"
#include "base/limits.h"
#include "base/os.h"

#include <stdio.h>

const char *swz_version(void)
{
    return SWIZZLE_VERSION;
}

const char *swz_status_text(swz_status status)
{
    switch (status) {
    case SWZ_OK: return "success";
    case SWZ_ERROR_ARGUMENT: return "wrong argument";
    case SWZ_ERROR_SHADER: return "faulty shader";
    case SWZ_ERROR_UNSUPPORTED: return "not supported";
    case SWZ_ERROR_LIMIT: return "beyond a limit";
    case SWZ_ERROR_STEPS: return "a loop did not end";
    case SWZ_ERROR_CANCELLED: return "cancelled";
    case SWZ_ERROR_STOPPED: return "stopped at a NaN or an infinity";
    case SWZ_ERROR_INPUT: return "faulty input";
    case SWZ_ERROR_MEMORY: return "out of memory";
    }
    return "unknown status";
}

swz_status bad_call(swz_diagnostics *diagnostics, const char *function)
{
    return report_failure(
        diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "bad-call",
        "%s was given NULL, an object of another shader, an unknown option value, or options "
        "not made with SWZ_INIT",
        function);
}

swz_status swz_context_create(const swz_context_options *options, swz_context **context)
{
    swz_context_options chosen;
    if (!context)
        return SWZ_ERROR_ARGUMENT;
    *context = NULL;
    if (!copy_options(&chosen, sizeof chosen, options) || !chosen.allocate != !chosen.release ||
        (chosen.jit_module && strlen(chosen.jit_module) >= JIT_PATH_BYTES) || chosen.reserved)
        return SWZ_ERROR_ARGUMENT;
    if ((unsigned)chosen.vector_unit > cpu_best_vector_unit())
        return SWZ_ERROR_UNSUPPORTED;

    Allocator allocator = {chosen.allocate, chosen.release, chosen.user};
    swz_context *made = memory_allocate(&allocator, sizeof *made);
    if (!made)
        return SWZ_ERROR_MEMORY;
    made->allocator = allocator;
    made->vector_unit = chosen.vector_unit == SWZ_VECTOR_BEST ? cpu_best_vector_unit() : chosen.vector_unit;
    uint32_t threads = chosen.threads ? chosen.threads : os_cpu_count("");
    made->threads = MIN(threads, LIMIT_THREADS);
    made->parallel_for = chosen.parallel_for;
    snprintf(made->jit_module, sizeof made->jit_module, "%s", chosen.jit_module ? chosen.jit_module : "");
    made->code_budget = chosen.code_budget ? chosen.code_budget : SWZ_DEFAULT_CODE_BUDGET;
    made->has_compiler_threads = !chosen.no_compiler_threads;
    *context = made;
    return SWZ_OK;
}

void swz_context_destroy(swz_context *context)
{
    if (!context)
        return;
    destroy_attachment(&context->runtime);
    Allocator allocator = context->allocator;
    memory_release(&allocator, context);
}

void *swz_context_allocate(const swz_context *context, size_t bytes)
{
    return context ? allocator_allocate(&context->allocator, bytes) : NULL;
}

void swz_context_release(const swz_context *context, void *memory)
{
    if (context && memory)
        allocator_release(&context->allocator, memory);
}

uint32_t swz_context_threads(const swz_context *context)
{
    return context ? context->threads : 0;
}

swz_vector_unit swz_context_vector_unit(const swz_context *context)
{
    return context ? context->vector_unit : SWZ_VECTOR_BEST;
}

swz_status swz_diagnostics_create(swz_context *context, swz_diagnostics **diagnostics)
{
    if (!diagnostics)
        return SWZ_ERROR_ARGUMENT;
    *diagnostics = context ? diagnostics_create(&context->allocator) : NULL;
    return *diagnostics ? SWZ_OK : context ? SWZ_ERROR_MEMORY : SWZ_ERROR_ARGUMENT;
}
