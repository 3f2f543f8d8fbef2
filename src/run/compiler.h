// Compiles functions on threads of its own, which start when there is work and end when there is none.
//
// LLVM cannot be interrupted, so nobody joins those threads, and they may outlive the context. They touch
// only what this file allocates with malloc: never a kernel, a shader or the host's allocator.
#pragma once

#include "base/ring.h"
#include "run/jit_loader.h"

// Any thread may use either at any time.
typedef struct Compiler Compiler;
typedef struct Compile Compile;

typedef enum CompileState { COMPILE_QUEUED, COMPILE_RUNNING, COMPILE_DONE, COMPILE_FAILED } CompileState;

struct Compile {
    _Atomic CompileState state;
    JitCode code;    // with COMPILE_DONE
    char error[256]; // with COMPILE_FAILED

    // The compiler's own.
    Compiler *compiler;
    Ring in_queue;
    Arena arena;
    const IrFunction *function; // a copy, in `arena`
    bool is_abandoned;
};

// The compiler at `point`, which the first call attaches. NULL when memory runs out.
Compiler *compiler_at(const swz_context *context, AttachmentPoint *point);

// Loads the JIT module on the calling thread. NULL if it cannot.
const JitModule *compiler_module(Compiler *compiler);

// A guess at how long a compile of `function` would take. `compiler` is NULL if there is none yet.
float compiler_nanoseconds(const Compiler *compiler, const IrFunction *function);

// Puts a copy of `function` at the end of the queue. NULL when memory runs out.
Compile *compile_start(Compiler *compiler, const IrFunction *function);

// For a compile that a caller will wait for: puts it first, and gives it a thread unless many are at work.
void compile_hurry(Compile *compile);

// False if `limit` became 0 first. Where there is no thread, the caller's compiles, and ignores `limit`.
bool compile_wait(Compile *compile, const _Atomic uint32_t *limit);

// Frees the compile and its code, now or when LLVM is done with it. It comes before the context's end.
void compile_abandon(Compile *compile);
