// What every test includes: cmocka, files, the corpus and seeded random numbers.
#pragma once

#include "support/random.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

// A test program that returns this is reported as skipped.
enum { TEST_SKIPPED = 77 };

// Reads a whole file and adds a NUL, or fails the test. The caller frees the result.
char *read_whole_file(const char *path, size_t *size);

// The corpus folder, or NULL when it is absent.
const char *corpus_folder(void);

// Calls `visit` with the path of each compiled shader or listing (".bin", ".asm") of the corpus.
size_t for_each_corpus_file(const char *suffix, void (*visit)(const char *path, void *user), void *user);
