#include "run/kernel.h"

#include "base/cpu.h"
#include "ir/passes.h"

// Rough costs in nanoseconds. They need only be of the right size, as runs correct them.
static const float interpreted_operation = 0.02f, compiled_operation = 0.01f;

typedef struct KernelBuild {
    const KernelRequest *request;
    swz_vector_unit unit;
    Kernel *kernel;
} KernelBuild;

static void build_kernel(Task *task, void *argument)
{
    KernelBuild *build = argument;
    const KernelKey *key = build->request->key;
    task->cancellation = build->request->cancellation;
    Arena *unprepared = arena_child(&task->scratch);
    Builder b = ir_builder(task, unprepared, key->optimise);
    if (key->optimise)
        b.routine_unit = build->unit;
    key->build(&b, build->request->argument);
    task_stop_on_errors(task);
    ir_verify(task, b.function);

    IrTarget target = {.optimise = key->optimise,
                       .has_compounds = build->unit == SWZ_VECTOR_AVX512,
                       .has_fmaz = build->unit == SWZ_VECTOR_AVX2,
                       .hardware_flushes = CPU_FLUSHES_DENORMALS};
    Kernel *kernel = NEW(task->result, Kernel);
    kernel->shader_serial = build->request->shader_serial;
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

swz_status kernel_build(const swz_context *context, const KernelRequest *request, Kernel **kernel,
                        swz_diagnostics *diagnostics)
{
    Arena arena;
    KernelBuild build = {.request = request, .unit = context->vector_unit};
    swz_status status = task_run(&context->allocator, &arena, diagnostics, build_kernel, &build);
    if (status != SWZ_OK)
        return status;
    build.kernel->arena = arena;
    *kernel = build.kernel;
    return SWZ_OK;
}

void kernel_destroy(Kernel *kernel)
{
    if (kernel->compile)
        compile_abandon(kernel->compile);
    arena_release(&kernel->arena);
}

bool same_bytes(Bytes a, Bytes b)
{
    return a.size == b.size && (!a.size || memcmp(a.data, b.data, a.size) == 0);
}

bool kernel_matches(const Kernel *kernel, const KernelRequest *request)
{
    const KernelKey *a = &kernel->key, *b = request->key;
    return kernel->shader_serial == request->shader_serial && a->build == b->build &&
           a->optimise == b->optimise && same_bytes(a->layout, b->layout) && same_bytes(a->bound, b->bound);
}

// Until a compile ends, the size of its copy of the function stands for that of its code.
size_t kernel_bytes(const Kernel *kernel)
{
    const Compile *compile = kernel->compile;
    if (!compile || compile->state == COMPILE_FAILED)
        return kernel->arena.total;
    size_t code_bytes = compile->state == COMPILE_DONE ? compile->code.bytes
                                                       : kernel->function->code.count * sizeof(IrInstruction);
    return kernel->arena.total + JIT_OWNER_BYTES + code_bytes;
}
