// Finds the scenes of the tests.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// Calls `visit` with the path of each .shader_test file in and below `folder`, in order. Returns their
// number.
size_t for_each_scene(const char *folder, void (*visit)(const char *path, void *user), void *user);

// Whether the build made the JIT module, which then has to work.
bool jit_was_built(void);
