// The frame's files: its shaders, and the scenes that are written into the build folder.
#pragma once

#include "pass.h"

#include <stdio.h>

typedef struct Path {
    char text[FILENAME_MAX];
} Path;

Path scene_path(const char *name);

// Writes NAME.shader_test, and beside it the files that it names.
void write_scene(const char *name, const Pass *pass);

// Of "glare.ps_5_0" or the like. The caller frees it.
Bytes read_bytecode(const char *shader);
