// The debugger's commands that stay where they are.
#include "debugger/session.h"

enum { LISTED_LINES = 10 };

bool parse_count(Span text, const char *what, uint32_t *count)
{
    Value value = {0};
    bool ok = text.length && is_digit(*text.data) && !parse_value(text, SWZ_TYPE_UINT, '.', &value);
    *count = value.words[0];
    return (ok && *count) ||
           fail("bad-value", "'%.*s' is no %s; write a whole number from 1", QUOTED(text), what);
}

// Takes the next item of a list that has commas or blanks between, and perhaps brackets around.
static Span take_item(const char **list)
{
    static const char separators[] = " \t,(){}";
    const char *start = *list + strspn(*list, separators);
    *list = start + strcspn(start, separators);
    return (Span){start, (size_t)(*list - start)};
}

static uint32_t present_line(const Session *session)
{
    return session->step->kind == SWZ_STEP_END ? session->last_line : session->step->line;
}

// ---- Breakpoints and watches ----

static void print_point(const Point *point)
{
    if (point->name)
        printf("Watch %u on %s\n", point->number, point->name);
    else
        printf("Breakpoint %u at line %u\n", point->number, point->line);
}

static void add_point(Session *session, Point point)
{
    point.number = ++session->last_number;
    session->points = reallocate(session->points, session->point_count + 1, sizeof point);
    session->points[session->point_count++] = point;
    print_point(&point);
}

void release_point(Point *point)
{
    free(point->name);
    reading_release(&point->last);
}

void command_break(Session *session, const char *argument)
{
    uint32_t line = present_line(session);
    const char *colon = strrchr(argument, ':'); // of FILE:LINE, as messages give it
    if (*argument && !parse_count(span_of(colon ? colon + 1 : argument), "line", &line))
        return;
    uint32_t found = swz_shader_next_line(session->step->shader, line);
    if (found)
        add_point(session, (Point){.line = found});
    else
        (void)fail("no-such-line", "this shader has no instruction from line %u on; 'list' shows it", line);
}

void command_watch(Session *session, const char *argument)
{
    Reading reading;
    if (read_register(&session->registers, argument, false, &reading))
        add_point(session, (Point){.name = span_copy(span_of(argument)), .last = reading});
}

static bool delete_point(Session *session, uint32_t number)
{
    for (size_t i = 0; i < session->point_count; i++) {
        Point *point = &session->points[i];
        if (point->number != number)
            continue;
        release_point(point);
        memmove(point, point + 1, (--session->point_count - i) * sizeof *point);
        return true;
    }
    return fail("no-such-breakpoint", "nothing has the number %u; 'info breakpoints' lists them", number);
}

void command_delete(Session *session, const char *argument)
{
    while (!*argument && session->point_count)
        release_point(&session->points[--session->point_count]);
    uint32_t number;
    for (Span item; (item = take_item(&argument)).length;)
        if (parse_count(item, "breakpoint's number", &number))
            delete_point(session, number);
}

void info_breakpoints(Session *session, const char *argument)
{
    (void)argument;
    if (!session->point_count)
        puts("There is no breakpoint or watch.");
    for (size_t i = 0; i < session->point_count; i++)
        print_point(&session->points[i]);
}

// ---- Registers ----

// Replaces the reading, which may become shorter.
static bool parse_values(const char *name, const char *list, Reading *reading)
{
    size_t count = 0;
    for (Span item; (item = take_item(&list)).length;) {
        Value value;
        const char *fault =
            parse_value(item, reading->types[count < reading->count ? count : 0], '.', &value);
        if (fault)
            return fail("bad-value", "for '%s', '%.*s' %s", name, QUOTED(item), fault);
        if (count + value.word_count > reading->count)
            return fail("too-many-values", "'%s' holds only %zu value%s", name, reading->count,
                        reading->count == 1 ? "" : "s");
        for (uint32_t i = 0; i < value.word_count; i++)
            reading->words[count++] = value.words[i];
    }
    reading->count = count;
    return count || fail("bad-setting", "the values are missing; write 'set %s=1'", name);
}

static void note_change(Session *session, const char *name, Reading *reading)
{
    session->changes = reallocate(session->changes, session->change_count + 1, sizeof(Change));
    session->changes[session->change_count++] =
        (Change){session->stops - 1, span_copy(span_of(name)), reading->words, reading->count};
    reading->words = NULL;
    session->changes_made = session->change_count;
    session->final_stop = NO_STOP;
    note_in_history(session, &session->changes[session->change_count - 1]);
    for (Point *point = session->points; point != session->points + session->point_count; point++)
        if (point->name) {
            reading_release(&point->last);
            read_register(&session->registers, point->name, true, &point->last);
        }
}

