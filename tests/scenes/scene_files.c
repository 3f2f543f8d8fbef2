#include "scenes/scene_files.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

size_t for_each_scene(const char *folder, void (*visit)(const char *path, void *user), void *user)
{
    static const char subfolders[] = "*/*/*/*/*/*/*/*/";
    char pattern[PATH_MAX];
    size_t count = 0;
    for (int length = 0; length < (int)sizeof subfolders; length += (int)strlen("*/")) {
        snprintf(pattern, sizeof pattern, "%s/%.*s*.shader_test", folder, length, subfolders);
        glob_t found = {0};
        glob(pattern, 0, NULL, &found);
        for (size_t i = 0; i < found.gl_pathc; i++, count++)
            visit(found.gl_pathv[i], user);
        globfree(&found);
    }
    return count;
}

bool jit_was_built(void)
{
    return access(BUILD_DIR "/swizzle-jit.so", F_OK) == 0;
}
