// Finds and loads modules with the dynamic loader.
#pragma once

#include "base/bits.h"

// The folder of the file that holds this code, be it the shared library or a program.
bool os_own_folder(char *folder, size_t capacity);

// A module stays loaded for the life of the process. NULL on failure, with the reason in `error`.
void *os_load_symbol(const char *module_path, const char *symbol, char *error, size_t error_capacity);
bool os_file_exists(const char *path);
