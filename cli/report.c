#include "report.h"

#include <stdarg.h>

enum {
    LONGEST_MESSAGE = 4096,
    CARET_REACH = 100, // how much of a long line is quoted on each side of the caret
};

static bool status_line_shown, hides_warnings;
static FILE *error_copies;

void report_copy_errors(FILE *stream)
{
    error_copies = stream;
}

void report_hide_warnings(bool hides)
{
    hides_warnings = hides;
}

void report_status_line(const char *line)
{
    if (line || status_line_shown)
        fprintf(stderr, "\r%s\033[K", line ? line : "");
    status_line_shown = line != NULL;
    fflush(stderr);
}

void write_printable(FILE *stream, Span text)
{
    for (size_t at = 0; at < text.length;) {
        size_t bytes =
            text.data[at] == '\t' ? 1 : printable_character((Span){text.data + at, text.length - at});
        fwrite(bytes ? text.data + at : "?", 1, bytes ? bytes : 1, stream);
        at += bytes ? bytes : 1;
    }
}

static void quote_line(Place place)
{
    size_t start = place.offset > CARET_REACH ? place.offset - CARET_REACH : 0;
    size_t end =
        place.text.length > place.offset + CARET_REACH ? place.offset + CARET_REACH : place.text.length;
    fputs("    ", stderr);
    write_printable(stderr, (Span){place.text.data + start, end - start});
    fputs("\n    ", stderr);
    for (size_t at = start; at < place.offset;) {
        size_t bytes = printable_character((Span){place.text.data + at, end - at});
        fputc(place.text.data[at] == '\t' ? '\t' : ' ', stderr);
        at += bytes ? bytes : 1;
    }
    fputs("^\n", stderr);
}

static void write_first_line(FILE *stream, swz_severity severity, Place place, const char *rule,
                             const char *message)
{
    static const char *const labels[] = {
        [SWZ_SEVERITY_ERROR] = "error", [SWZ_SEVERITY_WARNING] = "warning", [SWZ_SEVERITY_NOTE] = "note"};
    write_printable(stream, span_of(place.file ? place.file : "swizzle"));
    if (place.line)
        fprintf(stream, ":%zu:%zu", place.line, place.offset + 1);
    fprintf(stream, ": %s: ", labels[severity]);
    write_printable(stream, span_of(message));
    fprintf(stream, " [%s]\n", rule);
}

void report(swz_severity severity, Place place, const char *rule, const char *format, ...)
{
    if (hides_warnings && severity != SWZ_SEVERITY_ERROR)
        return;
    char message[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    report_status_line(NULL);
    write_first_line(stderr, severity, place, rule, message);
    if (error_copies && severity == SWZ_SEVERITY_ERROR)
        write_first_line(error_copies, severity, place, rule, message);
    if (place.text.length)
        quote_line(place);
}

void report_message(const swz_diagnostic *message)
{
    if (hides_warnings && message->severity != SWZ_SEVERITY_ERROR)
        return;
    report_status_line(NULL);
    fprintf(stderr, "%s%s", message->file ? "" : "swizzle: ", message->text);
    if (error_copies && message->severity == SWZ_SEVERITY_ERROR)
        fprintf(error_copies, "%.*s\n", (int)strcspn(message->text, "\n"), message->text);
}

bool report_result_at(Place place, swz_status status, swz_diagnostics *diagnostics)
{
    if (status == SWZ_ERROR_CANCELLED) {
        swz_diagnostics_clear(diagnostics);
        return false;
    }
    bool explained = false, is_elsewhere = false;
    for (size_t i = 0; i < swz_diagnostics_count(diagnostics); i++) {
        const swz_diagnostic *message = swz_diagnostics_get(diagnostics, i);
        if (message->file || !place.file)
            report_message(message);
        else
            report(message->severity, place, message->rule, "%s", message->message);
        explained |= message->severity == SWZ_SEVERITY_ERROR;
        is_elsewhere |= message->severity == SWZ_SEVERITY_ERROR && message->file;
    }
    swz_diagnostics_clear(diagnostics);
    if (is_elsewhere && place.line)
        report(SWZ_SEVERITY_NOTE, place, "caused-here", "this line led to that error");
    if (status != SWZ_OK && !explained)
        return fail_at(place, "library-failure", "%s", swz_status_text(status));
    return status == SWZ_OK;
}

bool report_result(swz_status status, swz_diagnostics *diagnostics)
{
    return report_result_at((Place){0}, status, diagnostics);
}
