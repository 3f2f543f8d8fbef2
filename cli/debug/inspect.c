#include "debug/inspect.h"

#include "debug/show.h"

#include <ctype.h>
#include <strings.h>

enum { LISTED_LINES = 10 };
// How often `why` shows one line. Its earlier runs are only counted, so that what came before a loop shows.
enum { SHOWN_RUNS = 3 };

bool parse_count(const char *text, size_t length, const char *what, uint32_t *count)
{
    bool ok = isdigit((unsigned char)*text) && parse_word(text, length, SWZ_TYPE_UINT, count);
    return (ok && *count) ||
           fail("bad-value", "'%.*s' is no %s; write a whole number from 1", QUOTED(text, length), what);
}

// Moves to the next item of a list that has commas or blanks between, and perhaps brackets around. Returns
// its length.
static size_t find_item(const char **list)
{
    static const char separators[] = " \t,(){}";
    *list += strspn(*list, separators);
    return strcspn(*list, separators);
}

static uint32_t present_line(const Prompt *prompt)
{
    const swz_pause *pause = swz_debugger_get_pause(prompt->debugger);
    return pause->step->kind == SWZ_STEP_END ? pause->previous_line : pause->step->line;
}

// ---- Breakpoints and watches ----

void command_break(Prompt *prompt, const char *argument)
{
    uint32_t line = present_line(prompt);
    const char *colon = strrchr(argument, ':'); // of FILE:LINE, as messages give it
    const char *number = colon ? colon + 1 : argument;
    const swz_breakpoint *added;
    if (*argument && !parse_count(number, strlen(number), "line", &line))
        return;
    if (!swz_shader_next_line(paused_step(prompt)->shader, line))
        (void)fail("no-such-line", "this shader has no instruction from line %u on; 'list' shows it", line);
    else if (succeeded(swz_debugger_break(prompt->debugger, line, &added, messages)))
        show_breakpoint(added);
}

void command_watch(Prompt *prompt, const char *argument)
{
    const swz_breakpoint *added;
    if (succeeded(swz_debugger_watch(prompt->debugger, argument, &added, messages)))
        show_breakpoint(added);
}

void command_delete(Prompt *prompt, const char *argument)
{
    const swz_breakpoint *first;
    while (!*argument && (first = swz_debugger_breakpoint(prompt->debugger, 0)))
        swz_debugger_delete(prompt->debugger, first->number);
    uint32_t number;
    for (size_t length; (length = find_item(&argument)); argument += length)
        if (parse_count(argument, length, "breakpoint's number", &number) &&
            !swz_debugger_delete(prompt->debugger, number))
            (void)fail("no-such-breakpoint", "nothing has the number %u; 'info breakpoints' lists them",
                       number);
}

void info_breakpoints(Prompt *prompt, const char *argument)
{
    (void)argument;
    const swz_breakpoint *breakpoint;
    if (!swz_debugger_breakpoint(prompt->debugger, 0))
        puts("There is no breakpoint or watch.");
    for (size_t i = 0; (breakpoint = swz_debugger_breakpoint(prompt->debugger, i)); i++)
        show_breakpoint(breakpoint);
}

// ---- Registers ----

static void show_register(const Prompt *prompt, const char *name, Radix radix)
{
    const swz_reading *reading;
    if (succeeded(swz_debugger_read(prompt->debugger, name, &reading, messages)))
        show_reading(reading, radix);
}

void command_print(Prompt *prompt, const char *argument)
{
    static const char letters[] = "fxd";
    static const Radix radixes[] = {RADIX_FLOAT, RADIX_HEX, RADIX_DECIMAL};
    Radix radix = RADIX_NATURAL;
    if (*argument == '/') {
        const char *letter = strcspn(argument, BLANKS) == 2 ? strchr(letters, argument[1]) : NULL;
        if (!letter || !argument[2]) {
            (void)fail("bad-format", "write print/x for bits, /d for integers or /f for floats, then a name");
            return;
        }
        radix = radixes[letter - letters];
        argument += 2 + strspn(argument + 2, BLANKS);
    }
    show_register(prompt, argument, radix);
}

