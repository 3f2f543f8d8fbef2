#include "run/compiler.h"

#include "base/cpu.h"
#include "base/os.h"
#include "ir/passes.h"

#include <math.h>
#include <stdio.h>

// A signal handler may cancel, and cannot wake a waiting thread. So that thread looks this often.
enum { CANCEL_POLL_NANOSECONDS = 1000000 };

// Rough costs in nanoseconds, which `pace` corrects.
static const float loading_llvm = 35e6f, compiling_overhead = 10e6f, compiling_operation = 50e3f;

// Where many values are live, allocating registers grows faster than the code. Here it doubles the time.
static const float operations_that_double_the_cost = 12000;

static const Allocator c_allocator = {0};

struct Compiler {
    Attachment attachment;
    JitLoader loader;
    swz_vector_unit unit;
    uint32_t most_threads;
    _Atomic float pace; // how long compiling takes here, over the usual time
    atomic_bool has_compiled;

    Mutex lock; // guards what follows, and each compile's `in_queue` and `is_abandoned`
    Condition compile_ended;
    Ring queue;
    uint32_t threads;
    bool is_closed; // the context is gone, so the last thread frees the compiler
};

static void unlock_and_free_if_unused(Compiler *compiler)
{
    bool is_unused = compiler->is_closed && !compiler->threads;
    mutex_unlock(&compiler->lock);
    if (!is_unused)
        return;
    jit_loader_release(&compiler->loader);
    condition_destroy(&compiler->compile_ended);
    mutex_destroy(&compiler->lock);
    memory_release(&c_allocator, compiler);
}

static void close_compiler(Attachment *attachment)
{
    Compiler *compiler = (Compiler *)attachment;
    mutex_lock(&compiler->lock);
    compiler->is_closed = true;
    unlock_and_free_if_unused(compiler);
}

Compiler *compiler_at(const swz_context *context, AttachmentPoint *point)
{
    Compiler *compiler = (Compiler *)*point;
    if (compiler || !(compiler = memory_allocate(&c_allocator, sizeof *compiler)))
        return compiler;
    compiler->attachment.destroy = close_compiler;
    jit_loader_init(&compiler->loader, context->jit_module);
    compiler->unit = context->vector_unit;
    // One more than the workers, so that a compile that nobody waits for never holds up one that is awaited.
    compiler->most_threads = context->has_compiler_threads ? context->threads + 1 : 0;
    compiler->pace = 1;
    mutex_init(&compiler->lock);
    condition_init(&compiler->compile_ended);
    ring_init(&compiler->queue);
    return (Compiler *)attach(point, &compiler->attachment);
}

const JitModule *compiler_module(Compiler *compiler)
{
    return jit_load(&compiler->loader);
}

static float usual_nanoseconds(const IrFunction *function)
{
    float operations = (float)function->code.count;
    return compiling_overhead +
           operations * compiling_operation * (1 + operations / operations_that_double_the_cost);
}

float compiler_nanoseconds(const Compiler *compiler, const IrFunction *function)
{
    if (function->code.count > LIMIT_JIT_EFFORT)
        return INFINITY;
    return compiler && compiler->has_compiled ? usual_nanoseconds(function) * compiler->pace
                                              : usual_nanoseconds(function) + loading_llvm;
}

// ---- On the thread that compiles ----

static bool call_module(Compiler *compiler, Compile *compile)
{
    const JitModule *module = compiler_module(compiler);
    if (!module) {
        snprintf(compile->error, sizeof compile->error, "%.250s", compiler->loader.error);
        return false;
    }
    uint64_t start = os_nanoseconds();
    if (!module->compile(compile->function, compiler->unit, &compile->code, compile->error,
                         sizeof compile->error))
        return false;
    float pace = (float)(os_nanoseconds() - start) / usual_nanoseconds(compile->function);
    // The first compile also starts LLVM, so its time is left out.
    if (atomic_exchange(&compiler->has_compiled, true))
        compiler->pace = (compiler->pace + pace) / 2;
    return true;
}

