#include "report.h"

#include <stdarg.h>

enum { LONGEST_MESSAGE = 4096 };

swz_diagnostics *messages;

static swz_context *message_context;
static bool status_line_shown;
static FILE *error_copies;

void report_start(void)
{
    swz_context_options options = SWZ_INIT(swz_context_options);
    options.threads = 1;
    swz_context_create(&options, &message_context);
    swz_diagnostics_create(message_context, &messages);
    checked(messages);
}

void report_finish(void)
{
    swz_diagnostics_destroy(messages);
    swz_context_destroy(message_context);
}

void report_copy_errors(FILE *stream)
{
    error_copies = stream;
}

void report_status_line(const char *line)
{
    if (line || status_line_shown)
        fprintf(stderr, "\r%s\033[K", line ? line : "");
    status_line_shown = line != NULL;
    fflush(stderr);
}

void write_printable(FILE *stream, const char *text)
{
    for (const char *end = text + strlen(text); text < end;) {
        size_t bytes = *text == '\t' ? 1 : swz_printable_length(text, (size_t)(end - text));
        fwrite(bytes ? text : "?", 1, bytes ? bytes : 1, stream);
        text += bytes ? bytes : 1;
    }
}

// `max_steps` and --max-steps have the same length. Only the first line is changed: the next may be the
// user's.
char *spell_options(const char *words)
{
    char *spelled = format_string("%s", words);
    for (char *at = spelled; *at && *at != '\n'; at++) {
        size_t length = *at == '`' ? strspn(at + 1, "abcdefghijklmnopqrstuvwxyz_") : 0;
        if (!length || at[length + 1] != '`')
            continue;
        for (size_t i = length; i > 0; i--)
            at[i + 1] = (char)(at[i] == '_' ? '-' : at[i]);
        at[0] = at[1] = '-';
    }
    return spelled;
}

void print_messages(void)
{
    const swz_diagnostic *message;
    for (size_t i = 0; (message = swz_diagnostics_get(messages, i)); i++) {
        const char *prefix = message->file ? "" : "swizzle: ";
        char *text = spell_options(message->text);
        report_status_line(NULL);
        fprintf(stderr, "%s%s", prefix, text);
        if (error_copies && message->severity == SWZ_SEVERITY_ERROR)
            fprintf(error_copies, "%s%.*s\n", prefix, (int)strcspn(text, "\n"), text);
        free(text);
    }
    swz_diagnostics_clear(messages);
}

void report_message(const swz_diagnostic *message)
{
    checked(swz_diagnostics_add(messages, message, sizeof *message) == SWZ_OK ? messages : NULL);
    print_messages();
}

void report(swz_severity severity, const char *file, const char *rule, const char *format, ...)
{
    char words[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);
    report_message(&(swz_diagnostic){.severity = severity, .rule = rule, .message = words, .file = file});
}

bool succeeded(swz_status status)
{
    bool is_explained = status == SWZ_OK || status == SWZ_ERROR_CANCELLED;
    for (size_t i = 0; i < swz_diagnostics_count(messages); i++)
        is_explained |= swz_diagnostics_get(messages, i)->severity == SWZ_SEVERITY_ERROR;
    print_messages();
    // A handler that prints as the call goes on may have printed the reason already.
    if (!is_explained && status != SWZ_ERROR_INPUT)
        return fail("library-failure", "%s", swz_status_text(status));
    return status == SWZ_OK;
}