// Reads values in the types of `present`. `words` has room for as many as that holds.
static bool parse_values(const char *list, const swz_reading *present, uint32_t *words, size_t *count)
{
    for (size_t length; (length = find_item(&list)); list += length) {
        uint32_t value[2], width;
        swz_type type = present->types[*count < present->count ? *count : 0];
        const char *fault = swz_value_parse(list, length, type, value, &width);
        if (fault)
            return fail("bad-value", "for '%s', '%.*s' %s", present->name, QUOTED(list, length), fault);
        if (*count + width > present->count)
            return fail("too-many-values", "'%s' holds only %u value%s", present->name, present->count,
                        present->count == 1 ? "" : "s");
        memcpy(words + *count, value, width * sizeof *value);
        *count += width;
    }
    return *count || fail("bad-setting", "the values are missing; write 'set %s=1'", present->name);
}

static bool set_register(const Prompt *prompt, const char *name, const char *values)
{
    const swz_reading *present;
    if (!succeeded(swz_debugger_read(prompt->debugger, name, &present, messages)))
        return false;
    uint32_t *words = allocate(present->count, sizeof *words);
    size_t count = 0;
    bool ok = parse_values(values, present, words, &count) &&
              succeeded(swz_debugger_write(prompt->debugger, name, words, count, messages));
    free(words);
    return ok;
}

void command_set(Prompt *prompt, const char *argument)
{
    static const char gdb_word[] = "var ";
    if (strncasecmp(argument, gdb_word, strlen(gdb_word)) == 0)
        argument += strlen(gdb_word) + strspn(argument + strlen(gdb_word), BLANKS);
    size_t length = strcspn(argument, "=" BLANKS);
    char *name = format_string("%.*s", (int)length, argument);
    if (set_register(prompt, name, argument + length + strspn(argument + length, "=" BLANKS)))
        show_register(prompt, name, RADIX_NATURAL);
    free(name);
}

void command_why(Prompt *prompt, const char *argument)
{
    const swz_explanation *explanation;
    if (succeeded(swz_debugger_why(prompt->debugger, argument, SHOWN_RUNS, &explanation, messages)))
        show_explanation(explanation);
}

void info_registers(Prompt *prompt, const char *argument)
{
    (void)argument;
    const swz_registers *registers;
    if (!succeeded(swz_debugger_registers(prompt->debugger, &registers, messages)))
        return;
    show_readings(registers->inputs);
    show_readings(registers->temporaries);
    show_readings(registers->outputs);
}

void info_vertices(Prompt *prompt, const char *argument)
{
    (void)argument;
    const swz_registers *registers;
    if (paused_step(prompt)->stage != SWZ_STAGE_GEOMETRY)
        (void)fail("wrong-stage", "only a geometry shader emits vertices");
    else if (succeeded(swz_debugger_registers(prompt->debugger, &registers, messages)))
        show_vertices(registers->vertices);
}

// ---- Places ----

static const char *skip_line(const char *text)
{
    text += strcspn(text, "\r\n");
    text += *text == '\r';
    return text + (*text == '\n');
}

static void list_line(const swz_step *step, uint32_t line, const char *text, size_t length)
{
    bool is_next = step->kind == SWZ_STEP_BEFORE && !step->is_included && step->line == line;
    char *source = format_string("%.*s", (int)length, text);
    printf("%s%4u%s", is_next ? "=>" : "  ", line, length ? "  " : "");
    write_printable(stdout, source);
    putchar('\n');
    free(source);
}

void command_list(Prompt *prompt, const char *argument)
{
    const swz_step *step = paused_step(prompt);
    uint32_t middle = present_line(prompt), first = prompt->next_listed, line = 1, listed = 0;
    if (*argument && !parse_count(argument, strlen(argument), "line", &middle))
        return;
    if (*argument || !first)
        first = middle > LISTED_LINES / 2 ? middle - LISTED_LINES / 2 : 1;
    const char *text = swz_shader_text(step->shader);
    for (; text && *text && listed < LISTED_LINES; line++, text = skip_line(text)) {
        size_t length = strcspn(text, "\r\n");
        // In a scene, empty lines stand for all that comes before the shader.
        if (line >= first && (listed || length)) {
            list_line(step, line, text, length);
            listed++;
        }
    }
    if (listed)
        prompt->next_listed = line;
    else
        (void)fail("no-such-line", "the shader ends at line %u", line - 1);
}

void command_backtrace(Prompt *prompt, const char *argument)
{
    (void)argument;
    const swz_instruction *const *frames = swz_debugger_get_pause(prompt->debugger)->backtrace;
    if (!frames[0])
        puts("The invocation has ended.");
    for (size_t i = 0; frames[i]; i++) {
        printf("#%zu ", i);
        print_instruction(stdout, frames[i]->line, frames[i]->text);
    }
}
