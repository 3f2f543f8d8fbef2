#include "run/jit_loader.h"

#include "base/loader.h"

#include <stdio.h>

void jit_loader_init(JitLoader *loader, const char *path)
{
    mutex_init(&loader->lock);
    snprintf(loader->path, sizeof loader->path, "%s", path);
}

void jit_loader_release(JitLoader *loader)
{
    mutex_destroy(&loader->lock);
}

// Looks beside the file that holds this code, as in a build tree; then where an installed library or command
// has it.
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

static const JitModule *open_module(JitLoader *loader)
{
    char *error = loader->error;
    if (!loader->path[0] && !find_jit_module(loader->path, sizeof loader->path)) {
        snprintf(error, sizeof loader->error,
                 JIT_MODULE_FILE " was not found; it is built only when LLVM 15 or later is installed");
        return NULL;
    }
    const JitModule *module = os_load_symbol(loader->path, JIT_MODULE_SYMBOL, error, sizeof loader->error);
    if (module && strcmp(module->version, JIT_MODULE_VERSION) != 0) {
        snprintf(error, sizeof loader->error, JIT_MODULE_FILE " is from version %s, not " JIT_MODULE_VERSION,
                 module->version);
        return NULL;
    }
    return module;
}

const JitModule *jit_load(JitLoader *loader)
{
    mutex_lock(&loader->lock);
    if (!loader->tried)
        loader->module = open_module(loader);
    loader->tried = true;
    mutex_unlock(&loader->lock);
    return loader->module;
}