void command_set(Session *session, const char *argument)
{
    Span rest = span_of(argument);
    if (span_skip(&rest, "var "))
        rest = span_trim(rest);
    size_t length = strcspn(rest.data, "= \t");
    char *name = span_copy((Span){rest.data, length});
    const char *values = rest.data + length + strspn(rest.data + length, "= \t");
    Registers *registers = &session->registers;
    Reading reading;
    if (read_register(registers, name, false, &reading) && parse_values(name, values, &reading) &&
        host_check(session->host, swz_invocation_write(registers->invocation, name, reading.words,
                                                       reading.count, session->host->diagnostics))) {
        note_change(session, name, &reading);
        print_register(stdout, registers, name, RADIX_NATURAL);
    }
    reading_release(&reading);
    free(name);
}

void info_registers(Session *session, const char *argument)
{
    (void)argument;
    print_inputs(stdout, &session->registers);
    print_temporaries(stdout, &session->registers);
    print_outputs(stdout, &session->registers, 0);
}

static void print_vertices(const Session *session)
{
    if (!session->vertex_count)
        puts("No vertex has been emitted.");
    for (size_t i = 0; i < session->vertex_count; i++)
        fputs(session->vertices[i], stdout);
}

void info_vertices(Session *session, const char *argument)
{
    (void)argument;
    if (session->step->stage == SWZ_STAGE_GEOMETRY)
        print_vertices(session);
    else
        (void)fail("wrong-stage", "only a geometry shader emits vertices");
}

// ---- Places ----

void show_stop(const Session *session)
{
    const swz_step *step = session->step;
    if (step->kind != SWZ_STEP_END) {
        if (step->is_included) {
            write_printable(stdout, span_of(step->file));
            puts(":");
        }
        print_instruction(stdout, step->line, step->text);
        return;
    }
    printf("Ended after %llu instruction%s%s.\n", (unsigned long long)step->number,
           step->number == 1 ? "" : "s", step->is_discarded ? "; the pixel is discarded" : "");
    if (step->stage == SWZ_STAGE_GEOMETRY)
        print_vertices(session);
    else
        print_outputs(stdout, &session->registers, 0);
}

static Span take_source_line(const char **text)
{
    Span line = {*text, strcspn(*text, "\r\n")};
    *text += line.length;
    *text += **text == '\r';
    *text += **text == '\n';
    return line;
}

void command_list(Session *session, const char *argument)
{
    const swz_step *step = session->step;
    uint32_t middle = present_line(session), first = session->next_listed, line = 1;
    if (*argument && !parse_count(span_of(argument), "line", &middle))
        return;
    if (*argument || !first)
        first = middle > LISTED_LINES / 2 ? middle - LISTED_LINES / 2 : 1;
    const char *text = swz_shader_text(step->shader);
    uint32_t listed = 0;
    for (; text && *text && listed < LISTED_LINES; line++) {
        Span source = take_source_line(&text);
        // In a scene, empty lines stand for all that comes before the shader.
        if (line < first || (!listed && !source.length))
            continue;
        bool is_next = step->kind == SWZ_STEP_BEFORE && !step->is_included && step->line == line;
        printf("%s%4u%s", is_next ? "=>" : "  ", line, source.length ? "  " : "");
        write_printable(stdout, source);
        putchar('\n');
        listed++;
    }
    if (listed)
        session->next_listed = line;
    else
        (void)fail("no-such-line", "the shader ends at line %u", line - 1);
}

void command_backtrace(Session *session, const char *argument)
{
    (void)argument;
    const swz_step *step = session->step;
    if (step->kind == SWZ_STEP_END) {
        puts("The invocation has ended.");
        return;
    }
    fputs("#0 ", stdout);
    print_instruction(stdout, step->line, step->text);
    for (uint32_t frame = 1; frame <= step->depth; frame++) {
        uint32_t line = swz_invocation_caller(session->registers.invocation, step->depth - frame);
        const char *text = swz_shader_text(step->shader);
        Span source = {"", 0};
        for (uint32_t i = 0; text && i < line; i++)
            source = take_source_line(&text);
        char *call = span_copy(span_trim(source));
        printf("#%u ", frame);
        print_instruction(stdout, line, call);
        free(call);
    }
}
