// Runs the swizzle command as a user would, in a temporary folder that each test has to itself.
#pragma once

#include "support/test.h"

#include <jansson.h>
#include <sys/types.h>

// A cmocka test that starts in an empty folder, where the files that it names are made.
#define COMMAND_TEST(function) \
    cmocka_unit_test_setup_teardown(function, enter_temporary_folder, leave_temporary_folder)
int enter_temporary_folder(void **state);
int leave_temporary_folder(void **state);

#define SWIZZLE_COMMAND (BUILD_DIR "/swizzle")

// Lasts until the next command.
typedef struct Outcome {
    int status; // 128 + N for signal N
    const char *out, *err;
} Outcome;

#define ARGUMENTS(...) ((const char *const[]){__VA_ARGS__, NULL})
// SWIZZLE("run", "a.asm"); the second form gives standard input.
#define SWIZZLE(...) run_program("", ARGUMENTS(SWIZZLE_COMMAND, __VA_ARGS__))
#define SWIZZLE_WITH_INPUT(input, ...) run_program(input, ARGUMENTS(SWIZZLE_COMMAND, __VA_ARGS__))
// For pipes and limits. In the script, "$0" is the command.
#define SHELL(script) run_program("", ARGUMENTS("/bin/sh", "-c", (script), SWIZZLE_COMMAND))

Outcome run_program(const char *input, const char *const *arguments);
// The two halves of that, for a test that acts while the program runs.
pid_t start_program(const char *input, const char *const *arguments);
Outcome finish_program(pid_t process);

void write_file(const char *path, const void *data, size_t size);
void write_text(const char *path, const char *text);
// In the current folder, hidden ones included.
size_t count_files(void);

void expect_text(const char *text, const char *part);
void expect_file(const char *path, const char *text);
// Success, with exactly this on standard output.
void expect_output(Outcome outcome, const char *out);
// Success, with the same JSON as `expected`, in which ' stands for ".
void expect_json(Outcome outcome, const char *expected);
// This status, and each of the strings in the messages.
#define EXPECT_FAILURE(outcome, status, ...) expect_failure(outcome, status, ARGUMENTS(__VA_ARGS__))
void expect_failure(Outcome outcome, int status, const char *const *parts);