static void free_compile(Compile *compile)
{
    if (compile->state == COMPILE_DONE) {
        FloatMode callers_mode = float_environment_enter();
        compiler_module(compile->compiler)->release(&compile->code);
        float_environment_restore(callers_mode);
    }
    arena_release(&compile->arena);
    memory_release(&c_allocator, compile);
}

// Runs a queued compile. The lock is held before and after.
static void run_compile(Compiler *compiler, Compile *compile)
{
    ring_remove(&compile->in_queue);
    compile->state = COMPILE_RUNNING;
    mutex_unlock(&compiler->lock);
    FloatMode callers_mode = float_environment_enter();
    bool compiled = call_module(compiler, compile);
    float_environment_restore(callers_mode);
    arena_release(&compile->arena);

    mutex_lock(&compiler->lock);
    compile->state = compiled ? COMPILE_DONE : COMPILE_FAILED;
    condition_wake_all(&compiler->compile_ended);
    if (compile->is_abandoned) {
        mutex_unlock(&compiler->lock);
        free_compile(compile);
        mutex_lock(&compiler->lock);
    }
}

static void *empty_queue(void *argument)
{
    Compiler *compiler = argument;
    mutex_lock(&compiler->lock);
    while (!ring_is_alone(&compiler->queue))
        run_compile(compiler, RING_OWNER(compiler->queue.next, Compile, in_queue));
    compiler->threads--;
    unlock_and_free_if_unused(compiler);
    return NULL;
}

// ---- On the caller's thread ----

// Starting a thread can wait for the dynamic loader, so it happens outside the lock.
static void unlock_and_add_thread(Compiler *compiler, uint32_t most_threads)
{
    bool has_room = compiler->threads < MIN(most_threads, compiler->most_threads);
    compiler->threads += has_room;
    mutex_unlock(&compiler->lock);
    if (!has_room || thread_start_detached(empty_queue, compiler))
        return;
    mutex_lock(&compiler->lock);
    compiler->threads--;
    mutex_unlock(&compiler->lock);
}

static void copy_function(Task *task, void *argument)
{
    Compile *compile = argument;
    compile->function = ir_copy_function(task->result, compile->function);
}

Compile *compile_start(Compiler *compiler, const IrFunction *function)
{
    Compile *compile = memory_allocate(&c_allocator, sizeof *compile);
    if (!compile)
        return NULL;
    compile->compiler = compiler;
    compile->function = function;
    if (task_run(&c_allocator, &compile->arena, NULL, copy_function, compile) != SWZ_OK) {
        free_compile(compile);
        return NULL;
    }
    mutex_lock(&compiler->lock);
    ring_insert_after(compiler->queue.previous, &compile->in_queue);
    unlock_and_add_thread(compiler, 1);
    return compile;
}

void compile_hurry(Compile *compile)
{
    Compiler *compiler = compile->compiler;
    mutex_lock(&compiler->lock);
    bool is_queued = compile->state == COMPILE_QUEUED;
    if (is_queued) {
        ring_remove(&compile->in_queue);
        ring_insert_after(&compiler->queue, &compile->in_queue);
    }
    unlock_and_add_thread(compiler, is_queued ? UINT32_MAX : 0);
}

bool compile_wait(Compile *compile, const _Atomic uint32_t *limit)
{
    Compiler *compiler = compile->compiler;
    mutex_lock(&compiler->lock);
    while (compile->state < COMPILE_DONE && *limit) {
        if (compile->state == COMPILE_QUEUED && !compiler->threads)
            run_compile(compiler, compile);
        else
            condition_wait_at_most(&compiler->compile_ended, &compiler->lock, CANCEL_POLL_NANOSECONDS);
    }
    mutex_unlock(&compiler->lock);
    return compile->state >= COMPILE_DONE;
}

void compile_abandon(Compile *compile)
{
    Compiler *compiler = compile->compiler;
    mutex_lock(&compiler->lock);
    CompileState state = compile->state;
    if (state == COMPILE_QUEUED)
        ring_remove(&compile->in_queue);
    compile->is_abandoned = true;
    mutex_unlock(&compiler->lock);
    if (state != COMPILE_RUNNING)
        free_compile(compile);
}
