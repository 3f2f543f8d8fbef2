// The debugger's commands: their table, the prompt, and those that move.
#include "debugger/session.h"

typedef enum Trait {
    NEEDS_STOP = 1,     // an invocation must be paused
    NEEDS_ARGUMENT = 2, // the argument is not optional
    REPEATS = 4,        // an empty line gives it again
    REPEATS_BARE = 8,   // likewise, without its argument
} Trait;

typedef struct Verb {
    const char *name, *abbreviation; // any other prefix that is no other verb's serves too
    const char *argument;            // as help shows it; NULL if it takes none
    uint32_t traits;
    void (*act)(Session *session, const char *argument);
    const char *help;
} Verb;

static const char blanks[] = " \t";

// ---- Moving ----

static void move(Session *session, Motion motion, const char *argument)
{
    uint32_t count = 1;
    if (*argument && !parse_count(span_of(argument), "count", &count))
        return;
    if (session->stops - 1 == session->final_stop) {
        puts("Nothing more runs.");
        return;
    }
    session->motion = motion;
    session->count = count;
    session->depth = session->step->depth;
    // The next invocation stops at its start, unless a breakpoint or watch says where.
    if (session->step->kind == SWZ_STEP_END && (motion != MOTION_CONTINUE || !session->point_count)) {
        session->motion = MOTION_STEP;
        session->count = 1;
    }
}

static void command_step(Session *session, const char *argument)
{
    move(session, MOTION_STEP, argument);
}

static void command_next(Session *session, const char *argument)
{
    move(session, MOTION_NEXT, argument);
}

static void command_continue(Session *session, const char *argument)
{
    move(session, MOTION_CONTINUE, argument);
}

static void command_finish(Session *session, const char *argument)
{
    if (session->step->depth)
        move(session, MOTION_FINISH, argument);
    else
        (void)fail("no-caller", "no call is in progress; 'continue' runs to the end");
}

static void command_reverse_step(Session *session, const char *argument)
{
    uint32_t count = 1;
    uint64_t stop = session->stops - 1;
    if (*argument && !parse_count(span_of(argument), "count", &count))
        return;
    if (!stop) {
        puts("This is the first instruction.");
        return;
    }
    replay_to(session, stop > count ? stop - count : 0);
    session->is_announced = session->count >= session->first_stop;
}

static void command_run(Session *session, const char *argument)
{
    (void)argument;
    forget_changes(session, 0);
    replay_to(session, 0);
    session->is_announced = false;
}

static void command_quit(Session *session, const char *argument)
{
    (void)argument;
    session->motion = MOTION_QUIT;
}

// ---- Values ----

static void command_print(Session *session, const char *argument)
{
    static const char letters[] = "fxd";
    static const Radix radixes[] = {RADIX_FLOAT, RADIX_HEX, RADIX_DECIMAL};
    Radix radix = RADIX_NATURAL;
    if (*argument == '/') {
        const char *letter = strcspn(argument, blanks) == 2 ? strchr(letters, argument[1]) : NULL;
        if (!letter || !argument[2]) {
            (void)fail("bad-format", "write print/x for bits, /d for integers or /f for floats, then a name");
            return;
        }
        radix = radixes[letter - letters];
        argument += 2 + strspn(argument + 2, blanks);
    }
    print_register(stdout, &session->registers, argument, radix);
}

static void command_why(Session *session, const char *argument)
{
    history_explain(session->history, stdout, session->registers.invocation, session->step->shader, argument);
}

// ---- The tables ----

static void command_info(Session *session, const char *argument);
static void command_help(Session *session, const char *argument);

// Each ends with an empty row.
static const Verb commands[] = {
    {"step", "s", "[N]", NEEDS_STOP | REPEATS, command_step, "run one instruction, or N"},
    {"next", "n", "[N]", NEEDS_STOP | REPEATS, command_next, "likewise, with a call as one instruction"},
    {"continue", "c", NULL, NEEDS_STOP | REPEATS, command_continue,
     "run to a breakpoint, a watch or the end"},
    {"finish", "fin", NULL, NEEDS_STOP | REPEATS, command_finish, "run until this call returns"},
    {"reverse-step", "rs", "[N]", NEEDS_STOP | REPEATS, command_reverse_step,
     "go back one instruction, or N"},
    {"run", "r", NULL, 0, command_run, "start again, without what 'set' changed"},
    {"break", "b", "[LINE]", NEEDS_STOP, command_break, "stop before this line"},
    {"watch", "wa", "REG", NEEDS_STOP | NEEDS_ARGUMENT, command_watch, "stop when this value changes"},
    {"delete", "d", "[N]...", 0, command_delete, "remove these breakpoints and watches, or all"},
    {"print", "p", "[/x|/d|/f] REG", NEEDS_STOP | NEEDS_ARGUMENT | REPEATS, command_print,
     "show a value, or its bits, integers or floats"},
    {"set", NULL, "REG=VALUES", NEEDS_STOP | NEEDS_ARGUMENT, command_set, "change a register"},
    {"why", NULL, "REG.c", NEEDS_STOP | NEEDS_ARGUMENT, command_why,
     "show the instructions that produced a value"},
    {"list", "l", "[LINE]", NEEDS_STOP | REPEATS_BARE, command_list, "show the lines around, then more"},
    {"backtrace", "bt", NULL, NEEDS_STOP, command_backtrace, "show the calls in progress"},
    {"info", "i", "TOPIC", NEEDS_ARGUMENT, command_info, "show breakpoints, registers or vertices"},
    {"help", "h", "[COMMAND]", 0, command_help, "describe the commands"},
    {"quit", "q", NULL, 0, command_quit, "leave"},
    {0},
};

