// Messages on standard error, in the library's form: `file:line:column: error: what [rule]`.
#pragma once

#include "util.h"

#include <stdio.h>
#include <swizzle/swizzle.h>

typedef struct Place {
    const char *file; // NULL when the message concerns no file
    size_t line;      // from 1; 0 for the file as a whole
    Span text;        // that line, to quote with a caret; may be empty
    size_t offset;    // of the caret in `text`
} Place;

void report(swz_severity severity, Place place, const char *rule, const char *format, ...) PRINTF_LIKE(4, 5);

// These report an error and are false, for `return fail(...)`.
#define fail_at(place, ...) (report(SWZ_SEVERITY_ERROR, place, __VA_ARGS__), false)
#define fail_in(path, ...) fail_at(((Place){.file = (path)}), __VA_ARGS__)
#define fail(...) fail_in(NULL, __VA_ARGS__)

void report_message(const swz_diagnostic *message);
// Prints and clears the library's messages. Returns whether `status` is SWZ_OK.
// Cancelling gets no message: whoever cancelled knows why.
bool report_result(swz_status status, swz_diagnostics *diagnostics);
// Likewise, as a consequence of `place`: what has no file of its own is shown there.
bool report_result_at(Place place, swz_status status, swz_diagnostics *diagnostics);

// Also writes the first line of each error from now on to `stream`, or stops if that is NULL.
void report_copy_errors(FILE *stream);

// While set, only errors are shown.
void report_hide_warnings(bool hides);

// Shows a line that the next one, or any message, replaces. NULL just erases it. For terminals only.
void report_status_line(const char *line);

// With each character that could drive a terminal as '?'.
void write_printable(FILE *stream, Span text);

// For "%.*s": no more of the span than suits a message.
enum { LONGEST_QUOTE = 60 };
#define QUOTED(span) (int)((span).length < LONGEST_QUOTE ? (span).length : LONGEST_QUOTE), (span).data
