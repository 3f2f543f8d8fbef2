#include "debug/console.h"

#include "os.h"

#include <errno.h>
#include <histedit.h>
#include <locale.h>
#include <stdio.h>

enum { REMEMBERED_LINES = 1000 };

struct Console {
    EditLine *editor; // NULL for a script
    History *history; // libedit's
    char *line;
    size_t capacity;
};

static const char *prompt(EditLine *editor)
{
    (void)editor;
    return "(swizzle) ";
}

Console *console_open(void)
{
    Console *console = allocate(1, sizeof *console);
    if (!os_is_terminal(stdin) || !os_is_terminal(stdout))
        return console;
    setlocale(LC_CTYPE, "");
    console->history = history_init();
    console->editor = console->history ? el_init("swizzle", stdin, stdout, stderr) : NULL;
    if (!console->editor)
        return console;
    HistEvent event;
    history(console->history, &event, H_SETSIZE, REMEMBERED_LINES);
    history(console->history, &event, H_SETUNIQUE, 1);
    el_set(console->editor, EL_HIST, history, console->history);
    el_set(console->editor, EL_PROMPT, prompt);
    el_set(console->editor, EL_EDITOR, "emacs");
    el_set(console->editor, EL_SIGNAL, 1);
    el_set(console->editor, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(console->editor, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_source(console->editor, NULL);
    return console;
}

void console_close(Console *console)
{
    if (console->editor)
        el_end(console->editor);
    if (console->history)
        history_end(console->history);
    free(console->line);
    free(console);
}

static const char *read_edited(Console *console)
{
    for (;;) {
        int count = 0;
        // Before the prompt shows, so that the terminal does not take the first keys for its own.
        el_set(console->editor, EL_PREP_TERM, 1);
        const char *line = el_gets(console->editor, &count);
        bool is_interrupted = count < 0 && errno == EINTR;
        if (line) {
            HistEvent event;
            if (line[strspn(line, " \t\n")])
                history(console->history, &event, H_ENTER, line);
            return line;
        }
        puts(is_interrupted ? "^C" : "quit");
        fflush(stdout);
        if (!is_interrupted)
            return NULL;
    }
}

// The bytes of the blank, no-break space or end-of-file mark that starts `text`; otherwise 0.
static size_t padding_at(const char *text)
{
    return strncmp(text, "\xc2\xa0", 2) == 0 ? 2 : *text && strchr(" \t\x1a", *text);
}

static const char *trim(char *line)
{
    while (padding_at(line))
        line += padding_at(line);
    char *end = line;
    for (char *at = line; *at && *at != '\r' && *at != '\n';)
        if (padding_at(at))
            at += padding_at(at);
        else
            end = ++at;
    *end = '\0';
    return line;
}

const char *console_read(Console *console)
{
    if (fflush(stdout) != 0)
        return NULL;
    if (!console->editor)
        return getline(&console->line, &console->capacity, stdin) < 0 ? NULL : trim(console->line);
    const char *edited = read_edited(console);
    if (!edited)
        return NULL;
    free(console->line);
    console->line = format_string("%s", edited);
    return trim(console->line);
}
