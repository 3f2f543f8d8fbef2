// Finds the JIT module and loads it, once for each context.
#pragma once

#include "base/thread.h"
#include "context/context.h"
#include "jit/module.h"

// Any thread may use one at any time.
typedef struct JitLoader {
    Mutex lock;
    bool tried;
    _Atomic(const JitModule *) module;
    char path[JIT_PATH_BYTES];
    char error[512];
} JitLoader;

// `loader` is zeroed. An empty `path` finds the module from the library's location.
void jit_loader_init(JitLoader *loader, const char *path);
void jit_loader_release(JitLoader *loader);

// Loads the module at the first call. NULL if it cannot, with the reason in `error`.
const JitModule *jit_load(JitLoader *loader);
