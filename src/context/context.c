#include "context/context.h"

#include "base/cpu.h"
#include "base/diagnostics.h"
#include "run/kernel.h"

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
        (chosen.jit_module && strlen(chosen.jit_module) >= sizeof(*context)->jit_path))
        return SWZ_ERROR_ARGUMENT;
    if ((unsigned)chosen.vector_unit > cpu_best_vector_unit())
        return SWZ_ERROR_UNSUPPORTED;

    Allocator allocator = {chosen.allocate, chosen.release, chosen.user};
    swz_context *made = memory_allocate(&allocator, sizeof *made);
    if (!made)
        return SWZ_ERROR_MEMORY;
    made->allocator = allocator;
    made->conversions = kernel_cache_create(made);
    if (!made->conversions) {
        memory_release(&allocator, made);
        return SWZ_ERROR_MEMORY;
    }
    made->vector_unit = chosen.vector_unit == SWZ_VECTOR_BEST ? cpu_best_vector_unit() : chosen.vector_unit;
    uint32_t threads = chosen.threads ? chosen.threads : os_cpu_count("");
    made->pool.threads = MIN(threads, LIMIT_THREADS);
    made->pool.host_parallel_for = chosen.parallel_for;
    made->pool.host_user = chosen.user;
    pool_init(&made->pool);
    mutex_init(&made->jit_lock);
    made->compile_pace = 1;
    snprintf(made->jit_path, sizeof made->jit_path, "%s", chosen.jit_module ? chosen.jit_module : "");
    *context = made;
    return SWZ_OK;
}

void swz_context_destroy(swz_context *context)
{
    if (!context)
        return;
    kernel_cache_destroy(context->conversions);
    pool_destroy(&context->pool);
    mutex_destroy(&context->jit_lock);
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
    return context ? context->pool.threads : 0;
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

// Beside this code, as in a build tree; then as installed, from the library and from the command.
static bool find_jit_module(char *path, size_t capacity)
{
    static const char *const places[] = {"", "/swizzle", ("/../" SWIZZLE_MODULE_FOLDER)};
    if (!os_own_folder(path, capacity))
        return false;
    size_t length = strlen(path);
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        snprintf(path + length, capacity - length, "%s/%s", places[i], JIT_MODULE_FILE);
        if (os_file_exists(path))
            return true;
    }
    return false;
}

static const JitModule *load_jit(swz_context *context)
{
    char *error = context->jit_error;
    if (!context->jit_path[0] && !find_jit_module(context->jit_path, sizeof context->jit_path)) {
        snprintf(error, sizeof context->jit_error,
                 JIT_MODULE_FILE " was not found; it is built only when LLVM 15 or later is installed");
        return NULL;
    }
    const JitModule *module =
        os_load_symbol(context->jit_path, JIT_MODULE_SYMBOL, error, sizeof context->jit_error);
    if (module && strcmp(module->version, JIT_MODULE_VERSION) != 0) {
        snprintf(error, sizeof context->jit_error,
                 JIT_MODULE_FILE " is from version %s, not " JIT_MODULE_VERSION, module->version);
        return NULL;
    }
    return module;
}

const JitModule *context_jit(swz_context *context)
{
    mutex_lock(&context->jit_lock);
    if (!context->jit_tried)
        context->jit = load_jit(context);
    context->jit_tried = true;
    mutex_unlock(&context->jit_lock);
    return context->jit;
}

bool context_jit_is_loaded(swz_context *context)
{
    mutex_lock(&context->jit_lock);
    if (!context->jit_tried && !context->jit_looked_for) {
        char path[sizeof context->jit_path];
        memcpy(path, context->jit_path, sizeof path);
        context->jit_was_resident =
            (path[0] || find_jit_module(path, sizeof path)) && os_module_is_loaded(path);
        context->jit_looked_for = true;
    }
    bool is_loaded = context->jit_tried || context->jit_was_resident;
    mutex_unlock(&context->jit_lock);
    return is_loaded;
}
