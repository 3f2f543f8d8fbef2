#include "base/diagnostics.h"

#include "base/text.h"

enum {
    QUOTE_REACH = 160,       // of a very long line only this much, on each side of the caret, is quoted
    LAST_COLUMN = 64 << 10,  // beyond it the column is unknown, so that a message takes bounded time
    LONGEST_FILE_NAME = 4096 // #line can give any
};

struct swz_diagnostics {
    Arena arena;
    LIST(swz_diagnostic *) messages;
};

swz_diagnostics *diagnostics_create(const Allocator *allocator)
{
    swz_diagnostics *diagnostics = memory_allocate(allocator, sizeof *diagnostics);
    if (diagnostics)
        diagnostics->arena.allocator = *allocator;
    return diagnostics;
}

void swz_diagnostics_clear(swz_diagnostics *diagnostics)
{
    if (!diagnostics)
        return;
    arena_release(&diagnostics->arena);
    memset(&diagnostics->messages, 0, sizeof diagnostics->messages);
}

void swz_diagnostics_destroy(swz_diagnostics *diagnostics)
{
    if (!diagnostics)
        return;
    Allocator allocator = diagnostics->arena.allocator;
    arena_release(&diagnostics->arena);
    memory_release(&allocator, diagnostics);
}

size_t swz_diagnostics_count(const swz_diagnostics *diagnostics)
{
    return diagnostics ? diagnostics->messages.count : 0;
}

const swz_diagnostic *swz_diagnostics_get(const swz_diagnostics *diagnostics, size_t index)
{
    return index < swz_diagnostics_count(diagnostics) ? diagnostics->messages.items[index] : NULL;
}

static bool ends_line(char c)
{
    return c == '\n' || c == '\r' || c == '\0';
}

// Sets the column and the quoted line. Returns how many of its bytes precede the caret.
static size_t quote_line(Arena *arena, swz_diagnostic *message, Location where)
{
    const char *text = where.source->text;
    size_t at = MIN(where.offset, where.source->size), start = at, end = at;
    while (start > 0 && at - start < LAST_COLUMN && !ends_line(text[start - 1]))
        start--;
    while (end < where.source->size && end - at < QUOTE_REACH && !ends_line(text[end]))
        end++;
    message->column = at - start < LAST_COLUMN ? (uint32_t)(at - start + 1) : 0;
    start = at - MIN(at - start, (size_t)QUOTE_REACH);
    message->source_line = arena_string(arena, text + start, end - start);
    return at - start;
}

static void add_caret(Text *text, const char *line, size_t before_caret)
{
    text_add(text, "    ");
    text_add_printable(text, line, strlen(line));
    text_add(text, "\n    ");
    for (size_t i = 0; i < before_caret; i++)
        if ((line[i] & 0xc0) != 0x80)
            text_add_char(text, line[i] == '\t' ? '\t' : ' ');
    text_add(text, "^\n");
}

static const char *render(Arena *arena, const swz_diagnostic *message, size_t before_caret)
{
    static const char *const severities[] = {"error", "warning", "note"};
    Text text = {.arena = arena};
    if (message->file) {
        text_add_printable(&text, message->file, strlen(message->file));
        if (message->line)
            text_format(&text, ":%u:%u", message->line, MAX(message->column, 1));
        else if (message->listing_line)
            text_format(&text, ": byte %u, line %u of its listing", message->offset, message->listing_line);
        else if (message->offset)
            text_format(&text, ": byte %u", message->offset);
        text_add(&text, ": ");
    }
    text_format(&text, "%s: ", severities[message->severity]);
    text_add_printable(&text, message->message, strlen(message->message));
    text_format(&text, " [%s]\n", message->rule);
    if (message->source_line)
        add_caret(&text, message->source_line, before_caret);
    return text.data;
}

static void append(swz_diagnostics *diagnostics, swz_severity severity, Location where, const char *rule,
                   const char *format, va_list arguments)
{
    Arena *arena = &diagnostics->arena;
    Text words = {.arena = arena};
    text_format_list(&words, format, arguments);
    swz_diagnostic *message = NEW(arena, swz_diagnostic);
    *message = (swz_diagnostic){.severity = severity,
                                .rule = rule,
                                .message = words.data,
                                .line = where.line,
                                .offset = where.offset};
    size_t before_caret = 0;
    if (where.source) {
        const char *name = where.source->name, *end = memchr(name, '\0', LONGEST_FILE_NAME);
        message->file = arena_string(arena, name, end ? (size_t)(end - name) : LONGEST_FILE_NAME);
        Location listed = listed_location(where);
        if (listed.line)
            before_caret = quote_line(arena, message, listed);
        if (!where.source->text) {
            message->listing_line = listed.line;
            message->column = 0;
        }
    }
    message->text = render(arena, message, before_caret);
    LIST_PUSH(arena, &diagnostics->messages, message);
}

bool diagnostics_add(swz_diagnostics *diagnostics, swz_severity severity, Location where, const char *rule,
                     const char *format, va_list arguments)
{
    if (!diagnostics)
        return true;
    jmp_buf escape;
    diagnostics->arena.escape = &escape;
    if (setjmp(escape))
        return false;
    append(diagnostics, severity, where, rule, format, arguments);
    return true;
}

static const char *copy_string(Arena *arena, const char *string)
{
    return string ? arena_string(arena, string, strlen(string)) : NULL;
}

static void append_copy(swz_diagnostics *diagnostics, const swz_diagnostic *given, size_t size)
{
    Arena *arena = &diagnostics->arena;
    swz_diagnostic *message = memcpy(NEW(arena, swz_diagnostic), given, MIN(size, sizeof *message));
    message->rule = copy_string(arena, message->rule);
    message->message = copy_string(arena, message->message);
    message->file = copy_string(arena, message->file);
    size_t before_caret = 0;
    if (message->source_line && !message->text) {
        uint32_t column = MAX(message->column, 1);
        Source line = {.text = message->source_line, .size = strlen(message->source_line)};
        before_caret = quote_line(arena, message, (Location){&line, column - 1, message->line});
        message->column = column;
    } else {
        message->source_line = copy_string(arena, message->source_line);
    }
    message->text = message->text ? copy_string(arena, message->text) : render(arena, message, before_caret);
    LIST_PUSH(arena, &diagnostics->messages, message);
}

swz_status swz_diagnostics_add(swz_diagnostics *diagnostics, const swz_diagnostic *message, size_t size)
{
    if (!message || size < offsetof(swz_diagnostic, listing_line) || !message->rule || !message->message ||
        (unsigned)message->severity > SWZ_SEVERITY_NOTE)
        return SWZ_ERROR_ARGUMENT;
    if (!diagnostics)
        return SWZ_OK;
    jmp_buf escape;
    diagnostics->arena.escape = &escape;
    if (setjmp(escape))
        return SWZ_ERROR_MEMORY;
    append_copy(diagnostics, message, size);
    return SWZ_OK;
}

swz_status report_failure(swz_diagnostics *diagnostics, swz_status status, Location where, const char *rule,
                          const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnostics_add(diagnostics, SWZ_SEVERITY_ERROR, where, rule, format, arguments);
    va_end(arguments);
    return status;
}

void report_warning(swz_diagnostics *diagnostics, Location where, const char *rule, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnostics_add(diagnostics, SWZ_SEVERITY_WARNING, where, rule, format, arguments);
    va_end(arguments);
}
