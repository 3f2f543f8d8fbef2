#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for dladdr

#include "base/loader.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#ifdef __linux__
#include <link.h>
#endif

static const char *own_file(void)
{
    static const char anchor = 0;
    Dl_info info;
#ifdef __GLIBC__
    // For a program dladdr gives argv[0], which need not be a path.
    struct link_map *map;
    if (!dladdr1(&anchor, &info, (void **)&map, RTLD_DL_LINKMAP) || !map->l_name[0])
        return "/proc/self/exe";
    return map->l_name;
#else
    return dladdr(&anchor, &info) ? info.dli_fname : "";
#endif
}

bool os_own_folder(char *folder, size_t capacity)
{
    char path[PATH_MAX];
    if (!realpath(own_file(), path))
        return false;
    *strrchr(path, '/') = '\0';
    return (size_t)snprintf(folder, capacity, "%s", path) < capacity;
}

void *os_load_symbol(const char *module_path, const char *symbol, char *error, size_t error_capacity)
{
    void *module = dlopen(module_path, RTLD_LAZY | RTLD_LOCAL);
    void *address = module ? dlsym(module, symbol) : NULL;
    if (!address)
        snprintf(error, error_capacity, "%s", dlerror());
    return address;
}

bool os_file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}
