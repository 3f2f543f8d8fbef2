// A context that counts its allocations, a list of messages and one shader at a time, for tests of the API.
#pragma once

#include "base/bits.h"
#include "support/test.h"

#include <swizzle/swizzle.h>

typedef struct Fixture {
    swz_context *context; // with two threads
    swz_diagnostics *diagnostics;
    swz_shader *shader;
    swz_bindings *bindings;
    _Atomic long allocations, live_blocks;
    _Atomic long failing_allocation; // the one, counted from 1, that returns NULL
} Fixture;

extern Fixture fixture;

// For cmocka_run_group_tests. Tearing down fails if memory was leaked.
int fixture_set_up(void **state);
int fixture_tear_down(void **state);

// Each replaces the shader and its bindings. The last two fail the test if the shader does not load.
swz_status fixture_try_load(const void *data, size_t size, const swz_load_options *options);
void fixture_load(const char *text);
void fixture_load_file(const char *path);

// Fails the test with the first message unless the status is SWZ_OK.
void assert_ok(swz_status status);
// Checks the rule of the first message and a part of its text, and then clears the list.
void assert_message(const char *rule, const char *part);

// False when the JIT module was not built.
bool have_jit(swz_context *context);
