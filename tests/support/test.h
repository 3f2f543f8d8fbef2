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

// The corpus is the selection that the repository holds, and then the full corpus if that is present.
#define CORPUS_SELECTION SOURCE_DIR "/tests/corpus/selection"

// The folder of the full corpus, or NULL when it is absent or empty.
const char *corpus_folder(void);

// What a test should count: the first number, plus the second if the full corpus is present.
size_t corpus_count(size_t in_selection, size_t in_full_corpus);

#define CORPUS_SM1_SHADERS corpus_count(12, 76)
#define CORPUS_SM4_SHADERS corpus_count(15, 275)

// Calls `visit` with the path of each compiled shader or listing (".bin", ".asm") of the corpus.
// Fails the test if one is missing.
size_t for_each_corpus_file(const char *suffix, void (*visit)(const char *path, void *user), void *user);
