// What the JIT module exports. The library loads it on demand, so that it never links to LLVM itself.
#pragma once

#include "ir/ir.h"

#include <swizzle/core.h>

#define JIT_MODULE_FILE "swizzle-jit.so"
#define JIT_MODULE_SYMBOL "swz_jit_module"

// The module reads the library's own structs, so the two must come from one build.
#define JIT_MODULE_VERSION SWIZZLE_VERSION

enum { JIT_OWNER_BYTES = 16 << 10 }; // about what LLVM keeps beside each routine's code

typedef struct JitCode {
    bool (*run)(IrCall *call); // false after a TRAP. From many threads at once, in the function's float mode
    size_t scratch_bytes;
    size_t bytes; // of the code
    void *owner;  // the module's own
} JitCode;

typedef struct JitModule {
    const char *version;
    // From any thread. `function` is prepared, with compounds only for AVX-512, and is not kept.
    bool (*compile)(const IrFunction *function, swz_vector_unit unit, JitCode *code, char *error,
                    size_t error_capacity);
    void (*release)(JitCode *code);
} JitModule;
