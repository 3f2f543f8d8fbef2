#include "run/kernel.h"

#include "base/cpu.h"
#include "base/os.h"
#include "ir/passes.h"

#include <stdio.h>

// Rough costs in nanoseconds. They need only be of the right size: runs correct the first two.
static const float interpreted_operation = 0.02f, compiled_operation = 0.01f;
static const float loading_llvm = 35e6f, compiling_overhead = 10e6f, compiling_operation = 50e3f;

// LLVM's time grows faster than the code, and the interpreter does well on so much of it.
enum { MOST_OPERATIONS_FOR_AUTO_COMPILE = 50000 };

typedef struct KernelCache {
    Attachment attachment;
    Runtime *runtime;
    Mutex lock;
    Kernel *first;
} KernelCache;

static void destroy_cache(Attachment *attachment)
{
    KernelCache *cache = (KernelCache *)attachment;
    for (Kernel *kernel = cache->first, *next; kernel; kernel = next) {
        next = kernel->next;
        if (kernel->jit_state == JIT_READY) {
            FloatMode callers_mode = float_environment_enter();
            jit_load(&cache->runtime->jit)->release(&kernel->jit);
            float_environment_restore(callers_mode);
        }
        mutex_destroy(&kernel->compiling);
        arena_release(&kernel->arena);
    }
    mutex_destroy(&cache->lock);
    memory_release(&cache->runtime->context->allocator, cache);
}

// NULL when memory runs out.
static KernelCache *cache_at(swz_context *context, AttachmentPoint *point)
{
    KernelCache *cache = (KernelCache *)*point;
    if (cache)
        return cache;
    Runtime *runtime = context_runtime(context);
    cache = runtime ? memory_allocate(&context->allocator, sizeof *cache) : NULL;
    if (!cache)
        return NULL;
    cache->attachment.destroy = destroy_cache;
    cache->runtime = runtime;
    mutex_init(&cache->lock);
    return (KernelCache *)attach(point, &cache->attachment);
}

typedef struct KernelBuild {
    const KernelKey *key;
    void *argument;
    swz_vector_unit unit;
    Kernel *kernel;
} KernelBuild;

static void build_kernel(Task *task, void *argument)
{
    KernelBuild *build = argument;
    const KernelKey *key = build->key;
    Arena *unprepared = arena_child(&task->scratch);
    Builder b = ir_builder(task, unprepared, key->optimise);
    key->build(&b, build->argument);
    task_stop_on_errors(task);
    ir_verify(task, b.function);

    IrTarget target = {.optimise = key->optimise,
                       .has_compounds = build->unit == SWZ_VECTOR_AVX512,
                       .has_fmaz = build->unit == SWZ_VECTOR_AVX2,
                       .hardware_flushes = CPU_FLUSHES_DENORMALS};
    Kernel *kernel = NEW(task->result, Kernel);
    kernel->key = *key;
    kernel->key.layout.data = arena_copy(task->result, key->layout.data, key->layout.size);
    kernel->key.bound.data = arena_copy(task->result, key->bound.data, key->bound.size);
    kernel->function = ir_prepare(task, task->result, b.function, target);
    arena_release(unprepared);
    kernel->interp = interp_compile(task, task->result, kernel->function, build->unit);
    kernel->nanoseconds_each[0] = (float)kernel->function->code.count * interpreted_operation;
    kernel->nanoseconds_each[1] = (float)kernel->function->code.count * compiled_operation;
    build->kernel = kernel;
}

static swz_status add_kernel(KernelCache *cache, const KernelKey *key, void *argument,
                             swz_diagnostics *diagnostics)
{
    Arena arena;
    KernelBuild build = {.key = key, .argument = argument, .unit = cache->runtime->context->vector_unit};
    swz_status status =
        task_run(&cache->runtime->context->allocator, &arena, diagnostics, build_kernel, &build);
    if (status != SWZ_OK)
        return status;
    build.kernel->arena = arena;
    mutex_init(&build.kernel->compiling);
    build.kernel->next = cache->first;
    cache->first = build.kernel;
    return SWZ_OK;
}

bool same_bytes(Bytes a, Bytes b)
{
    return a.size == b.size && (!a.size || memcmp(a.data, b.data, a.size) == 0);
}

static bool same_key(const KernelKey *a, const KernelKey *b)
{
    return a->build == b->build && a->optimise == b->optimise && same_bytes(a->layout, b->layout) &&
           same_bytes(a->bound, b->bound);
}

swz_status cached_kernel(swz_context *context, AttachmentPoint *point, const KernelKey *key, void *argument,
                         Kernel **kernel, swz_diagnostics *diagnostics)
{
    *kernel = NULL;
    KernelCache *cache = cache_at(context, point);
    if (!cache)
        return SWZ_ERROR_MEMORY;
    swz_status status = SWZ_OK;
    mutex_lock(&cache->lock);
    Kernel *found = cache->first;
    while (found && !same_key(&found->key, key))
        found = found->next;
    if (!found && (status = add_kernel(cache, key, argument, diagnostics)) == SWZ_OK)
        found = cache->first;
    mutex_unlock(&cache->lock);
    *kernel = found;
    return status;
}

swz_status shader_kernel(const swz_shader *shader, const KernelKey *key, void *argument, Kernel **kernel,
                         swz_diagnostics *diagnostics)
{
    return cached_kernel(shader->context, &((swz_shader *)shader)->kernels, key, argument, kernel,
                         diagnostics);
}

static float usual_compile_nanoseconds(const Kernel *kernel)
{
    return compiling_overhead + (float)kernel->function->code.count * compiling_operation;
}

static bool compile(Kernel *kernel, Runtime *runtime)
{
    const JitModule *module = jit_load(&runtime->jit);
    if (!module) {
        snprintf(kernel->jit_error, sizeof kernel->jit_error, "%.250s", runtime->jit.error);
        return false;
    }
    uint64_t start = os_nanoseconds();
    bool compiled = module->compile(kernel->function, runtime->context->vector_unit, &kernel->jit,
                                    kernel->jit_error, sizeof kernel->jit_error);
    // The first compilation also starts LLVM, so its time is left out.
    if (compiled && atomic_exchange(&runtime->jit.has_compiled, true))
        runtime->jit.compile_pace = (runtime->jit.compile_pace +
                                     (float)(os_nanoseconds() - start) / usual_compile_nanoseconds(kernel)) /
                                    2;
    return compiled;
}

bool kernel_compile(Kernel *kernel, Runtime *runtime)
{
    if (kernel->jit_state != JIT_UNTRIED)
        return kernel->jit_state == JIT_READY;
    mutex_lock(&kernel->compiling);
    FloatMode callers_mode = float_environment_enter();
    if (kernel->jit_state == JIT_UNTRIED)
        kernel->jit_state = compile(kernel, runtime) ? JIT_READY : JIT_FAILED;
    float_environment_restore(callers_mode);
    mutex_unlock(&kernel->compiling);
    return kernel->jit_state == JIT_READY;
}

bool kernel_compiles_within(const Kernel *kernel, Runtime *runtime, float nanoseconds)
{
    float spare = nanoseconds - usual_compile_nanoseconds(kernel) * runtime->jit.compile_pace;
    return kernel->function->code.count <= MOST_OPERATIONS_FOR_AUTO_COMPILE && spare > 0 &&
           (spare > loading_llvm || jit_is_loaded(&runtime->jit));
}
