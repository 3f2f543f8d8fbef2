// Prints messages on standard error: `file:line:column: error: what [rule]`.
#pragma once

#include "util.h"

#include <stdio.h>

// The list that the command gives to every call. `succeeded` and `print_messages` empty it.
extern swz_diagnostics *messages;

// First and last in the program.
void report_start(void);
void report_finish(void);

// Prints the messages so far. One that names an option in backticks gets the command's flag for it.
void print_messages(void);
// The same, after a call that returned `status`. Returns whether that is SWZ_OK. Cancelling gets no message:
// whoever cancelled knows why.
bool succeeded(swz_status status);
// The words of a message, with flags for its options. The caller frees them.
char *spell_options(const char *words);

// The command's own messages. `file` may be NULL.
void report(swz_severity severity, const char *file, const char *rule, const char *format, ...)
    PRINTF_LIKE(4, 5);
void report_message(const swz_diagnostic *message);

// These report an error and are false, for `return fail(...)`.
#define fail_in(path, ...) (report(SWZ_SEVERITY_ERROR, path, __VA_ARGS__), false)
#define fail(...) fail_in(NULL, __VA_ARGS__)

// Also writes the first line of each error from now on to `stream`, or stops if that is NULL.
void report_copy_errors(FILE *stream);

// Shows a line that the next one, or any message, replaces. NULL just erases it. For terminals only.
void report_status_line(const char *line);

// With each character that could drive a terminal as '?'.
void write_printable(FILE *stream, const char *text);