static const Verb topics[] = {
    {"breakpoints", "watchpoints", NULL, 0, info_breakpoints, "the breakpoints and watches"},
    {"registers", NULL, NULL, NEEDS_STOP, info_registers, "the inputs, the temporaries written, the outputs"},
    {"vertices", "emitted", NULL, NEEDS_STOP, info_vertices, "what a geometry shader has emitted"},
    {0},
};

static const Verb *find_verb(const Verb *table, Span word)
{
    const Verb *matches[2] = {0};
    Hint hint = {.typed = word};
    for (const Verb *verb = table; verb->name; verb++) {
        if (span_is(word, verb->name) || (verb->abbreviation && span_is(word, verb->abbreviation)))
            return verb;
        if (word.length && strncmp(verb->name, word.data, word.length) == 0)
            matches[matches[0] != NULL] = verb;
        hint_consider(&hint, verb->name);
    }
    if (matches[0] && !matches[1])
        return matches[0];
    const char *kind = table == topics ? "topic" : "command";
    if (matches[1])
        (void)fail("unknown-command", "'%.*s' could be '%s' or '%s'", QUOTED(word), matches[0]->name,
                   matches[1]->name);
    else if (hint.best)
        (void)fail("unknown-command", "unknown %s '%.*s'; did you mean '%s'?", kind, QUOTED(word), hint.best);
    else
        (void)fail("unknown-command", "unknown %s '%.*s'; 'help%s' lists them", kind, QUOTED(word),
                   table == topics ? " info" : "");
    return NULL;
}

// Returns the verb, if the line was fit to give to it.
static const Verb *obey(Session *session, const Verb *table, const char *line)
{
    size_t length = *line == '/' ? strlen(line) : strcspn(line, " \t/");
    const char *argument = line + length + strspn(line + length, blanks);
    const Verb *verb = find_verb(table, (Span){line, length});
    if (!verb)
        return NULL;
    if (verb->traits & NEEDS_STOP && !session->step) {
        (void)fail("not-running", "no invocation is paused; 'run' starts again");
    } else if (verb->traits & NEEDS_ARGUMENT && !*argument) {
        (void)fail("missing-argument", "write '%s %s', to %s", verb->name, verb->argument, verb->help);
    } else if (!verb->argument && *argument) {
        (void)fail("extra-argument", "'%s' takes nothing after it", verb->name);
    } else {
        verb->act(session, argument);
        return verb;
    }
    return NULL;
}

static void command_info(Session *session, const char *argument)
{
    obey(session, topics, argument);
}

static void print_verb(const char *prefix, const Verb *verb, const char *abbreviation)
{
    char *form = format_string("%s%s %s", prefix, verb->name, verb->argument ? verb->argument : "");
    printf("  %-21s %-4s %s\n", form, abbreviation ? abbreviation : "", verb->help);
    free(form);
}

static void command_help(Session *session, const char *argument)
{
    (void)session;
    if (!*argument) {
        for (const Verb *verb = commands; verb->name; verb++)
            print_verb("", verb, verb->abbreviation);
        puts("REG is a register, a semantic or a constant's name, as in r0, r0.zyx, cb0[2].x or g0[3].\n"
             "An empty line repeats the last step. Ctrl-C interrupts a run.");
        return;
    }
    const Verb *verb = find_verb(commands, span_of(argument));
    if (verb)
        print_verb("", verb, verb->abbreviation);
    for (const Verb *topic = topics; verb && verb->act == command_info && topic->name; topic++)
        print_verb("info ", topic, NULL);
}

// ---- The prompt ----

static void take_line(Session *session, Span typed)
{
    if (typed.length ? *typed.data == '#' : !session->repeated)
        return;
    char *line = span_copy(typed.length ? typed : span_of(session->repeated));
    const Verb *verb = obey(session, commands, line);
    free(session->repeated);
    session->repeated = NULL;
    if (verb && verb->traits & (REPEATS | REPEATS_BARE))
        session->repeated = span_copy(span_of(verb->traits & REPEATS ? line : verb->name));
    free(line);
}

void take_commands(Session *session)
{
    session->motion = MOTION_NONE;
    while (session->motion == MOTION_NONE) {
        const char *line = console_read(session->console);
        if (line)
            take_line(session, span_trim((Span){line, strcspn(line, "\r\n")}));
        else
            session->motion = MOTION_QUIT;
    }
    fflush(stdout);
}
