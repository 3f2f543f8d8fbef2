// A host program that keeps account of the library's memory and threads, and has a shader that is slow to
// compile.
#pragma once

#include "support/fixture.h"

#include <stdatomic.h>

typedef struct Host {
    swz_context *context;
    atomic_size_t bytes, calls; // that the library holds, and of either hook
} Host;

// Gives `options` a size and the hooks. Closing fails the test if memory was leaked.
void host_open(Host *host, swz_context_options options);
void host_close(Host *host);

// Skips the test if the JIT was not built.
void require_jit(void);

// Vertex shader text that sets o0 to `count` + 1 times v0, with one instruction for each. The caller frees
// it.
char *long_source(uint32_t count);

typedef struct LongBatch {
    swz_shader *shader;
    swz_batch *batch;
    float input[4], output[4];
} LongBatch;

// With this many instructions, LLVM takes tenths of a second.
enum { SLOW_TO_COMPILE = 3000 };

void long_batch_open(LongBatch *made, swz_context *context, uint32_t count, swz_engine engine);
void long_batch_close(LongBatch *made);

// The threads of this process that are in the middle of a compile, or about to begin or end one. It counts
// all that have started since the first call, so no context may have workers.
uint32_t count_compiler_threads(void);
void wait_for_compiler_threads(void);

void sleep_milliseconds(uint32_t milliseconds);
