// The debugger's commands: their table, the prompt, and those that move.
#include "debug/commands.h"

#include "debug/console.h"
#include "debug/inspect.h"
#include "debug/show.h"
#include "os.h"

#include <strings.h>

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
    void (*act)(Prompt *prompt, const char *argument);
    const char *help;
} Verb;

// ---- Moving ----

static void move(Prompt *prompt, swz_motion motion, const char *argument)
{
    const swz_pause *pause = swz_debugger_get_pause(prompt->debugger);
    uint32_t count = 1;
    if (*argument && !parse_count(argument, strlen(argument), "count", &count))
        return;
    if (motion == SWZ_MOVE_BACK && !pause->position) {
        puts("This is the first instruction.");
    } else if (motion != SWZ_MOVE_BACK && motion != SWZ_MOVE_RESTART && pause->is_last) {
        puts("Nothing more runs.");
    } else {
        succeeded(swz_debugger_move(prompt->debugger, motion, count, messages));
        prompt->next_listed = 0;
        show_pause(prompt);
    }
}

static void command_step(Prompt *prompt, const char *argument)
{
    move(prompt, SWZ_MOVE_STEP, argument);
}

static void command_next(Prompt *prompt, const char *argument)
{
    move(prompt, SWZ_MOVE_NEXT, argument);
}

static void command_continue(Prompt *prompt, const char *argument)
{
    move(prompt, SWZ_MOVE_CONTINUE, argument);
}

static void command_finish(Prompt *prompt, const char *argument)
{
    if (paused_step(prompt)->depth)
        move(prompt, SWZ_MOVE_FINISH, argument);
    else
        (void)fail("no-caller", "no call is in progress; 'continue' runs to the end");
}

static void command_reverse_step(Prompt *prompt, const char *argument)
{
    move(prompt, SWZ_MOVE_BACK, argument);
}

static void command_run(Prompt *prompt, const char *argument)
{
    prompt->announced = NOT_ANNOUNCED;
    move(prompt, SWZ_MOVE_RESTART, argument);
}

static void command_quit(Prompt *prompt, const char *argument)
{
    (void)argument;
    prompt->is_done = true;
}

// ---- The tables ----

static void command_info(Prompt *prompt, const char *argument);
static void command_help(Prompt *prompt, const char *argument);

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

static bool spells(const char *word, size_t length, const char *name)
{
    return name && strlen(name) == length && strncasecmp(word, name, length) == 0;
}

static const Verb *find_verb(const Verb *table, const char *word, size_t length)
{
    const Verb *matches[2] = {0};
    const char *names[COUNT_OF(commands)] = {0};
    size_t count = 0;
    for (const Verb *verb = table; verb->name; verb++) {
        if (spells(word, length, verb->name) || spells(word, length, verb->abbreviation))
            return verb;
        if (length && strncmp(verb->name, word, length) == 0)
            matches[matches[0] != NULL] = verb;
        names[count++] = verb->name;
    }
    if (matches[0] && !matches[1])
        return matches[0];
    const char *kind = table == topics ? "topic" : "command";
    const char *closest = swz_closest_word(word, length, names, count);
    if (matches[1])
        (void)fail("unknown-command", "'%.*s' could be '%s' or '%s'", QUOTED(word, length), matches[0]->name,
                   matches[1]->name);
    else if (closest)
        (void)fail("unknown-command", "unknown %s '%.*s'; did you mean '%s'?", kind, QUOTED(word, length),
                   closest);
    else
        (void)fail("unknown-command", "unknown %s '%.*s'; 'help%s' lists them", kind, QUOTED(word, length),
                   table == topics ? " info" : "");
    return NULL;
}

// Returns the verb, if the line was fit to give to it.
static const Verb *obey(Prompt *prompt, const Verb *table, const char *line)
{
    size_t length = *line == '/' ? strlen(line) : strcspn(line, " \t/");
    const char *argument = line + length + strspn(line + length, BLANKS);
    const Verb *verb = find_verb(table, line, length);
    if (!verb)
        return NULL;
    if (verb->traits & NEEDS_STOP && !paused_step(prompt)) {
        (void)fail("not-running", "no invocation is paused; 'run' starts again");
    } else if (verb->traits & NEEDS_ARGUMENT && !*argument) {
        (void)fail("missing-argument", "write '%s %s', to %s", verb->name, verb->argument, verb->help);
    } else if (!verb->argument && *argument) {
        (void)fail("extra-argument", "'%s' takes nothing after it", verb->name);
    } else {
        verb->act(prompt, argument);
        return verb;
    }
    return NULL;
}

static void command_info(Prompt *prompt, const char *argument)
{
    obey(prompt, topics, argument);
}

static void print_verb(const char *prefix, const Verb *verb, const char *abbreviation)
{
    char *form = format_string("%s%s %s", prefix, verb->name, verb->argument ? verb->argument : "");
    printf("  %-21s %-4s %s\n", form, abbreviation ? abbreviation : "", verb->help);
    free(form);
}

static void command_help(Prompt *prompt, const char *argument)
{
    (void)prompt;
    if (!*argument) {
        for (const Verb *verb = commands; verb->name; verb++)
            print_verb("", verb, verb->abbreviation);
        puts("REG is a register, a semantic or a constant's name, as in r0, r0.zyx, cb0[2].x or g0[3].\n"
             "An empty line repeats the last step. Ctrl-C interrupts a run.");
        return;
    }
    const Verb *verb = find_verb(commands, argument, strlen(argument));
    if (verb)
        print_verb("", verb, verb->abbreviation);
    for (const Verb *topic = topics; verb && verb->act == command_info && topic->name; topic++)
        print_verb("info ", topic, NULL);
}

// ---- The prompt ----

static void take_line(Prompt *prompt, const char *typed)
{
    if (*typed ? *typed == '#' : !prompt->repeated)
        return;
    char *line = format_string("%s", *typed ? typed : prompt->repeated);
    const Verb *verb = obey(prompt, commands, line);
    free(prompt->repeated);
    prompt->repeated = NULL;
    if (verb && verb->traits & (REPEATS | REPEATS_BARE))
        prompt->repeated = format_string("%s", verb->traits & REPEATS ? line : verb->name);
    free(line);
}

// A signal handler takes no argument of ours.
static swz_debugger *_Atomic interruptible;

static void interrupt(int number)
{
    (void)number;
    swz_debugger_interrupt(interruptible);
}

bool take_commands(swz_debugger *debugger)
{
    Prompt prompt = {.debugger = debugger, .announced = NOT_ANNOUNCED};
    Console *console = console_open();
    interruptible = debugger;
    os_catch_interrupts(interrupt);
    bool ok = succeeded(swz_debugger_move(debugger, SWZ_MOVE_RESTART, 0, messages));
    show_pause(&prompt);
    for (const char *line; ok && !prompt.is_done && (line = console_read(console));)
        take_line(&prompt, line);
    os_catch_interrupts(NULL);
    free(prompt.repeated);
    console_close(console);
    return ok;
}
