// A kit whose files are in memory, and a check of what happens when memory runs out.
#pragma once

#include <swizzle/kit.h>

typedef struct MemoryFile {
    const char *path, *data;
    size_t size; // 0: `data` is a string
} MemoryFile;

typedef struct KitFixture {
    swz_context *context;
    swz_kit *kit;
    swz_diagnostics *diagnostics;
    const MemoryFile *files; // ends with a NULL path
    int open_files;
} KitFixture;

// `files` and `options` may be NULL; the options' callbacks are replaced. The fixture must not move.
void kit_fixture_open(KitFixture *fixture, const MemoryFile *files, const swz_kit_options *options);
// Fails the test if a file is still open.
void kit_fixture_close(KitFixture *fixture);

// Loads the text as a.asm, to run. The caller destroys the shader.
swz_status load_assembly(KitFixture *fixture, const char *text, swz_shader **shader);

// Fails the test unless a message has this rule, and returns the first.
const swz_diagnostic *expect_rule(const KitFixture *fixture, const char *rule);

// Does some work, destroys all that it made, and returns the status of the first call that failed.
typedef swz_status KitScenario(KitFixture *fixture);

// The scenario must succeed, on the interpreter. Then it is run with each of its allocations failing in turn:
// it must succeed or give SWZ_ERROR_MEMORY, and leave no memory or file behind.
void expect_to_survive_each_allocation_failing(KitScenario *scenario, const MemoryFile *files);
